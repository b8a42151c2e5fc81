"""Saves the chart or table on screen as a file, once its figures are fresh."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from ltc_desktop.charts.drawing import Drawing, save_chart
from ltc_desktop.charts.view import ChartView
from ltc_desktop.dialogs.messages import warn
from ltc_desktop.dialogs.progress import CancelledError, run_with_progress
from ltc_desktop.dialogs.targets import ask_target, file_name
from ltc_desktop.document.document import Document
from ltc_desktop.results.table_csv import save_table
from ltc_desktop.results.table_view import TableView
from ltc_engine.notes import InputError
from ltc_engine.progress import Progress

_KINDS = {".png": "PNG images (*.png)", ".svg": "SVG drawings (*.svg)", ".csv": "CSV files (*.csv)"}


class Saver(QObject):
    def __init__(
        self, parent: QWidget, document: Document, chart: ChartView, table: TableView
    ) -> None:
        super().__init__(parent)
        self._parent, self._document, self._chart, self._table = parent, document, chart, table
        self._last_folder: Path | None = None
        png, svg = QAction("Save chart as &PNG…", self), QAction("Save chart as S&VG…", self)
        csv = QAction("Save table as &CSV…", self)
        png.triggered.connect(lambda: chart.copier.when_fresh(lambda: self._save_chart(".png")))
        svg.triggered.connect(lambda: chart.copier.when_fresh(lambda: self._save_chart(".svg")))
        csv.triggered.connect(lambda: table.copier.when_fresh(self._save_table))
        self.chart_actions, self.table_actions = [png, svg], [csv]
        chart.canvas.addActions(self.chart_actions)
        table.grid.addActions(self.table_actions)

    def _save_chart(self, suffix: str) -> None:
        if figure := self._chart.figure:
            drawing = Drawing(figure)
            self._save("Save chart", figure.title, suffix, lambda to, _: save_chart(drawing, to))

    def _save_table(self) -> None:
        model, basis = self._table.model.snapshot(), self._table.basis
        self._save(
            "Save table",
            model.title,
            ".csv",
            lambda path, progress: save_table(model, basis, path, progress),
        )

    def _save(
        self, title: str, name: str, suffix: str, write: Callable[[Path, Progress], None]
    ) -> None:
        suggested = self._folder() / f"{file_name(name)}{suffix}"
        path = ask_target(self._parent, title, _KINDS[suffix], suggested)
        if path is None:
            return
        self._last_folder = path.parent
        try:
            run_with_progress(self._parent, "Saving", lambda progress: write(path, progress))
        except InputError as error:
            warn(self._parent, str(error))
        except CancelledError:
            pass

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        project = self._document.path
        return self._last_folder or (project.parent if project else Path(documents))
