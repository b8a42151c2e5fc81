import plistlib
import re
import subprocess
import sys
from pathlib import Path, PurePath

import numpy as np
import PySide6
import pytest
from PySide6.QtGui import QImageReader

import bundle_contents as contents
import bundle_identity as identity
from bundle_notices import notices
from ltc_desktop.estimation.commands import ESTIMATORS
from ltc_desktop.studies.commands import STUDIES

ROOT = Path(__file__).resolve().parents[1]


def binary(place):
    return (place, str(place), "BINARY")


def test_modules_that_are_imported_by_name_are_bundled():
    named = [f"ltc_desktop.estimation.{name}" for name in ESTIMATORS]
    named += [f"ltc_desktop.studies.{name}" for name in STUDIES]
    assert set(named) <= set(contents.hidden_imports(ROOT))


def test_the_engine_needs_no_part_of_scipy_that_is_left_out():
    sources = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("engine/**/*.py"))
    imports = re.findall(r"^ *((?:from|import) scipy.*)", sources, re.MULTILINE)
    block = f"import sys; sys.modules.update(dict.fromkeys({contents.LEFT_OUT}))"
    assert imports
    subprocess.run([sys.executable, "-c", "\n".join([block, *imports])], check=True)


def test_a_library_goes_only_if_nothing_that_stays_needs_it():
    frameworks = "PySide6/Qt/lib/{0}.framework/Versions/A/{0}".format
    links = {
        "PySide6/Qt/plugins/platforms/libqcocoa.dylib": ["@rpath/QtGui"],
        "PySide6/Qt/plugins/platforms/libqvnc.dylib": ["@rpath/QtGui", "@rpath/QtNetwork"],
        frameworks("QtGui"): ["libz.dylib"],
        frameworks("QtNetwork"): ["libz.dylib", "libkrb5.dylib"],
        "libz.dylib": [],
        "libkrb5.dylib": [],
    }
    beside = [
        ("PySide6/Qt/lib/QtNetwork.framework/Resources/Info.plist", "", "DATA"),
        ("QtNetwork", frameworks("QtNetwork"), "SYMLINK"),
    ]
    kept = contents.trimmed([*map(binary, links), *beside], links.get)
    assert [PurePath(each[0]).name for each in kept] == ["libqcocoa.dylib", "QtGui", "libz.dylib"]


@pytest.mark.parametrize(
    "name", ["libQt6Charts.so.6", "Qt6VirtualKeyboard.dll", "QtGraphs", "libreadline.so.8"]
)
def test_a_gpl_library_stops_the_build(name):
    contents.refuse_gpl([binary("Qt6Core.dll"), binary("QtWidgets.abi3.so")])
    with pytest.raises(SystemExit, match=name):
        contents.refuse_gpl([binary(name)])


def test_notices_cover_what_is_bundled_and_nothing_else():
    text = notices([(each.__name__, each.__file__, "PYMODULE") for each in (np, PySide6)], [])
    for words in ("PYTHON SOFTWARE FOUNDATION", "OpenBLAS", "GNU LESSER", "Replacing the lib"):
        assert words in text
    assert f"tag v{PySide6.__version__}" in text
    assert "XlsxWriter" not in text


def test_the_macos_bundle_claims_the_type_that_it_declares():
    plist = plistlib.loads(plistlib.dumps(identity.INFO_PLIST))
    (declared,), (opened,) = plist["UTExportedTypeDeclarations"], plist["CFBundleDocumentTypes"]
    assert opened["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["ltc"]


@pytest.mark.parametrize(("name", "sizes"), [("ltc.ico", {16, 256}), ("ltc.icns", {32, 1024})])
def test_icons_hold_small_and_large_sizes(qapp, name, sizes):
    reader, found = QImageReader(str(ROOT / "resources" / "icons" / name)), set()
    for at in range(reader.imageCount()):
        reader.jumpToImage(at)
        found.add(reader.read().width())
    assert sizes <= found
