"""Time the panel fit, standard errors included, beside R's msm on the same records.

Run with `python benchmarks/panel_fit.py RECORDS.csv`, where the file has the columns id, years,
age, female and state (1 to 3, and 4 for dead). msm is skipped without Rscript, or with --no-msm.
Neither side's time includes reading the file. Peak memory is not available on Windows.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from ltc_engine.estimation.intensities.fit import fit_panel
from ltc_engine.estimation.intensities.model import PanelModel, every_move
from ltc_engine.estimation.panel import PanelColumns
from ltc_engine.estimation.record_files import chosen_sheet, read_records
from ltc_engine.estimation.records import Records
from ltc_engine.progress import unwatched

COPIES = 10
ADVANCING = PanelModel(
    PanelColumns("id", "years", "state", {"1": 0, "2": 1, "3": 2, "4": 3}, living=3),
    ("1", "2", "3", "4"),
    every_move(3),
    age="age",
    sex=("female", "1"),
)
HELD = replace(ADVANCING, hold_age=True)
# msm overflows on plain age, so it is given decades from 80.
MSM = """
library(msm)
panel <- transform(read.csv(commandArgs(TRUE)[1]), decades = (age - 80) / 10)
allowed <- rbind(1 - diag(4)[1:3, ], 0)
spent <- system.time(fit <- msm(state ~ years, subject = id, data = panel, qmatrix = allowed,
    gen.inits = TRUE, covariates = ~ decades + female, opt.method = "fisher"))
cat(sprintf("%.4f", c(spent[1] + spent[2], spent[3], fit$minus2loglik)))
"""


def read(path: Path) -> Records:
    return chosen_sheet(read_records(path, unwatched), None)


def show(title: str, cpu: float, wall: float, minus2loglik: float) -> float:
    print(f"{title:38}{cpu:8.2f} s CPU{wall:8.2f} s wall   -2 log L {minus2loglik:.4f}", flush=True)
    return cpu


def ours(title: str, records: Records, model: PanelModel, repeats: int) -> float:
    cpu, wall = [], []
    for _ in range(repeats):
        started = time.process_time(), time.perf_counter()
        fit = fit_panel(records, model, unwatched)
        fit.coefficients()
        cpu.append(time.process_time() - started[0])
        wall.append(time.perf_counter() - started[1])
        assert fit.converged
    return show(title, statistics.median(cpu), statistics.median(wall), fit.minus2loglik)


def msm(path: Path, folder: Path) -> float:
    script = folder / "fit.R"
    script.write_text(MSM, encoding="utf-8")
    done = subprocess.run(["Rscript", script, path], capture_output=True, text=True, check=True)
    return show("msm, Fisher scoring, age held", *map(float, done.stdout.split()[-3:]))


def copied(path: Path, folder: Path) -> Path:
    """Each person several times over. The first column says who."""
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    lines = [header, *(f"{copy + 10}{row}" for copy in range(COPIES) for row in rows)]
    (folder / "copies.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder / "copies.csv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path)
    parser.add_argument("--no-msm", action="store_true")
    options = parser.parse_args()
    records = read(options.records)
    with tempfile.TemporaryDirectory() as folder:
        held = ours("Age held", records, HELD, 5)
        advancing = ours("Age advancing (target 5 s)", records, ADVANCING, 3)
        many = read(copied(options.records, Path(folder)))
        for title, model, once in (("held", HELD, held), ("advancing", ADVANCING, advancing)):
            cpu = ours(f"{COPIES} times the people, age {title}", many, model, 1)
            print(f"  {cpu / once:.1f} times as long (target 12)")
        if sys.platform != "win32":
            import resource

            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
            print(f"Peak memory, reading included: {megabytes:,.0f} MB (target 2,000)")
        if shutil.which("Rscript") and not options.no_msm:
            print(f"  {msm(options.records, Path(folder)) / held:.0f} times ours (target 100)")


if __name__ == "__main__":
    main()
