"""Classifies and tabulates the simulated sample, and 24 copies of it."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from ltc_engine.estimation.banding import bands_from
from ltc_engine.estimation.classification.classify import Matching, classify, columns_by_name
from ltc_engine.estimation.classification.rule_book import presets
from ltc_engine.estimation.classification.rules import rules_of
from ltc_engine.estimation.prevalence import Tabulation, tabulate_prevalence
from ltc_engine.estimation.record_files import read_records
from ltc_engine.estimation.records import Column
from ltc_engine.progress import unwatched
from ltc_engine.project.reading import open_example
from ltc_engine.project.resolve import resolve

SAMPLE = Path(__file__).parents[1] / "resources" / "samples" / "survey.csv"


def main() -> None:
    (sample,) = read_records(SAMPLE, unwatched).values()
    project, rules = open_example("china"), rules_of(presets()["clhls"])
    assumptions = resolve(project, project.root.name)
    states = {outcome: at for at, outcome in enumerate(rules.outcomes)}
    matching = Matching(columns_by_name(rules.items, sample), states, ("died", "1"))
    how = Tabulation("age", bands_from("65 70 75 80 85 90"), ("sex", "F"), "weight", "id")
    for copies in (1, 24):
        columns = {n: Column(c.values, np.tile(c.codes, copies)) for n, c in sample.columns.items()}
        records = replace(sample, columns=columns, rows=np.tile(sample.rows, copies))
        cpu, wall = time.process_time(), time.perf_counter()
        classified = classify(records, rules, matching, len(states), unwatched)
        tabulate_prevalence(records, classified, how, assumptions)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        print(f"{len(records):,} records: {cpu:.2f} s CPU, {wall:.2f} s wall")


if __name__ == "__main__":
    main()
