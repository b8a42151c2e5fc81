import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import gammaincinv

from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.adjustments import Adjustment
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.selection import Selection
from ltc_engine.assumptions.table import Table
from ltc_engine.assumptions.uncertainty import SHAPES, Uncertain
from ltc_engine.notes import InputError
from ltc_engine.project.edits import adjust, replace_table, set_cells, set_settings, set_uncertain
from ltc_engine.project.reading import example_names, open_example
from ltc_engine.project.resolve import resolve
from ltc_engine.project.tree import add_scenario
from ltc_engine.studies.uncertainty import Uncertainty
from ltc_engine.studies.uncertainty.drawing import Drawer
from ltc_engine.studies.uncertainty.random_numbers import GammaQuantiles, streams, uniforms
from ltc_engine.studies.uncertainty.simulation import Plan, Sample, simulate
from tests.engine.builders import ILL_COSTS, at, build, notes, run, table, village

COST, PREVALENCE = Selection("costs", "cost"), Selection("prevalence", "prevalence")
EVENLY = (np.arange(20_000) + 0.5) / 20_000
SURVEY = "sex age state prevalence sample_size"
Z = 1.959964


def unsure(project, *distributions):
    for each in distributions:
        project = set_uncertain(project, project.root.name, each)
    return project


def study(project, analysis, *scenarios, **options):
    return Uncertainty(scenarios or (project.root.name,), analysis, **options).run(
        project, lambda *_: None
    )


def samples(assumptions, plan):
    able = [each for each in ANALYSES.values() if not each.unmet(assumptions)]
    found = [Sample(each, Inputs(assumptions), plan) for each in able]
    simulate(assumptions, found, plan)
    return found


def test_random_numbers_are_those_of_splitmix64():
    """The published first outputs for the state 1234567."""
    known = np.array([6457827717110365317, 3203168211198807973, 9817491932198370423]) / 2.0**64
    found = uniforms(np.array([1234567], dtype=np.uint64), np.arange(1, 4))
    assert found[:, 0] == pytest.approx(known, abs=1e-15)


def test_streams_are_independent():
    u = uniforms(np.append(streams(1, "abc"), streams(2, "abc")), np.arange(20_000))
    assert np.corrcoef(u.T) == pytest.approx(np.eye(6), abs=4 / math.sqrt(20_000))


def test_gammas_match_exact_inversion():
    shapes = np.array([0.01, 0.9, 1, 1.5, 7, 300, 1e6])
    u = np.repeat(np.r_[1e-15, EVENLY[::20], 1 - 1e-9][:, None], len(shapes), axis=1)
    gap = GammaQuantiles(shapes).at(u) - gammaincinv(shapes, u)
    assert np.abs(gap / np.sqrt(shapes)).max() < 0.002


@pytest.mark.parametrize("relative", [True, False])
@pytest.mark.parametrize(
    ("shape", "below", "mean", "variance"),
    [
        ("normal", None, 0, 0.04),
        ("lognormal", None, 0, 0.04),
        ("beta", None, 0, 0.04),
        ("triangular", 0.1, 0.1 / 3, (0.01 + 0.04 + 0.02) / 18),
        ("uniform", 0.1, 0.05, 0.09 / 12),
    ],
)
def test_each_shape_has_its_textbook_moments(shape, below, mean, variance, relative):
    values = Uncertain(PREVALENCE, shape, 0.2, below, relative).quantiles(np.array([0.4]), EVENLY)
    scale = 0.4 if relative else 1
    assert values.mean() == pytest.approx(0.4 + scale * mean, rel=1e-3)
    assert values.var() == pytest.approx(scale**2 * variance, rel=5e-3)


def test_a_cost_interval_and_a_paired_difference_match_closed_forms():
    """162 ill people cost 1,000 each in 2022. The child's costs are a tenth higher."""
    project = unsure(village(costs=ILL_COSTS), Uncertain(COST, "normal", 0.1))
    project = add_scenario(project, "Dearer", "Base")
    project = adjust(project, "Dearer", Adjustment("costs", "cost", "scale", 1.1))
    result = study(project, "projected_cost", "Base", "Dearer", draws=5000)
    headline = result.headline("cost")
    assert headline.value == pytest.approx(162_000)
    assert headline.interval == pytest.approx(162_000 * (1 + np.array([-Z, Z]) / 10), rel=0.015)
    gap = at(result, "interval_cost", "upper", case="Dearer less Base")
    assert gap == pytest.approx(headline.interval[1] / 10)
    fan = at(result, "fan_cost", "cost", case="Dearer less Base", year=2022, draw_quantile=0.975)
    assert fan == pytest.approx(gap)


def test_a_fan_is_the_quantile_of_a_sum():
    """Two sexes' independent errors add in quadrature."""
    people = ("sex age persons", [("male", 70, 1000), ("female", 70, 1000)])
    each = (Selection("population", "persons", {"sex": (sex,)}) for sex in ("male", "female"))
    project = unsure(village(population=people), *(Uncertain(s, "normal", 0.1) for s in each))
    fan = at(study(project, "projection", draws=5000), "fan_need", "persons", year=2020)
    assert fan[-1] - fan[0] == pytest.approx(2 * Z * 20 * math.sqrt(2), rel=0.05)


def test_the_sullivan_interval_agrees_with_the_analytic_standard_error(australia):
    """The sample sizes are stand-ins."""
    root = australia.root
    sizes = {(key, "sample_size"): 300 for key in root.tables["prevalence"].rows}
    project = replace(australia, scenarios=(replace(root, uncertain=()),))
    project = set_cells(project, root.name, "prevalence", sizes)
    result, single = study(project, "sullivan", draws=4000), run(project, "sullivan")
    for sex in ("male", "female"):
        error = at(single, "sullivan_care", "standard_error", sex=sex, age=65, group="care")
        fan = at(result, "fan_care", "years", sex=sex, age=65, group="care")
        assert (fan[-1] - fan[0]) / (2 * Z) == pytest.approx(error, rel=0.05)
    with pytest.raises(InputError, match="no interval to give"):
        study(project, "sullivan", sampling=False)


def test_counted_matrices_are_multinomial_in_their_moments():
    rows = [("well", "ill", 0.1), ("well", "dead", 0.3), ("ill", "well", 0), ("ill", "dead", 0.5)]
    header = "sex age from to probability sample_size"
    project = build(transitions=(header, [("all", "70+", *row, 50) for row in rows]))
    drawer = Drawer(resolve(project, "Base"), 1, True, ["transitions"])
    drawn = drawer.draws(np.arange(1, 20_001)).cells["transitions", "probability"]
    assert drawn.mean(axis=0) == pytest.approx([0.1, 0.3, 0, 0.5], abs=0.002)
    expected = np.array([[0.09, -0.03], [-0.03, 0.21]]) / 50
    assert np.cov(drawn[:, :2].T) == pytest.approx(expected, rel=0.08)


def test_two_surveys_have_independent_errors_and_one_survey_is_shared():
    project = village(prevalence=(SURVEY, [("all", "70+", "ill", 0.2, 400)]))
    project = add_scenario(add_scenario(project, "Same", "Base"), "Other", "Base")
    other = table("prevalence", SURVEY, [("all", "70+", "ill", 0.2, 401)])
    result = study(replace_table(project, "Other", other), "projection", *project.names, draws=4000)
    deviations = at(result, "interval_share", "sd")
    assert deviations == pytest.approx([0.02, 0.02, 0.02, 0, 0.02 * math.sqrt(2)], rel=0.05)


def fitted(between):
    a, b = ("well", "dead", "intercept"), ("well", "dead", "age")
    absent = ("ill", "well", "intercept")
    rows = {a + a: (0.04,), b + b: (1e-6,), a + b: (between,), absent + absent: (9.0,)}
    moves = [("well", "dead", -2), ("well", "ill", -3), ("ill", "dead", -1)]
    project = build(intensities=("from to intercept", moves))
    return replace_table(project, "Base", Table.empty("intensity_covariance").with_rows(rows))


def test_intensities_are_drawn_with_their_covariance():
    assumptions = resolve(fitted(-1.8e-4), "Base")
    cells = Drawer(assumptions, 1, True, ["intensities"]).draws(np.arange(1, 20_001)).cells
    row = list(assumptions.table("intensities").rows).index(("well", "dead"))
    drawn = [cells["intensities", term][:, row] for term in ("intercept", "age")]
    assert np.cov(drawn) == pytest.approx(np.array([[0.04, -1.8e-4], [-1.8e-4, 1e-6]]), rel=0.05)
    assert "with no covariance" in notes(study(fitted(0.0), "expectancy", draws=20))
    with pytest.raises(InputError, match="no set of estimates"):
        study(fitted(1.0), "expectancy")


@pytest.mark.parametrize("name", example_names())
def test_with_no_spread_every_draw_equals_the_single_run(name):
    """Spreads too small to move a number, so that the batches really run."""
    project = open_example(name)
    assumptions = resolve(project, project.root.name)
    every = (Selection(n, t.spec.values[0].name) for n, t in assumptions.tables.items())
    still = tuple(Uncertain(each, "uniform", 1e-300) for each in every)
    for sample in samples(replace(assumptions, uncertain=still), Plan(3, sampling=False)):
        assert sample.used
        for headline in sample.single.headlines:
            assert sample.headlines[headline.name] == pytest.approx(headline.value, rel=1e-9)
        for curves, lines in zip(sample.curves, sample.lines, strict=True):
            single = np.broadcast_to(curves.values(sample.single), lines.shape)
            np.testing.assert_allclose(lines, single, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("name", ["australia", "spain"])
def test_neither_batch_size_nor_order_changes_a_draw(name):
    project = open_example(name)
    assumptions = resolve(project, project.names[-1])
    reordered = replace(assumptions, uncertain=assumptions.uncertain[::-1])
    ours, theirs = samples(assumptions, Plan(5, batch=1)), samples(reordered, Plan(7, batch=4))
    for one, other in zip(ours, theirs, strict=True):
        figures = ([*each.headlines.values(), *each.lines] for each in (one, other))
        for a, b in zip(*figures, strict=True):
            np.testing.assert_allclose(a, b[:5], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
def test_wild_draws_stay_valid_and_say_so(australia, shape):
    assumptions = resolve(australia, australia.root.name)
    wild = replace(assumptions, uncertain=(Uncertain(PREVALENCE, shape, 3.0),))
    drawer = Drawer(wild, 5, True, ["prevalence"])
    drawn = drawer.draws(np.arange(1, 101)).cells["prevalence", "prevalence"]
    assert drawn.min() >= 0
    assert drawn.reshape(101, -1, 4).sum(axis=-1).max() <= 1 + 1e-9
    assert "was held there" in drawer.notes()[-1].text


def test_refused_draws_are_counted_and_too_many_give_no_interval():
    """A chance of dying of 0 at the last age is refused."""

    def deaths(spread):
        return unsure(village(), Uncertain(Selection("mortality", "qx"), "uniform", spread))

    result = study(deaths(1.02), "life_table", draws=400)
    assert "of 400 could not be calculated" in notes(result)
    assert np.isfinite(result.headlines[0].interval).all()
    with pytest.raises(InputError, match="too many draws are refused"):
        study(deaths(2), "life_table", draws=100)


def test_what_is_not_drawn_is_said():
    dear = Uncertain(COST, "normal", 0.1)
    with pytest.raises(InputError, match="does not read Costs"):
        study(unsure(village(costs=ILL_COSTS), dear), "projection")
    ill = Uncertain(PREVALENCE, "beta", 0.1, illustrative=True)
    result = study(unsure(village(costs=ILL_COSTS), dear, ill), "projection", draws=50)
    assert result.illustrative
    assert result.headline("population").interval is None
    for words in ("not read by this analysis: Costs", "held fixed", "too few", "Illustrative"):
        assert words in notes(result)


def test_scenarios_with_other_years_are_compared_only_where_they_meet():
    project = unsure(village(), Uncertain(PREVALENCE, "beta", 0.1))
    project = add_scenario(project, "Longer", "Base")
    project = set_settings(project, "Longer", {"projection.end_year": 2024})
    result = study(project, "projection", "Base", "Longer", draws=20)
    assert len(result.table("interval_share").axes[0].values) == 2
    assert result.table("fan_need").present[:, :, 0].sum(axis=1).tolist() == [3, 5, 3]


def test_a_small_result_of_a_large_calculation_is_drawn_in_small_batches(australia):
    told = []
    costs = Uncertainty((australia.root.name,), "projected_cost", draws=60)
    costs.run(australia, lambda done, _: told.append(done))
    assert len(told) > 1
