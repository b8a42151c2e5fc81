"""Controls made from a result's axes, which keep the reader's choices as results change."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSlider,
    QSpinBox,
    QWidget,
    QWidgetAction,
)

from ltc_desktop.widgets.chooser import Chooser
from ltc_desktop.widgets.flow import FlowLayout
from ltc_desktop.widgets.text import menu_text, plain_label
from ltc_engine.analyses.chart_data import Filters
from ltc_engine.analyses.results import Axis, Label


class AxisControl(QWidget):
    """picked: the reader's values, or None for all, however many there come to be."""

    picked = Signal(object)

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self.axis = axis
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(5)
        self._row.addWidget(plain_label(axis.title, muted=True))
        self._build()

    def _build(self) -> None:
        raise NotImplementedError

    def display(self, axis: Axis, chosen: Sequence[int]) -> None:
        """`chosen` holds at least one position on the axis."""
        raise NotImplementedError


class Slider(AxisControl):
    def _build(self) -> None:
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(self.axis.title)
        self.slider.setMinimumWidth(140)
        self.slider.valueChanged.connect(self._pick)
        self._value = plain_label(bold=True)
        self._row.addWidget(self.slider, 1)
        self._row.addWidget(self._value)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def display(self, axis: Axis, chosen: Sequence[int]) -> None:
        self.slider.setRange(0, len(axis.values) - 1)
        self.slider.setValue(chosen[0])
        self._value.setText(axis.texts[chosen[0]])
        widest = self._value.fontMetrics().horizontalAdvance(max(axis.texts, key=len))
        self._value.setMinimumWidth(widest + 2)

    def _pick(self, at: int) -> None:
        self.picked.emit([self.axis.values[at]])


class OneOf(AxisControl):
    def _build(self) -> None:
        self.chooser = Chooser(self.axis.title, 5)
        self.chooser.currentIndexChanged.connect(self._pick)
        self._row.addWidget(self.chooser)

    def display(self, axis: Axis, chosen: Sequence[int]) -> None:
        self.chooser.setMinimumContentsLength(min(max(map(len, axis.texts)), 15))
        self.chooser.offer(list(zip(axis.values, axis.texts, strict=True)), axis.values[chosen[0]])

    def _pick(self) -> None:
        self.picked.emit(None if self.chooser.value is None else [self.chooser.value])


class OneOrAll(OneOf):
    def display(self, axis: Axis, chosen: Sequence[int]) -> None:
        options = [(None, "All"), *zip(axis.values, axis.texts, strict=True)]
        self.chooser.offer(options, axis.values[chosen[0]] if len(chosen) == 1 else None)


class Between(AxisControl):
    def _build(self) -> None:
        self.first, self.last = QSpinBox(), QSpinBox()
        for box, word in ((self.first, "from"), (self.last, "to")):
            box.setAccessibleName(f"{self.axis.title} {word}")
            box.setKeyboardTracking(False)
            box.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
            box.valueChanged.connect(self._pick)
        for widget in (self.first, plain_label("to", muted=True), self.last):
            self._row.addWidget(widget)

    def display(self, axis: Axis, chosen: Sequence[int]) -> None:
        for box, at in ((self.first, chosen[0]), (self.last, chosen[-1])):
            box.setRange(int(axis.values[0]), int(axis.values[-1]))
            box.setValue(int(axis.values[at]))

    def _pick(self, value: int) -> None:
        if self.signalsBlocked():
            return
        low, high = self.first.value(), self.last.value()
        low, high = (low, high) if low <= high else (value, value)
        # An end left at its limit stays open, so that a longer projection is not cut short.
        low = -(10**4) if low == self.first.minimum() else low
        high = 10**4 if high == self.last.maximum() else high
        self.picked.emit(range(low, high + 1))


class SomeOf(AxisControl):
    def _build(self) -> None:
        self.button, self._menu = QPushButton(), QMenu(self)
        self.button.setAccessibleName(self.axis.title)
        self.button.setMenu(self._menu)
        self.boxes: list[QCheckBox] = []
        self._texts: tuple[str, ...] = ()
        self._row.addWidget(self.button)

    def display(self, axis: Axis, chosen: Sequence[int]) -> None:
        if axis.texts != self._texts:
            self._texts = axis.texts
            self._menu.clear()
            self.boxes = [self._add_box(text) for text in axis.texts]
        for at, box in enumerate(self.boxes):
            box.setChecked(at in chosen)
        count = len(axis.values)
        text = "All" if len(chosen) == count else f"{len(chosen)} of {count}"
        if len(chosen) == 1:
            text = self.fontMetrics().elidedText(
                axis.texts[chosen[0]], Qt.TextElideMode.ElideRight, 150
            )
        self.button.setText(menu_text(text))

    def _add_box(self, text: str) -> QCheckBox:
        """Unlike a checkable action, a check box leaves the menu open for the next tick."""
        box, action = QCheckBox(menu_text(text)), QWidgetAction(self._menu)
        box.setStyleSheet("QCheckBox { padding: 4px 10px }")
        box.clicked.connect(self._pick)
        action.setDefaultWidget(box)
        self._menu.addAction(action)
        return box

    def _pick(self) -> None:
        ticked = [v for v, box in zip(self.axis.values, self.boxes, strict=True) if box.isChecked()]
        # Unticking the last one brings them all back.
        self.picked.emit(ticked if 0 < len(ticked) < len(self.boxes) else None)


class AxisControls(QWidget):
    """Choices are kept for each `subject`, such as a chart."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._flow = FlowLayout(self, (14, 4))
        self._made: dict[tuple[str, type[AxisControl]], AxisControl] = {}
        self._choices: dict[object, dict[str, Collection[Label] | None]] = {}
        self._defaults: dict[object, Filters] = {}
        self._subject: object = None
        self.shown: dict[str, AxisControl] = {}

    def forget(self) -> None:
        self._choices.clear()
        self._defaults.clear()

    def offer(
        self, subject: object, held: Sequence[Axis], free: Sequence[Axis], defaults: Filters
    ) -> Filters:
        """Show a control for each axis, and return exactly what the controls show.

        A `held` axis takes one value and a `free` one any number. When a held axis gets a new
        default, as when the starting age is changed, that replaces the reader's choice.
        """
        self._subject = subject
        choices = self._choices.setdefault(subject, {})
        before, self._defaults[subject] = self._defaults.get(subject, defaults), defaults
        for axis in held:
            if before.get(axis.name) != defaults.get(axis.name):
                choices.pop(axis.name, None)
        filters, shown = {}, {}
        for axis in (*held, *free):
            default = defaults.get(axis.name)
            wanted = choices.get(axis.name, default)
            chosen = _found(axis, wanted) or _found(axis, default) or _found(axis, None)
            if axis in held or len(chosen) < len(axis.values) or default is not None:
                chosen = chosen[:1] if axis in held else chosen
                filters[axis.name] = [axis.values[at] for at in chosen]
            is_continuous = isinstance(axis.values[0], float) and not axis.labels
            if len(axis.values) > 1 and (axis in held or not is_continuous):
                control = shown[axis.name] = self._control(axis, axis in held)
                control.axis = axis
                with QSignalBlocker(control):
                    control.display(axis, chosen)
        if list(shown.values()) != list(self.shown.values()):
            self._lay_out(shown)
        return filters

    def _lay_out(self, shown: dict[str, AxisControl]) -> None:
        for control in self.shown.values():
            self._flow.removeWidget(control)
            control.hide()
        self.shown = shown
        previous: QWidget = self
        for control in shown.values():
            self._flow.addWidget(control)
            control.show()
            for child in control.findChildren(
                QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly
            ):
                if child.focusPolicy() & Qt.FocusPolicy.TabFocus:
                    _tab_after(previous, child)
                    previous = child

    def _control(self, axis: Axis, is_held: bool) -> AxisControl:
        kind: type[AxisControl]
        if is_held:
            kind = Slider if axis.is_numeric else OneOf
        elif isinstance(axis.values[0], int):
            kind = Between
        else:
            kind = OneOrAll if axis.name == "sex" else SomeOf
        key = (f"{axis.name} {axis.title}", kind)
        if key not in self._made:
            self._made[key] = kind(axis)
            self._made[key].picked.connect(self._pick)
        return self._made[key]

    def _pick(self, values: Collection[Label] | None) -> None:
        control = self.sender()
        if isinstance(control, AxisControl):
            self._choices.setdefault(self._subject, {})[control.axis.name] = values
            self.changed.emit()


def _found(axis: Axis, wanted: Collection[Label] | None) -> list[int]:
    return [at for at, value in enumerate(axis.values) if wanted is None or value in wanted]


def _tab_after(first: QWidget, second: QWidget) -> None:
    """Qt would put a late control last, and ignores a `first` that takes no focus."""
    policy = first.focusPolicy()
    first.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    QWidget.setTabOrder(first, second)
    first.setFocusPolicy(policy)
