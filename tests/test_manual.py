"""The manual hangs together: its pages are listed, its links lead somewhere, and it is true."""

import re
from pathlib import Path

import pytest

import ltc_engine
from ltc_engine.analyses.catalogue import ANALYSES

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [target for target in targets if not re.match(r"[a-z]+:", target)]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_index_lists_every_page():
    assert {page.name for page in PAGES} - set(links(DOCS / "index.md")) == {"index.md"}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_and_picture_resolves(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_every_picture_is_used():
    used = {Path(link).name for page in (ROOT / "README.md", *PAGES) for link in links(page)}
    assert {picture.name for picture in (DOCS / "images").glob("*.png")} <= used


def test_a_page_has_the_title_that_the_index_gives_it():
    for title, name in re.findall(r"\[([^]]+)\]\(([\w-]+\.md)\)", prose(DOCS / "index.md")):
        assert prose(DOCS / name).startswith(f"# {title}"), name


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES} <= set(links(ROOT / "README.md"))


def test_the_readme_counts_the_checks_as_the_validation_page_does():
    standings = re.findall(
        r"\| ([a-z ]+) \| (?:within|known gap) \|", prose(DOCS / "validation.md")
    )
    counts = [standings.count(each) for each in ("independent", "by construction", "not met")]
    (claim,) = re.findall(r"examples have .*?are not met", prose(ROOT / "README.md"), re.DOTALL)
    assert list(map(int, re.findall(r"\d+", claim))) == [len(standings), *counts]


def test_the_parts_that_the_architecture_names_exist():
    sections = prose(DOCS / "architecture.md").split("\n## ")
    for heading, package in (("The engine", "engine/ltc_engine"), ("The appl", "ltc_desktop")):
        (section,) = (each for each in sections if each.startswith(heading))
        rows = "".join(re.findall(r"^\|[^|]+", section, flags=re.MULTILINE))
        named = {ROOT / package / part for part in re.findall(r"`([^`]+)`", rows)}
        assert all(part.exists() for part in named)
        assert {path.parent for path in (ROOT / package).glob("*/__init__.py")} <= named


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_example_of_a_new_analysis_runs(monkeypatch):
    page, module = (DOCS / "architecture.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], module)
    monkeypatch.setitem(ANALYSES, "dependency", module["DEPENDENCY"])
    results = ltc_engine.run(ltc_engine.load("australia"), scenario="D")
    share = results["needing_care"]["share"].to_numpy()
    assert results["dependency"]["ratio"].to_numpy() == pytest.approx(100 * share / (1 - share))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_result_files_have_the_columns_that_are_listed():
    section = prose(DOCS / "command-line.md").split("## Result files")[1].split("\n## ")[0]
    listed = re.findall(r"`(\w+)\.csv` \| (.*) \|", re.sub(r" \(.*?\)", "", section))
    tables = ltc_engine.run(ltc_engine.load("australia"), scenario="D")
    tables |= ltc_engine.run(ltc_engine.load("australia-admissions"))
    assert listed
    for name, columns in listed:
        assert list(tables[name].columns) == ["scenario", *columns.split(", ")], name
