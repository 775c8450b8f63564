import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

# The first example of a property test may wait for the compiler, so none has a deadline.
_UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **_UNTIMED)
settings.register_profile("long", max_examples=5000, **_UNTIMED)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def data():
    """The folder of real public files, which is not part of the repository."""
    folder = os.environ.get("BATTEN_TEST_DATA")
    if not folder:
        pytest.skip("BATTEN_TEST_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture
def rng():
    return np.random.default_rng(2012)
