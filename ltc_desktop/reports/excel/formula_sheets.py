"""Working sheets whose formulas a reviewer can follow from the inputs to the result."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from ltc_desktop.charts.figure import ILLUSTRATIVE
from ltc_desktop.reports.excel.book import Book, SheetEntry
from ltc_desktop.reports.excel.page import Page, text_width
from ltc_desktop.reports.excel.rows import append_rows, formula_cell, number_cells, text_cell
from ltc_desktop.reports.excel.workings import Method, Working
from ltc_desktop.reports.outcomes import Outcome
from ltc_engine.analyses.chart_data import as_read
from ltc_engine.notes import in_words
from ltc_engine.progress import Progress

_INPUT = {"font_color": "#0000FF", "bg_color": "#FFF9E5"}
_KEY = "Blue figures on yellow are inputs. The others are formulas, which Contents explains."


@dataclass(frozen=True)
class _Block:
    """The scenarios that share one working."""

    working: Working
    outcomes: list[Outcome]

    @property
    def words(self) -> str:
        first, *others = self.outcomes
        same = in_words([f"“{outcome.scenario}”" for outcome in others]) if others else ""
        parts = (first.result.basis, ILLUSTRATIVE * bool(first.result.illustrative))
        words = ". ".join(filter(None, (*parts, same and f"These rows also serve for {same}")))
        return f"{first.scenario}: {words}."


def write_formulas(
    book: Book, method: Method, outcomes: Sequence[Outcome], progress: Progress
) -> SheetEntry:
    blocks = _distinct(method, outcomes, progress)
    table = as_read(blocks[0].working.table)
    names = [block.outcomes[0].scenario for block in blocks]
    keys = [("Scenario", names), *((axis.title, axis.texts) for axis in table.axes)]
    widths = [min(max(6, *map(text_width, (title, *texts))) + 3, 45) for title, texts in keys]
    widths += [18] * len(table.measures)
    page = Page(book, method.title, widths)
    headings = [(title, book.heading) for title, _ in keys]
    headings += [(measure.heading, book.number_heading) for measure in table.measures]
    page.title(method.title)
    key = _KEY + " Scenarios with the same figures share their rows." * (
        len(blocks) < len(outcomes)
    )
    if marked := [f"“{o.scenario}”" for o in outcomes if o.result.illustrative]:
        key += f" {ILLUSTRATIVE}: {in_words(marked)}."
    page.paragraph(key, book.style(valign="top", text_wrap=True, **_INPUT))
    page.cells(headings, [1] * len(headings))
    page.sheet.freeze_panes(page.row, len(keys))
    page.sheet.repeat_rows(page.row - 1)
    page.sheet.set_landscape()
    row = page.row
    for block in blocks:
        for columns in _runs(book, block, row):
            append_rows(page.sheet, row, columns)
            row += len(columns[0])
    # No filter buttons: they offer a sort, which would part each formula from the age before.
    return SheetEntry(page.sheet.name, "\n".join((*method.words, *(b.words for b in blocks))))


def _distinct(method: Method, outcomes: Sequence[Outcome], progress: Progress) -> list[_Block]:
    blocks: dict[object, _Block] = {}
    for count, outcome in enumerate(outcomes):
        progress(count / len(outcomes), f"Writing {method.title}")
        working, result = method.working(outcome), outcome.result
        figures = tuple(measure.values[0].tobytes() for measure in working.table.measures)
        key = (working.table.axes, figures, result.basis, bool(result.illustrative))
        blocks.setdefault(key, _Block(working, [])).outcomes.append(outcome)
    return list(blocks.values())


def _runs(book: Book, block: _Block, row: int) -> Iterator[list[list[str]]]:
    """Columns of cells for each run of ages, the first of which starts in the row at `row`."""
    table, formulas = as_read(block.working.table), block.working.formulas
    *groups, ages = table.axes
    count = len(ages.values)
    letters = {
        measure.name: xl_col_to_name(at)
        for at, measure in enumerate(table.measures, start=1 + len(table.axes))
    }
    age_cells = [
        number_cells([int(age)], book.left)[0] if age.isdigit() else text_cell(age)
        for age in ages.texts
    ]
    figures = [np.reshape(m.values[0], (-1, count)).tolist() for m in table.measures]
    for run, labels in enumerate(itertools.product(*(axis.texts for axis in groups))):
        top = row + run * count + 1
        cells = [_references(letters, top + at, top + count - 1) for at in range(count)]
        columns = [[text_cell(text)] * count for text in (block.outcomes[0].scenario, *labels)]
        columns.append(age_cells)
        for measure, values in zip(table.measures, figures, strict=True):
            if formula := formulas.get(measure.name):
                style = book.number_style(measure.unit)
                texts = (formula.at(at == 0, at == count - 1) for at in range(count))
                parts = zip(texts, cells, values[run], strict=True)
                columns.append([formula_cell(f.format_map(c), v, style) for f, c, v in parts])
            else:
                columns.append(number_cells(values[run], book.number_style(measure.unit, **_INPUT)))
        yield columns


def _references(letters: dict[str, str], row: int, last: int) -> dict[str, str]:
    references = {}
    for name, letter in letters.items():
        references[name] = f"{letter}{row}"
        references[f"{name}_before"] = f"{letter}{row - 1}"
        references[f"{name}_next"] = f"{letter}{row + 1}"
        references[f"{name}_on"] = f"{letter}{row}:{letter}${last}"
    return references
