"""The living care states of a project."""

from dataclasses import dataclass

from ltc_engine.notes import InputError

DEAD = "dead"
ALL = "all"
FEWEST_STATES, MOST_STATES = 2, 12


@dataclass(frozen=True)
class State:
    """`name` is what files and commands use; `label`, if given, is what readers see."""

    name: str
    needs_care: bool = False
    label: str = ""

    @property
    def title(self) -> str:
        return self.label or self.name


States = tuple[State, ...]


def check_states(states: States) -> None:
    if not FEWEST_STATES <= len(states) <= MOST_STATES:
        raise InputError(
            f"A project has {FEWEST_STATES} to {MOST_STATES} living states, not {len(states)}."
        )
    seen: set[str] = set()
    for state in states:
        folded = state.name.casefold()
        if not folded.strip() or state.name != state.name.strip():
            raise InputError("Every state needs a name, with no space at either end.")
        if folded in (DEAD, ALL):
            raise InputError(f"“{state.name}” is reserved, and cannot name a living state.")
        if folded in seen:
            raise InputError(f"Two states are named “{state.name}”.")
        seen.add(folded)
    if not any(state.needs_care for state in states):
        raise InputError("At least one state must be marked as needing care.")


def state_title(states: States, name: str) -> str:
    """The reader's word for a state, `dead` included."""
    if name == DEAD:
        return "Dead"
    return next((state.title for state in states if state.name == name), name)
