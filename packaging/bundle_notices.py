"""THIRD-PARTY-NOTICES.txt, made from the files that are really in the bundle."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from bundle_contents import Entry

Notice = tuple[str, str]
"""A title and its text."""

_TEXTS = Path(__file__).resolve().parent / "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_COMMON_LICENCE = re.compile(r"/usr/share/common-licenses/([\w.-]*\w)")
_RULE = "=" * 79

# What a wheel holds without saying so in a licence file -> the texts in licences/ that say it.
_SUPPLEMENTS = {
    "pyside6-essentials": ("Qt", "LGPL-3", "GPL-3", "Qt-third-party"),
    "shiboken6": ("Shiboken",),
    "qtawesome": ("icon-fonts", "OFL-1.1", "Apache-2.0"),
    "numpy": ("LGPL-2.1",),
}


def notices(entries: Iterable[Entry], own_folders: Iterable[Path]) -> str:
    """Stops the build if the licence of a file from any other folder cannot be found."""
    sources = {
        Path(source).resolve()
        for _, source, kind in entries
        if kind != "SYMLINK" and source and Path(source).is_file()
    }
    packages, others = _by_package(sources)
    python = Path(sys.base_prefix).resolve()
    own = {folder.resolve() for folder in own_folders}
    libraries = {path for path in others if own.isdisjoint(path.parents)}
    system = {path for path in libraries if not _is_pythons(path, python)}
    found = [_python(), *map(_package, packages), *_system(system)]
    heading = "LTC Desktop includes this software by others, each under its own licence.\n\n"
    contents = "".join(f"  {title}\n" for title, _ in found)
    texts = (f"\n{_RULE}\n{title}\n{_RULE}\n\n{text.strip()}\n" for title, text in found)
    return heading + contents + "".join(texts)


def _by_package(sources: set[Path]) -> tuple[list[metadata.Distribution], set[Path]]:
    """The installed packages that own any of the files, and the files that none owns."""
    packages, others = {}, set(sources)
    for package in metadata.distributions():
        folder = Path(str(package.locate_file(""))).resolve()
        owned = {folder / file for file in package.files or ()}
        if owned & sources and _key(package) != "ltc-desktop":
            packages[_key(package)] = package
            others -= owned
    return [packages[name] for name in sorted(packages)], others


def _is_pythons(path: Path, python: Path) -> bool:
    if sys.platform != "linux":
        return path.is_relative_to(python)
    # Here Python's prefix may be /usr, which holds every other library too.
    library = Path(sysconfig.get_path("stdlib")).resolve()
    return path.is_relative_to(library) or path.name.startswith("libpython")


def _python() -> Notice:
    # Windows keeps the file at the top, with the notices of the libraries that Python ships.
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    for path in (folder / "LICENSE.txt" for folder in folders):
        if path.is_file():
            texts = [_read(path), _read(_TEXTS / "Python-third-party.txt")]
            return f"Python {platform.python_version()}", "\n\n".join(texts)
    raise SystemExit("This Python has no LICENSE.txt, which the bundle must include.")


def _package(package: metadata.Distribution) -> Notice:
    own = [
        file
        for file in package.files or ()
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
    ]
    texts = [f"--- {'/'.join(file.parts[1:])}\n\n{_read(Path(file.locate()))}" for file in own]
    for name in _SUPPLEMENTS.get(_key(package), ()):
        text = _read(_TEXTS / f"{name}.txt").replace("{version}", package.version)
        texts.append(f"--- {name}\n\n{text}")
    if not texts:
        raise SystemExit(f"{package.name} has no licence file. Add one in packaging/licences.")
    return f"{package.name} {package.version}", "\n\n".join(texts)


def _system(libraries: set[Path]) -> Iterator[Notice]:
    """The libraries copied from the machine that made the bundle."""
    if not libraries:
        return
    if sys.platform == "linux":
        yield from _debian(libraries)
        return
    names = "\n".join(sorted(f"  {path.name}" for path in libraries))
    print(f"Check that these system libraries may be redistributed:\n{names}", file=sys.stderr)
    yield "System libraries", f"These are distributed under their makers' terms:\n\n{names}"


def _debian(libraries: set[Path]) -> Iterator[Notice]:
    if not shutil.which("dpkg-query"):
        raise SystemExit("Build on Debian or Ubuntu: the system libraries' notices come from dpkg.")
    patterns = {f"*/{path.parent.name}/{path.name}": path for path in sorted(libraries)}
    owners = {}
    for line in _dpkg("--search", *patterns).splitlines():
        package, _, path = line.rpartition(": ")
        if " " not in package:
            owners[Path(path).resolve()] = package
    if unknown := sorted(libraries - set(owners)):
        raise SystemExit(f"No licence is known for {', '.join(map(str, unknown))}.")
    system, cited = platform.freedesktop_os_release()["PRETTY_NAME"], set()
    for package in sorted({owners[path] for path in libraries}):
        name = package.partition(":")[0]
        source = _dpkg("--show", "--showformat=${source:Package}=${source:Version}", package)
        text = _read(Path("/usr/share/doc") / name / "copyright")
        cited.update(_COMMON_LICENCE.findall(text))
        yield name, f"From {system}, where `apt-get source {source}` gives its source.\n\n{text}"
    for path in sorted({(Path("/usr/share/common-licenses") / name).resolve() for name in cited}):
        if path.is_file():
            yield f"{path.name}, which the system libraries' notices cite", _read(path)


def _dpkg(*arguments: str) -> str:
    command, plain = ["dpkg-query", *arguments], {**os.environ, "LC_ALL": "C"}
    return subprocess.run(command, capture_output=True, text=True, env=plain, check=False).stdout


def _key(package: metadata.Distribution) -> str:
    return package.name.lower().replace("_", "-")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
