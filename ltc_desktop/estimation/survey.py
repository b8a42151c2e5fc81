"""The records in hand. They pass from one dialog to the next, and are never saved."""

from dataclasses import dataclass, field
from pathlib import Path

from ltc_desktop.document.preferences import Preferences
from ltc_engine.estimation.records import Records


@dataclass
class Survey:
    """choices: the column last chosen for each role, such as `age`.

    preferences: where the user's own rules are kept. Nothing from the records goes there.
    """

    preferences: Preferences
    sheets: dict[str, Records] = field(default_factory=dict)
    records: Records | None = None
    sheet: str = ""
    folder: Path | None = None
    choices: dict[str, str] = field(default_factory=dict)
