"""The menus, the toolbar and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QWidget

from ltc_desktop.dialogs.project_dialog import ProjectDialog
from ltc_desktop.estimation.commands import ESTIMATORS
from ltc_desktop.grids.editor import OVERVIEW, PAGES, SETTINGS
from ltc_desktop.studies.commands import STUDIES
from ltc_desktop.theme import THEME_CHOICES, choose_theme
from ltc_desktop.widgets.icons import icon
from ltc_desktop.widgets.text import menu_text
from ltc_desktop.widgets.windows import bring_forward
from ltc_desktop.window.about import show_about
from ltc_desktop.window.help_window import HelpWindow, anchor_of
from ltc_engine.project.reading import example_names, example_summary

if TYPE_CHECKING:
    from ltc_desktop.window.main_window import MainWindow

Standard = QKeySequence.StandardKey
_TOOLBAR = (
    ("new", "open", "save"),
    ("undo", "redo"),
    ("add_scenario", "ready_made", "differences"),
    ("import", "export", "report"),
    ("help",),
)


class Actions:
    """`named` holds each action under a short name."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, self._bench = window, window.bench
        self.named: dict[str, QAction] = {}
        self.help: HelpWindow | None = None
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"))
        self._project_menus = [
            bar.addMenu(title) for title in ("&Edit", "&Scenario", "Es&timate", "St&udies")
        ]
        self._edit_menu(self._project_menus[0])
        self._scenario_menu(self._project_menus[1])
        for name, text in ESTIMATORS.items():
            act: Callable[[], object] = partial(window.estimators.run, name)
            self._add(self._project_menus[2], f"estimate_{name}", text, act)
        for name, text in STUDIES.items():
            act = partial(window.studies.open, name)
            self._add(self._project_menus[3], f"study_{name}", text, act)
        self._view_menu(bar.addMenu("&View"))
        self._help_menu(bar.addMenu("&Help"))
        self._toolbar()
        window.document.changed.connect(self.update)
        self._bench.editor.page_shown.connect(self.update)

    def update(self) -> None:
        window, editor = self._window, self._bench.editor
        is_open = window.has_project
        is_child = window.document.current != window.document.project.root.name
        has_grid = is_open and editor.page != OVERVIEW
        has_table = has_grid and editor.page != SETTINGS
        for names, is_enabled in (
            (("save", "save_as", "export", "close", "project", "next_pane", "last_pane"), is_open),
            (("import", "import_clipboard", "export_assumptions", "report"), is_open),
            (("add_scenario", "ready_made", "differences"), is_open),
            (("cut", "copy", "paste", "clear", "fill_down"), has_grid),
            (("adjust", "uncertain", "source", "columns"), has_table),
            (
                ("insert_row", "remove_rows"),
                has_table and not editor.tables.model.pivot.has_fixed_rows,
            ),
            (("revert",), has_grid and is_child),
            (("revert_table",), has_table and is_child),
            (("delete_scenario",), is_child),
        ):
            for name in names:
                self.named[name].setEnabled(is_enabled)
        for menu in self._project_menus:
            menu.setEnabled(is_open)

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
        action.triggered.connect(lambda: self._run(act))
        if isinstance(keys, str):
            action.setShortcuts(QKeySequence.listFromString(keys))
        elif keys is not None:
            action.setShortcuts(keys)
        if picture:
            action.setIcon(icon(picture))
        return action

    def _run(self, act: Callable[[], object]) -> None:
        """A value still being typed goes in first, or a dialog's copy of the project lacks it."""
        if self._bench.editor.view.commit_pending():
            act()

    def _file_menu(self, menu: QMenu) -> None:
        files, add = self._window.files, partial(self._add, menu)
        add("new", "&New…", files.new, Standard.New, "file-plus-outline")
        add("open", "&Open…", files.open, Standard.Open, "folder-open-outline")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("Open e&xample")
        for name in example_names():
            self._add(examples, name, example_summary(name)[0], partial(files.open_example, name))
        menu.addSeparator()
        add("save", "&Save", files.save, Standard.Save, "content-save-outline")
        add("save_as", "Save &as…", files.save_as, "Ctrl+Shift+S")
        add("project", "&Project and states…", self._edit_project)
        menu.addSeparator()
        importer = self._window.importer
        add("import", "&Import…", importer.import_file, "Ctrl+I", "table-arrow-left")
        add(
            "import_clipboard",
            "Import from the clip&board…",
            importer.import_clipboard,
            "Ctrl+Shift+V",
        )
        menu.addSeparator()
        add("export_assumptions", "Export assu&mptions…", files.export_assumptions)
        add("export", "&Export results…", files.export_results, "Ctrl+E", "file-excel-outline")
        add("report", "Repor&t…", self._report, Standard.Print, "file-chart-outline")
        menu.addSeparator()
        add("close", "&Close project", self._close, Standard.Close)
        leave = add("quit", "&Quit", self._window.close, Standard.Quit)
        leave.setMenuRole(QAction.MenuRole.QuitRole)

    def _close(self) -> None:
        """On macOS a study's window shares this menu, and Cmd+W there means that window."""
        if isinstance(active := QApplication.activeWindow(), QDialog):
            active.close()
        else:
            self._window.close_project()

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.preferences.recent:
            menu.addAction(menu_text(str(path)), partial(self._window.files.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _report(self) -> None:
        from ltc_desktop.dialogs.report_dialog import ReportDialog

        window = self._window
        dialog = ReportDialog(
            window, window.document, window.files, window.preferences, window.studies.asked
        )
        dialog.exec()
        dialog.deleteLater()

    def _edit_project(self) -> None:
        document = self._window.document
        if project := ProjectDialog(self._window, document.project).run():
            document.apply("Edit project and states", project)

    def _edit_menu(self, menu: QMenu) -> None:
        window, editor = self._window, self._bench.editor
        stack, tables = window.document.undo_stack, editor.tables
        for name, action, keys in (
            ("undo", stack.createUndoAction(window, "&Undo"), Standard.Undo),
            ("redo", stack.createRedoAction(window, "&Redo"), Standard.Redo),
        ):
            # Excel's Ctrl+Y works on every system.
            extra = [QKeySequence("Ctrl+Y")] * (name == "redo")
            action.setShortcuts(list(dict.fromkeys(QKeySequence.keyBindings(keys) + extra)))
            action.setIcon(icon(name))
            action.setIconText(name.title())
            action.setToolTip(name.title())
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
            add("adjust", "&Scale, shift or interpolate…", tables.adjust, "Ctrl+T"),
            add("uncertain", "Unc&ertainty of the selection…", self._make_uncertain),
            menu.addSeparator(),
            add("insert_row", "&Insert row", tables.insert_row, "Ctrl++; Ctrl+="),
            add("remove_rows", "Re&move rows", tables.remove_rows, "Ctrl+-"),
            menu.addSeparator(),
            add("revert", "Re&vert to inherited", lambda: editor.view.revert(), "Ctrl+R"),
            add("revert_table", "Revert &whole table", tables.revert_table),
        ]
        menu.addSeparator()
        self.named["columns"] = menu.addMenu(tables.columns)
        add("source", "Source &note…", tables.edit_source)
        for view in (tables.view, editor.settings_view):
            _give_to(view, in_grid)
        # Pasting goes to the grid even straight after a table is picked from the list.
        self._bench.assumptions.addAction(self.named["paste"])

    def _make_uncertain(self) -> None:
        from ltc_desktop.studies.distribution_editor import add_for_cells

        page = self._bench.editor.tables
        cells, table = page.model.cells_at(page.view.selected), page.model.pivot.table
        page.model.attempt(lambda: add_for_cells(page, self._window.document, table, cells))

    def _scenario_menu(self, menu: QMenu) -> None:
        tree, add = self._bench.scenarios, partial(self._add, menu)
        anywhere = [
            add("add_scenario", "&Add scenario", tree.add, "Ctrl+Shift+N", "source-branch-plus"),
            add("ready_made", "Ready-&made…", tree.add_ready_made, "Ctrl+Shift+M", "auto-fix"),
            add(
                "differences",
                "Di&fferences…",
                tree.show_differences,
                "Ctrl+Shift+D",
                "compare-horizontal",
            ),
        ]
        # No shortcuts: macOS's menu bar would take them even while a grid has the focus.
        in_tree = [
            menu.addSeparator(),
            add("duplicate", "D&uplicate", tree.duplicate),
            add("rename_scenario", "&Rename", tree.rename),
            add("details", "&Colour, description and parent…", tree.edit_details),
            add("delete_scenario", "&Delete", tree.delete, picture="delete-outline"),
        ]
        tree.addActions(anywhere)
        _give_to(tree, in_tree)

    def _view_menu(self, menu: QMenu) -> None:
        preferences, add = self._window.preferences, partial(self._add, menu)

        def use_theme(choice: str) -> None:
            preferences.put("theme", choice)
            choose_theme(choice)

        def show_plot() -> None:
            preferences.put("plot", "shown" if plot.isChecked() else "hidden")
            self._bench.editor.tables.show_plot(plot.isChecked())

        themes = QActionGroup(menu)
        for choice, words in THEME_CHOICES.items():
            action = themes.addAction(add(f"theme_{choice}", words, partial(use_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == preferences.text("theme", "system"))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        menu.addSeparator()
        plot = add("plot", "&Plot of the table", show_plot)
        plot.setCheckable(True)
        plot.setChecked(preferences.text("plot") != "hidden")
        self._bench.editor.tables.show_plot(plot.isChecked())
        menu.addSeparator()
        # A Mac's function keys need Fn, hence the second shortcuts.
        add("next_pane", "&Next pane", partial(self._bench.focus_next_pane, 1), "F6; Ctrl+]")
        add(
            "last_pane",
            "P&revious pane",
            partial(self._bench.focus_next_pane, -1),
            "Shift+F6; Ctrl+[",
        )

    def _follow_system_theme(self) -> None:
        choose_theme(self._window.preferences.text("theme", "system"))

    def _help_menu(self, menu: QMenu) -> None:
        manual = self._add(menu, "help", "&Manual", self._show_help, picture="help-circle-outline")
        keys = [QKeySequence("F1"), *QKeySequence.keyBindings(Standard.HelpContents)]
        manual.setShortcuts(list(dict.fromkeys(keys)))
        about = self._add(menu, "about", "&About LTC Desktop", partial(show_about, self._window))
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _show_help(self) -> None:
        """At the reference for the table, if its grid has the focus."""
        editor = self._bench.editor
        is_in_grid = self._window.has_project and editor.view.hasFocus()
        self.help = self.help or HelpWindow()
        bring_forward(self.help)
        if is_in_grid:
            title = PAGES[editor.page][0]
            heading = title if editor.page == SETTINGS else f"{title} ({editor.page})"
            self.help.show_page("reference.md", anchor_of(heading))

    def _toolbar(self) -> None:
        self.toolbar = bar = self._window.addToolBar("Toolbar")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        for group in _TOOLBAR:
            if bar.actions():
                bar.addSeparator()
            bar.addActions([self.named[name] for name in group])


def _give_to(widget: QWidget, actions: list[QAction]) -> None:
    """Make actions the widget's context menu, with shortcuts that work while it has the focus."""
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    widget.addActions(actions)
    for action in actions:
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
