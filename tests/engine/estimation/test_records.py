import datetime
import random

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from ltc_engine.estimation.panel import PanelColumns, panel_of
from ltc_engine.estimation.record_files import chosen_sheet, read_records
from ltc_engine.estimation.stacking import stacked
from ltc_engine.notes import InputError

STATES = {"1": 0, "2": 1, "9": 2, "-1": None}


@pytest.fixture
def read(tmp_path):
    def read(content, name="r.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return chosen_sheet(read_records(tmp_path / name, lambda *_: None), None)

    return read


def observations(records, person="id", time="t", weight=None):
    panel = panel_of(records, PanelColumns(person, time, "s", STATES, 2, weight))
    return list(zip(panel.time.tolist(), panel.state.tolist(), panel.weight.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "id,t,s\n1,0.125,1\n1,1.250,2\n",
        "Wave file\n\nID;T;S\n1;0,125;1,0\n\n1;1,250;2,0\n",
        "id;t;s\n1;1,250;2\n1;0,125;1\n",
        "id\tt\ts\n1\t0.125\t1.0\n1\t0.5\tNA\n1\t0.7\t-1\n1\t1.25\t2\n",
    ],
)
def test_spellings_give_the_same_observations(read, text):
    assert observations(read(text)) == [(0.125, 0, 1), (1.25, 1, 1)]


@pytest.mark.parametrize("kind", ["dta", "sav"])
def test_survey_files_keep_their_labels_dates_and_gaps(read, tmp_path, kind):
    days = [datetime.date(2001, 1, 1), datetime.date(2005, 1, 1)]
    frame = pd.DataFrame({"sex": [2, 1], "score": [1.5, None], "seen": days})
    labels = {"sex": {1: "Male", 2: "Female"}}
    write = getattr(pyreadstat, f"write_{kind}")
    write(frame, str(tmp_path / "r.bin"), variable_value_labels=labels)
    records = read(None, "r.bin")
    assert records.is_female("sex", records.female_code("sex")).tolist() == [1, 0]
    assert np.array_equal(records.numbers("score"), [1.5, np.nan], equal_nan=True)
    assert np.diff(records.years("seen")) == pytest.approx([4])
    with pytest.raises(InputError, match="cut short"):
        read((tmp_path / "r.bin").read_bytes()[:150])


def test_sex_in_numbers_is_never_guessed(read):
    records = read("sex,female,g\n1,0,M\n0,1,F\n")
    assert [records.female_code(name) for name in ("sex", "female", "g")] == [None, "1", "F"]


@pytest.mark.parametrize("pattern", ["{}_{}", "{}{}", "{}_w{}", "r{1}{0}", "wave{1}_{0}"])
def test_one_row_a_person(read, pattern):
    header = ",".join(pattern.format(stem, wave) for wave in (1, 2, 3) for stem in "ts")
    records = stacked(read(f"id,{header}\na,0,1,2,9,,9\nb,0,2,,,4.5,1\n"))
    assert observations(records) == [(0, 0, 1), (2, 2, 1), (0, 1, 1), (4.5, 0, 1)]


def test_numbered_questions_are_not_waves(read):
    records = stacked(read("t_1,t_2,adl1_1,adl1_2,kid1,kid2,kid3\n0,2,1,2,7,8,9\n"))
    assert records.numbers("adl1").tolist() == [1, 2]
    assert records.numbers("kid3").tolist() == [9, 9]


def test_a_death_takes_the_last_weight(read):
    records = read("id,t,s,w\n1,0,1,3\n1,1,9,\n2,0,1,\n2,1,2,5\n3,0,9,0\n3,1,1,0\n")
    assert [weight for *_, weight in observations(records, weight="w")] == [3, 3, 5, 5]


def test_the_order_of_rows_does_not_matter(read):
    draw = random.Random(3)
    rows = [f"{p},{p + t / 10},{draw.choice('12')}" for p in range(30) for t in range(4)]
    ordered = observations(read("id,t,s\n" + "\n".join(rows)))
    draw.shuffle(rows)
    assert sorted(observations(read("id,t,s\n" + "\n".join(rows)))) == ordered


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,0,1\n1,x,2", "row 3, column “t”: “x” is not a number"),
        ("1,0,1\n1,inf,2", "row 3, column “t”: “inf” is not a number"),
        ("1,0,1\n1,,2", "row 3, column “t”: an empty cell"),
        ("1,0,1\n,1,2", "row 3, column “id”"),
        ("1,0,1\n1,1,7", "row 3, column “s”: “7” is not one of the states"),
        ("1,0,1\n1,0,2", "rows 2 and 3"),
        ("1,0,9\n1,1,9", "row 3: it comes after this person’s death, in row 2"),
        ("1,0,1\n2,1,2", "nobody"),
        ("1,0,1\n1,1,5,2", "row 3: it has more cells"),
        ("", "no records"),
    ],
)
def test_faults_name_their_row(read, rows, cause):
    with pytest.raises(InputError, match=cause):
        observations(read(f"id,t,s\n{rows}\n"))


@pytest.mark.parametrize(
    "dates",
    [
        ("2019-12-15", "2020-01-15"),
        ("15/12/2019", "15/01/2020"),
        ("12/15/2019 00:00", "1/15/2020 00:00"),
        ("15.12.2019", "15.1.2020"),
        ("15dec2019", "15 January 2020"),
        ("20191215", "20200115"),
        ("201912", "202001"),
        ("2019m12", "2020m1"),
    ],
)
def test_dates_in_any_spelling(read, dates):
    records = read(f"id,t\n1,{dates[0]}\n1,{dates[1]}\n")
    assert np.diff(records.years("t")) == pytest.approx([31 / 365.25])


def test_dates_that_read_two_ways_are_refused(read):
    with pytest.raises(InputError, match="day or the month first"):
        read("id,t\n1,01/02/2020\n1,03/04/2021\n").years("t")
    with pytest.raises(InputError, match="row 4, column “t”: “20201301” is not a date"):
        read("id,t\n1,20200101\n1,20200201\n1,20201301\n").years("t")
    assert read("id,t\n1,2018\n1,2020.5\n").years("t").tolist() == [2018, 2020.5]
