"""The tables and settings that describe an insurance policy."""

from ltc_engine.assumptions.declarations import SettingSpec, TableSpec

TABLES: tuple[TableSpec, ...] = ()
SETTINGS: tuple[SettingSpec, ...] = ()
