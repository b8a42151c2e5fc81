"""Filling a folder with result tables, for `ltc run` and `ltc uncertainty`."""

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from ltc_desktop.cli.console import is_warning, show_notes
from ltc_desktop.reports.csv_text import csv_text
from ltc_engine.files import make_folder, replacing
from ltc_engine.importing.questions import quoted
from ltc_engine.notes import Note
from ltc_engine.steps import Columns

WARNING_FILE = "_ILLUSTRATIVE.txt"
"""It stays with the files when the notes on the screen are gone, and sorts before them."""


def write_results(tables: Mapping[str, Columns], notes: Sequence[Note], folder: Path) -> None:
    """No file is replaced until all are written, so a failure does not mix two runs."""
    texts = {
        f"{name}.csv": csv_text(list(columns), zip(*columns.values(), strict=True))
        for name, columns in tables.items()
    }
    if warnings := [note.text for note in notes if is_warning(note)]:
        texts[WARNING_FILE] = "".join(f"{text}\r\n" for text in warnings)
    make_folder(folder)
    with contextlib.ExitStack() as pending:
        for name, text in texts.items():
            temporary = pending.enter_context(replacing(folder / name))
            temporary.write_bytes(text.encode("utf-8", errors="replace"))
    if others := sorted(path.name for path in folder.glob("*.csv") if path.name not in texts):
        notes = [*notes, Note(f"Also in the folder, and not from this run: {quoted(others)}.")]
    elif not warnings:
        with contextlib.suppress(OSError):
            (folder / WARNING_FILE).unlink()
    show_notes(notes)
