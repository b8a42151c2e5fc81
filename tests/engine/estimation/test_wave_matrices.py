import numpy as np
import pytest

from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.estimation.banding import band_of, bands_from
from ltc_engine.estimation.matrices.pairs import Pairing
from ltc_engine.estimation.matrices.tabulate import tabulate_matrices
from ltc_engine.estimation.panel import PanelColumns, panel_of
from ltc_engine.estimation.record_files import read_records
from ltc_engine.estimation.records import Column, Records
from ltc_engine.notes import InputError
from ltc_engine.project.resolve import resolve
from ltc_engine.transitions.observed import step_matrices
from tests.engine.builders import build, ladder, notes, values, village

TRUE = np.array([[0.75, 0.15, 0.1], [0.1, 0.55, 0.35], [0, 0, 1]])


def quiet(*_):
    pass


def tabulate(rows, bands="65", project=None, sex=None, **pairing):
    """A row is (person, time, age, state, [weight, [sex]]), with states 0, 1 and 2 for dead."""
    names = ["id", "time", "age", "state", "weight", "sex"][: len(rows[0])]
    cells = [[None if cell is None else float(cell) for cell in row] for row in rows]
    columns = dict(zip(names, map(Column.of, zip(*cells, strict=True)), strict=True))
    records = Records("waves.csv", columns, np.arange(len(rows)) + 2)
    weight = "weight" if "weight" in names else None
    panel = panel_of(
        records, PanelColumns("id", "time", "state", {"0": 0, "1": 1, "2": 2}, 2, weight)
    )
    assumptions = resolve(project or build(), "Base")
    return tabulate_matrices(
        assumptions, panel, "age", sex, bands_from(bands), Pairing(**pairing), quiet
    )


def histories(*people):
    """Each is {time: state}, of someone aged 70 at time 0."""
    return [(i, t, 70 + t, state) for i, seen in enumerate(people) for t, state in seen.items()]


def chances(estimate):
    return values(estimate.result, "counts", "probability")[0, 0]


def simulated(dated=False, missing=0.0, leaving=0.0):
    """Waves every 2 years to year 6. Deaths are recorded up to year 8, if dated."""
    random, rows = np.random.default_rng(3), []
    for person in range(12_000):
        state, is_in = person % 2, True
        rows.append((person, 0, 70, state))
        for time in (2, 4, 6, 8)[: 3 + dated]:
            state = int((random.random() > TRUE[state].cumsum()).sum())
            is_in &= random.random() >= leaving
            if state == 2:
                rows.append((person, time - dated * 1.99 * random.random(), None, 2))
                break
            if is_in and time < 8 and random.random() >= missing:
                rows.append((person, time, 70 + time, state))
    return rows


def test_bands():
    bands = bands_from("65, 66;75 85+")
    assert [str(band) for band in bands] == ["65", "66-74", "75-84", "85+"]
    assert band_of(np.array([64.9, 65, 74.9, 75, 120, np.nan]), bands).tolist() == [
        -1,
        0,
        1,
        2,
        3,
        -1,
    ]


@pytest.mark.parametrize("text", ["", "65-69", "70, 65", "65, 65", "65.5", "131"])
def test_bad_bands_are_refused(text):
    with pytest.raises(InputError, match="Age bands"):
        bands_from(text)


def test_weighted_counts_by_hand_reach_the_scenario():
    moves = [(0, 0, 3), (0, 1, 2), (0, 2, 1), (1, 1, 1), (1, 2, 3)]
    rows = [(i, t, 70 + t, m[t // 3], m[2]) for i, m in enumerate(moves) for t in (0, 3)]
    estimate = tabulate(rows)
    assert values(estimate.result, "counts", "persons")[0, 0].tolist() == [[1, 1, 1], [0, 1, 1]]
    assert estimate.tables[0].rows["all", "65+", "well", "ill"] == pytest.approx((1 / 3, 2.57))
    assert "Thin rows" in notes(estimate.result)
    after = resolve(estimate.applied(build(), "Base"), "Base")
    assert after.settings["transitions.step_years"] == 3
    assert after.settings["transitions.basis"] == "observed"
    matrix = step_matrices(Inputs(after), range(2020, 2021), range(70, 71)).squeeze()
    assert matrix == pytest.approx(np.array([[1 / 2, 1 / 3], [0, 1 / 4]]))


def test_counts_equal_those_of_msm(outside):
    """statetable.msm(state, PTNUM, cav), with each visit put one year after the last."""
    (records,) = read_records(outside / "msm" / "cav.csv", quiet).values()
    person = records.column("PTNUM").codes
    visit = np.arange(len(person)) - np.searchsorted(person, person)
    records = records.with_column("visit", Column.of((visit + 0.0).tolist()))
    records = records.with_column("old", Column.of((visit + 65.0).tolist()))
    codes = {str(code + 1): code for code in range(4)}
    panel = panel_of(records, PanelColumns("PTNUM", "visit", "state", codes, 3))
    assumptions = resolve(build(states=ladder(3)), "Base")
    estimate = tabulate_matrices(
        assumptions, panel, "old", None, bands_from("65"), Pairing(), quiet
    )
    expected = [[1367, 204, 44, 148], [46, 134, 54, 48], [4, 13, 107, 55]]
    assert values(estimate.result, "counts", "persons")[0, 0].tolist() == expected


@pytest.mark.parametrize(
    ("survey", "pairing", "power"),
    [
        ({}, {}, 1),
        ({}, {"step": 4}, 2),
        ({"dated": True}, {}, 1),
        ({"dated": True, "missing": 0.3, "leaving": 0.2}, {"knows_every_death": True}, 1),
        ({"missing": 0.3}, {"knows_every_death": True}, 1),
    ],
)
def test_known_matrices_are_recovered(survey, pairing, power):
    estimate = tabulate(simulated(**survey), **pairing)
    true = np.linalg.matrix_power(TRUE, power)[:2]
    size = values(estimate.result, "rows", "size")[0, 0][:, None]
    assert (np.abs(chances(estimate) - true) < 3.5 * np.sqrt(true * (1 - true) / size)).all()
    assert estimate.settings["transitions.step_years"] == 2 * power


def test_dated_deaths_count_and_so_do_survivors_who_miss_a_wave():
    rows = histories({0: 0, 2: 0}, {0: 0, 0.3: 2}, {0: 0, 4: 1}, {0: 0, 2.2: 2}, {0: 1, 2: 1, 4: 1})
    estimate = tabulate(rows, step=2, deaths="day")
    assert chances(estimate)[0] == pytest.approx([3 / 4, 0, 1 / 4])
    assert "2 from well" in notes(estimate.result)


def test_off_step_pairs_and_the_lost_are_reported_by_state():
    rows = histories({0: 0, 2: 0}, {0: 0, 2: 2}, {0: 0, 3: 2}, {0: 0, 3: 1}, {0: 1}, {0: 1, 2: 2})
    result = tabulate(rows, step=2, deaths="wave").result
    assert values(result, "rows", "off_step")[0, 0].tolist() == [2, 0]
    assert values(result, "rows", "lost")[0, 0].tolist() == [0, 1]
    assert "1 from ill (50.0%)" in notes(result)


@pytest.mark.parametrize(
    ("last", "words"), [({0: 0, 2: 1}, "Nobody was followed"), ({0: 1, 2: 1}, "never die")]
)
def test_nobody_stays_for_ever(last, words):
    estimate = tabulate(histories({0: 0, 2: 2}, {0: 0, 2: 0}, last))
    with pytest.raises(InputError, match=words):
        estimate.applied(build(), "Base")


def test_a_fixed_age_is_advanced_and_wave_numbers_are_refused():
    fixed = [(1, time, 74, 0) for time in (0, 2, 4)]
    assert values(tabulate(fixed, "65, 75").result, "rows", "counted")[0, :, 0].tolist() == [1, 1]
    with pytest.raises(InputError, match="not wave numbers"):
        tabulate([(1, wave, 70 + 3 * wave, 0) for wave in (1, 2, 3)])


def test_sexes_are_kept_apart_and_lost_ages_are_said():
    moves = [(0, 2, 0), (1, 2, 0), (0, 1, 1), (1, 2, 1)]
    rows = [(i, t, 75 + t, m[t], 1, m[2]) for i, m in enumerate(moves) for t in (0, 1)]
    estimate = tabulate(rows, "75", village(), ("sex", "1"))
    assert [estimate.tables[0].rows[s, "75+", "well", "ill"][0] for s in ("male", "female")] == [
        0,
        1,
    ]
    assert "age 70, but these matrices at 75" in notes(estimate.result)
