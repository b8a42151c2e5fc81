import os
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from PySide6.QtGui import QFontDatabase

from ltc_desktop.dialogs.progress import run_with_progress
from ltc_desktop.reports.model import Grid, Paragraph, Picture
from ltc_desktop.reports.pages.flow import Strip, paginate
from ltc_desktop.reports.pages.layout import Pages
from ltc_desktop.reports.pages.pdf import write_pdf
from ltc_engine.project.reading import example_names
from tests.desktop.reports import paper
from tests.desktop.reports.paper import plain, quiet, report_of


@pytest.fixture
def written(qapp, tmp_path):
    def written(report):
        write_pdf(report, tmp_path / "report.pdf", quiet)
        reader = PdfReader(tmp_path / "report.pdf", strict=True)
        return reader, [plain(page.extract_text()) for page in reader.pages]

    return written


@pytest.mark.parametrize("name", example_names())
def test_an_example_reads_back_with_the_figures_of_the_engine(written, name):
    report = paper.example_report(name)
    reader, pages = written(report)
    text = " ".join(pages)
    words = set(text.split())
    for title, figures in paper.engine_headlines(name):
        assert figures & words, title
    for block in report.blocks():
        if isinstance(block, Picture):
            assert plain(f"Figure {block.number}. {block.figure.title}") in text
        elif isinstance(block, Grid):
            assert plain(f"Table {block.number}. {block.caption}") in text
    for number, page in enumerate(pages, start=1):
        assert page.endswith(f"{report.trace} Page {number} of {len(pages)}")
    for section in report.sections:
        number = int(re.search(rf"{re.escape(section.title)} (\d+)", pages[0])[1])
        assert section.title in pages[number - 1]
    assert not any(page.images for page in reader.pages)


def test_contents_and_bookmarks_lead_to_their_headings(written):
    report = paper.example_report("spain")
    reader, pages = written(report)
    assert {s.title for s in report.sections} <= {mark.title for mark in reader.outline}
    for mark, link in zip(reader.outline, reader.pages[0].annotations, strict=True):
        at = reader.get_destination_page_number(mark)
        assert f"{mark.title.strip()} {at + 1}" in pages[0]
        assert link.get_object()["/Dest"][0] == reader.pages[at].indirect_reference


def test_names_appear_as_typed(written):
    text = " ".join(written(paper.awkward_report())[1])
    has_chinese = QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese)
    for name in paper.AWKWARD if has_chinese else (*paper.AWKWARD[:-1], "€"):
        assert name in text


def test_a_long_table_repeats_its_header_and_splits_no_row(written):
    rows = tuple((f"start{n} " + "word " * 40 + f"end{n}", "x") for n in range(60))
    _, pages = written(report_of(Grid("Long", ("First", "Second"), rows, 1)))
    assert len(pages) > 3
    for page in pages[1:]:
        assert "First Second" in page
        assert re.findall(r"start(\d+)", page) == re.findall(r"end(\d+)", page)
    assert len(re.findall(r"start\d", " ".join(pages))) == 60


def test_a_row_taller_than_a_page_loses_nothing(written):
    _, pages = written(report_of(Grid("Tall", ("A",), (("word\x00\n" * 300,),), 1)))
    counts = [page.count("word") for page in pages]
    assert sum(counts) == 300
    assert max(counts) < 70


@pytest.mark.parametrize(("name", "size"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_two_charts_fit_on_either_paper(written, name, size):
    picture = paper.a_picture()
    reader, pages = written(report_of(picture, picture, paper=name, author="Zoë"))
    assert tuple(reader.pages[0].mediabox)[2:] == size
    assert len(pages) == 2
    assert reader.metadata.author == "Zoë"


@given(st.lists(st.tuples(st.integers(1, 25), st.integers(0, 5), st.booleans()), min_size=1))
def test_pages_hold_every_strip_in_order_and_keep_pairs_together(shapes):
    strips = [Strip(height, gap=gap, clings=clings) for height, gap, clings in shapes]
    pages = paginate(strips, 100)
    assert [strip for page in pages for _, strip in page] == strips
    assert all(top + strip.height <= 100 for page in pages for top, strip in page)
    for before, strip, after in zip([Strip(0), *strips], strips, strips[1:], strict=False):
        if strip.clings and not before.clings and not after.clings:
            assert strip.page == after.page


def test_a_worker_lays_out_the_same_pages(qapp):
    report = report_of(Paragraph("Words " * 90), paper.a_picture())
    here = Pages(report, quiet)
    there = run_with_progress(None, "Preview", lambda progress: Pages(report, progress))
    assert there.count == here.count == 2
    assert there.image(2, 595) == here.image(2, 595) != here.image(1, 595)
    assert here.image(1, 595).height() == 842


def test_stopping_destroys_nothing(qapp, tmp_path):
    paper.assert_stopping_destroys_nothing(write_pdf, tmp_path / "report.pdf")


def test_no_display_is_needed(tmp_path):
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    script = (
        "import sys, pathlib\n"
        "from ltc_desktop.reports import compose\n"
        "from ltc_desktop.reports.pages import pdf\n"
        "from ltc_engine.project.reading import open_example\n"
        "report = compose.compose(open_example('spain'), compose.Choices(), lambda *_: None)\n"
        "pdf.write_pdf(report, pathlib.Path(sys.argv[1]), lambda *_: None)"
    )
    environment = {name: value for name, value in os.environ.items() if name not in displays}
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.pdf"], env=environment, check=True)
    assert "Contents" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
