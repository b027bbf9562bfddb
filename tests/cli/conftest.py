import subprocess

import pytest

from tests.support.servers import ORGPLAN, environment


@pytest.fixture
def orgplan(tmp_path):
    """Runs the real command in an empty folder."""

    def run(*words, stdin=None):
        command = [*ORGPLAN, *map(str, words)]
        return subprocess.run(
            command, cwd=tmp_path, env=environment(), input=stdin, capture_output=True, text=True
        )

    return run
