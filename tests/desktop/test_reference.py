from ltc_desktop.reference import PAGE, reference_page


def test_the_reference_page_is_current():
    stale = "run python -m ltc_desktop.reference"
    assert PAGE.read_text(encoding="utf-8") == reference_page(), stale
