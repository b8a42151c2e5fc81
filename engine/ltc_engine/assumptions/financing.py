"""The tables and settings that describe who pays for care."""

from ltc_engine.assumptions.declarations import SettingSpec, TableSpec

TABLES: tuple[TableSpec, ...] = ()
SETTINGS: tuple[SettingSpec, ...] = ()
