"""The settings of the scenario being edited, as a sheet of names and values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt

from ltc_desktop.document.document import Document
from ltc_desktop.grids.cell_looks import Look
from ltc_desktop.grids.look_roles import role_of
from ltc_desktop.grids.numbers import exact, read_number, shown
from ltc_desktop.grids.pivot import unit_text
from ltc_desktop.grids.sheet_model import (
    CHOICES_ROLE,
    EDITABLE,
    NOT_EDITABLE,
    Index,
    Position,
    Role,
    SheetModel,
)
from ltc_desktop.theme import colours
from ltc_engine.assumptions.declarations import SettingSpec, SettingValue
from ltc_engine.assumptions.settings import SETTINGS
from ltc_engine.notes import InputError, Place
from ltc_engine.project.edits import set_settings

VALUE = 1


class SettingsModel(SheetModel):
    """Each row is a setting, or the title of a group of them."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._rows: list[SettingSpec | str] = []
        for group in dict.fromkeys(spec.group for spec in SETTINGS.values()):
            self._rows += [group, *(spec for spec in SETTINGS.values() if spec.group == group)]
        self.refresh()
        document.changed.connect(self.refresh)

    def refresh(self) -> None:
        self._known: dict[Position, Look] = {}
        self.announce(len(self._rows), 2)

    def spec_at(self, row: int) -> SettingSpec | None:
        found = self._rows[row] if 0 <= row < len(self._rows) else None
        return found if isinstance(found, SettingSpec) else None

    def position_of(self, name: str) -> Position:
        return self._rows.index(SETTINGS[name]), VALUE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        if (spec := self.spec_at(index.row())) and role == CHOICES_ROLE:
            return list(spec.choices.values()) or None
        return role_of(self.look(index.row(), index.column()), role)

    def look(self, row: int, column: int) -> Look:
        if (row, column) not in self._known:
            spec = self.spec_at(row)
            has_choices = bool(spec and spec.choices and column == VALUE)
            self._known[row, column] = replace(self._look(row, column), has_choices=has_choices)
        return self._known[row, column]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return EDITABLE if self.spec_at(index.row()) and index.column() == VALUE else NOT_EDITABLE

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_title = side == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return ("Setting", "Value")[section] if is_title else None

    def write(self, texts: Mapping[Position, str], verb: str) -> None:
        values: dict[str, SettingValue] = {}
        for (row, column), text in texts.items():
            spec = self.spec_at(row)
            if spec and column == VALUE:
                values[spec.name] = self._value(spec, text)
            elif text.strip() != (self.data(self.index(row, column), Role.EditRole) or ""):
                raise InputError(f"Settings: “{text}” would land on a cell that holds no value.")
        self._set(values, verb)

    def revert_cells(self, positions: Sequence[Position]) -> None:
        inherited = self.document.inherited().settings
        specs = (self.spec_at(row) for row, _ in positions)
        self._set({spec.name: inherited[spec.name] for spec in specs if spec}, "Revert")

    def _set(self, values: Mapping[str, SettingValue], verb: str) -> None:
        if values:
            first, document = next(iter(values)), self.document
            project = set_settings(document.project, document.current, values)
            what = SETTINGS[first].title if len(values) == 1 else "settings"
            document.apply(f"{verb} {what}", project, Place(setting=first))

    def _value(self, spec: SettingSpec, text: str) -> SettingValue:
        """An emptied cell takes the inherited value, unless empty has a meaning of its own."""
        if not text.strip():
            return None if spec.default is None else self.document.inherited().settings[spec.name]
        if spec.kind == "choice":
            return next((name for name, words in spec.choices.items() if words == text), text)
        try:
            return read_number(text)
        except InputError as error:
            raise InputError(f"Setting {spec.title}: {error}", Place(setting=spec.name)) from error

    def _look(self, row: int, column: int) -> Look:
        spec, theme, document = self.spec_at(row), colours(), self.document
        if spec is None:
            group = "" if column == VALUE else str(self._rows[row])
            return Look(group, group, fill=theme.window, bold=True)
        if column != VALUE:
            return Look(spec.title, spec.title, (spec.help,))
        value = document.assumptions().settings[spec.name]
        text, whole = self._texts(spec, value)
        scenario = document.project.scenario(document.current)
        if scenario.parent is not None and spec.name in scenario.settings:
            before = self._texts(spec, document.inherited().settings[spec.name])[0]
            remark = f"Changed in this scenario. Inherited: {before}"
            return Look(text, whole, (remark,), fill=theme.override)
        is_muted = scenario.parent is not None or value is None
        return Look(
            text, whole, (spec.help,), theme.muted if is_muted else None, None, value is None
        )

    def _texts(self, spec: SettingSpec, value: SettingValue) -> tuple[str, str]:
        """As shown, and as edited."""
        if value is None:
            return spec.if_empty, ""
        if isinstance(value, str):
            return spec.choices[value], spec.choices[value]
        whole = exact(value, percent=spec.kind == "rate")
        text = shown(value) if spec.kind == "number" else whole
        unit = unit_text(spec.unit, self.document.project.currency)
        return f"{text} {'year' if (value, unit) == (1, 'years') else unit}".strip(), whole
