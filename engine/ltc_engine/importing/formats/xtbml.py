"""XTbML, the format in which actuarial societies exchange their tables."""

from xml.etree.ElementTree import Element, TreeBuilder

from ltc_engine.importing.formats.limits import DEEPEST_XML, check_cells
from ltc_engine.importing.formats.xml_scan import scan_xml
from ltc_engine.importing.workbook import RawCell, Sheet
from ltc_engine.notes import InputError, Note

Rows = list[list[RawCell]]


def xtbml_sheets(text: str) -> tuple[list[Sheet], list[Note]]:
    """A sheet for each table: its name and description, an empty row, a header, and the rates."""
    root = _tree(text)
    if root.tag != "XTbML":
        raise InputError("it is XML, but not an XTbML table. Save it as “CSV UTF-8” or as .xlsx.")
    name = _words(root, "ContentClassification/TableName")
    kind = _words(root, "ContentClassification/ContentType").casefold()
    is_mortality = not kind or any(word in kind for word in ("mortality", "life", "cso"))
    tables = root.findall("Table")
    axes = [[_words(a, "AxisName") for a in t.findall("MetaData/AxisDef")] for t in tables]
    has_select = any("Duration" in names[1:] for names in axes)
    sheets: list[Sheet] = []
    cells = 0
    for number, (table, names) in enumerate(zip(tables, axes, strict=True), start=1):
        if _words(table, "MetaData/ScalingFactor") not in ("", "0", "0.0"):
            raise InputError(f"table {number} has a scaling factor. Import it as CSV, unscaled.")
        rows = _rows(table, names, "qx" if is_mortality else kind)
        cells += len(rows) * len(rows[0])
        check_cells(cells)
        title = f"Table {number}"
        if has_select:
            title += " (select)" if "Duration" in names[1:] else " (ultimate)"
        description = _words(table, "MetaData/TableDescription")
        sheets.append(Sheet(title, [[name or None], [description or None], [], *rows]))
    if not sheets:
        raise InputError("it holds no table.")
    return sheets, [] if is_mortality else [Note(f"The file says that it holds {kind}.")]


def _tree(text: str) -> Element:
    builder, depth, count = TreeBuilder(), 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > DEEPEST_XML:
            raise InputError(f"its XML is nested deeper than the limit of {DEEPEST_XML} levels.")
        check_cells(0, count)
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    scan_xml(text.lstrip(), start, end, builder.data)
    return builder.close()


def _words(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _rows(table: Element, axes: list[str], measure: str) -> Rows:
    if len(axes) > 2:
        raise InputError("it holds a table with more than two axes.")
    first = axes[0] if axes else "Age"
    if len(axes) < 2:
        return [[first, measure], *([y.get("t"), _rate(y)] for y in table.iter("Y"))]
    # One rate a row, so that a duration is never taken for an age.
    return [
        [first, axes[1], measure],
        *(
            [axis.get("t"), y.get("t"), _rate(y)]
            for axis in table.findall("Values/Axis")
            for y in axis.iter("Y")
        ),
    ]


def _rate(element: Element) -> RawCell:
    """XML always has a decimal point, so this leaves no doubt about `1.000`."""
    text = (element.text or "").strip()
    try:
        return float(text) if text[-1:].isdigit() and "e" not in text.lower() else text or None
    except ValueError:
        return text
