import pytest

from ltc_engine.project.reading import open_example


def applies_as_one_undo_step(user, dialog):
    before = user.document.project
    dialog.apply_button.click()
    after = user.document.assumptions()
    user.settle()
    assert user.window.calculator.outcome(user.document.current, "expectancy").result
    assert user.document.project != before
    user.document.undo_stack.undo()
    assert user.document.project == before
    return after


def test_matrices_from_waves(start, tmp_path):
    moves = [
        ("healthy", "healthy"),
        ("healthy", "disabled"),
        ("healthy", "dead"),
        ("disabled", "dead"),
        ("disabled", "disabled"),
    ]
    lines = [f"{i},{2010 + 2 * k},{70 + 2 * k},{m[k]}" for i, m in enumerate(moves) for k in (0, 1)]
    path = tmp_path / "waves.csv"
    path.write_text("\n".join(["id,year,age,state", *lines]), encoding="utf-8")
    user = start(open_example("usa-hrs"))
    dialog = user.window.estimators.dialog("matrices")
    dialog.source.open(path)
    dialog.run_button.click()
    assert "wider age bands" in dialog.message.text()
    assert not dialog.apply_button.isEnabled()
    dialog.bands.setText("65")
    dialog.run_button.click()
    after = applies_as_one_undo_step(user, dialog)
    assert after.table("transitions").rows["all", "65+", "disabled", "dead"] == (0.5, 2)
    assert after.settings["transitions.step_years"] == 2


@pytest.mark.parametrize(
    ("example", "table"), [("usa-hrs", "intensities"), ("china", "transitions")]
)
def test_stays_from_the_sample(start, example, table):
    user = start(open_example(example))
    dialog = user.window.estimators.dialog("stays")
    dialog.source.sample_button.click()
    dialog.run_button.click()
    # The sample is drawn with a mean of 0.45 x 3 + 0.55 x 40 months.
    assert dialog.estimate.result.headline("mixture_mean").value == pytest.approx(23.35, rel=0.1)
    assert applies_as_one_undo_step(user, dialog).sources[table].standing == "illustrative"
