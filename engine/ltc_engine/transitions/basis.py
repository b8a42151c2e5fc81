"""The one door to the three bases. Analyses do not know which one made their matrices."""

from ltc_engine.assumptions.arrays import Array
from ltc_engine.assumptions.catalogue import TABLES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.assumptions.mortality import AgeSpan, mortality_span
from ltc_engine.notes import MissingInputError, Place, in_words
from ltc_engine.transitions.chain import MOMENT_OF_YEAR, Chain
from ltc_engine.transitions.intensities import intensity_matrices, intensity_span, time_in_states
from ltc_engine.transitions.laws import law_matrices
from ltc_engine.transitions.observed import (
    observed_matrices,
    observed_span,
    step_matrices,
    straight_step,
)

BASIS_TABLES = {"observed": "transitions", "intensities": "intensities", "laws": "laws"}
BASIS_NEED = tuple(BASIS_TABLES.values())


def basis_name(inputs: Inputs) -> str | None:
    chosen = inputs.choice("transitions.basis")
    if chosen != "auto":
        return None if chosen == "none" else chosen
    filled = [basis for basis, table in BASIS_TABLES.items() if inputs.has(table)]
    if len(filled) > 1:
        titles = [TABLES[BASIS_TABLES[basis]].title for basis in filled]
        inputs.note(
            f"{in_words(titles)} are filled in; the first is used. The Basis setting chooses.",
            Place(setting="transitions.basis"),
        )
    inputs.settle("transitions.basis", filled[0] if filled else "none")
    return filled[0] if filled else None


def basis_span(inputs: Inputs) -> AgeSpan:
    spans = {"laws": mortality_span, "observed": observed_span, "intensities": intensity_span}
    return spans[_required_basis(inputs)](inputs)


def yearly_matrices(inputs: Inputs, years: range, ages: range, by_cohort: bool = False) -> Array:
    """[draw, year, sex, age, from, to] over the living states. What a row lacks of 1 is death.

    by_cohort: for people counted by age last birthday, who are half a year older on average.
    """
    basis = _required_basis(inputs)
    if basis == "laws":
        return law_matrices(inputs, years, ages, by_cohort)
    _note_what_is_not_used(inputs)
    matrices = observed_matrices if basis == "observed" else intensity_matrices
    if not by_cohort:
        return matrices(inputs, years, ages)
    exact_ages = matrices(inputs, years, range(ages.start, ages.stop + 1))
    return (exact_ages[:, :, :, :-1] + exact_ages[:, :, :, 1:]) / 2


def chain(inputs: Inputs, years: range, span: AgeSpan, yearly: bool = False) -> Chain:
    """`yearly` asks for one-year steps even where the life table runs in straight lines."""
    is_straight = not yearly and runs_straight(inputs)
    return inputs.shared(_straight_chain if is_straight else _yearly_chain, years, span)


def runs_straight(inputs: Inputs) -> bool:
    return basis_name(inputs) == "observed" and straight_step(inputs) > 1


def note_yearly_steps(inputs: Inputs, subject: str) -> None:
    if runs_straight(inputs):
        inputs.note(
            f"{subject} needs yearly steps, so it uses one-year roots, not straight lines.",
            Place(setting="transitions.within_step"),
        )


def _yearly_chain(inputs: Inputs, years: range, span: AgeSpan) -> Chain:
    is_exact = _counts_exactly(inputs)
    exact_time = time_in_states(inputs, years, span.ages) if is_exact else None
    moment = MOMENT_OF_YEAR[inputs.choice("time_counting")]
    return Chain(span, yearly_matrices(inputs, years, span.ages), moment, exact_time)


def _straight_chain(inputs: Inputs, years: range, span: AgeSpan) -> Chain:
    _note_what_is_not_used(inputs)
    _counts_exactly(inputs)
    inputs.note(
        f"People move in straight lines across steps of {straight_step(inputs)} years. Where most "
        "die within a step, figures by single age jump at its start; one-year roots are smooth.",
        Place(setting="transitions.within_step"),
    )
    return Chain(
        span,
        step_matrices(inputs, years, span.ages),
        MOMENT_OF_YEAR[inputs.choice("time_counting")],
        step=straight_step(inputs),
        anchor=observed_span(inputs).ages.start,
    )


def _counts_exactly(inputs: Inputs) -> bool:
    if inputs.choice("time_counting") != "exact":
        return False
    if basis_name(inputs) != "intensities":
        inputs.note(
            "Only intensities can count time exactly, so it is counted at mid-year.",
            Place(setting="time_counting"),
        )
    return basis_name(inputs) == "intensities"


def _required_basis(inputs: Inputs) -> str:
    if (basis := basis_name(inputs)) is None:
        raise MissingInputError(
            "This needs transitions between states, but the Basis setting gives none.",
            Place(setting="transitions.basis"),
        )
    return basis


def _note_what_is_not_used(inputs: Inputs) -> None:
    names = ("mortality", "mortality_trend", "disability_trend")
    unused = [TABLES[name].title for name in names if inputs.has(name)]
    unused += ["Flat mortality improvement"] * bool(inputs.number("mortality.improvement").any())
    if unused:
        inputs.note(
            "The transitions carry their own deaths and trends. Where people follow them, these "
            f"play no part: {in_words(unused)}.",
            Place(setting="transitions.basis"),
        )
