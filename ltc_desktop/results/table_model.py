"""One result table for several scenarios. Cells are read from the arrays as they are needed."""

import math
import textwrap
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from ltc_desktop.charts.copying import axis_cells, number_cells, text_cell
from ltc_desktop.charts.scales import key_texts
from ltc_engine.analyses.results import Label, Measure, ResultTable

Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _Block:
    """One scenario's rows."""

    def __init__(self, scenario: str, table: ResultTable) -> None:
        self.scenario, self.table = scenario, table
        self.texts = [key_texts(axis) for axis in table.axes]
        self.values = {m.name: np.broadcast_to(m.values[0], table.shape) for m in table.measures}
        self._present = None if table.present is None else np.flatnonzero(table.present)
        self.count = math.prod(table.shape) if self._present is None else len(self._present)

    def locate(self, rows: Any) -> tuple[Any, ...]:
        """The position on each axis of a row, or of an array of rows."""
        flat = rows if self._present is None else self._present[rows]
        return np.unravel_index(flat, self.table.shape) if self.table.axes else ()


class ResultModel(QAbstractTableModel):
    """The columns are the scenario, the axes and then the measures."""

    def __init__(self) -> None:
        super().__init__()
        self.headings: list[str] = []
        self._blocks: list[_Block] = []
        self._starts = [0]
        self._columns = ResultTable("", "", (), ())

    def load(self, columns: ResultTable, tables: Mapping[str, ResultTable]) -> None:
        """If the shape is unchanged, views keep their selection and their place."""
        blocks = [_Block(name, table) for name, table in tables.items()]
        starts = [0, *accumulate(block.count for block in blocks)]
        headings = ["Scenario", *(axis.title for axis in columns.axes)]
        headings += [m.heading if m.unit.label else m.title for m in columns.measures]
        is_reshaped = (starts, headings) != (self._starts, self.headings)
        if is_reshaped:
            self.beginResetModel()
        self._blocks, self._starts, self.headings, self._columns = blocks, starts, headings, columns
        if is_reshaped:
            self.endResetModel()
        elif starts[-1]:
            self.dataChanged.emit(self.index(0, 0), self.index(starts[-1] - 1, len(headings) - 1))

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self._starts[-1]

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.headings):
            return None
        if role == _ALIGNMENT:
            return self._alignment(section)
        return self.stacked_heading(section) if role == _DISPLAY else None

    def stacked_heading(self, column: int) -> str:
        """On more than one line if it is long, so that more columns fit."""
        heading = self.headings[column]
        lines = textwrap.wrap(heading, max(len(heading) // 2 + 4, 11), break_long_words=False)
        return "\n".join(lines)

    def snapshot(self) -> "ResultModel":
        """The same figures, which a later result will not replace."""
        model = ResultModel()
        model.load(self._columns, {block.scenario: block.table for block in self._blocks})
        return model

    @property
    def title(self) -> str:
        return self._columns.title

    @property
    def measures(self) -> tuple[Measure, ...]:
        return self._columns.measures

    def records(self) -> Iterator[tuple[str, Sequence[Label], Sequence[float]]]:
        """Each row's scenario, labels and unrounded figures, with NaN where there is none."""
        for block in self._blocks:
            at = block.locate(np.arange(block.count))
            columns = [
                np.array(axis.labels or axis.values, dtype=object)[places].tolist()
                for axis, places in zip(block.table.axes, at, strict=True)
            ]
            for measure in self.measures:
                values = block.values[measure.name][at] if measure.name in block.values else np.nan
                columns.append(np.broadcast_to(values, block.count).tolist())
            for row in zip(*columns, strict=True):
                yield block.scenario, row[: len(at)], row[len(at) :]

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and index.isValid():
            return self._text(index.row(), index.column())
        return self._alignment(index.column()) if role == _ALIGNMENT and index.isValid() else None

    def longest(self, column: int) -> str:
        """About the longest text in a column, found without reading its rows."""
        axes = len(self._columns.axes)
        if column == 0:
            texts = [block.scenario for block in self._blocks]
        elif column <= axes:
            texts = [text for block in self._blocks for text in block.texts[column - 1]]
        else:
            measure = self._columns.measures[column - axes - 1]
            grids = [b.values[measure.name] for b in self._blocks if measure.name in b.values]
            texts = [measure.unit.number(-np.fmax.reduce(np.abs(g), axis=None)) for g in grids]
        return max(texts, key=len, default="")

    def copied(self, rows: Sequence[int], columns: Sequence[int]) -> list[str]:
        """Tab-separated lines at full precision. `rows` ascend."""
        wanted, lines = np.asarray(rows, dtype=int), list[str]()
        for block, start in zip(self._blocks, self._starts, strict=False):
            own = wanted[(wanted >= start) & (wanted < start + block.count)] - start
            at = block.locate(own)
            cells = [self._cells(block, at, len(own), column) for column in columns]
            lines += map("\t".join, zip(*cells, strict=True))
        return lines

    def _cells(self, block: _Block, at: tuple[Any, ...], count: int, column: int) -> list[str]:
        if column == 0:
            return [text_cell(block.scenario)] * count
        if column <= len(at):
            texts = axis_cells(block.table.axes[column - 1])
            return [texts[position] for position in at[column - 1].tolist()]
        measure = self._columns.measures[column - len(at) - 1]
        if measure.name not in block.values:
            return [""] * count
        values = np.broadcast_to(block.values[measure.name][at], count)
        return number_cells(values.tolist(), measure.unit)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return _RIGHT if column > len(self._columns.axes) else _LEFT

    def _text(self, row: int, column: int) -> str:
        which = bisect_right(self._starts, row) - 1
        block = self._blocks[which]
        if column == 0:
            return block.scenario
        at = block.locate(row - self._starts[which])
        if column <= len(at):
            return str(block.texts[column - 1][at[column - 1]])
        measure = self._columns.measures[column - len(at) - 1]
        value = block.values[measure.name][at] if measure.name in block.values else math.nan
        return "–" if math.isnan(value) else measure.unit.number(value)
