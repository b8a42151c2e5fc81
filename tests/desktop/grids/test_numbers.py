import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale

from ltc_desktop.grids.numbers import exact, read_number, shown
from ltc_engine.notes import InputError


@pytest.fixture(autouse=True)
def restore_locale():
    before = QLocale()
    yield
    QLocale.setDefault(before)


@pytest.mark.parametrize(
    ("locale", "text", "value"),
    [
        ("en_GB", "5%", 0.05),
        ("en_GB", "0.07%", 0.0007),
        ("en_GB", "1,234.5", 1234.5),
        ("en_GB", " £1,902,883 ", 1902883),
        ("en_GB", "\u22121.5E-3", -0.0015),
        ("en_GB", ".5", 0.5),
        ("en_IN", "12,34,567", 1234567),
        ("de_DE", "0,5", 0.5),
        ("de_DE", "1.234,5", 1234.5),
        ("de_DE", "1.234", 1234),
        ("fr_FR", "1 234,5 %", 12.345),
        ("de_CH", "1'234.5", 1234.5),
    ],
)
def test_numbers_are_read_as_the_locale_means_them(locale, text, value):
    QLocale.setDefault(QLocale(locale))
    assert read_number(text) == value


@pytest.mark.parametrize(
    ("locale", "text"),
    [
        *(("en_GB", text) for text in ("0,5", "0,123", "1,23", "nan", "1e999", "=1+1", "-", "%")),
        *(("de_DE", text) for text in ("0.5", "0.123", "1,234.5")),
    ],
)
def test_another_locales_spelling_is_refused_not_guessed(locale, text):
    QLocale.setDefault(QLocale(locale))
    with pytest.raises(InputError, match="not a number"):
        read_number(text)


@given(
    st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300),
    st.sampled_from(["en_US", "de_DE", "fr_FR"]),
    st.booleans(),
)
def test_the_edit_text_loses_nothing(value, locale, percent):
    QLocale.setDefault(QLocale(locale))
    assert read_number(exact(value, percent)) == value


def test_a_small_value_is_never_shown_as_zero():
    QLocale.setDefault(QLocale("en_GB"))
    assert shown(0.00004, decimals=2) == "0.00004"
