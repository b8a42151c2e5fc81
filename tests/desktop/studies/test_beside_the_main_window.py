from PySide6.QtWidgets import QLineEdit

from ltc_desktop.studies.commands import STUDIES


def test_a_study_opens_on_the_analysis_on_screen(user):
    user.window.bench.results.show_analysis("projected_cost")
    for name in STUDIES:
        window = user.window.studies.open(name)
        if name == "change_over_time":
            assert window.figure.value == "cost"
        else:
            assert window.analysis.value == "projected_cost"


def test_run_takes_in_the_cell_being_typed(user):
    window, view = user.window.studies.open("change_over_time"), user.editor.view
    user.go_to_cell("mortality", ("male", "80"))

    def type_and_run(text):
        view.edit(view.currentIndex())
        view.findChildren(QLineEdit)[-1].setText(text)
        window.calculate()

    type_and_run("0.5")
    assert user.value("mortality", ("male", "80"), "qx") == 0.5
    assert window.is_fresh
    user.document.undo_stack.undo()
    assert not window.explorer.isEnabled()
    type_and_run("half")
    assert not window.is_fresh
    assert "refused" in window.message.text()
