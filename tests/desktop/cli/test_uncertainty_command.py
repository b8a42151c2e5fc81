from pathlib import Path

import pytest

from tests.engine.builders import read_csv


def test_intervals_are_written_and_repeat_with_the_seed(ltc):
    command = "uncertainty p.ltc --analysis projection --draws 10"
    assert "Illustrative" in ltc.ok(f"{command} --out a").err
    ltc.ok(f"{command} --out b --scenario B")
    ltc.ok(f"{command} --out c --scenario B --seed 2")
    every, alone, other = (read_csv(Path(folder, "intervals.csv")) for folder in "abc")
    assert [row for row in every if row["scenario"].startswith("B")] == alone != other
    gap = read_csv(Path("a/differences.csv"))[0]
    assert float(gap["mean"]) == pytest.approx(float(every[3]["mean"]) - float(every[0]["mean"]))
    last = [row for row in read_csv(Path("b/fans.csv")) if row["chart"] == "need"][-1]
    assert float(last["upper"]) == pytest.approx(float(alone[0]["upper"]))


def test_every_analysis_that_can_run_is_drawn(ltc):
    ltc.ok("uncertainty spain --out a --draws 3")
    drawn = {row["analysis"] for row in read_csv(Path("a/intervals.csv"))}
    assert drawn >= {"life_table", "sullivan", "lifetime_cost", "cost_distribution"}


def test_faults_are_refused(ltc):
    assert "number of draws" in ltc.refused("uncertainty p.ltc --out a --draws 0")
    assert "no intervals" in ltc.refused("uncertainty australia-admissions --out a")
