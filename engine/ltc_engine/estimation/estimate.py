"""What every estimator returns, and how a scenario takes it up."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ltc_engine.analyses.results import Axis, Result
from ltc_engine.assumptions.declarations import SettingValue
from ltc_engine.assumptions.resolved import Assumptions
from ltc_engine.assumptions.table import Source, Table
from ltc_engine.notes import InputError
from ltc_engine.project import edits
from ltc_engine.project.model import Project

FIT_AXIS = Axis("source", "Figure", ("observed", "fitted"), ("Observed", "Fitted"))
"""The table of a `fit` chart has this axis, and NaN where either has no figure."""


@dataclass(frozen=True)
class Estimate:
    """`result` is what the analyst looks at; the rest is what a scenario would take.

    effect:  a sentence that says what applying it changes.
    refusal: why it cannot be applied, such as a fit that did not converge.
    """

    result: Result
    tables: tuple[Table, ...] = ()
    settings: Mapping[str, SettingValue] = field(default_factory=dict)
    source: Source = field(default_factory=Source)
    effect: str = ""
    refusal: str = ""

    def warnings(self, assumptions: Assumptions) -> list[str]:
        """What else follows from replacing these tables."""
        return [
            f"{table.spec.title} has a change phased in over the years, which plays no part here. "
            "Once this is applied, such a change acts on the new table if it is this scenario’s "
            "own, and stops if it is inherited."
            for table in self.tables
            if any(change.table == table.name for change in assumptions.phased)
        ]

    def applied(self, project: Project, scenario: str) -> Project:
        if self.refusal:
            raise InputError(self.refusal)
        for table in self.tables:
            project = edits.replace_table(project, scenario, table)
            project = edits.set_source(project, scenario, table.name, self.source)
        return edits.set_settings(project, scenario, self.settings)
