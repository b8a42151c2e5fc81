"""Reading JSON, with the place and cause of any damage in the user's words."""

import json
from typing import Any

from ltc_engine.notes import InputError

DEEPEST_NESTING = 32
_TOO_DEEP = f"it is nested far too deeply: the limit is {DEEPEST_NESTING} levels."


def parsed(content: str | bytes, kind: str) -> Any:
    """`kind` is what the file should be, as in “a project”. A message goes on from its name."""
    try:
        return _shallow(json.loads(content, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        if not error.doc.strip():
            raise InputError("it is empty.") from error
        is_cut = error.doc.lstrip().startswith("{") and error.doc.count("{") > error.doc.count("}")
        is_cut &= "\n" not in error.doc[error.pos :].strip()
        cause = "it is cut short" if is_cut else f"it is damaged, or is not {kind},"
        raise InputError(f"{cause} at line {error.lineno}, column {error.colno}.") from error
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"it is not UTF-8 text, or is cut short, at line {line}.") from error
    except RecursionError as error:
        raise InputError(_TOO_DEEP) from error
    except InputError:
        raise
    except ValueError as error:
        raise InputError("it holds a number with too many digits.") from error


def _shallow(content: Any) -> Any:
    level = [content] if type(content) in (list, dict) else []
    for _ in range(DEEPEST_NESTING):
        level = [
            item
            for group in level
            for item in (group.values() if type(group) is dict else group)
            if type(item) is list or type(item) is dict
        ]
    if level:
        raise InputError(_TOO_DEEP)
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InputError(f"“{name}” is given twice in one place.")
        fields[name] = value
    return fields
