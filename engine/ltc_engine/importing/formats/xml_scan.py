"""Reading XML without ever expanding an entity."""

from collections.abc import Callable
from xml.parsers import expat

from ltc_engine.notes import InputError


def scan_xml(
    content: bytes | str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = _refuse_entities
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise InputError(f"its XML is damaged or cut short at line {error.lineno}.") from error


def _refuse_entities(*_: object) -> None:
    raise InputError("its XML declares entities, which are never expanded. Save it without them.")
