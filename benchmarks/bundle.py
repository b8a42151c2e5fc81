"""The built application's start and size. Run `python dev.py build` first.

    python benchmarks/bundle.py [BUNDLE]

Each time runs from just before the process is made until the painting has finished. The files are
in the system's cache by then, so a first start after switching on is slower.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

STARTS = 9
TARGET_SECONDS = {"window": 1.5, "chart": 3}
ON_MACOS = sys.platform == "darwin"
BUILT = Path(__file__).resolve().parents[1] / "dist" / f"LTC Desktop{'.app' * ON_MACOS}"


def start(program):
    with tempfile.TemporaryDirectory() as folder:
        began = time.time()
        environment = {**os.environ, "LTC_TIME_START": folder}
        subprocess.run([program, "australia"], env=environment, check=True, timeout=60)
        readings = json.loads((Path(folder) / "timings.json").read_text(encoding="utf-8"))
    return readings | {name: readings[name] - began for name in TARGET_SECONDS}


if __name__ == "__main__":
    bundle = Path(sys.argv[1]).resolve() if sys.argv[1:] else BUILT
    program = bundle / ("Contents/MacOS" if ON_MACOS else "") / "ltc-desktop"
    starts = [start(program) for _ in range(STARTS)]
    for name, target in TARGET_SECONDS.items():
        times = [each[name] for each in starts]
        cpu = statistics.median(each[f"{name}_cpu"] for each in starts)
        print(
            f"To the {name}: median {statistics.median(times):.2f} s of {STARTS} starts "
            f"({min(times):.2f} to {max(times):.2f}), CPU {cpu:.2f} s; target {target} s"
        )
    sizes = [path.lstat().st_size for path in bundle.rglob("*") if not path.is_dir()]
    print(f"Unpacked: {sum(sizes) / 1e6:.0f} MB in {len(sizes)} files; target under 300 MB")
