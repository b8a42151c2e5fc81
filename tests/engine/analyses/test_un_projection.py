"""The UN's 2050 population (World Population Prospects 2019) from its own 2020 inputs.

Each period's rates hold for its five years, and death rates are constant hazards within bands.
The age profile of migrants is a stand-in: that of the `australia` example, for each sex alike.
"""

import math

import pytest

from tests.engine.builders import BOTH, build, read_csv, run, values

PERIODS = range(2020, 2050, 5)


def un_gaps(folder, country, australia):
    """Ours over the UN's, less 1, from age 0, 65 and 80."""

    def rows(name):
        return [row for row in read_csv(folder / f"{name}.csv") if row["country"] == country]

    def by_year(name):
        """Each period's rows, at its first and last year."""
        return [
            (row, start + offset, float(row["value"]))
            for row in rows(name)
            if (start := int(row["period"][:4])) in PERIODS
            for offset in (0, 4)
        ]

    def dying(age, rate):
        width = {0: 1, 1: 4, 100: 1}.get(age, 5)
        return "100+" if age == 100 else f"{age}-{age + width - 1}", 1 - math.exp(-width * rate)

    counts = rows("population_thousands")
    total_fertility = {year: value for _, year, value in by_year("tfr")}
    profile = {}
    for (_, age), (persons,) in australia.root.tables["migration"].rows.items():
        profile[age] = profile.get(age, 0) + persons
    boys = [value for _, _, value in by_year("sex_ratio_at_birth")]
    project = build(
        {"projection.end_year": 2050, "projection.boys_per_girl": sum(boys) / len(boys)},
        population=(
            "sex age persons",
            [
                (r["sex"], r["age"], float(r["value"]) * 1e3)
                for r in counts
                if r["period"] == "2020"
            ],
        ),
        mortality=(
            "sex year age qx",
            [(r["sex"], year, *dying(int(r["age"]), m)) for r, year, m in by_year("mx")],
        ),
        fertility=(
            "age year rate",
            [(r["age"], y, p / 500 * total_fertility[y]) for r, y, p in by_year("percent_asfr")],
        ),
        migration=(
            "sex age year persons",
            [
                (sex, age, year, thousands * 1e3 / 5 / 2 * share / sum(profile.values()))
                for _, year, thousands in by_year("net_migration_thousands_per_5yr")
                for sex in BOTH
                for age, share in profile.items()
            ],
        ),
        prevalence=("sex age state prevalence", [("all", "0+", "ill", 0)]),
    )
    ours = values(run(project, "projection"), "projection", "persons")[-1]
    theirs = [
        (int(r["age"].rstrip("+").split("-")[0]), float(r["value"]) * 1e3)
        for r in counts
        if r["period"] == "2050"
    ]
    return [
        ours[:, first:].sum() / sum(persons for age, persons in theirs if age >= first) - 1
        for first in (0, 65, 80)
    ]


@pytest.mark.parametrize("country", ["China", "Japan"])
def test_total_and_old_population_are_within_one_percent(outside, australia, country):
    assert un_gaps(outside / "wpp2019", country, australia) == pytest.approx([0] * 3, abs=0.01)
