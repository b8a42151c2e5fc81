"""What the engine tells its user: notes, and errors in the input."""

from dataclasses import dataclass

Key = tuple[str, ...]


@dataclass(frozen=True)
class Place:
    """The table, cell or setting that a message is about, so that a window can jump to it."""

    table: str | None = None
    key: Key | None = None
    column: str | None = None
    setting: str | None = None


@dataclass(frozen=True)
class Note:
    """Something that the reader of a result should know, such as a repair or a cap."""

    text: str
    place: Place = Place()


class InputError(ValueError):
    """A fault in the user's input. The message names the place and the cause."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.place = place or Place()


class MissingInputError(InputError):
    """An analysis lacks a table or setting that it needs."""


def in_words(items: list[str] | tuple[str, ...], joiner: str = "and") -> str:
    """`a, b and c`."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}"
