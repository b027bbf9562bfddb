import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.servers import orgplan_up

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick", max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def everything(tmp_path_factory):
    """One `orgplan up` for all the tests that leave it as they found it."""
    with orgplan_up(tmp_path_factory.mktemp("data")) as up:
        yield up
