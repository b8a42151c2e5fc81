"""The `australia` report in each format, from starting `ltc report` to its exit."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".pdf", ".docx", ".xlsx"):
            target, seconds = Path(folder) / f"report{suffix}", []
            command = [sys.executable, "-m", "ltc_desktop.cli", "report", "australia", str(target)]
            for _ in range(RUNS):
                start = time.perf_counter()
                subprocess.run(command, check=True, capture_output=True)
                seconds.append(time.perf_counter() - start)
            size = target.stat().st_size / 1e6
            print(f"{suffix}: median {statistics.median(seconds):.2f} s, {size:.1f} MB")


if __name__ == "__main__":
    main()
