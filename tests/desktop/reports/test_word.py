import zipfile
from dataclasses import replace

import docx
import pytest

from ltc_desktop.dialogs.progress import run_with_progress
from ltc_desktop.reports.model import Bullets, Grid, Paragraph, Picture, Subheading
from ltc_desktop.reports.word.document import write_word
from ltc_engine.project.reading import example_names
from tests.desktop.reports import paper
from tests.desktop.reports.paper import quiet, report_of


@pytest.fixture
def written(qapp, tmp_path):
    def written(report):
        path = tmp_path / "report.docx"
        run_with_progress(None, "Export", lambda progress: write_word(report, path, progress))
        return docx.Document(path)

    return written


def styled(document, name):
    style = document.styles[name].style_id
    return [each.text for each in document.element.xpath(f"//w:p[w:pPr/w:pStyle/@w:val='{style}']")]


def rows(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


@pytest.mark.parametrize("name", example_names())
def test_an_example_reads_back_with_the_figures_of_the_engine(written, name):
    report = paper.example_report(name)
    document = written(report)
    tables = [rows(table) for table in document.tables]
    for title, figures in paper.engine_headlines(name):
        assert any(r[0].startswith(title) and r[1] in figures for t in tables for r in t), title
    grids = [block for block in report.blocks() if isinstance(block, Grid)]
    assert tables == [[list(map(str, row)) for row in (g.header, *g.rows)] for g in grids]
    titles = [section.title for section in report.sections]
    assert styled(document, "Heading 1") == styled(document, "toc 1") == titles
    find = document.element.xpath
    pictures = [block for block in report.blocks() if isinstance(block, Picture)]
    for picture, words in zip(pictures, find("//wp:docPr/@descr"), strict=True):
        assert words.startswith(picture.figure.title)
        assert f"Figure {picture.number}. {picture.figure.title}" in styled(document, "Caption")
    assert len(find("//w:instrText[contains(., 'SEQ')]")) == len(grids) + len(pictures)
    assert len(find("//w:tr[1]/w:trPr/w:tblHeader")) == len(grids)
    assert set(find("//w:hyperlink/@w:anchor")) <= set(find("//w:bookmarkStart/@w:name"))
    assert len(find("//*[@w:fldCharType='begin']")) == len(find("//*[@w:fldCharType='end']"))
    assert document.sections[0].footer.paragraphs[0].text.startswith(report.trace)


def test_names_appear_as_typed(written):
    assert tuple(rows(written(paper.awkward_report()).tables[0])[0][1:5]) == paper.AWKWARD


def test_control_characters_become_spaces(written):
    bad, picture = "a\x00b\x0bc\uffffd", paper.a_picture()
    blocks = (Subheading(bad), Paragraph(bad), Bullets((bad,)), Grid(bad, (bad,), ((bad,),), 1))
    picture = replace(picture, figure=replace(picture.figure, title=bad, subtitle=bad))
    document = written(report_of(*blocks, picture, title=bad * 99, author=bad))
    assert rows(document.tables[0]) == [["a b c d"], ["a b c d"]]
    assert styled(document, "Heading 2") == styled(document, "List Bullet") == ["a b c d"]


def test_the_properties_are_those_of_the_report(written, tmp_path):
    document = written(report_of(title="Care", author="Zoë", paper="Letter"))
    assert (document.core_properties.title, document.core_properties.author) == ("Care", "Zoë")
    assert document.sections[0].page_width.inches == 8.5
    with zipfile.ZipFile(tmp_path / "report.docx") as package:
        assert [n for n in package.namelist() if "docProps" in n] == ["docProps/core.xml"]
        assert not any(b"python-docx" in package.read(name) for name in package.namelist())


def test_a_report_may_have_no_sections(qapp, tmp_path):
    write_word(replace(report_of(title="Care"), sections=()), tmp_path / "a.docx", quiet)
    assert styled(docx.Document(tmp_path / "a.docx"), "Title") == ["Care"]


def test_stopping_destroys_nothing(qapp, tmp_path):
    paper.assert_stopping_destroys_nothing(write_word, tmp_path / "report.docx")
