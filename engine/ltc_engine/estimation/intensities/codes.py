"""A model from the file's own codes, where there is nobody to ask what they mean."""

import re
from collections.abc import Sequence
from string import ascii_lowercase

from ltc_engine.assumptions.states import MOST_STATES, States
from ltc_engine.estimation.intensities.model import Move, listed
from ltc_engine.estimation.records import Records
from ltc_engine.importing.state_labels import state_named
from ltc_engine.importing.words import sexes_in
from ltc_engine.notes import InputError, Note, in_words

_SEX_NAMES = re.compile(r"sex|gender|male|wom[ae]n|geschlecht|^m[ae]n$", re.I)


def state_codes(records: Records, name: str, dead: str, used: Sequence[str]) -> tuple[str, ...]:
    """The living states' entries in order, and then the dead's. `used` are those that count."""
    column = records.column(name)
    labelled = {words: code for code, words in column.meanings.items()}
    dead = _entry(dead, column.labels) or labelled.get(_entry(dead, [*labelled]) or "", dead)
    living = [code for code in used if code != dead]
    if not 1 <= len(living) <= MOST_STATES:
        raise InputError(
            f"“{records.name}”, column “{name}”: it has {len(living):,} living states, and a fit "
            f"takes 1 to {MOST_STATES}."
        )
    spellings: dict[str, str] = {}
    for code in (*living, dead):
        if (first := spellings.setdefault(code.casefold(), code)) != code and len(code) > 1:
            raise InputError(
                f"“{records.name}”, column “{name}”: it has both “{first}” and “{code}”. "
                "Spell each state in one way."
            )
    return (*living, dead)


def moves_named(text: str, codes: Sequence[str]) -> tuple[Move, ...]:
    """`1-2,2-3`. A code may itself hold a hyphen."""
    moves = set()
    for pair in filter(None, map(str.strip, text.split(","))):
        cuts = [at for at, letter in enumerate(pair) if letter == "-"]
        ends = [(_entry(pair[:at], codes), _entry(pair[at + 1 :], codes)) for at in cuts]
        found = [(codes.index(a), codes.index(b)) for a, b in ends if a and b]
        if len(found) != 1:
            raise InputError(
                f"The move “{pair}” is not two states joined by a hyphen. The states are "
                f"{in_words([*codes])}."
            )
        if found[0][0] in (found[0][1], len(codes) - 1):
            raise InputError(f"The move “{pair}” must lead from a living state to another state.")
        moves.add(found[0])
    return tuple(sorted(moves))


def in_project_order(
    records: Records, name: str, codes: Sequence[str], states: States
) -> tuple[tuple[str, ...], Note]:
    """Codes match by name, or else by order. Words have no order, so they must match by name."""
    living, meanings = codes[:-1], records.column(name).meanings
    named = {state_named(meanings.get(code, code), states): code for code in living}
    if len(living) == len(states) and set(named) == {state.name for state in states}:
        living, how = [named[state.name] for state in states], "name"
    elif len(living) == len(states) and _has_order(living):
        how = "order"
    else:
        raise InputError(
            f"“{records.name}”, column “{name}”: its living states ({', '.join(living)}) are not "
            f"the project’s ({', '.join(state.name for state in states)}). Use those names, or "
            "one number for each, in that order."
        )
    pairs = [f"{code} is {state.title}" for code, state in zip(living, states, strict=True)]
    return (*living, codes[-1]), Note(f"States matched by {how}: {listed(pairs, MOST_STATES)}.")


def _has_order(codes: Sequence[str]) -> bool:
    """A, B, C have one. H for healthy and C for care have none."""
    letters = [*ascii_lowercase[: len(codes)]]
    return [c.lower() for c in codes] == letters or all(re.fullmatch(r"[\d.]+", c) for c in codes)


def sex_among(records: Records, names: Sequence[str]) -> tuple[str, str | None] | None:
    """The covariate that is sex, if any, and its entry for women if that is beyond doubt."""
    for name in names:
        column = records.column(name)
        words = {column.meanings.get(text, text).casefold() for text in column.labels[:12]}
        is_worded = {"male", "female"} <= {s for w in words if len(w) > 1 for s in sexes_in(w)}
        if len(words) <= 3 and (_SEX_NAMES.search(name) or is_worded or words == {"m", "f"}):
            return name, records.female_code(name) if len(words) <= 2 else None
    return None


def _entry(text: str, entries: Sequence[str]) -> str | None:
    wanted = text.strip()
    alike = [e for e in entries if e.casefold() in (wanted.casefold(), wanted.removesuffix(".0"))]
    return wanted if wanted in entries else alike[0] if len(alike) == 1 else None
