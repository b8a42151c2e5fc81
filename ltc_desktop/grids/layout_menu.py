"""The menu that gives a table other columns: by sex, year, age or state, and optional values."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from ltc_desktop.grids.sheet_view import SheetView
from ltc_desktop.grids.table_model import TableModel
from ltc_engine.assumptions import reshaping
from ltc_engine.assumptions.declarations import FIRST_YEAR, LAST_YEAR, KeyColumn, ValueColumn
from ltc_engine.assumptions.states import ALL
from ltc_engine.assumptions.table import SEXES, Table


class LayoutMenu(QMenu):
    def __init__(self, model: TableModel, view: SheetView, parent: QWidget) -> None:
        super().__init__("Co&lumns", parent)
        self._model, self._view = model, view
        self.aboutToShow.connect(self.fill)

    def fill(self) -> None:
        self._view.commit_pending()
        self.clear()
        pivot = self._model.pivot
        for key in pivot.spec.keys:
            if key.optional or key.kind == "sex":
                is_on = key.name in pivot.table.keys and (key.optional or pivot.sexes != (ALL,))
                self._tick(f"By {key.title.lower()}", is_on, partial(self._use_key, key))
        if pivot.table.labels("year") and "year" in pivot.spec.across:
            self.addAction("Add a year…", self._add_year)
            year = self._year_at_cursor()
            self.addAction(f"Remove {year}", partial(self._remove_year, year))
        self.addSeparator()
        for value in (value for value in pivot.spec.values if value.optional):
            self._tick(value.title, value in pivot.values, partial(self._show_value, value))
        if not any(action.text() for action in self.actions()):
            self.addAction("This table has no other columns").setEnabled(False)

    def _tick(self, words: str, is_on: bool, act: Callable[[bool], None]) -> None:
        action = self.addAction(words)
        action.setCheckable(True)
        action.setChecked(is_on)
        action.toggled.connect(act)

    def _use_key(self, key: KeyColumn, is_wanted: bool) -> None:
        pivot = self._model.pivot
        table = pivot.table
        self._model.show_table(
            table.name, replace(self._model.shape, sexes=SEXES if is_wanted else (ALL,))
        )
        if is_wanted:
            labels = {
                "sex": SEXES,
                "age": ("0+",),
                "year": (str(pivot.assumptions.settings["projection.base_year"]),),
                "state": tuple(state.name for state in pivot.states),
            }[key.kind]
            changed = reshaping.split(table, key.name, labels)
            is_emptied = table.spec.counts and key.kind != "year"
            remark = "Head counts cannot be shared out, so they are now empty." * is_emptied
        else:
            kept = next(iter(table.sorted_labels(key.name, pivot.states)), "")
            changed = reshaping.merged(table, key.name, kept, None if key.optional else ALL)
            is_added = table.spec.counts and key.kind != "year"
            remark = (
                "The counts were added up." if is_added else f"The values for {kept} were kept."
            )
        self._commit(
            changed, f"{remark} Undo brings the old ones back." if remark and table.rows else ""
        )

    def _show_value(self, value: ValueColumn, is_wanted: bool) -> None:
        model, table = self._model, self._model.pivot.table
        names = (
            model.shape.columns | {value.name} if is_wanted else model.shape.columns - {value.name}
        )
        model.show_table(table.name, replace(model.shape, columns=names))
        if not is_wanted and table.has_values(value.name):
            emptied = table.with_cells({(key, value.name): None for key in table.rows})
            self._commit(emptied, f"{value.title} was emptied. Undo brings it back.")

    def _year_at_cursor(self) -> str:
        table, cells = self._model.pivot.table, self._model.cells_at(self._view.selected)
        return cells[0][0][table.keys.index("year")] if cells else max(table.labels("year"))

    def _add_year(self) -> None:
        table = self._model.pivot.table
        later = int(max(table.labels("year"))) + 10
        year, is_given = QInputDialog.getInt(
            self._view, "Add a year", "Year", later, FIRST_YEAR, LAST_YEAR
        )
        if is_given:
            self._commit(
                reshaping.with_year(table, str(year)),
                f"{year} starts as a copy of the nearest year.",
            )

    def _remove_year(self, year: str) -> None:
        self._commit(reshaping.without_year(self._model.pivot.table, year), "")

    def _commit(self, table: Table, remark: str) -> None:
        if self._model.attempt(lambda: self._model.commit(table, "Change the columns of")):
            self._model.told.emit(remark)
