"""Rewrite docs/validation.md in a checkout of the source."""

from pathlib import Path

from ltc_desktop.validation.examples import EXAMPLES
from ltc_desktop.validation.text import manual_page
from ltc_engine.files import write_bytes

PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"


def current_page() -> str:
    return manual_page([(example, example.compare()) for example in EXAMPLES])


if __name__ == "__main__":
    write_bytes(PAGE, current_page().encode("utf-8"))
