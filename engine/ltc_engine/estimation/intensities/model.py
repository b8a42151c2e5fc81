"""What the analyst chooses: the columns, the moves and how death and age are treated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ltc_engine.estimation.panel import PanelColumns

Move = tuple[int, int]
"""The positions of the state left and the state entered."""

TIME_UNITS = {"year": 1.0, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25}


@dataclass(frozen=True)
class PanelModel:
    """names:      the reader's word for each state, with dead last.
    sex:        a column, and its entry for women.
    unit_years: the years in one unit of the time column. With None, the ages tell.
    only:       a covariate's column -> the moves on which it acts, where that is not every one.
    """

    columns: PanelColumns
    names: tuple[str, ...]
    moves: tuple[Move, ...]
    exact_death: bool = False
    age: str | None = None
    hold_age: bool = False
    sex: tuple[str, str] | None = None
    covariates: tuple[str, ...] = ()
    unit_years: float | None = None
    only: Mapping[str, tuple[Move, ...]] = field(default_factory=dict)

    def words(self, move: Move) -> str:
        return f"{self.names[move[0]]} to {self.names[move[1]]}"


def every_move(living: int) -> tuple[Move, ...]:
    return tuple((a, b) for a in range(living) for b in range(living + 1) if a != b)


def listed(items: Sequence[str], most: int = 8) -> str:
    rest = f"; and {len(items) - most:,} more" if len(items) > most else ""
    return "; ".join(items[:most]) + rest
