"""Rules as their user writes them: three grids of text, kept in a file or shipped as a preset."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from ltc_engine.files import read_bytes
from ltc_engine.notes import InputError
from ltc_engine.project.json_text import parsed

Grid = tuple[tuple[str, ...], ...]
HEADINGS = {
    "Items": ("Item", "Lowest", "Highest", "Decimals", "Missing codes", "Meaning"),
    "Scores": ("Score", "Item", "Answers that count", "Weight", "Only if"),
    "Outcomes": ("Outcome", "When"),
}
_VERSION = 1
_LARGEST_FILE = 2**21


@dataclass(frozen=True)
class RuleBook:
    """`grids` has the keys and columns of HEADINGS."""

    title: str
    credit: str
    grids: Mapping[str, Grid]

    def text(self) -> str:
        """JSON with one row a line."""

        def line(value: object) -> str:
            return json.dumps(value, ensure_ascii=False)

        about = {"rules_version": _VERSION, "title": self.title, "credit": self.credit}
        parts = [f"{line(key)}: {line(value)}" for key, value in about.items()]
        for name in HEADINGS:
            rows = ",\n  ".join(map(line, self.grids[name]))
            parts.append(f"{line(name)}: [\n  {rows}\n ]")
        return "{\n " + ",\n ".join(parts) + "\n}\n"


def book_from(content: str | bytes, name: str) -> RuleBook:
    try:
        data = parsed(content, "a file of rules")
    except InputError as error:
        raise InputError(f"“{name}” cannot be read: {error}") from error
    version = data.get("rules_version") if isinstance(data, dict) else None
    if not isinstance(version, int | float):
        raise InputError(f"“{name}” is not a file of rules: it has no number for rules_version.")
    if version != _VERSION:
        raise InputError(f"“{name}” holds rules from another version of this program.")
    for grid, headings in HEADINGS.items():
        if not isinstance(data.get(grid), list):
            raise InputError(f"“{name}” has no {grid}.")
        for number, row in enumerate(data[grid], start=1):
            if not isinstance(row, list) or [*map(type, row)] != [str] * len(headings):
                raise InputError(
                    f"“{name}”, {grid}, row {number}: it needs {len(headings)} cells of text."
                )
    grids = {grid: tuple(map(tuple, data[grid])) for grid in HEADINGS}
    return RuleBook(str(data.get("title") or name), str(data.get("credit") or ""), grids)


def read_book(path: Path) -> RuleBook:
    return book_from(read_bytes(path, _LARGEST_FILE), path.name)


def presets() -> dict[str, RuleBook]:
    """By the name of each one's file, without its ending."""
    files = sorted((resources.files("ltc_resources") / "rules").iterdir(), key=lambda f: f.name)
    return {
        file.name.removesuffix(".json"): book_from(file.read_bytes(), file.name)
        for file in files
        if file.name.endswith(".json")
    }
