"""Starting the application. It makes its own QApplication, so most tests need a process."""

import os
import subprocess
import sys
import textwrap

import pytest

from ltc_desktop import launch
from ltc_engine.project.writing import project_bytes


def run(folder, script):
    home = {name: str(folder / "home") for name in ("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME")}
    return subprocess.run(
        [sys.executable, "-c", textwrap.dedent(script)],
        cwd=folder,
        env={**os.environ, **home},
        capture_output=True,
        timeout=100,
        check=False,
    )


def self_test(folder, script):
    """`script` defines `checks`. There is no console, as in a windowed program on Windows."""
    before = """
        import sys, threading, time
        from PySide6.QtCore import QTimer
        from ltc_desktop import launch
        from ltc_desktop.self_test import projects, runner
        sys.stdout = sys.stderr = None
        """
    after = """
        runner.checks = checks.items
        sys.exit(launch.main(["--self-test", "résultats"]))
        """
    done = run(folder, "".join(map(textwrap.dedent, (before, script, after))))
    return done.returncode, (folder / "résultats" / "self-test.log").read_text(encoding="utf-8")


def test_a_sound_self_test_passes_and_leaves_the_users_folders_alone(tmp_path):
    status, log = self_test(tmp_path, "checks = {'Save': projects.save_and_reopen}")
    assert (status, log.splitlines()[-1]) == (0, "PASSED"), log
    assert not [p for p in tmp_path.glob("home/**/*") if p.is_file() and ".cache" not in p.parts]


def test_the_self_test_reports_each_kind_of_fault_and_goes_on(tmp_path):
    status, log = self_test(
        tmp_path,
        """
        from ltc_desktop.dialogs.messages import warn
        from ltc_desktop.document import calculator
        from ltc_desktop.self_test import estimates

        def broken_analysis(robot):
            calculator.ANALYSES = {
                name: type("Broken", (), {"title": name, "run": None})
                for name in calculator.ANALYSES
            }
            projects.open_example("australia-admissions", robot)

        def missing_library(robot):
            sys.modules["pyreadstat"] = None
            estimates.fit_panel(robot)

        def thread(robot):
            worker = threading.Thread(target=lambda: [][0])
            worker.start()
            worker.join()

        checks = {
            "Slot": lambda robot: QTimer.singleShot(0, lambda: 1 / 0),
            "Dialog": lambda robot: warn(robot.window, "Surprise"),
            "Thread": thread,
            "Library": missing_library,
            "Analysis": broken_analysis,
            "Sound": projects.show_window,
        }
        """,
    )
    assert (status, log.splitlines()[-1]) == (1, "FAILED: 5 of the checks."), log
    for cause in ("ZeroDivisionError", "Surprise", "IndexError", "pyreadstat", "gave no result"):
        assert cause in log


def test_a_hung_self_test_ends_and_says_where(tmp_path):
    status, log = self_test(
        tmp_path,
        """
        def hang(robot):
            time.sleep(1000)

        checks = {"Hurry": lambda _: setattr(runner, "STUCK_SECONDS", 0.5), "Hang": hang}
        """,
    )
    assert status == 1
    assert "in hang" in log


def test_a_file_from_the_finder_opens_once_no_dialog_is_in_the_way(tmp_path, australia):
    (tmp_path / "prévision.ltc").write_bytes(project_bytes(australia))
    done = run(
        tmp_path,
        """
        import sys
        from pathlib import Path
        from PySide6.QtCore import QTimer
        from PySide6.QtGui import QFileOpenEvent
        from PySide6.QtWidgets import QApplication, QDialog
        from ltc_desktop import launch

        def double_click(window, _source):
            dialog, application = QDialog(window), QApplication.instance()
            for name in ("an argument", "prévision.ltc"):
                QTimer.singleShot(
                    0, lambda n=name: application.sendEvent(application, QFileOpenEvent(n))
                )
            QTimer.singleShot(300, dialog.reject)
            dialog.exec()
            print(window.has_project, not window.windowIcon().pixmap(32).isNull())
            window.files.recent_changed.connect(lambda: finish(window))

        def finish(window):
            print(window.has_project, window.files.name == "prévision")
            QTimer.singleShot(0, window.close)

        sys.argv.append("an argument")
        launch.usual_folder, launch.open_at_start = Path.cwd, double_click
        sys.exit(launch.main([]))
        """,
    )
    assert done.stdout.split() == [b"False", b"True", b"True", b"True"], done.stderr
    assert done.returncode == 0


@pytest.mark.parametrize(
    ("argument", "status", "words"), [("--help", 0, "--self-test DIR"), ("--odd", 2, "--odd")]
)
def test_with_no_console_help_and_errors_are_shown(qapp, monkeypatch, argument, status, words):
    shown = []
    monkeypatch.setattr(launch, "inform", lambda _parent, text: shown.append(text))
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit) as stop:
        launch.main([argument])
    assert stop.value.code == status
    assert words in shown[0]
