"""The cell editor. It edits text, because Qt's own number editor rounds to two decimals."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from ltc_desktop.grids.sheet_model import CHOICES_ROLE, Index, Role, SheetModel
from ltc_desktop.theme import colours

ARROW_WIDTH = 18
_ALWAYS_FINISH = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_LINE = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip
_LEFT, _RIGHT = _LINE | Qt.AlignmentFlag.AlignLeft, _LINE | Qt.AlignmentFlag.AlignRight
_UP_AND_DOWN = (Qt.Key.Key_Up, Qt.Key.Key_Down)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class CellDelegate(QStyledItemDelegate):
    """finished_by: the key that ended an edit, for the view to act on, and the text typed."""

    finished_by = Signal(object, object, str)

    def __init__(self, sheet: SheetModel, parent: QObject) -> None:
        super().__init__(parent)
        self._sheet = sheet
        self.is_replacing = False
        self.was_refused = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if choices := index.data(CHOICES_ROLE):
            box = QComboBox(parent)
            box.addItems(choices)
            box.activated.connect(lambda: self._finish(box))
            QTimer.singleShot(0, box, box.showPopup)
            return box
        editor = QLineEdit(parent)
        editor.setFrame(False)
        if not self.is_replacing:
            QTimer.singleShot(0, editor, lambda: editor.end(False))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox):
            editor.setCurrentText(index.data(Role.EditRole))
        elif isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data(Role.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        self.was_refused = not model.setData(index, _text(editor))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """From the cell's look in one call. Qt's own painting asks the model seven times a cell."""
        look, theme = self._sheet.look(index.row(), index.column()), colours()
        box, state = option.rect, option.state
        if look.fill:
            painter.fillRect(box, QColor(look.fill))
        if state & QStyle.StateFlag.State_Selected:
            # A marked cell keeps a rim of its mark.
            inner = (
                box.adjusted(3, 3, -3, -3)
                if look.fill in (theme.override, theme.error_fill)
                else box
            )
            painter.fillRect(inner, QColor(theme.selection))
        font, room = option.font, box.adjusted(5, 0, -5, 0)
        if look.has_choices:
            room.setRight(box.right() - ARROW_WIDTH)
            _draw_arrow(painter, QPointF(box.right() - ARROW_WIDTH / 2, box.center().y() + 1))
        font.setItalic(look.italic)
        font.setBold(look.bold)
        text = look.text
        if option.fontMetrics.horizontalAdvance(text) > room.width() + 4:
            # Part of a number would read as another number.
            elided = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
            text = "###" if look.is_number else elided
        painter.save()
        painter.setFont(font)
        painter.setPen(QColor(look.ink or theme.text))
        painter.drawText(room, _RIGHT if look.is_number else _LEFT, text)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(QColor(theme.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        painter.restore()

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """As in Excel, the sideways arrows end an edit begun by typing, but not one begun by F2."""
        if isinstance(editor, QComboBox) and event.type() == QEvent.Type.FocusOut:
            # On some systems its own list takes the focus from the window.
            return editor.view().isVisible() or super().eventFilter(editor, event)
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and is_press and isinstance(editor, QLineEdit):
            key = event.key()
            if key in (*_ALWAYS_FINISH, *_UP_AND_DOWN) or (self.is_replacing and key in _SIDEWAYS):
                fills = key in _ALWAYS_FINISH[:2] and (
                    event.modifiers() & Qt.KeyboardModifier.ControlModifier
                )
                text, self.was_refused = editor.text(), False
                self._finish(editor, commit=not fills)
                if not self.was_refused:
                    self.finished_by.emit(Qt.Key(key), event.modifiers(), text)
                return True
        return super().eventFilter(editor, event)

    def _finish(self, editor: QWidget, commit: bool = True) -> None:
        if commit:
            self.commitData.emit(editor)
        self.closeEditor.emit(editor)


def _draw_arrow(painter: QPainter, middle: QPointF) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colours().muted))
    painter.drawPolygon([middle + QPointF(x, y) for x, y in ((-4, -2), (4, -2), (0, 3))])
    painter.restore()


def _text(editor: QWidget) -> str:
    if isinstance(editor, QComboBox):
        return editor.currentText()
    assert isinstance(editor, QLineEdit)
    return editor.text()
