import numpy as np
import pytest

from ltc_engine.assumptions.states import State
from ltc_engine.estimation.banding import bands_from
from ltc_engine.estimation.classification.classify import (
    Classified,
    Matching,
    classify,
    columns_by_name,
)
from ltc_engine.estimation.classification.rule_book import presets
from ltc_engine.estimation.classification.rules import rules_of
from ltc_engine.estimation.prevalence import Tabulation, tabulate_prevalence
from ltc_engine.estimation.record_files import read_records
from ltc_engine.estimation.records import Column, Records
from ltc_engine.notes import InputError
from ltc_engine.project.resolve import resolve
from scripts import simulate_survey
from tests.engine.builders import build, notes, run, values

WELL, ILL, DEAD, NOT_KNOWN = 0, 1, 2, -1


def tabulated(rows, bands="65", project=None, **how):
    """Each row is person, age, sex, weight and state."""
    *cells, state = zip(*rows, strict=True)
    names = ("id", "age", "sex", "weight")
    columns = {name: Column.of(map(str, each)) for name, each in zip(names, cells, strict=True)}
    records = Records("survey.csv", columns, np.arange(len(rows)) + 2)
    project = project or build()
    tabulation = Tabulation("age", bands_from(bands), weight="weight", **how)
    assumptions = resolve(project, project.root.name)
    return tabulate_prevalence(records, Classified(np.array(state)), tabulation, assumptions)


def test_weighted_shares_and_kish_sizes_leave_out_the_dead_and_the_unknown():
    rows = [(1, 65, "F", 1, ILL), (2, 74.9, "F", 3, WELL), (3, 75, "F", 2, ILL)]
    rows += [(4, 70, "F", 9, DEAD), (5, 70, "F", 4, NOT_KNOWN)]
    rows += [(6, 64.9, "F", 1, ILL), (7, 999, "F", 1, ILL), (8, 70, "F", 0, ILL)]
    estimate = tabulated(rows, "65, 75")
    assert estimate.tables[0].rows == {
        ("all", "65-74", "ill"): (1 / 4, 4**2 / 10),
        ("all", "75+", "ill"): (1, 1),
    }
    error = values(estimate.result, "prevalence", "error")[0, 0, ILL]
    assert error == pytest.approx((0.25 * 0.75 / 1.6) ** 0.5)
    for words in ("Thin", "under 65: 1", "0 to 130: 1", "or 0: 1", "between 30.0% and 70.0%"):
        assert words in notes(estimate.result)


def test_seeing_the_same_people_again_adds_nothing_to_the_sample_size():
    rows = [(person, age, "F", 1, person % 2) for person in range(30) for age in (70, 72)]
    pooled, naive = tabulated(rows, person="id"), tabulated(rows)
    assert [*pooled.tables[0].rows.values()] == [(0.5, 30)]
    assert "Thin" not in notes(pooled.result)
    assert "Thin" in notes(tabulated(rows[2:], person="id").result)
    assert "Each record counts as a different person" in notes(naive.result)
    assert [*tabulated(rows, wave=("age", "72")).tables[0].rows.values()] == [(0.5, 30)]


def test_an_empty_cell_is_named_and_nothing_is_applied():
    rows = [(1, 66, "F", 1, ILL), (2, 80, "F", 1, ILL), (3, 66, "M", 1, WELL)]
    with pytest.raises(InputError, match=r"men aged 75\+"):
        tabulated(rows, "65, 75", sex=("sex", "F")).applied(build(), "Base")
    with pytest.raises(InputError, match="nobody alive"):
        tabulated(rows, "90")


@pytest.mark.parametrize("sex", [None, ("sex", "F")])
def test_younger_ages_keep_their_figures(australia, sex):
    rows = [(1, 70, "F", 1, 3), (2, 70, "M", 1, 3)]
    name = australia.root.name
    project = tabulated(rows, "67", australia, sex=sex).applied(australia, name)
    before, after = (resolve(each, name).table("prevalence") for each in (australia, project))
    assert after.rows["male", "5-14", "mild"] == before.rows["male", "5-14", "mild"]
    assert after.rows["male", "65-66", "mild"] == before.rows["male", "65-69", "mild"]
    assert after.get(("female", "67+", "severe"), "prevalence") == 1
    assert run(project, "projection").headlines


def test_the_sample_is_what_its_script_writes():
    assert simulate_survey.SAMPLE.read_text(encoding="utf-8") == simulate_survey.survey()
    assert simulate_survey.SAMPLE.stat().st_size < 400_000


def test_the_samples_first_wave_recovers_the_true_prevalence():
    (records,) = read_records(simulate_survey.SAMPLE, lambda *_: None).values()
    rules, bands = rules_of(presets()["clhls"]), bands_from("65 70 75 80 85 90")
    states = {"Healthy": 0, "Impaired": 1, "Disabled": 2}
    matching = Matching(columns_by_name(rules.items, records), states, ("died", "1"))
    classified = classify(records, rules, matching, 3, lambda *_: None)
    how = Tabulation("age", bands, ("sex", "F"), "weight", "id", ("year", "2018"))
    project = build(states=tuple(State(name, True) for name in states))
    estimate = tabulate_prevalence(records, classified, how, resolve(project, "Base"))
    truth = np.array(
        [[simulate_survey.true_prevalence(f, b.first, b.last) for b in bands] for f in (0, 1)]
    )
    size = values(estimate.result, "sizes", "effective")[..., None]
    gaps = values(estimate.result, "prevalence", "prevalence") - truth
    assert np.abs(gaps / np.sqrt(truth * (1 - truth) / size)).max() < 3
    # Pearson's statistic, on 24 degrees of freedom, between its 1% and 99% points.
    assert 10.86 < (size * gaps**2 / truth).sum() < 42.98
    assert estimate.source.standing == "illustrative"
