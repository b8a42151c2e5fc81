"""The decisions met while a file is read, and the user's answers to them."""

from collections.abc import Callable, Mapping, Sequence

from ltc_engine.importing.reading import Decision, Option
from ltc_engine.importing.words import fold
from ltc_engine.notes import Note, in_words

Reader = Callable[[str], str | None]
"""Turns another spelling of an answer into an option's value."""


class UnansweredError(Exception):
    """Reading cannot go on until the open decisions are made."""


class Questions:
    def __init__(self, answers: Mapping[str, str]) -> None:
        self.decisions: dict[str, Decision] = {}
        self.notes: list[Note] = []
        self.unused = dict(answers)
        self.refused: dict[str, str] = {}
        self._answers = answers

    def note(self, text: str) -> None:
        if Note(text) not in self.notes:
            self.notes.append(Note(text))

    def answer(
        self,
        name: str,
        options: Sequence[Option],
        aliases: Sequence[str] = (),
        read: Reader | None = None,
    ) -> str | None:
        """An answer given under an alias serves only the first decision that it fits."""
        names = {fold(alias) for alias in aliases} - {""}
        for key, text in self._answers.items():
            if key.casefold() == name.casefold() or (key in self.unused and fold(key) in names):
                found = _matching(text, options, read)
                if found is not None:
                    self.unused.pop(key, None)
                    return found
                self.refused.setdefault(key, name)
        return None

    def ask(
        self,
        name: str,
        title: str,
        options: Sequence[Option],
        default: str | None = None,
        *,
        aliases: Sequence[str] = (),
        flag: str = "",
        read: Reader | None = None,
        is_detail: bool = False,
        is_free: bool = False,
    ) -> str | None:
        if name in self.decisions:
            return self.decisions[name].value
        if is_free and (typed := self._answers.get(name, "").strip()):
            is_listed = _matching(typed, options, None) is not None
            options = options if is_listed else [*options, Option(typed, typed)]
        given = self.answer(name, options, aliases, read)
        value = default if given is None else given
        flag = flag or select_flag(name)
        self.decisions[name] = Decision(
            name, title, tuple(options), value, flag, is_detail and value is not None, is_free
        )
        return value

    def settled(self, value: str | None) -> str:
        if value is None:
            raise UnansweredError
        return value

    def stop_if_open(self) -> None:
        if any(decision.value is None for decision in self.decisions.values()):
            raise UnansweredError


def select_flag(name: str) -> str:
    return '--select "' + name.replace("{", "(").replace("}", ")") + '={}"'


def options_of(labels: Mapping[str, str]) -> list[Option]:
    return [Option(value, label) for value, label in labels.items()]


def quoted(labels: Sequence[str], most: int = 6) -> str:
    shown = [f"“{label[:60]}”" for label in labels[:most]]
    return in_words(shown + ([f"{len(labels) - most} more"] if len(labels) > most else []))


def _matching(text: str, options: Sequence[Option], read: Reader | None) -> str | None:
    """By exact value, then ignoring case, then by words that only one option has."""
    wanted = fold(text)
    other = read(text) if read else None
    tests: tuple[Callable[[Option], bool], ...] = (
        lambda option: option.value == text,
        lambda option: option.value == other,
        lambda option: (
            text.strip().casefold() in (option.value.casefold(), option.label.casefold())
        ),
        lambda option: bool(wanted) and wanted in (fold(option.value), fold(option.label)),
        lambda option: len(wanted) > 2 and f" {wanted} " in f" {fold(option.label)} ",
    )
    for test in tests:
        if len(found := [option for option in options if test(option)]) == 1:
            return found[0].value
    return None
