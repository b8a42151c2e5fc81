"""Which of a file's labels is which of the project's states."""

import re

from ltc_engine.assumptions.states import DEAD, States
from ltc_engine.importing.questions import options_of, quoted, select_flag
from ltc_engine.importing.records import Dimension
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.words import fold, is_dead, is_sample_size, is_total

TOTAL, SAMPLE, SKIP = "(total)", "(sample)", "(skip)"
_MOST_LABELS = 40
_WRAPPING = re.compile(r"^(?:from|to) | (?:%|percent|share|rate|prevalence)$")


def state_named(label: str, states: States) -> str | None:
    spellings = {s.title.casefold(): s.name for s in states} | {s.name: s.name for s in states}
    if exact := spellings.get(label) or spellings.get(label.casefold()):
        return exact
    for wanted in (fold(label), _WRAPPING.sub("", fold(label))):
        alike = {name for spelling, name in spellings.items() if fold(spelling) == wanted}
        if wanted and len(alike) == 1:
            return alike.pop()
    return DEAD if is_dead(label) else None


def is_denominator(label: str) -> bool:
    return is_total(label) or is_sample_size(label) or fold(label) == "population"


def settle_states(selection: Selection) -> None:
    for key in ("state", "from", "to", "other_from", "other_to"):
        dimension = selection.with_role(key)
        if dimension and selection.takes(key):
            _match_labels(selection, key, dimension)
        elif key == "state" and key in selection.spec.required_keys:
            _ask_the_one_state(selection)
        elif key in selection.spec.required_keys:
            raise selection.fault(f"no row or column gives the “{key}” state.")


def _ask_the_one_state(selection: Selection) -> None:
    states = selection.states[selection.spec.skips_first_state :]
    options = options_of({state.name: state.title for state in states})
    only = states[0].name if len(states) == 1 else None
    state = selection.questions.ask("state", "State that the figures describe", options, only)
    selection.settle_all("state", state or states[0].name)
    if only:
        selection.questions.note(f"The figures were read as those of “{states[0].title}”.")


def _match_labels(selection: Selection, key: str, dimension: Dimension) -> None:
    states, questions = selection.states, selection.questions
    labels = dimension.present(selection.kept)
    if len(labels) > _MOST_LABELS:
        raise selection.fault(f"{dimension.title} has too many labels to be the states.")
    choices = {state.name: state.title for state in states}
    choices |= {DEAD: "Dead"} if key != "state" else {}
    if selection.spec.remainder:
        choices |= {TOTAL: "Total of all states", SAMPLE: "Sample size"}
    options = options_of(choices | {SKIP: "Leave out"})
    meanings = {}
    for label in labels:
        if not label and selection.records.is_tidy:
            raise selection.fault(f"{key} is empty.", selection.first_row(dimension, label))
        guess = state_named(label, states)
        if guess is None and (is_denominator(label) or not label):
            guess = SKIP if not label else SAMPLE if is_sample_size(label) else TOTAL
        meaning = questions.ask(
            f"state:{label}",
            f"State for “{label}”",
            options,
            guess if guess in choices or guess is None else SKIP,
            aliases=[label],
            flag=select_flag(label),
            is_detail=guess is not None,
        )
        is_no_start = key == "from" and meaning in (DEAD, TOTAL, SAMPLE)
        if meaning != SKIP and not is_no_start:
            meanings[label] = meaning or label
    if left := [t for t in labels if t not in meanings and state_named(t, states) != DEAD]:
        questions.note(f"Left out {quoted(left)}: not one of the project's states.")
    selection.settle(key, dimension, meanings)
    selection.keys[f"{key} label"] = dimension
