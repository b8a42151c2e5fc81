import re

from PySide6.QtCore import QPoint, QUrl

from ltc_desktop.window.help_window import HelpWindow, manual_folder, manual_pages


def test_every_link_to_a_heading_brings_it_into_view(start):
    manual, count = HelpWindow(start().window), 0
    manual.show()
    for name in manual_pages():
        text = (manual_folder() / name).read_text(encoding="utf-8")
        for page, anchor in re.findall(r"\]\(([\w-]+\.md)?#([\w-]+)\)", text):
            manual.show_page(name)
            manual.page.anchorClicked.emit(QUrl(f"{page}#{anchor}"))
            first, last = (
                manual.page.cursorForPosition(QPoint(20, y)).blockNumber()
                for y in (4, manual.page.viewport().height())
            )
            blocks = map(manual.page.document().findBlockByNumber, range(first, last + 1))
            seen = [re.sub(r"\W", "", b.text().lower()) for b in blocks]
            assert anchor.replace("-", "") in seen, (name, page, anchor)
            count += 1
    assert count
