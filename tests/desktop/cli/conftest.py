from pathlib import Path

import pytest

from ltc_desktop.cli.main import main


class Shell:
    """Runs `ltc` in a folder of its own, where p.ltc is a copy of the australia example."""

    def __init__(self, capsys):
        self._capsys = capsys

    def ok(self, command):
        status = main(command.split())
        captured = self._capsys.readouterr()
        assert status == 0, captured.err
        return captured

    def refused(self, command):
        """The one-line message of a command that exits 2 and changes no file."""
        before = self._files()
        assert main(command.split()) == 2
        out, err = self._capsys.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        assert self._files() == before
        return err

    def rows(self, table):
        return self.ok(f"export p.ltc {table}").out.splitlines()[1:]

    def _files(self):
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def ltc(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell = Shell(capsys)
    shell.ok("new p.ltc --example australia")
    return shell
