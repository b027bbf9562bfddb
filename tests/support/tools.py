"""Programs that some tests need and that no Python package brings."""

import os
import shutil
import sys
from pathlib import Path

import pytest

BIN = Path(sys.executable).parent


def program(*names, also=()):
    """The first of these on PATH, or else of `also`. Without one the test is skipped; in CI it fails."""
    if not (found := next(filter(None, map(shutil.which, [*names, *also])), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {' or '.join(names)} on PATH")
    return found
