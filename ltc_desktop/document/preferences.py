"""What the application remembers between runs: recent files, the look, survey rules."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

_MOST_RECENT = 8


def usual_folder() -> Path:
    """Local to the machine, so that recovery files do not travel with a roaming profile."""
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(location))


class Preferences:
    def __init__(self, folder: Path) -> None:
        self.recovery_folder = folder / "recovery"
        self._store = QSettings(str(folder / "preferences.ini"), QSettings.Format.IniFormat)

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in self.text("recent").splitlines()]

    def note_recent(self, path: Path, is_usable: bool = True) -> None:
        paths = [path] * is_usable + [known for known in self.recent if known != path]
        self.put("recent", "\n".join(map(str, paths[:_MOST_RECENT])))

    def text(self, name: str, default: str = "") -> str:
        return str(self._store.value(name, default))

    def state(self, name: str) -> QByteArray:
        value = self._store.value(name)
        return value if isinstance(value, QByteArray) else QByteArray()

    def put(self, name: str, value: str | QByteArray) -> None:
        self._store.setValue(name, value)
        self._store.sync()
