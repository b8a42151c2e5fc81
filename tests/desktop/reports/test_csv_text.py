import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from ltc_desktop.reports.csv_text import csv_text
from ltc_engine.importing.formula_guard import unguarded


def test_only_text_gets_an_apostrophe():
    text = csv_text(["=a", "b", "c", "d"], [["-1", -1.5, None, "85+"]])
    assert text == "'=a,b,c,d\r\n'-1,-1.5,,85+\r\n"


@given(st.text("=+-@\t\r\n'\",a"), st.floats(allow_nan=False))
def test_cells_come_back_unchanged_and_are_never_formulas(text, number):
    _, row = csv.reader(io.StringIO(csv_text(["a", "b"], [[text, number]]), newline=""))
    assert not row[0].startswith(tuple("=+-@\t\r"))
    assert (unguarded(row[0]), float(row[1])) == (text, number)
