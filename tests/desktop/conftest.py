import gc

import pytest

from ltc_desktop.document.calculator import Calculator
from ltc_desktop.document.document import Document
from ltc_desktop.theme import LIGHT, apply_theme


@pytest.fixture(autouse=True)
def collect_on_the_main_thread():
    """As in the application: a collection on a worker thread would destroy widgets there."""
    gc.disable()
    yield
    gc.collect(1)
    gc.enable()


@pytest.fixture
def document(qapp, australia):
    apply_theme(LIGHT)
    return Document(australia)


@pytest.fixture
def calculator(document):
    calculator = Calculator(document)
    yield calculator
    calculator.shut_down()
