"""The three formats of a report. Each writer's libraries load when it is first used."""

from pathlib import Path

from ltc_desktop.reports.model import Report
from ltc_engine.notes import InputError, in_words
from ltc_engine.progress import Progress

FORMATS = {".pdf": "PDF", ".docx": "Word", ".xlsx": "Excel"}


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"“{path}” must end in {in_words([*FORMATS], 'or')}.")
    return path.suffix.lower()


def write_report(report: Report, path: Path, progress: Progress) -> None:
    """PDF and Word start Qt if need be, to draw their charts."""
    suffix = format_of(path)
    if suffix == ".pdf":
        from ltc_desktop.reports.pages.pdf import write_pdf

        write_pdf(report, path, progress)
    elif suffix == ".docx":
        from ltc_desktop.reports.word.document import write_word

        write_word(report, path, progress)
    else:
        from ltc_desktop.reports.excel.workbook import write_workbook

        write_workbook(report, path, progress)
