"""The manual, offline. These are the pages of docs/, listed as its index page lists them."""

import re
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextBlockFormat, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ltc_desktop.theme import colours
from ltc_desktop.widgets.windows import fit_to_screen

_PICTURE_WIDTH = 720


def manual_folder() -> Path:
    return Path(str(files("ltc_manual")))


def manual_pages() -> dict[str, str]:
    """File name -> title."""
    index = (manual_folder() / "index.md").read_text(encoding="utf-8")
    return {name: title for title, name in re.findall(r"\[([^]]+)\]\(([\w-]+\.md)\)", index)}


def anchor_of(heading: str) -> str:
    """As links to a Markdown heading spell it: `Fitting a panel` is `fitting-a-panel`."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        """With no parent it can go behind the main window, where a reader follows its steps."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setWindowTitle("LTC Desktop manual")
        fit_to_screen(self, 1020, 660)
        self.setWindowFlag(Qt.WindowType.WindowMinMaxButtonsHint)
        self._texts = {n: (manual_folder() / n).read_text(encoding="utf-8") for n in manual_pages()}
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.contents, self.page = QListWidget(), _Page(openLinks=False)
        self.contents.addItems(list(manual_pages().values()))
        self.contents.setSpacing(2)
        self.contents.setWordWrap(True)
        self.contents.currentRowChanged.connect(self._show)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.page.anchorClicked.connect(self._follow)
        side, layout = QVBoxLayout(), QHBoxLayout(self)
        for widget in (self.search, self.contents):
            widget.setFixedWidth(self.fontMetrics().averageCharWidth() * 36)
            side.addWidget(widget)
        layout.addLayout(side)
        layout.addWidget(self.page, stretch=1)
        self.contents.setCurrentRow(0)

    def show_page(self, name: str, anchor: str = "") -> None:
        """Open a page at a heading, or else at its top. Anything but a page is not followed."""
        if name not in self._texts:
            return
        self.contents.setCurrentRow(list(self._texts).index(name))
        document = self.page.document()
        document.pageCount()  # Finishes the layout, so that the scroll bar reaches the end.
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        headings = (block for block in blocks if block.blockFormat().headingLevel())
        found = next((block for block in headings if anchor_of(block.text()) == anchor), None)
        top = document.documentLayout().blockBoundingRect(found).top() if found else 0
        self.page.verticalScrollBar().setValue(round(top))

    def _follow(self, link: QUrl) -> None:
        self.show_page(
            link.path() or list(self._texts)[self.contents.currentRow()], link.fragment()
        )

    def _show(self, row: int) -> None:
        self.page.setMarkdown(list(self._texts.values())[row])
        _space_out(self.page.document())
        self._find_next()

    def _filter(self, words: str) -> None:
        matches = [words.casefold() in text.casefold() for text in self._texts.values()]
        for row, is_match in enumerate(matches):
            self.contents.setRowHidden(row, not is_match)
        if any(matches) and not matches[self.contents.currentRow()]:
            self.contents.setCurrentRow(matches.index(True))
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if self.search.text() and not self.page.find(self.search.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.search.text())


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        image, ratio = QImage(str(manual_folder() / QUrl(name).path())), self.devicePixelRatioF()
        if not image.isNull():
            width = round(min(image.width(), _PICTURE_WIDTH) * ratio)
            image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
        return image


def _space_out(document: QTextDocument) -> None:
    """Qt sets Markdown tightly, with heavy table borders."""
    document.setDocumentMargin(18)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            look = table.format()
            look.setBorderBrush(QColor(colours().line))
            look.setBorderCollapse(True)
            look.setCellPadding(4)
            look.setBottomMargin(10)
            table.setFormat(look)
    block = document.begin().next()
    while block.isValid():
        if block.blockFormat().headingLevel():
            spacing = QTextBlockFormat()
            spacing.setTopMargin(18)
            spacing.setBottomMargin(6)
            QTextCursor(block).mergeBlockFormat(spacing)
        block = block.next()
