"""The menus, the toolbar and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from ltc_desktop.widgets import icon
from ltc_engine.project.reading import example_names

if TYPE_CHECKING:
    from ltc_desktop.window.main_window import MainWindow

Standard = QKeySequence.StandardKey


class Actions:
    """`named` holds each action under a short name, for toolbars and context menus."""

    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.named: dict[str, QAction] = {}
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"))
        self._edit_menu(bar.addMenu("&Edit"))
        self._scenario_menu(bar.addMenu("&Scenario"))
        self._toolbar()
        window.document.changed.connect(self.update)
        self.update()

    def update(self) -> None:
        document, editor = self._window.document, self._window.editor
        is_child = document.current != document.project.root.name
        has_free_rows = editor.table is not None and not editor.table_model.pivot.has_fixed_rows
        for name in ("revert", "delete_scenario"):
            self.named[name].setEnabled(is_child)
        for name in ("insert_row", "remove_rows"):
            self.named[name].setEnabled(has_free_rows)

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        act: Callable[[], object],
        keys: Standard | str | None = None,
        picture: str | None = None,
    ) -> QAction:
        action = self.named[name] = menu.addAction(text)
        action.triggered.connect(lambda: act())
        if isinstance(keys, str):
            action.setShortcut(QKeySequence(keys))
        elif keys is not None:
            action.setShortcuts(keys)
        if picture:
            action.setIcon(icon(picture))
        return action

    def _file_menu(self, menu: QMenu) -> None:
        files, add = self._window.files, partial(self._add, menu)
        add("new", "&New…", files.new, Standard.New, "file-plus-outline")
        add("open", "&Open…", files.open, Standard.Open, "folder-open-outline")
        examples = menu.addMenu("Open e&xample")
        for name in example_names():
            self._add(examples, name, name.title(), partial(files.open_example, name))
        menu.addSeparator()
        add("save", "&Save", files.save, Standard.Save, "content-save-outline")
        add("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        add("export", "&Export results…", files.export_results, "Ctrl+E", "file-excel-outline")
        menu.addSeparator()
        add("quit", "&Quit", self._window.close, Standard.Quit).setMenuRole(
            QAction.MenuRole.QuitRole
        )

    def _edit_menu(self, menu: QMenu) -> None:
        window, editor = self._window, self._window.editor
        stack = window.document.undo_stack
        for name, action, keys in (
            ("undo", stack.createUndoAction(window, "&Undo"), Standard.Undo),
            ("redo", stack.createRedoAction(window, "&Redo"), Standard.Redo),
        ):
            # Excel's Ctrl+Y works on every system.
            extra = [QKeySequence("Ctrl+Y")] * (name == "redo")
            action.setShortcuts(list(dict.fromkeys(QKeySequence.keyBindings(keys) + extra)))
            action.setIcon(icon(name))
            action.setIconText(name.title())
            menu.addAction(action)
            self.named[name] = action
        menu.addSeparator()
        add = partial(self._add, menu)
        in_grid = [
            add("cut", "Cu&t", lambda: editor.view.cut(), Standard.Cut),
            add("copy", "&Copy", lambda: editor.view.copy(), Standard.Copy),
            add("paste", "&Paste", lambda: editor.view.paste(), Standard.Paste),
            add("clear", "Cle&ar", lambda: editor.view.clear_cells()),
            add("fill_down", "Fill &down", lambda: editor.view.fill_down(), "Ctrl+D"),
            menu.addSeparator(),
            add("insert_row", "&Insert row", editor.insert_row, "Ctrl++"),
            add("remove_rows", "Re&move rows", editor.remove_rows, "Ctrl+-"),
            menu.addSeparator(),
            add("revert", "Re&vert to inherited", lambda: editor.view.revert(), "Ctrl+R"),
        ]
        for view in (editor.table_view, editor.settings_view):
            _give_to(view, in_grid)
        # Pasting goes to the grid even straight after a table is picked from the list.
        window.assumptions.addAction(self.named["paste"])

    def _scenario_menu(self, menu: QMenu) -> None:
        tree, add = self._window.scenarios, partial(self._add, menu)
        first = add("add_scenario", "&Add scenario", tree.add, "Ctrl+Shift+N", "source-branch-plus")
        _give_to(
            tree,
            [
                first,
                add("rename_scenario", "&Rename", tree.rename),
                add("delete_scenario", "&Delete", tree.delete, Standard.Delete, "delete-outline"),
            ],
        )
        first.setShortcutContext(Qt.ShortcutContext.WindowShortcut)

    def _toolbar(self) -> None:
        bar = self._window.addToolBar("Toolbar")
        bar.setObjectName("toolbar")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        for group in (("new", "open", "save"), ("undo", "redo"), ("add_scenario",), ("export",)):
            if bar.actions():
                bar.addSeparator()
            bar.addActions([self.named[name] for name in group])
        self.toolbar = bar


def _give_to(widget: QWidget, actions: list[QAction]) -> None:
    """Make actions the widget's context menu, with shortcuts that work while it has the focus."""
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    widget.addActions(actions)
    for action in actions:
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
