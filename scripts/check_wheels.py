"""Check that every pin in constraints.txt has a wheel for Windows and for Apple silicon.

It asks the package index that pip is set to use, so it needs a network.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

PINS = Path(__file__).resolve().parents[1] / "constraints.txt"
SYSTEMS = {"64-bit Windows": "win_amd64", "macOS 13 on arm64": "macosx_13_0_arm64"}


def main(python_versions: list[str]) -> int:
    # Markers are dropped, since pip would judge them by this machine.
    lines = (line.partition(";")[0].strip() for line in PINS.read_text("utf-8").splitlines())
    pins, failures = [line for line in lines if line and not line.startswith("#")], 0
    for version in python_versions or ["3.11"]:
        for system, tag in SYSTEMS.items():
            with tempfile.TemporaryDirectory() as folder:
                command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
                command += ["--only-binary=:all:", "--platform", tag, "--python-version", version]
                subprocess.run([*command, "--dest", folder, *pins], check=False)
                found = len(list(Path(folder).glob("*.whl")))
            print(f"{system}, Python {version}: wheels for {found} of {len(pins)} pins")
            failures += found < len(pins)
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
