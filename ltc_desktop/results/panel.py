"""The pane of results. It knows analyses only by their headlines, charts and tables."""

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ltc_desktop.charts.figure import ILLUSTRATIVE, Scenarios
from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.results.explorer import Explorer
from ltc_desktop.results.headlines import Headlines
from ltc_desktop.results.notices import Caution, Explanation, Veil
from ltc_desktop.results.tabs import FoldingTabs
from ltc_desktop.widgets.text import plain_label, tooltip
from ltc_engine.analyses.catalogue import ANALYSES, analysis_named
from ltc_engine.analyses.chart_data import is_working
from ltc_engine.analyses.results import Result
from ltc_engine.notes import InputError, in_words

_PATIENCE_MS = 150
"""Old figures fade after this long. Fading them at once would make every edit flicker."""
_MOST_NAMED = 3


class ResultsPanel(QWidget):
    """place_requested: the reader wants to see this Place among the assumptions.

    shown: a fresh result, or the reason why there is none, has been put on screen.
    """

    place_requested = Signal(object)
    shown = Signal()

    def __init__(
        self, document: Document, calculator: Calculator, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self._document, self._calculator = document, calculator
        self._analysis = self._first_that_runs()
        self.tabs = FoldingTabs((each.name, each.title, each.help) for each in ANALYSES.values())
        self.tabs.buttons[self._analysis].setChecked(True)
        self.caption = plain_label(bold=True, wrap=True)
        self.basis = plain_label(muted=True, wrap=True, scale=0.92)
        self.working = QToolButton()
        self.working.setText("Show the working")
        self.working.setToolTip("The calculation age by age, to check or copy to Excel")
        self.working.clicked.connect(self._show_working)
        self.illustrative, self.failures = Caution(ILLUSTRATIVE), Caution()
        self.headlines, self.explorer = Headlines(), Explorer(document)
        self.toolbar, self.saver = self.explorer.toolbar, self.explorer.saver
        self.chart_view, self.table_view = self.explorer.chart_view, self.explorer.table_view
        self.explanation, self._figures, body = Explanation(), QWidget(), QWidget()
        self._lay_out(body)
        self.veil = Veil(body)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self.veil.show)
        self.tabs.chosen.connect(self.show_analysis)
        self.toolbar.compared.connect(self._request)
        self.explanation.place_requested.connect(self.place_requested)
        document.replaced.connect(self._start_afresh)
        document.changed.connect(self._request)
        calculator.ready.connect(self._show_outcomes)
        calculator.settled.connect(self._mute_tabs)
        self._request()

    @property
    def analysis(self) -> str:
        """The name of the analysis on screen."""
        return self._analysis

    def show_analysis(self, name: str) -> None:
        if analysis_named(name).name != self._analysis:
            self._analysis = name
            self.tabs.buttons[name].setChecked(True)
            self.explorer.scenarios = None
            self._request()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.illustrative.recolour()
            self.failures.recolour()
        super().changeEvent(event)

    def _lay_out(self, body: QWidget) -> None:
        self.caption.setMinimumWidth(1)
        self.failures.setWordWrap(True)
        heading, words = QHBoxLayout(), QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(self.caption)
        words.addWidget(self.basis)
        heading.addLayout(words, 1)
        for mark in (self.illustrative, self.working):
            heading.addWidget(mark, alignment=Qt.AlignmentFlag.AlignVCenter)
        figures, inner, outer = QVBoxLayout(self._figures), QVBoxLayout(body), QVBoxLayout(self)
        figures.addLayout(heading)
        for widget in (self.headlines, self.failures):
            figures.addWidget(widget)
        figures.addWidget(self.explorer, 1)
        figures.setContentsMargins(0, 0, 0, 0)
        inner.setContentsMargins(0, 0, 0, 0)
        for page in (self._figures, self.explanation):
            inner.addWidget(page)
            page.hide()
        outer.setContentsMargins(8, 6, 8, 4)
        outer.setSpacing(5)
        outer.addWidget(self.tabs)
        outer.addWidget(body, 1)
        for layout in (figures, heading):
            layout.setSpacing(4)

    def _start_afresh(self) -> None:
        self.explorer.scenarios = None
        self.chart_view.controls.forget()
        self.table_view.controls.forget()
        self.toolbar.offer_comparisons(self._document.project.names, keep=False)
        self.veil.show()
        self.show_analysis(self._first_that_runs())

    def _first_that_runs(self) -> str:
        assumptions = self._document.assumptions()
        return min(ANALYSES, key=lambda name: bool(ANALYSES[name].unmet(assumptions)))

    def _mute_tabs(self) -> None:
        """Until an analysis has been tried again, its tab stays as it was."""
        assumptions = self._document.assumptions()
        lacking = {name for name, each in ANALYSES.items() if each.unmet(assumptions)}
        self.tabs.set_spare(lacking)
        for name, tab in self.tabs.buttons.items():
            if outcome := self._calculator.outcome(self._document.current, name):
                tab.mute(outcome.result is None)
            elif name in lacking:
                tab.mute(True)

    def _show_working(self) -> None:
        if self.explorer.scenarios:
            self.toolbar.show_working(self.explorer.scenarios.result)

    def _needed(self) -> list[str]:
        document, comparison = self._document, self.toolbar.comparison
        parent = document.project.scenario(document.current).parent
        names = (*document.compared, parent, comparison.reference if comparison else None)
        return list(dict.fromkeys(name for name in names if name is not None))

    def _request(self) -> None:
        self.toolbar.offer_comparisons(self._document.project.names)
        for view in (self.chart_view, self.table_view):
            view.copier.hold()
        if not self._patience.isActive():
            self._patience.start()
        self._calculator.show((name, self._analysis) for name in self._needed())

    def _show_outcomes(self) -> None:
        results: dict[str, Result] = {}
        errors: dict[str, InputError] = {}
        for name in self._needed():
            outcome = self._calculator.outcome(name, self._analysis)
            if outcome is None:
                return
            if outcome.result:
                results[name] = outcome.result
            elif outcome.error:
                errors[name] = outcome.error
        current = self._document.current
        self._figures.setVisible(current in results)
        self.explanation.setVisible(current in errors)
        if current in errors:
            self.explorer.scenarios = None
            assumptions = self._document.assumptions()
            self.explanation.explain(
                ANALYSES[self._analysis], current, assumptions, errors[current]
            )
        else:
            self._show_headlines(results)
            self._show_failures(errors)
            self.explorer.explore(self._analysis, self._gather(results))
        self._patience.stop()
        self.veil.hide()
        self._mute_tabs()
        for view in (self.chart_view, self.table_view):
            view.copier.release(has_figures=current in results)
        self.shown.emit()

    def _gather(self, results: dict[str, Result]) -> Scenarios:
        project, comparison = self._document.project, self.toolbar.comparison
        return Scenarios(
            {name: results[name] for name in self._document.compared if name in results},
            {scenario.name: scenario.colour for scenario in project.scenarios},
            self._document.current,
            [state.name for state in project.states],
            comparison,
            results.get(comparison.reference) if comparison else None,
        )

    def _show_headlines(self, results: dict[str, Result]) -> None:
        current = self._document.current
        result, parent = results[current], self._document.project.scenario(current).parent
        against = f", against {parent}" if parent and result.headlines else ""
        self.caption.setText(current + against)
        self.basis.setText(result.basis)
        self.basis.setVisible(bool(result.basis))
        self.working.setVisible(any(map(is_working, result.tables)))
        self.headlines.display(result, parent is not None, results.get(parent or ""))
        self.illustrative.setVisible(bool(result.illustrative))
        reason = f"Not based on real figures for {in_words(result.illustrative)}."
        self.illustrative.setToolTip(tooltip(reason))

    def _show_failures(self, errors: dict[str, InputError]) -> None:
        self.failures.setVisible(bool(errors))
        if errors:
            names = [f"“{name}”" for name in errors]
            if len(names) > _MOST_NAMED:
                names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
            reasons = {str(error) for error in errors.values()}
            why = reasons.pop() if len(reasons) == 1 else "Select one to see why."
            self.failures.setText(f"Not shown: {in_words(names)} cannot be calculated. {why}")
            self.failures.setToolTip(tooltip(*(f"{name}: {e}" for name, e in errors.items())))
