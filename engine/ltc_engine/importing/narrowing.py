"""Choosing the year, the sex, and one label of every dimension that the table has no key for."""

from dataclasses import replace

from ltc_engine.assumptions.states import ALL
from ltc_engine.assumptions.table import SEXES
from ltc_engine.importing.questions import options_of, quoted, select_flag
from ltc_engine.importing.reading import Option
from ltc_engine.importing.records import Dimension, separates
from ltc_engine.importing.selection import Selection
from ltc_engine.importing.words import fold, heading_role, is_total, sexes_in, years_in

EACH_STATE, BOTH_SEXES, _SKIP = "(each)", "both", "(skip)"
_GENERIC_NAMES = ("region", "column", "measure", "unit", "country", "indicator", "variant")
_SEX_TITLES = {"male": "Male", "female": "Female", ALL: "Both sexes together"}


def settle_year(selection: Selection) -> None:
    dimension, questions = selection.with_role("year"), selection.questions
    is_required = "year" in selection.spec.required_keys
    if dimension is None:
        if is_required:
            raise selection.fault("no row or column gives the year.")
        return
    labels = dimension.present(selection.kept)
    years = {label: found for label in labels if (found := years_in(label))}
    if odd := [label for label in labels if label not in years]:
        if selection.records.is_tidy or not years:
            raise selection.fault(
                f"“{odd[0]}” is not a year.", selection.first_row(dimension, odd[0])
            )
        questions.note(f"Left out the figures under {quoted(odd)}: that is not a year.")
    middles = {label: str((found[0] + found[-1]) // 2) for label, found in years.items()}
    is_one_each = len(set(middles.values())) == len(middles)
    values = {t: middles[t] if is_one_each and len(years[t]) == 1 else t for t in years}
    options = [Option(values[t], t) for t in sorted(years, key=lambda t: years[t])]
    default = options[0].value if len(options) == 1 else None
    if selection.takes("year") and is_one_each:
        options.insert(0, Option(ALL, "All years"))
        default = ALL if selection.records.is_tidy or is_required else default
    aliases = [dimension.heading, "time", "period"]
    year = questions.ask("year", "Year", options, default, aliases=aliases) or options[-1].value
    chosen = [label for label in years if year in (ALL, values[label])]
    selection.keep(dimension, chosen)
    if year == ALL or is_required:
        selection.settle("year", dimension, {label: middles[label] for label in chosen})
        if spans := [label for label in chosen if len(years[label]) > 1]:
            questions.note(f"A period such as “{spans[0]}” was placed at its middle year.")
    if year != ALL:
        selection.picked.append(chosen[0])


def settle_others(selection: Selection) -> None:
    """A dimension needs a choice only where it tells apart figures that nothing else does."""
    others = [d for d in selection.dimensions if d.role == "label"]
    # Words come before their codes, and notes on a row after what identifies it.
    others.sort(key=lambda d: (d.is_last_resort, _is_coded(d), "" in d.labels))
    every = {d: options_of({t: t or "(blank)" for t in d.labels}) for d in others}
    answered = {}
    for dimension in others:
        options = every[dimension] + _each_state(selection, dimension)
        given = selection.questions.answer(_name(dimension), options, _aliases(dimension))
        if given is not None:
            answered[dimension] = given
            if given != EACH_STATE:
                selection.keep(dimension, [given])
    for dimension in others:
        keys = [d for d in selection.dimensions if d.role != "label"]
        if dimension in answered:
            _choose(selection, dimension, every[dimension], answered[dimension])
        elif separates(dimension, keys, selection.kept):
            present = set(dimension.present(selection.kept))
            _choose(selection, dimension, [o for o in every[dimension] if o.value in present], None)


def _is_coded(dimension: Dimension) -> bool:
    is_code = fold(dimension.heading).endswith(("code", "id"))
    return is_code or all(label.replace(".", "").isdecimal() for label in dimension.labels[:50])


def _name(dimension: Dimension) -> str:
    return f"pick:{dimension.place}"


def _aliases(dimension: Dimension) -> list[str]:
    if dimension.is_last_resort:
        return [dimension.place]
    return [dimension.heading, *_GENERIC_NAMES]


def _each_state(selection: Selection, dimension: Dimension) -> list[Option]:
    is_free = all(d.role != "state" for d in selection.dimensions)
    is_free = is_free and "state" in selection.spec.required_keys
    is_few = 1 < len(dimension.labels) <= 20
    return [Option(EACH_STATE, "Each is a care state")] if is_free and is_few else []


def _choose(
    selection: Selection, dimension: Dimension, options: list[Option], given: str | None
) -> None:
    questions = selection.questions
    totals = [option.value for option in options if is_total(option.value)]
    default = (
        totals[0] if len(totals) == 1 and "state" not in selection.spec.required_keys else None
    )
    if given is None and default:
        questions.note(f"{dimension.title}: “{default}” was read, and its parts left out.")
    if dimension.is_across or dimension.place == "column":
        title, flag = "Column", '--column "{}"'
    elif dimension.is_last_resort:
        title, flag = "Part of the sheet", select_flag("part")
    else:
        is_named = dimension.heading and "=" not in dimension.heading
        title = dimension.heading or ("Section" if dimension.place == "section" else "Row")
        flag = select_flag(dimension.heading if is_named else "measure")
    label = questions.ask(
        _name(dimension),
        title,
        options + _each_state(selection, dimension),
        default if given is None else given,
        flag=flag,
    )
    if label == EACH_STATE:
        selection.dimensions[selection.dimensions.index(dimension)] = replace(
            dimension, role="state"
        )
        return
    # While the choice is open, any label serves to find the other questions.
    selection.keep(dimension, [options[0].value if label is None else label])
    selection.picked += [label] if label and not dimension.is_last_resort else []


def settle_sex(selection: Selection) -> None:
    if not selection.takes("sex"):
        return
    dimension = selection.with_role("sex")
    if dimension is None:
        _sex_from_titles(selection)
        return
    meanings = _sex_meanings(selection, dimension)
    present = [sex for sex in _SEX_TITLES if sex in meanings.values()]
    if not present:
        selection.questions.stop_if_open()
        raise selection.fault(f"{dimension.title} names no sex.")
    has_both = set(SEXES) <= set(present)
    choices = {BOTH_SEXES: "Male and female"} if has_both else {}
    choices |= {sex: _SEX_TITLES[sex] for sex in present}
    default = BOTH_SEXES if has_both else present[0] if len(present) == 1 else None
    sex = _ask_sex(selection, choices, default, dimension.heading) or present[0]
    wanted = SEXES if sex == BOTH_SEXES else (sex,)
    if sex == BOTH_SEXES and (totals := [t for t, each in meanings.items() if each == ALL]):
        selection.questions.note(f"Left out {quoted(totals)}, which is both sexes together.")
    selection.settle("sex", dimension, {t: s for t, s in meanings.items() if s in wanted})


def _ask_sex(
    selection: Selection, choices: dict[str, str], default: str | None, heading: str = ""
) -> str | None:
    def read(text: str) -> str | None:
        named = sexes_in(text) or ({ALL} if is_total(text) else set())
        return BOTH_SEXES if len(named) > 1 else next(iter(named), None)

    options = options_of(choices)
    return selection.questions.ask(
        "sex", "Sex", options, default, aliases=[heading], flag="--sex {}", read=read
    )


def _sex_from_titles(selection: Selection) -> None:
    labels = [t for d in selection.dimensions if d.role == "label" for t in _sole(selection, d)]
    named = {sex for line in (*selection.titles(), *labels) for sex in sexes_in(line)}
    named = named - {ALL} or named
    default = named.pop() if len(named) == 1 else None
    is_optional = selection.spec.key("sex").optional
    sex = _ask_sex(selection, _SEX_TITLES, default or (ALL if is_optional else None))
    if default:
        outcome = "read so" if sex == default else f"read as {sex} all the same"
        said = _SEX_TITLES[default].lower()
        selection.questions.note(f"The title says {said}, and the figures were {outcome}.")
    if not (is_optional and sex == ALL):
        selection.settle_all("sex", sex or ALL)


def _sole(selection: Selection, dimension: Dimension) -> list[str]:
    labels = dimension.present(selection.kept)
    return labels if len(labels) == 1 else []


def _sex_meanings(selection: Selection, dimension: Dimension) -> dict[str, str]:
    labels = dimension.present(selection.kept)
    if len(labels) > 12:
        raise selection.fault(f"{dimension.title} has too many labels to be the sexes.")
    others = {fold(label) for label in dimension.labels} & {"f", "h", "w", "v"}
    letters = {"f": "female", "w": "female", "h": "male"}
    if others in ({"f"}, {"w"}, {"h"}):
        letters["m"] = "female" if others == {"h"} else "male"
    options = options_of(_SEX_TITLES | {_SKIP: "Leave out"})
    meanings = {}
    for label in labels:
        named = sexes_in(label)
        guess = next(iter(named)) if len(named) == 1 else letters.get(fold(label))
        guess = guess or (ALL if is_total(label) or named else None)
        if not label:
            if selection.records.is_tidy:
                raise selection.fault("the sex is empty.", selection.first_row(dimension, label))
            selection.questions.note("Left out the figures that are given for no sex.")
            continue
        if len(label) == 1 or guess is None or heading_role(label):
            guess = selection.questions.ask(
                f"sex:{label}",
                f"Sex for “{label}”",
                options,
                guess,
                aliases=[label],
                flag=select_flag(label),
                is_detail=guess is not None,
            )
        if guess and guess != _SKIP:
            meanings[label] = guess
    return meanings


def settle_names(selection: Selection) -> None:
    """Keys that hold any text, such as a service."""
    for key in selection.spec.keys:
        if key.kind != "text":
            continue
        dimension = selection.with_role(key.name)
        if dimension is None:
            name = selection.questions.ask(key.name, key.title, [], is_free=True)
            selection.settle_all(key.name, name or "")
            continue
        labels = dimension.present(selection.kept)
        totals = [t for t in labels if is_total(t) and len(labels) > 1]
        if selection.records.is_tidy:
            if totals:
                selection.questions.note(f"{quoted(totals)} was kept. Delete it if it is a total.")
        elif totals:
            selection.questions.note(f"Left out {quoted(totals)}: a total would count twice.")
            labels = [label for label in labels if label not in totals]
        selection.settle(key.name, dimension, {label: label for label in labels})
