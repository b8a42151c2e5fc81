"""A report as a Word document, with real headings, tables and captions."""

import io
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from copy import deepcopy
from pathlib import Path
from typing import Any

from docx.oxml.ns import qn
from docx.shared import Pt

from ltc_desktop.charts.drawing import description, printable
from ltc_desktop.headless import ensure_application
from ltc_desktop.reports import look
from ltc_desktop.reports.model import (
    Block,
    Bullets,
    Cell,
    Grid,
    Paragraph,
    Picture,
    Report,
    Subheading,
)
from ltc_desktop.reports.word.styles import TABLE_STYLE, element, new_document
from ltc_engine.files import replacing
from ltc_engine.progress import Progress

_CHART_SCALE = 2.5
"""About 270 dots an inch on the page."""
_UNBROKEN_ROWS = 10


def write_word(report: Report, path: Path, progress: Progress) -> None:
    ensure_application()
    # Charts are compressed on another core while the text is written.
    with ThreadPoolExecutor(max_workers=1, thread_name_prefix="charts") as painter:
        try:
            document = _Writer(report, progress, painter).write()
        finally:
            painter.shutdown(cancel_futures=True)
    with replacing(path) as temporary:
        document.save(str(temporary))
        progress(1, "Saving…")


class _Writer:
    def __init__(self, report: Report, progress: Progress, painter: ThreadPoolExecutor) -> None:
        self._report, self._progress, self._painter = report, progress, painter
        self._document, self._type = new_document(report), look.Type()
        self._styles = {style.name: style.style_id for style in self._document.styles}
        self._width = look.PAPERS[report.paper][0] - 2 * look.MARGIN
        self._headings: list[tuple[str, int, str]] = []
        self._charts: list[tuple[Any, Picture, Future[bytes]]] = []

    def write(self) -> Any:
        report, done, count = self._report, 0, len(list(self._report.blocks()))
        self._add("Title", report.title)
        self._add("Subtitle", report.byline)
        for section in report.sections:
            heading = self._heading(section.title, 1)
            if section is report.sections[0]:
                heading.paragraph_format.page_break_before = True
                first = heading
            for block in section.blocks:
                self._block(block, 0.7 * done / count, look.introduces(section, block))
                done += 1
        if report.sections:
            self._contents(first)
        self._footer()
        self._place_charts()
        return self._document

    def _add(self, style: str, text: str = "", before: Any = None) -> Any:
        add = before.insert_paragraph_before if before else self._document.add_paragraph
        paragraph = add(printable(text))
        # By identifier, as the library searches every style for each name that it is given.
        paragraph._p.style = self._styles[style]
        return paragraph

    def _block(self, block: Block, done: float, clings: bool) -> None:
        self._progress(done, "Writing the document…")
        if isinstance(block, Subheading):
            self._heading(block.text, 2)
        elif isinstance(block, Paragraph):
            paragraph = self._add("Warning" if block.is_warning else "Normal", block.text)
            paragraph.paragraph_format.keep_with_next = clings or None
        elif isinstance(block, Bullets):
            for item in block.items:
                self._add("List Bullet", item)
        elif isinstance(block, Grid):
            self._caption("Table", block.number, block.caption)
            self._table(block)
        else:
            self._caption("Figure", block.number, block.figure.title)
            if note := look.chart_note(block.figure):
                self._add("Chart Note", note)
            image = self._painter.submit(look.draw(block, self._progress, done).png, _CHART_SCALE)
            self._charts.append((self._add("Chart"), block, image))

    def _heading(self, text: str, level: int) -> Any:
        paragraph, number = self._add(f"Heading {level}", text), len(self._headings) + 1
        name = f"_Toc{number:08}"
        paragraph._p.insert(1, element(f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>'))
        paragraph._p.append(element(f'<w:bookmarkEnd w:id="{number}"/>'))
        self._headings.append((text, level, name))
        return paragraph

    def _caption(self, kind: str, number: int, text: str) -> None:
        paragraph = self._add("Caption", f"{kind} ")
        _field(paragraph, rf"SEQ {kind} \* ARABIC", str(number))
        paragraph.add_run(printable(f". {text}"))

    def _contents(self, before: Any) -> None:
        """Links without page numbers: only Word knows where its pages will break."""
        depth = 2 if look.lists_subheadings(len(self._headings)) else 1
        self._add("TOC Heading", "Contents", before)
        for at, (text, level, name) in enumerate(h for h in self._headings if h[1] <= depth):
            paragraph = self._add(f"toc {level}", before=before)
            if at == 0:
                _open_field(paragraph, rf'TOC \o "1-{depth}" \h \n')
            link = element(f'<w:hyperlink w:anchor="{name}"/>')
            link.append(paragraph.add_run(printable(text))._r)
            paragraph._p.append(link)
        _field_mark(paragraph, "end")

    def _footer(self) -> None:
        paragraph = self._document.sections[0].footer.paragraphs[0]
        paragraph.add_run(f"{self._report.trace}\tPage ")
        _field(paragraph, "PAGE", "1")
        paragraph.add_run(" of ")
        _field(paragraph, "NUMPAGES", "1")

    def _place_charts(self) -> None:
        for at, (paragraph, picture, image) in enumerate(self._charts):
            self._progress(0.7 + 0.3 * at / len(self._charts), f"Placing figure {picture.number}…")
            shape = paragraph.add_run().add_picture(io.BytesIO(image.result()), Pt(self._width))
            shape._inline.docPr.set("name", f"Figure {picture.number}")
            shape._inline.docPr.set("descr", printable(description(picture.figure)))

    def _table(self, grid: Grid) -> None:
        widths = [round(20 * width) for width in self._type.columns(grid, self._width)]
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        table = element(
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{TABLE_STYLE}"/>'
            f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            '<w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/><w:tblCaption/>'
            f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid></w:tbl>"
        )
        table.tblPr[-1].set(qn("w:val"), printable(grid.caption))
        table.append(_filled(self._blank_row(grid, widths, is_header=True), grid.header))
        loose, clinging = (self._blank_row(grid, widths, clings=c) for c in (False, True))
        last = len(grid.rows) - 1
        for at, row in enumerate(grid.rows):
            clings = at < last and (last < _UNBROKEN_ROWS or at in (0, last - 1))
            table.append(_filled(clinging if clings else loose, row))
        self._document.element.body.sectPr.addprevious(table)

    def _blank_row(
        self, grid: Grid, widths: list[int], is_header: bool = False, clings: bool = False
    ) -> Any:
        cells = ""
        for at, width in enumerate(widths):
            is_numeric = grid.is_numeric(at)
            style = "Table Heading" if is_header else "Table Number" if is_numeric else "Table Text"
            low = '<w:vAlign w:val="bottom"/>' * is_header
            shape = "<w:keepNext/>" * clings + '<w:jc w:val="right"/>' * (is_header and is_numeric)
            cells += (
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{low}</w:tcPr><w:p><w:pPr>'
                f'<w:pStyle w:val="{self._styles[style]}"/>{shape}</w:pPr><w:r/></w:p></w:tc>'
            )
        repeats = "<w:tblHeader/>" * is_header
        return element(f"<w:tr><w:trPr><w:cantSplit/>{repeats}</w:trPr>{cells}</w:tr>")


def _filled(blank: Any, cells: Sequence[Cell]) -> Any:
    row = deepcopy(blank)
    for run, cell in zip(list(row.iter(qn("w:r"))), cells, strict=True):
        run.text = printable(str(cell))
    return row


def _field(paragraph: Any, code: str, shown: str) -> None:
    _open_field(paragraph, code)
    paragraph.add_run(shown)
    _field_mark(paragraph, "end")


def _open_field(paragraph: Any, code: str) -> None:
    _field_mark(paragraph, "begin")
    paragraph._p.append(
        element(f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>')
    )
    _field_mark(paragraph, "separate")


def _field_mark(paragraph: Any, kind: str) -> None:
    paragraph._p.append(element(f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'))
