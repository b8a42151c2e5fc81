import os
from pathlib import Path

import pytest
from hypothesis import settings

from ltc_engine.project.reading import open_example

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "outside"


@pytest.fixture(scope="session")
def outside():
    """Other people's files, which may not be copied into the project."""
    if not OUTSIDE.is_dir():
        pytest.skip("the reference files in ../shared/outside are not here")
    return OUTSIDE


@pytest.fixture(scope="session")
def australia():
    return open_example("australia")
