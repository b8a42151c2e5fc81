"""The guide to a project: what it is, which analyses can run, and what the others still need."""

import html

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTextBrowser

from ltc_desktop.document.document import Document
from ltc_desktop.theme import colours
from ltc_engine.analyses.analysis import Analysis, Need, need_place, need_title
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.notes import in_words


class Overview(QTextBrowser):
    """place_requested: a Place to fill in. analysis_requested: the name of one to show."""

    place_requested = Signal(object)
    analysis_requested = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(openLinks=False)
        self._document = document
        self.setAccessibleName("Overview")
        self.document().setDocumentMargin(10)
        self.anchorClicked.connect(self._follow)
        document.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        project, assumptions = self._document.project, self._document.assumptions()
        about = (project.description, project.scenario(self._document.current).description)
        parts = [f"<p>{html.escape(text)}</p>".replace("\n", "<br>") for text in about if text]
        ready = [each for each in ANALYSES.values() if not each.unmet(assumptions)]
        if ready:
            links = ", ".join(_link(f"analysis:{each.name}", each.title) for each in ready)
            parts.append(f"<h4>Has the tables for</h4><p>{links}</p>")
        if len(ready) < len(ANALYSES):
            parts.append("<h4>Still to fill in</h4>")
            parts += [self._wanting(each) for each in ANALYSES.values() if each not in ready]
        position = self.verticalScrollBar().value()
        self.setHtml("".join(parts))
        self.verticalScrollBar().setValue(position)

    def _wanting(self, analysis: Analysis) -> str:
        needs = map(_alternatives, analysis.unmet(self._document.assumptions()))
        about = f'<span style="color:{colours().muted}">{analysis.help}</span>'
        return (
            f"<p><b>{analysis.title}.</b> {about}{''.join(f'<br>☐ {need}' for need in needs)}</p>"
        )

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "analysis":
            self.analysis_requested.emit(link.path())
        else:
            self.place_requested.emit(need_place(link.path()))


def _alternatives(need: Need) -> str:
    """The usual table stands out; those that would do instead are muted."""
    first, muted = _link(f"need:{need[0]}", need_title(need[0])), colours().muted
    others = in_words([_link(f"need:{name}", need_title(name), muted) for name in need[1:]], "or")
    return f'{first} <small style="color:{muted}">or {others}</small>' if others else first


def _link(target: str, words: str, colour: str | None = None) -> str:
    style = f"color:{colour or colours().accent}; text-decoration:none"
    return f'<a href="{target}" style="{style}">{words}</a>'
