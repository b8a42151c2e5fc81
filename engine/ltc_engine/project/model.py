"""A project and its scenarios. Both are immutable: an edit makes a new project."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.states import States, check_states
from ltc_engine.assumptions.table import Cell, Row, Source, Table
from ltc_engine.assumptions.uncertainty import Uncertain
from ltc_engine.notes import InputError, Key

ROOT_NAME = "Base"
# Okabe and Ito's palette for colour-blind readers, then Paul Tol's muted one.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"),
    *("#999933", "#AA4499", "#44AA99", "#CC6677", "#8877DD", "#888888"),
)


@dataclass(frozen=True)
class CellEdits:
    """Cells set, rows added and rows removed in an inherited table with these key columns."""

    table: str
    keys: tuple[str, ...]
    cells: Mapping[Cell, float | None] = field(default_factory=dict)
    added: Mapping[Key, Row] = field(default_factory=dict)
    removed: tuple[Key, ...] = ()


Change = CellEdits | Adjustment


@dataclass(frozen=True)
class Scenario:
    """Only what differs from the parent: `tables` replace whole tables, then `changes` apply.

    The root has no parent, so its differences are the whole of its assumptions.
    """

    name: str
    parent: str | None = None
    description: str = ""
    colour: str = PALETTE[0]
    settings: Mapping[str, SettingValue] = field(default_factory=dict)
    sources: Mapping[str, Source] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    uncertain: tuple[Uncertain, ...] = ()


@dataclass(frozen=True)
class Project:
    """The first scenario is the root, and every parent comes before its children."""

    states: States
    scenarios: tuple[Scenario, ...] = (Scenario(ROOT_NAME),)
    title: str = ""
    description: str = ""
    currency: str = ""

    def __post_init__(self) -> None:
        check_states(self.states)
        if not self.scenarios or self.root.parent is not None:
            raise InputError("A project needs a first scenario that has no parent.")
        seen: set[str] = set()
        for scenario in self.scenarios:
            if not scenario.name.strip():
                raise InputError("A scenario needs a name.")
            if scenario.name in seen:
                raise InputError(f"There is already a scenario named “{scenario.name}”.")
            if seen and scenario.parent not in seen:
                raise InputError(f"The parent of scenario “{scenario.name}” is not in the project.")
            seen.add(scenario.name)

    @property
    def root(self) -> Scenario:
        return self.scenarios[0]

    @property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self.scenarios]

    def scenario(self, name: str) -> Scenario:
        for scenario in self.scenarios:
            if scenario.name == name:
                return scenario
        listed = ", ".join(f"“{known}”" for known in self.names)
        raise InputError(f"There is no scenario “{name}”. The scenarios are: {listed}.")

    def lineage(self, name: str) -> list[Scenario]:
        """From the root down to the named scenario."""
        line = [self.scenario(name)]
        while line[0].parent is not None:
            line.insert(0, self.scenario(line[0].parent))
        return line

    def family(self, name: str) -> list[str]:
        """The named scenario and all that descend from it."""
        names = [self.scenario(name).name]
        for scenario in self.scenarios:
            if scenario.parent in names:
                names.append(scenario.name)
        return names
