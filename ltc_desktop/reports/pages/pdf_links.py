"""Bookmarks and clickable contents, which Qt cannot write, appended as an update to its PDF."""

import re
from collections.abc import Sequence

from ltc_desktop.charts.drawing import printable
from ltc_desktop.reports.pages.layout import Link

_TRAILER = re.compile(r"trailer\s*<<\s*/Size (\d+)(.*?)>>\s*startxref\s*(\d+)\s*%%EOF\s*$", re.S)
_CATALOGUE = re.compile(r"\n(\d+) 0 obj\s*<<\s*(/Type /Catalog\b.*?)>>\s*endobj", re.S)
_PAGE = re.compile(r"\n(\d+) 0 obj\s*<<\s*/Type /Page\s.*?/Annots (\d+) 0 R", re.S)
_TRAILER_BYTES = 600


def with_links(pdf: bytes, links: Sequence[Link], page_height: float) -> bytes:
    """If a later Qt lays its file out differently, the file is left as it is: whole, but plain."""
    text = pdf.decode("latin-1")
    trailer, catalogue = _TRAILER.search(text[-_TRAILER_BYTES:]), _CATALOGUE.search(text)
    pages = [(int(page), int(annotations)) for page, annotations in _PAGE.findall(text)]
    if not (links and trailer and catalogue and len(pages) >= links[-1].to_page):
        return pdf
    outline, count = int(trailer[1]), len(links)
    first, last = outline + 1, outline + count
    objects = {
        int(catalogue[1]): f"<<{catalogue[2]} /Outlines {outline} 0 R>>",
        outline: f"<</Type /Outlines /First {first} 0 R /Last {last} 0 R /Count {count}>>",
    }
    areas: dict[int, list[str]] = {}
    for number, link in enumerate(links, start=first):
        place = (
            f"/Dest [{pages[link.to_page - 1][0]} 0 R /XYZ null {page_height - link.to_y:.1f} 0]"
        )
        title = ("\ufeff" + "    " * (not link.is_section) + printable(link.text)).encode(
            "utf-16-be"
        )
        before = f"/Prev {number - 1} 0 R" * (number > first)
        after = f"/Next {number + 1} 0 R" * (number < last)
        objects[number] = (
            f"<</Title <{title.hex()}> /Parent {outline} 0 R {before} {after} {place}>>"
        )
        box = link.box
        corners = (box.left(), page_height - box.bottom(), box.right(), page_height - box.top())
        area = " ".join(f"{corner:.1f}" for corner in corners)
        objects[number + count] = f"<</Subtype /Link /Rect [{area}] /Border [0 0 0] {place}>>"
        areas.setdefault(pages[link.page - 1][1], []).append(f"{number + count} 0 R")
    objects |= {number: f"[{' '.join(listed)}]" for number, listed in areas.items()}
    index = "xref\n0 1\n0000000000 65535 f \n"
    for number, body in sorted(objects.items()):
        index += f"{number} 1\n{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    ending = f"trailer\n<</Size {max(objects) + 1}{trailer[2]} /Prev {trailer[3]}>>\n"
    return f"{text}{index}{ending}startxref\n{len(text)}\n%%EOF\n".encode("latin-1")
