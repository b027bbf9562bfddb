import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.servers import orgplan_up

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)  # Importing every solver, and Hypothesis, make objects by the million.

settings.register_profile(
    "quick", max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def everything(tmp_path_factory):
    """One `orgplan up` for all the tests that leave it as they found it."""
    with orgplan_up(tmp_path_factory.mktemp("data")) as up:
        yield up


def pytest_collection_modifyitems(items):
    """The few long tests go first, so that parallel workers end together."""
    items.sort(key=lambda item: item.path.parent.name not in ("system", "deploy"))
