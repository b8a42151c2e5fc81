"""Bringing a file of an earlier format up to the current one, one function a version."""

from collections.abc import Callable
from typing import Any

from ltc_engine.notes import InputError

FORMAT_VERSION = 1

UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""Version -> the function that turns a file of that version into the next."""


def upgraded(content: Any) -> dict[str, Any]:
    version = content.get("format_version") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise InputError("it is not an LTC Desktop project: it has no whole-number format_version.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"it was saved in format version {version}, by a newer LTC Desktop. This one reads up "
            f"to version {FORMAT_VERSION}; install the newer release to open it."
        )
    current: dict[str, Any] = content
    for older in range(version, FORMAT_VERSION):
        current = UPGRADES[older](current)
    return current
