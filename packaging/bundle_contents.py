"""What goes into the bundle beyond what PyInstaller finds, and what is taken out."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path, PurePath

Entry = tuple[str, str, str]
"""PyInstaller's record of a file: its place in the bundle, its source, and its kind."""

DATA_PACKAGES = {"ltc_resources": "resources", "ltc_manual": "docs"}

LEFT_OUT = [
    # Only notebooks use these.
    "ltc_engine.notebook",
    "pandas",
    # Under the GPL.
    "readline",
    # Other libraries can use these, but not in any way that the application asks of them.
    *("IPython", "matplotlib", "PIL", "tkinter", "curses", "sqlite3", "ssl", "_ssl"),
    *("openpyxl", "psutil", "pygments", "rich", "click", "lxml.html", "lxml.isoschematron"),
    *("hypothesis", "mypy", "pytest", "_pytest", "setuptools", "pkg_resources", "distutils"),
    *(f"scipy.{name}" for name in ("stats", "integrate", "interpolate", "ndimage", "signal", "io")),
    *("pyqtgraph.examples", "pyqtgraph.opengl"),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Test", "UiTools", "Qml", "Quick")),
]

# Qt's plugins, by folder. A plugin that is not matched here is left out.
_PLUGINS = {
    "iconengines": "svg",
    "imageformats": "svg|ico|icns",
    "platforminputcontexts": "compose|ibus",
    "platforms": "windows|cocoa|xcb|wayland|offscreen",
    "platformthemes": "xdgdesktopportal",
    "styles": "",
    "wayland-decoration-client": "",
    "wayland-shell-integration": "xdg-shell",
}
# The application is in English and draws without OpenGL.
_UNUSED = re.compile(r"PySide6/(Qt/)?translations/|opengl32sw\.dll|^pyqtgraph/icons/peegee/")
_LGPL_QT_MODULES = {
    *("Core", "DBus", "Gui", "Network", "OpenGL", "OpenGLWidgets", "Svg", "SvgWidgets"),
    *("PrintSupport", "Qml", "WaylandClient", "Widgets", "XcbQpa"),
}


def stage_data_packages(root: Path, work: Path) -> Path:
    """A folder where PyInstaller can find the packages that pyproject.toml renames."""
    staged = work / "staged"
    for package, folder in DATA_PACKAGES.items():
        (staged / package).mkdir(parents=True, exist_ok=True)
        shutil.copy(root / folder / "__init__.py", staged / package)
    return staged


def hidden_imports(root: Path) -> list[str]:
    """The menus import their dialogs by name, and pyreadstat imports from compiled code."""
    from PyInstaller.utils.hooks import collect_submodules

    dialogs = [
        f"ltc_desktop.{menu}.{path.stem}"
        for menu in ("estimation", "studies")
        for path in sorted((root / "ltc_desktop" / menu).glob("[!_]*.py"))
    ]
    return [*DATA_PACKAGES, *dialogs, *collect_submodules("pyreadstat"), "narwhals.stable.v2"]


def data_files(root: Path) -> list[tuple[str, str]]:
    """Each file, and its folder in the bundle."""
    own = [
        (str(path), str(package / path.parent.relative_to(root / folder)))
        for package, folder in DATA_PACKAGES.items()
        for path in sorted((root / folder).rglob("[!.]*"))
        if path.is_file() and path.suffix not in (".py", ".pyc")
    ]
    # python-docx opens its templates as docx/parts/../templates, so that folder must exist.
    parts = find_spec("docx.parts")
    assert parts is not None
    return [*own, (str(parts.origin), "docx/parts")]


def linked_names(source: str) -> Iterable[str]:
    from PyInstaller.depend.bindepend import get_imports

    return (name for name, _ in get_imports(source))


def trimmed(
    entries: list[Entry], links: Callable[[str], Iterable[str]] = linked_names
) -> list[Entry]:
    """Without the unused files, and without the libraries that only those needed."""
    binaries = [entry for entry in entries if entry[2] in ("BINARY", "EXTENSION")]
    needs: dict[str, set[str]] = {}
    for place, source, _ in binaries:
        needs.setdefault(_name(place), set()).update(map(_name, links(source)))

    def reached(names: set[str]) -> set[str]:
        more = names.union(*(needs.get(name, ()) for name in names))
        return names if more == names else reached(more)

    suspect = reached({_name(place) for place, _, _ in binaries if _is_unused(place)})
    orphans = suspect - reached(set(needs) - suspect)

    def is_kept(place: str) -> bool:
        # On macOS a library is a folder, Name.framework, with files and links of its own.
        names = {_name(part).removesuffix(".framework") for part in PurePath(place).parts}
        return not _is_unused(place) and not names & orphans

    return [entry for entry in entries if is_kept(entry[0])]


def strip_debugging(folder: Path) -> None:
    """On Linux these carry 30 MB of it. Stripping breaks the libraries that wheels have patched."""
    if sys.platform == "linux":
        patterns = ("libpython*.so*", "python3*/lib-dynload/*.so", "pyreadstat/*.so")
        paths = [path for pattern in patterns for path in (folder / "_internal").glob(pattern)]
        subprocess.run(["strip", "--strip-debug", *paths], check=True)


def refuse_gpl(entries: list[Entry]) -> None:
    """Some of Qt's modules are under the GPL alone, so each must be known to be LGPL."""
    for place, _, kind in entries:
        name = PurePath(place).name
        module = re.match(r"(?:lib)?Qt6?([A-Z3]\w+)", name)
        is_unknown_qt = module and module[1] not in _LGPL_QT_MODULES
        is_gpl = re.match(r"(lib)?(readline|gdbm)", name)
        if kind in ("BINARY", "EXTENSION") and (is_unknown_qt or is_gpl):
            raise SystemExit(
                f"{place} may be under the GPL alone. Leave it out, or check its licence and "
                "list it, in packaging/bundle_contents.py."
            )


def _name(path: str) -> str:
    return os.path.normcase(PurePath(path).name)


def _is_unused(place: str) -> bool:
    path = PurePath(place)
    if path.parts[0] == "PySide6" and "plugins" in path.parts:
        wanted = _PLUGINS.get(path.parent.name)
        return wanted is None or not re.search(wanted, path.name)
    return bool(_UNUSED.search(path.as_posix()))
