"""The standalone application, for Windows, macOS and Linux. Run it with `python dev.py build`."""

import os
import shutil
import sys
from pathlib import Path

ROOT, WORK = Path(SPECPATH), Path(workpath)
sys.path[:0] = [str(ROOT / "packaging"), str(ROOT / "engine")]

import bundle_contents as contents
import bundle_identity as identity
import bundle_notices as notices

ICONS = ROOT / "resources" / "icons"
ON_MACOS, ON_WINDOWS = sys.platform == "darwin", sys.platform == "win32"
PROGRAMS = ("ltc-desktop", "ltc")

found = Analysis(
    [str(ROOT / "packaging" / f"{name}.py") for name in PROGRAMS],
    pathex=[str(ROOT), str(ROOT / "engine"), str(contents.stage_data_packages(ROOT, WORK))],
    hiddenimports=contents.hidden_imports(ROOT),
    datas=contents.data_files(ROOT),
    excludes=contents.LEFT_OUT,
)
libraries = contents.trimmed([*found.binaries, *found.datas])
contents.refuse_gpl(libraries)
notices_file = WORK / "THIRD-PARTY-NOTICES.txt"
notices_file.write_text(
    notices.notices([*found.pure, *found.scripts, *libraries], (ROOT, WORK)), encoding="utf-8"
)
modules = PYZ(found.pure)


def program(name, console):
    return EXE(
        modules,
        [script for script in found.scripts if script[0] == name or script[0] not in PROGRAMS],
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ICONS / "ltc.ico") if ON_WINDOWS else None,
        version=identity.windows_version(name) if ON_WINDOWS else None,
        codesign_identity=os.environ.get("LTC_CODESIGN_IDENTITY") or None,
        upx=False,
    )


# A folder, not one file: it starts faster, and Qt's libraries can be replaced.
# The windowed program comes last, since a macOS bundle takes its settings from the last.
folder = COLLECT(
    program("ltc", console=True),
    program("ltc-desktop", console=False),
    libraries,
    name=identity.NAME,
    upx=False,
)
if ON_MACOS:
    # A signed bundle may hold only code beside its programs, so the notices go in Resources.
    BUNDLE(
        folder,
        [(notices_file.name, str(notices_file), "DATA")],
        name=f"{identity.NAME}.app",
        icon=str(ICONS / "ltc.icns"),
        bundle_identifier=identity.IDENTIFIER,
        version=identity.VERSION,
        info_plist=identity.INFO_PLIST,
    )
    shutil.rmtree(folder.name)
else:
    shutil.copy(notices_file, folder.name)
    contents.strip_debugging(Path(folder.name))
