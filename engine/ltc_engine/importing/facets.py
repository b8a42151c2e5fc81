"""Labels that say several things at once: `Males 2019`, `qx_f`, `Women aged 65-69`."""

import re
from collections.abc import Sequence

from ltc_engine.importing.age_labels import age_of
from ltc_engine.importing.words import YEAR, fold, is_total, is_year, sexes_in

SEX_LETTERS = frozenset("mfhwv")
_WORD = re.compile(r"[^\W\d_]+")
_BOTH = re.compile(r"both sexes(?: combined)?|ambos sexos|(?:les )?deux sexes", re.IGNORECASE)
_YEARS = re.compile(rf"{YEAR.pattern}(?:\s*[-–/]\s*(?:\d{{4}}|\d\d)\b)?")
_NAMES = re.compile(r"\b(?:sex|gender|year)\b\s*[:=]?", re.IGNORECASE)
_EDGES = " _,;:-–—/|=."


def facets(label: str, letters: bool = False) -> dict[str, str]:
    """Any of `sex`, `year` and `age`, and the `rest`. `letters` lets M or F stand for a sex."""
    if is_year(label) and not letters and label[:1].isdigit():
        return {"year": label, "rest": ""}
    found, rest = {}, re.sub(r"(?<=[a-z]{2})(?=Male|Female|Total)", " ", label[:400])
    named = [
        word
        for word in (*_BOTH.finditer(rest), *_WORD.finditer(rest))
        if sexes_in(word[0]) or (letters and word[0].casefold() in SEX_LETTERS)
    ]
    if len({fold(word[0]) for word in named}) == 1:
        found["sex"] = named[0][0]
        rest = rest[: named[0].start()] + rest[named[0].end() :]
    if len(years := _YEARS.findall(rest)) == 1:
        found["year"], rest = years[0], _YEARS.sub("", rest)
    if not found:
        return {"rest": label}
    rest = " ".join(_NAMES.sub("", rest).replace("()", "").split()).strip(_EDGES)
    return {**found, "rest": rest}


def line_facets(line: str) -> dict[str, str]:
    """What a line above a run of rows says of them all."""
    found = facets(line)
    if age_of(found["rest"]):
        found["age"], found["rest"] = found["rest"], ""
    elif "sex" not in found and is_total(found["rest"]):
        found["total"], found["rest"] = found["rest"], ""
    return found


def split_labels(labels: Sequence[str]) -> dict[str, list[str]]:
    """Each facet that any of the labels has, with its text for every label."""
    letters = {word for label in labels for word in _WORD.findall(fold(label))} & SEX_LETTERS
    each = [facets(label, "m" in letters and len(letters) > 1) for label in labels]
    if any("sex" in found for found in each):
        beside_sexes = {found["rest"] for found in each if "sex" in found}
        for found in each:
            totals = [word for word in _WORD.findall(found["rest"]) if is_total(word)]
            if "sex" not in found and totals:
                rest = found["rest"].replace(totals[0], "").strip(_EDGES)
                found.update(sex=totals[0], rest=rest if rest in beside_sexes else found["rest"])
    names = [name for name in ("sex", "year", "rest") if any(found.get(name) for found in each)]
    return {name: [found.get(name, "") for found in each] for name in names}
