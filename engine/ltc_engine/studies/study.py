"""What a study is: a question that takes many runs of an analysis to answer."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.analyses.results import Headline, Result
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress
from ltc_engine.project.model import Project


@dataclass(frozen=True)
class Target:
    """One headline figure of one analysis."""

    analysis: str
    headline: str

    def of(self, result: Result) -> Headline:
        for headline in result.headlines:
            if headline.name == self.headline:
                return headline
        raise InputError(f"{ANALYSES[self.analysis].title} no longer gives the chosen figure.")


@dataclass(frozen=True)
class Study(ABC):
    """A subclass adds its choices as fields. The first of `scenarios` is the main one.

    Its result has one draw, and titles that name the scenarios, so that it stands alone. It
    carries over the basis, notes, illustrative marks and tables read of the runs behind it.
    A report prints its headlines' sentences, its first two charts, and its short tables.
    """

    HEADING: ClassVar[str]
    HELP: ClassVar[str]
    scenarios: tuple[str, ...]

    @abstractmethod
    def run(self, project: Project, progress: Progress) -> Result:
        """It changes nothing. Raises InputError."""


def check_same_figure(single: Headline, moved: Result) -> None:
    """A title names its year or age, which a move of the assumptions can change."""
    if all((h.name, h.title) != (single.name, single.title) for h in moved.headlines):
        raise InputError(f"With these values there is no figure for “{single.title}”.")


def names_read(result: Result) -> set[str]:
    return {*result.tables_read, *result.settings_read}


def gist(text: str) -> str:
    """A note without the cells and figures that it names, which differ from batch to batch."""
    return re.sub(r"\(.*\)|[\d.,]+", "", text)
