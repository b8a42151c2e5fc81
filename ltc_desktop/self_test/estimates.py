"""Checks of the estimators and studies, which load their own modules and libraries."""

import math
from importlib.resources import files
from pathlib import Path

from ltc_desktop.dialogs.guided import GuidedDialog
from ltc_desktop.self_test.projects import BLANK, USUAL_EXAMPLE
from ltc_desktop.self_test.robot import Robot, require
from ltc_engine.project.reading import open_example

PANEL_RATES = {
    ("independent", "dependent"): 0.2,
    ("independent", "dead"): 0.1,
    ("dependent", "independent"): 0.15,
    ("dependent", "dead"): 0.3,
}
"""The yearly rates from which samples/panel.dta was simulated."""

_SAMPLING_ERROR = 0.25
"""In a log rate: about three standard errors, for the rarest move's 200 or so cases."""
_DRAWS = 100


def open_estimator(name: str, robot: Robot) -> None:
    robot.load(open_example("usa" if name == "calibration" else USUAL_EXAMPLE))
    robot.answer(lambda: robot.window.estimators.run(name), GuidedDialog, GuidedDialog.reject)


def fit_panel(robot: Robot) -> None:
    from ltc_desktop.estimation.intensities import IntensitiesDialog

    def fit(dialog: IntensitiesDialog) -> None:
        dialog.source.open(Path(str(files("ltc_resources") / "samples" / "panel.dta")))
        require(dialog.survey.records, dialog.message.text())
        _calculate(dialog)
        dialog.apply_button.click()

    robot.load(BLANK)
    robot.answer(lambda: robot.window.estimators.run("intensities"), IntensitiesDialog, fit)
    fitted = robot.window.document.assumptions().table("intensities")
    for move, rate in PANEL_RATES.items():
        log_rate = fitted.get(move, "intercept")
        is_close = log_rate is not None and abs(log_rate - math.log(rate)) < _SAMPLING_ERROR
        require(is_close, f"A log rate of {math.log(rate):.3f} was fitted as {log_rate}.")


def fit_stays(robot: Robot) -> None:
    """This fit needs scipy."""
    from ltc_desktop.estimation.stays import StaysDialog

    def fit(dialog: StaysDialog) -> None:
        dialog.source.sample_button.click()
        _calculate(dialog)
        dialog.reject()

    robot.load(open_example("usa-hrs"))
    robot.answer(lambda: robot.window.estimators.run("stays"), StaysDialog, fit)


def open_study(name: str, robot: Robot) -> None:
    robot.load(open_example(USUAL_EXAMPLE))
    study = robot.window.studies.open(name)
    robot.wait_for("the study's window", study.windowHandle().isExposed)
    study.close()


def draw(robot: Robot) -> None:
    from ltc_desktop.studies.uncertainty import UncertaintyWindow

    robot.load(open_example(USUAL_EXAMPLE))
    study = robot.window.studies.open("uncertainty")
    assert isinstance(study, UncertaintyWindow)
    study.draws.setValue(_DRAWS)
    _calculate(study)
    robot.pause()
    study.close()


def _calculate(dialog: GuidedDialog) -> None:
    dialog.run_button.click()
    require(dialog.is_fresh, f"There is no result: {dialog.message.text()}")
    require(dialog.explorer.chart_view.figure, "The result has no chart.")
