"""The tree of scenarios: select one to edit it, tick several to compare them."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QDropEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QTreeWidget, QTreeWidgetItem, QWidget

from ltc_desktop.document.document import Document
from ltc_desktop.scenarios.dialogs import DifferencesDialog, ReadyMadeDialog, ScenarioDialog
from ltc_desktop.widgets.icons import swatch
from ltc_desktop.widgets.text import tooltip
from ltc_engine.notes import InputError, Place
from ltc_engine.project import tree
from ltc_engine.project.model import Project

_NAME = Qt.ItemDataRole.UserRole


class ScenarioTree(QTreeWidget):
    """refused: an edit was turned down, with this InputError. place_requested: a Place to show."""

    refused = Signal(object)
    place_requested = Signal(object)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._items: list[QTreeWidgetItem] = []
        self._parents: list[int | None] = []
        self.setHeaderHidden(True)
        self.setAccessibleName("Scenarios")
        self.setRootIsDecorated(False)
        self.setIndentation(14)
        self.setUniformRowHeights(True)
        self.setExpandsOnDoubleClick(False)
        self.setItemsExpandable(False)
        self.setDragDropMode(QAbstractItemView.DragDropMode.DragDrop)
        self.setDragDropOverwriteMode(True)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed)
        self.currentItemChanged.connect(self._select)
        self.itemChanged.connect(self._take_edit)
        document.changed.connect(self._show)
        self._show()

    def item_of(self, name: str) -> QTreeWidgetItem:
        return self._items[self._document.project.names.index(name)]

    def add(self) -> None:
        """A child of the selected scenario, with its name ready to be typed."""
        project, parent = self._document.project, self._document.current
        name = tree.unused_name(project, "New scenario")
        self._document.apply("Add scenario", tree.add_scenario(project, name, parent), select=name)
        self.rename()

    def add_ready_made(self) -> None:
        if project := ReadyMadeDialog(self, self._document).run():
            name = project.names[-1]
            self._document.apply(f"Add “{name}”", project, select=name)

    def duplicate(self) -> None:
        project = tree.duplicate_scenario(self._document.project, self._document.current)
        self._document.apply("Duplicate scenario", project, select=project.names[-1])
        self.rename()

    def edit_details(self) -> None:
        dialog = ScenarioDialog(self, self._document)
        if project := dialog.run():
            self._document.apply("Edit scenario", project, select=dialog.name.text().strip())

    def show_differences(self) -> None:
        dialog = DifferencesDialog(self, self._document)
        dialog.chosen.connect(self._go_to)
        dialog.exec()
        dialog.deleteLater()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The key marked "delete" on a Mac is Backspace.
        is_mac_delete = sys.platform == "darwin" and event.key() == Qt.Key.Key_Backspace
        if event.key() != Qt.Key.Key_Delete and not is_mac_delete:
            super().keyPressEvent(event)
        elif self._document.current != self._document.project.root.name:
            self.delete()

    def dropEvent(self, event: QDropEvent) -> None:
        """The dragged scenario is the selected one. The project moves it; Qt must not."""
        event.ignore()
        self.stopAutoScroll()
        self.setState(QAbstractItemView.State.NoState)
        target = self.itemAt(event.position().toPoint())
        project, name = self._document.project, self._document.current
        if target is not None and (parent := target.data(0, _NAME)) != name:
            self._attempt("Move scenario", lambda: tree.move_scenario(project, name, parent), name)

    def rename(self) -> None:
        self.setFocus()
        self.editItem(self.item_of(self._document.current))

    def delete(self) -> None:
        project, name = self._document.project, self._document.current
        below = len(project.family(name)) - 1
        text = f"Delete “{name}”" + (f" and {below} below it" if below else "")
        self._attempt(
            text, lambda: tree.delete_scenario(project, name), project.scenario(name).parent
        )

    def _attempt(self, text: str, edit: Callable[[], Project], select: str | None) -> None:
        try:
            self._document.apply(text, edit(), select=select)
        except InputError as error:
            self.refused.emit(error)
        self._show()

    def _go_to(self, scenario: str, place: Place) -> None:
        self._document.select(scenario)
        self.place_requested.emit(place)

    def _select(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            self._document.select(item.data(0, _NAME))

    def _take_edit(self, item: QTreeWidgetItem) -> None:
        document, name, typed = self._document, item.data(0, _NAME), item.text(0).strip()
        is_ticked = item.checkState(0) == Qt.CheckState.Checked
        if is_ticked != (name in document.ticked):
            document.tick(name, is_ticked)
        else:
            rename = lambda: tree.rename_scenario(document.project, name, typed)  # noqa: E731
            self._attempt("Rename scenario", rename, typed)

    def _show(self) -> None:
        """Items are made anew only if the tree's shape changed: Qt may be using one of them."""
        document, names = self._document, self._document.project.names
        scenarios = document.project.scenarios
        parents = [None if s.parent is None else names.index(s.parent) for s in scenarios]
        with QSignalBlocker(self):
            if parents != self._parents:
                self._rebuild(parents)
            for item, scenario in zip(self._items, scenarios, strict=True):
                is_ticked = scenario.name in document.ticked
                item.setText(0, scenario.name)
                item.setData(0, _NAME, scenario.name)
                item.setToolTip(0, tooltip(scenario.name, scenario.description))
                item.setCheckState(
                    0, Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
                )
                if item.data(0, _NAME + 1) != scenario.colour:
                    item.setData(0, _NAME + 1, scenario.colour)
                    item.setIcon(0, swatch(scenario.colour))
            if self.currentItem() is not self.item_of(document.current):
                self.setCurrentItem(self.item_of(document.current))

    def _rebuild(self, parents: list[int | None]) -> None:
        self.clear()
        self._items, self._parents = [], parents
        for parent in parents:
            item = QTreeWidgetItem(self if parent is None else self._items[parent])
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self._items.append(item)
        self.expandAll()
