"""An empty Word document in the report's look. Every look is a style, so that it can be edited."""

import datetime
from dataclasses import replace
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from ltc_desktop.charts.drawing import printable
from ltc_desktop.reports import look
from ltc_desktop.reports.model import Report
from ltc_desktop.theme import LIGHT

TABLE_STYLE = "ReportTable"
_FONT = "Arial"
_LONGEST_PROPERTY = 255
_PARAGRAPHS = {
    # name: look, points before, points after, stays with the next
    "Normal": (look.BODY, 8, 0, False),
    "Title": (look.TITLE, 54, 6, False),
    "Subtitle": (look.BYLINE, 0, 18, False),
    "Heading 1": (look.HEADING, 22, 4, True),
    "Heading 2": (look.SUBHEADING, 14, 0, True),
    "TOC Heading": (look.HEADING, 22, 4, True),
    "toc 1": (replace(look.BODY, is_bold=True), 6, 0, False),
    "toc 2": (look.BODY, 1, 0, False),
    "List Bullet": (look.BODY, 4, 0, False),
    "Caption": (look.CAPTION, 12, 3, True),
    "Chart Note": (look.SMALL, 0, 0, True),
    "Chart": (look.BODY, 0, 0, False),
    "Warning": (look.WARNING, 10, 6, False),
    "Table Text": (look.CELL, 0, 0, False),
    "Table Number": (look.CELL, 0, 0, False),
    "Table Heading": (look.HEADER, 0, 0, True),
    "Footer": (look.SMALL, 0, 0, False),
}


def element(markup: str) -> Any:
    """Markup of our own. Users' text never goes through here."""
    end = min(markup.find(c) for c in " />" if c in markup)
    return parse_xml(f"{markup[:end]} {nsdecls('w')}{markup[end:]}")


def new_document(report: Report) -> Any:
    document: Any = docx.Document()
    section, (width, height) = document.sections[0], look.PAPERS[report.paper]
    section.page_width, section.page_height = Pt(width), Pt(height)
    section.left_margin = section.right_margin = section.top_margin = Pt(look.MARGIN)
    section.bottom_margin, section.footer_distance = Pt(look.FOOT), Pt(32)
    _set_styles(document.styles, width - 2 * look.MARGIN)
    _set_properties(document, report)
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    return document


def _set_styles(styles: Any, width: float) -> None:
    for language in styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    for name, (style, before, after, clings) in _PARAGRAPHS.items():
        if name not in styles:
            added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name.startswith("toc"))
            added.base_style = styles["Normal"]
        own = styles[name]
        for inherited in own.element.xpath(
            "w:rPr | w:pPr/*[not(self::w:numPr|self::w:outlineLvl)]"
        ):
            inherited.getparent().remove(inherited)
        _decorate(name, own.element.get_or_add_pPr())
        own.font.name, own.font.size, own.font.bold = _FONT, Pt(style.size), style.is_bold
        own.font.color.rgb = RGBColor.from_string(style.colour[1:])
        shape = own.paragraph_format
        shape.space_before, shape.space_after = Pt(before), Pt(after)
        shape.keep_with_next, shape.widow_control = clings, True
        shape.line_spacing = 1.15 if style.size > look.CELL.size and name != "Chart" else 1.0
    styles["toc 2"].paragraph_format.left_indent = Pt(13)
    warning = styles["Warning"].paragraph_format
    warning.left_indent, warning.keep_together = Pt(9), True
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(Pt(width), WD_TAB_ALIGNMENT.RIGHT)
    styles.element.append(_table_style())


def _decorate(name: str, shape: Any) -> None:
    if name in ("Heading 1", "TOC Heading"):
        shape.insert(0, element(f"<w:pBdr>{_line('bottom', 6, look.NAVY, 3)}</w:pBdr>"))
    elif name == "Footer":
        shape.insert(0, element(f"<w:pBdr>{_line('top', 4, LIGHT.line, 5)}</w:pBdr>"))
    elif name == "Warning":
        shape.append(element(f"<w:pBdr>{_line('left', 18, LIGHT.warning, 6)}</w:pBdr>"))
        shape.append(element(shading(look.WARNING_FILL)))


def _line(side: str, eighths: int, colour: str, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour[1:]}"/>'


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour[1:]}"/>'


def _table_style() -> Any:
    side = round(20 * look.PADDING)
    margins = "".join(
        f'<w:{edge} w:w="{twips}" w:type="dxa"/>'
        for edge, twips in (("top", 70), ("left", side), ("bottom", 70), ("right", side))
    )
    return element(
        f'<w:style w:type="table" w:customStyle="1" w:styleId="{TABLE_STYLE}">'
        '<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>'
        f"{_line('bottom', 4, LIGHT.line)}{_line('insideH', 4, LIGHT.line)}</w:tblBorders>"
        f'<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow">'
        f"<w:tcPr><w:tcBorders>{_line('bottom', 4, look.NAVY)}</w:tcBorders>{shading(look.TINT)}"
        "</w:tcPr></w:tblStylePr></w:style>"
    )


def _set_properties(document: Any, report: Report) -> None:
    core, package = document.core_properties, document.part.package
    core.title = printable(report.title)[:_LONGEST_PROPERTY]
    core.author = core.last_modified_by = printable(report.author)[:_LONGEST_PROPERTY]
    core.comments, core.language = report.trace, "en-GB"
    core.created = core.modified = datetime.datetime.now(datetime.UTC)
    # The library's template brings a thumbnail and statistics of some other document.
    foreign = (RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.EXTENDED_PROPERTIES)
    for key in [key for key, link in package.rels.items() if link.reltype in foreign]:
        del package.rels[key]
