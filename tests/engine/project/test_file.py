import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.notes import InputError
from ltc_engine.project import edits, tree
from ltc_engine.project.reading import open_project, project_from_bytes
from ltc_engine.project.writing import project_bytes, save_project
from tests.engine.builders import run, village

SAMPLE = (Path(__file__).parent / "formats" / "version_1.ltc").read_bytes()


STEPS = st.tuples(st.integers(0, 5), st.integers(0, 9), st.floats(0, 1), st.text(max_size=8))


@given(title=st.text(), steps=st.lists(STEPS, max_size=12))
def test_saving_and_opening_changes_nothing(title, steps):
    project = replace(village(), title=title, currency=title[:2])
    for kind, which, number, text in steps:
        name = project.names[which % len(project.names)]
        if kind == 0:
            project = tree.add_scenario(project, tree.unused_name(project, f"<{text}>"), name, text)
        elif kind == 1:
            project = edits.set_cells(project, name, "mortality", {(("all", "70+"), "qx"): number})
        elif kind == 2:
            project = edits.set_cells(
                project, name, "spending", {((f"<{text}>",), "amount"): number}
            )
        elif kind == 3:
            project = edits.set_settings(project, name, {"cost.per_person": number or None})
        else:
            years = (2020, 2020 + which) if kind == 4 else None
            change = Adjustment("mortality", "qx", "shift", number, {"age": ("70+",)}, years)
            project = edits.adjust(project, name, change)
    saved = project_bytes(project)
    opened = project_from_bytes(saved, "x.ltc")
    assert opened == project
    assert project_bytes(opened) == saved


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "données.ltc"
    path.write_bytes(SAMPLE)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="the disk is full"):
        save_project(village(), path)
    assert path.read_bytes() == SAMPLE
    assert list(tmp_path.iterdir()) == [path]


def test_a_missing_folder_or_file_is_explained(tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        save_project(village(), tmp_path / "gone" / "x.ltc")
    with pytest.raises(InputError, match="it is a folder"):
        open_project(tmp_path)


def test_a_file_cut_anywhere_says_so():
    for length in range(1, len(SAMPLE) - 1, 7):
        with pytest.raises(InputError, match=r"“x.ltc” cannot be opened: .*cut short.* line \d+"):
            project_from_bytes(SAMPLE[:length], "x.ltc")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"format_version": 1', b'"format_version": 99', "version 99, by a newer LTC Desktop"),
        (b'"format_version": 1,', b"", "not an LTC Desktop project"),
        (b'"title"', b'"heading"', "at heading"),
        (b'"title"', b'"currency"', "“currency” is given twice"),
        (b'"title":', b'"title"', "damaged.* line 3"),
        (b"1800.0", b'"lots"', r"“Base”: Spending, row 1 \(Home care\): “lots” is not a number"),
        (b"1800.0", b"NaN", "Spending, row 1.* not a number"),
        (b"1.05", b"NaN", "Boys born per girl.* not a number"),
        (b'"parent": "Edited"', b'"parent": "Adjusted"', "parent of scenario “Adjusted”"),
    ],
)
def test_a_damaged_file_names_the_place(old, new, message):
    with pytest.raises(InputError, match=message):
        project_from_bytes(SAMPLE.replace(old, new), "x.ltc")


def test_a_value_out_of_bounds_opens_so_that_it_can_be_put_right():
    project = project_from_bytes(SAMPLE.replace(b"0.19", b"1.2"), "x.ltc")
    with pytest.raises(InputError, match=r"Mortality \(all, age 71-72, 2020\).*1\.2 is above"):
        run(project, "life_table")
