from ltc_engine.analyses.catalogue import ANALYSES
from ltc_engine.assumptions.inputs import Inputs
from ltc_engine.project.edits import set_cells

LOW, MEDIUM = "A Low improvement", "B Medium improvement"


def edit(document, scenario, qx):
    cells = {(("male", "80"), "qx"): qx}
    document.apply("Edit", set_cells(document.project, scenario, "mortality", cells))


def test_an_edit_recalculates_only_the_scenarios_that_it_reaches(qtbot, document, calculator):
    with qtbot.waitSignal(calculator.ready):
        calculator.show([(LOW, "projection"), (MEDIUM, "projection")])
    untouched = calculator.outcome(MEDIUM, "projection")
    with qtbot.waitSignal(calculator.ready):
        edit(document, LOW, 0.5)
        assert calculator.outcome(LOW, "projection") is None
    assert calculator.outcome(MEDIUM, "projection") is untouched


def test_the_latest_edit_wins(qtbot, qapp, document, calculator):
    calculator.show([(name, "projection") for name in document.project.names])
    for step in range(1, 10):
        edit(document, document.current, step / 10)
        qapp.processEvents()
    qtbot.waitUntil(lambda: calculator.is_ready)
    direct = ANALYSES["projection"].run(Inputs(document.assumptions(LOW)))
    shown = calculator.outcome(LOW, "projection").result
    assert shown.headline("needing_care").value == direct.headline("needing_care").value
