"""The workbook's first sheet: what it is, and a link to every other sheet."""

from collections.abc import Mapping, Sequence

from ltc_desktop.charts.figure import ILLUSTRATIVE
from ltc_desktop.reports.excel.book import Book, SheetEntry
from ltc_desktop.reports.excel.page import Page
from ltc_desktop.reports.model import Report
from ltc_engine.notes import in_words

_CONDENSED = (
    "Long tables are condensed, as marked below. Persons are added up into age bands. Rates and "
    "expectancies are given at selected ages or years (every fifth, the first and the last) and "
    "are never added up or averaged. Export results gives every row."
)


class ContentsSheet:
    """Made first, to be the first sheet, and filled in last."""

    def __init__(self, book: Book) -> None:
        self._book, self._page = book, Page(book, "Contents", (33, 92))

    def write(
        self, report: Report, groups: Mapping[str, Sequence[SheetEntry]], is_condensed: bool
    ) -> None:
        book, page = self._book, self._page
        page.title(report.title)
        page.paragraph(report.byline)
        page.paragraph(report.trace, book.note)
        if tables := list(dict.fromkeys(t for o in report.outcomes for t in o.result.illustrative)):
            text = f"{ILLUSTRATIVE}: results so marked do not rest on real figures for"
            page.paragraph(f"{text} {in_words(tables)}.", book.warning)
        if is_condensed:
            page.paragraph(_CONDENSED)
        link = book.style(font_color="#0B57C2", underline=1, valign="top", text_wrap=True)
        for heading, entries in groups.items():
            if entries:
                page.heading(heading)
            for entry in entries:
                first, *more = entry.description.split("\n")
                page.cells([(entry.name, link), (first, book.wrapped)], (1, 1), entry.link)
                for line in more:
                    page.cells([("", book.wrapped), (line, book.wrapped)], (1, 1))
        page.finish()
