"""What the tests of the PDF and Word reports share."""

import unicodedata
from dataclasses import replace
from functools import cache

import pytest

from ltc_desktop.dialogs.progress import CancelledError
from ltc_desktop.reports.compose import Choices, compose
from ltc_desktop.reports.model import Picture, Section
from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.notes import InputError
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.tree import rename_scenario

AWKWARD = ("=1+1", "<b>x</b>", "a/b:c", "护理 €")


def quiet(done, words):
    pass


def plain(text):
    return " ".join(unicodedata.normalize("NFKC", text).split())


@cache
def example_report(name):
    return compose(open_example(name), Choices(), quiet)


def awkwardly_named(project):
    for old, new in zip(project.names, AWKWARD, strict=False):
        project = rename_scenario(project, old, new)
    return project


def awkward_report():
    project = awkwardly_named(open_example("australia"))
    return compose(project, Choices(sections=("projection",)), quiet)


def report_of(*blocks, **changes):
    return replace(example_report("spain"), sections=(Section("Section", blocks),), **changes)


def a_picture():
    return next(b for b in example_report("spain").blocks() if isinstance(b, Picture))


def engine_headlines(name):
    """Each headline of the first scenario, with the texts of which a report must show one."""
    project = open_example(name)
    inputs, found = Inputs(resolve(project, project.names[0])), []
    for analysis in ANALYSES.values():
        try:
            headlines = analysis.run(inputs).headlines
        except InputError:
            continue
        for each in headlines:
            scales = (1, 1e6, 1e9) if each.unit.kind == "money" else (1,)
            found.append((each.title, {each.unit.number(each.value / s) for s in scales}))
    assert found
    return found


def assert_stopping_destroys_nothing(write, path):
    report, calls = report_of(a_picture()), []
    write(report, path, lambda done, words: calls.append(done))
    assert calls == sorted(calls)
    assert calls[-1] == 1
    path.unlink()
    for earlier, error in ((None, CancelledError), (b"earlier", RuntimeError)):
        if earlier:
            path.write_bytes(earlier)
        for stop in set(calls):

            def progress(done, words, stop=stop, error=error):
                if done >= stop:
                    raise error

            with pytest.raises(error):
                write(report, path, progress)
            assert [each.read_bytes() for each in path.parent.iterdir()] == [earlier] * bool(
                earlier
            )
    with pytest.raises(InputError, match="cannot be written"):
        write(report, path.parent / "absent" / path.name, quiet)
