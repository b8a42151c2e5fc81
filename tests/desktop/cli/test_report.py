import os
import subprocess
import sys

import pytest
from pypdf import PdfReader


def test_a_report_needs_no_display(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    target = tmp_path / "r.pdf"
    flags = "--paper letter --author Office --section findings --scenario 1999"
    command = [sys.executable, "-m", "ltc_desktop.cli", "report", "spain", target, *flags.split()]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    page = PdfReader(target).pages[0]
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (612, 792)
    text = " ".join("".join(each.extract_text() for each in PdfReader(target).pages).split())
    assert "Office · " in text
    assert "scenario “1999”" in text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("r.txt", ".pdf, .docx or .xlsx"),
        ("r.xlsx --section summary", "findings, comparison"),
        ("r.xlsx --scenario Z", "no scenario “Z”"),
        ("r.xlsx --section admission_risk", "nothing to report"),
        ("absent/r.xlsx", "no such file or folder"),
    ],
)
def test_a_refused_report_names_the_cause(ltc, arguments, cause):
    assert cause in ltc.refused(f"report p.ltc {arguments}")
