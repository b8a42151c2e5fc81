import json
from pathlib import Path

import numpy as np
import pytest

from ltc_desktop.cli.main import main
from ltc_engine.estimation.intensities import search
from tests.engine.estimation.simulated_panels import simulated, write_csv

ROWS = simulated()
FIT = "fit-panel r.csv --id id --time time --state state --dead 3"
INTO = f"{FIT} --age age --covariate female --into q.ltc"
HEADER = "id time state age female"


@pytest.fixture
def fit(ltc):
    def fit(rows=ROWS, flags="", header=HEADER):
        write_csv(Path("r.csv"), rows, header)
        return json.loads(ltc.ok(f"{FIT} --json {flags}").out, parse_constant=pytest.fail)

    ltc.ok("new q.ltc --states well,ill --care ill")
    write_csv(Path("r.csv"), ROWS)
    return fit


def recoded(*codes):
    return [(who, time, codes[state - 1], *rest) for who, time, state, *rest in ROWS]


def test_rates_lie_near_the_truth(fit, ltc):
    found = fit()
    assert found["converged"] is True
    for move, rate in zip(found["intensities"], (0.2, 0.05, 0.15, 0.25), strict=True):
        assert abs(move["rate"] - rate) < 3 * move["se"]
    assert f"{found['minus2loglik']:.3f}" in ltc.ok(FIT).out


def test_rows_out_of_order_and_states_coded_1_3_4(fit):
    found = fit(recoded(1, 3, 4)[::-1], "--dead 4")
    assert found["minus2loglik"] == pytest.approx(fit()["minus2loglik"])
    assert [m["from"] + m["to"] for m in found["intensities"]] == ["13", "14", "31", "34"]


def test_a_repeated_row_counts_once(fit):
    found = fit([*ROWS, ROWS[0]])
    assert found["minus2loglik"] == fit()["minus2loglik"]
    assert "counted once" in found["notes"][0]


@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [
        ([(1, 0, 1), (1, 1, 3), (1, 0, 2)], "", "rows 2 and 4"),
        ([(1, 0, 1), (1, 1, 3), (1, 2, 1)], "", "row 4: it comes after this person’s death"),
        ([(1, 0, 2), (1, 1, 1), (1, 2, 3)], "--allow 1-2,2-3", "rows 2 and 3, 2 to 1"),
        ([(1, 0, 2), (1, 1, 1), (1, 2, 3)], "--allow 1-7", "“1-7”"),
        ([(1, 0, 2), (1, 1, 1), (1, 2, 3)], "--allow 3-1", "from a living state"),
        ([(1, 0, 2), (1, 1, 1), (1, 2, 9)], "", "nobody is in state “3”"),
    ],
)
def test_faults_are_named(ltc, rows, flags, cause):
    write_csv(Path("r.csv"), rows, "id time state")
    assert cause in ltc.refused(f"{FIT} {flags}")


def test_a_person_of_weight_0_may_make_a_forbidden_move(fit):
    rows = [(*row, 1) for row in simulated(np.array([[0, 0.2, 0.1], [0, 0, 0.3], [0, 0, 0]]))]
    extra = [(999, time, state, 70, 0, 0) for time, state in enumerate((2, 1, 7))]
    flags, header = "--allow 1-2,1-3,2-3 --weight w", f"{HEADER} w"
    assert (
        fit(rows + extra, flags, header)["intensities"] == fit(rows, flags, header)["intensities"]
    )


def test_one_row_a_person(fit):
    ends = [(2, 3)] * 3 + [(2, 1)] * 7
    rows = [(who, 0, 1, *end) for who, end in enumerate(ends)]
    found = fit(rows, "--wide", "id time_1 state_1 time_2 state_2")
    assert found["intensities"][0]["rate"] == pytest.approx(-np.log(0.7) / 2, rel=1e-3)


def test_into_matches_by_order_or_by_name(fit, ltc):
    assert "by order: 1 is well; 2 is ill" in ltc.ok(INTO).err
    by_order = ltc.ok("export q.ltc intensities").out
    write_csv(Path("r.csv"), recoded("Well", "Ill", 3))
    assert "by name" in ltc.ok(INTO).err
    assert ltc.ok("export q.ltc intensities").out == by_order
    ltc.ok("run q.ltc --out results --analysis expectancy")
    write_csv(Path("r.csv"), recoded("healthy", "disabled", 3))
    assert "are not the project’s" in ltc.refused(INTO)


def test_the_covariance_survives_csv_and_the_workbook(fit, ltc):
    ltc.ok(INTO)
    before = ltc.ok("export q.ltc intensity_covariance").out
    ltc.ok("export-workbook q.ltc a.xlsx")
    assert "Nothing has changed" in ltc.ok("import-workbook q.ltc a.xlsx").err
    Path("c.csv").write_text(before, encoding="utf-8")
    ltc.ok("import q.ltc intensity_covariance c.csv")
    assert ltc.ok("export q.ltc intensity_covariance").out == before


def test_which_sex_is_female_is_never_guessed(fit, ltc):
    write_csv(Path("r.csv"), ROWS, "id time state age sex")
    assert "means a woman" in ltc.refused(INTO.replace("female", "sex"))


def test_a_fit_that_does_not_converge_applies_nothing(fit, capsys, monkeypatch):
    monkeypatch.setattr(search, "MOST_SCORING_STEPS", 1)
    monkeypatch.setattr(search, "MOST_ROUNDS", 0)
    before = Path("q.ltc").read_bytes()
    assert main(f"{INTO} --json".split()) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)["converged"] is False
    assert {move["se"] for move in json.loads(out)["intensities"]} == {None}
    assert "did not converge" in err
    assert Path("q.ltc").read_bytes() == before


def test_the_case_of_a_word_makes_no_new_category(fit, ltc):
    def worded(*words):
        return [(*row[:4], words[int(row[4]) + 2 * (at % 2)]) for at, row in enumerate(ROWS)]

    for header, words in (("sex", ("male", "female")), ("home", ("owned", "rented"))):
        flags = (f"--covariate {header}", f"id time state age {header}")
        mixed = fit(worded(*words, *map(str.title, words)), *flags)
        assert mixed["minus2loglik"] == pytest.approx(
            fit(worded(*words * 2), *flags)["minus2loglik"]
        )
    write_csv(Path("r.csv"), [*recoded("well", "ill", 3), (999, 0, "Well", 70, 0)])
    assert "both “Well” and “well”" in ltc.refused(FIT)


def test_initials_are_not_matched_in_alphabetical_order(fit, ltc):
    write_csv(Path("r.csv"), recoded("W", "I", "D"))
    assert "are not the project’s" in ltc.refused(f"{INTO} --dead D")


def test_age_given_as_a_covariate_keeps_its_effect_in_the_project(fit, ltc):
    ltc.ok(f"{FIT} --covariate age --into q.ltc")
    as_covariate = ltc.ok("export q.ltc intensities").out
    ltc.ok(f"{FIT} --age age --hold-age --into q.ltc")
    assert ltc.ok("export q.ltc intensities").out == as_covariate


def test_times_that_disagree_with_the_ages_are_noted(fit):
    rows = [(who, time + 5 * (at == 1), *rest) for at, (who, time, *rest) in enumerate(ROWS)]
    rows = [row for at, row in enumerate(rows) if row[0] != ROWS[0][0] or at < 2]
    assert any("disagree by over a year" in note for note in fit(rows, "--age age")["notes"])
    assert not any("disagree" in note for note in fit(flags="--age age")["notes"])
