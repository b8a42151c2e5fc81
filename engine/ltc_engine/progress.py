"""How long work says how far it has got, and how it is cancelled."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Takes the fraction done and a few words. It may raise to cancel."""


def unwatched(done: float, words: str) -> None:
    """The progress of work that nobody watches."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a step that takes the whole work from `start` to `end`."""
    return lambda done, words: progress(min(start + done * (end - start), end), words)
