"""Text from bytes in any common encoding."""

import codecs
import re
import unicodedata

from ltc_engine.notes import InputError, Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp950", "mac_roman")
_SAMPLE = 2**16
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"
_FIXED_SPACES = "\xa0\u2007\u2009\u202f"
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]")
_NOT_TEXT = "it is not a table in text or a workbook. Save it as “CSV UTF-8” or as .xlsx."


def decoded(content: bytes) -> tuple[str, list[Note]]:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) * 4 > len(content):
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    if encoding is None and _is_binary(content.decode("latin-1")):
        raise InputError(_NOT_TEXT)
    notes = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(content[error.start - min(error.start, _SAMPLE) :]):
            number = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"the text is damaged or cut short at row {number}.") from error
        start = content.rfind(b"\n", 0, error.start) + 1
        sample = content[start : content.find(b"\n", start + _SAMPLE) + 1 or None]
        encoding = _code_page(sample)
        text = content.decode(encoding, errors="replace")
        line = sample[:400].decode(encoding, errors="replace").splitlines()[0]
        notes.append(
            Note(
                f"The file is not UTF-8, so it was read as {encoding}, which gives "
                f"“{line[:80]}”. If that looks wrong, save it as “CSV UTF-8”."
            )
        )
    if _is_binary(text):
        raise InputError(_NOT_TEXT)
    return text, notes


def normalised(text: str) -> str:
    """Without invisible characters, and with one kind of space and one spelling of each accent."""
    for character in _INVISIBLE:
        text = text.replace(character, "")
    for character in _FIXED_SPACES:
        text = text.replace(character, " ")
    return unicodedata.normalize("NFC", text)


def _is_binary(text: str) -> bool:
    sample = text[:_SAMPLE]
    return "\0" in text or len(_CONTROL.findall(sample)) * 50 > len(sample)


def _is_mostly_utf8(content: bytes) -> bool:
    text = content[: 2 * _SAMPLE].decode("utf-8", errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def _code_page(content: bytes) -> str:
    # Western text has its accents singly among plain letters: too few for a detector to judge.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
