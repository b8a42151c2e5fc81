from ltc_desktop.importing.decisions import DecisionForm
from ltc_engine.importing.reading import Decision, Option


def test_a_typed_answer_counts_without_enter(qtbot):
    form, answers = DecisionForm(), []
    qtbot.addWidget(form)
    form.answered.connect(lambda *answer: answers.append(answer))
    options = (Option("2020", "2020"),)
    form.show_decisions([Decision("year", "Year", options, "2020", "", is_free=True)])
    with qtbot.waitActive(form):
        form.show()
        form.activateWindow()
    box = form.boxes["year"]
    box.setFocus()
    box.lineEdit().selectAll()
    qtbot.keyClicks(box, "2025")
    box.clearFocus()
    assert answers == [("year", "2025")]
