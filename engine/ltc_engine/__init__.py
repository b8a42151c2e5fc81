"""The long-term care model, for notebooks. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from ltc_engine.notes import InputError

if TYPE_CHECKING:
    from ltc_engine.notebook import (
        load,
        run,
        save,
        scenarios,
        table,
        with_scenario,
        with_settings,
        with_table,
    )

__all__ = [
    "InputError",
    "load",
    "run",
    "save",
    "scenarios",
    "table",
    "with_scenario",
    "with_settings",
    "with_table",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that importing one module of the engine does not import them all.
    if name in __all__:
        return getattr(import_module("ltc_engine.notebook"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
