"""The project installed as users install it, and run from outside the checkout."""

import json
import os
import site
import subprocess
import sys

from tests.support.servers import ROOT, environment
from tests.support.tools import BIN


def run(*command, **settings):
    return subprocess.run(
        list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **settings
    ).stdout


def test_a_wheel_holds_every_file_and_solves_the_example(tmp_path):
    uv = {"env": os.environ | {"UV_NATIVE_TLS": "1"}, "cwd": tmp_path}
    run(
        BIN / "uv",
        "build",
        "--quiet",
        "--wheel",
        "--python",
        sys.executable,
        "--out-dir",
        tmp_path,
        ROOT,
        **uv,
    )
    (wheel,) = tmp_path.glob("*.whl")
    run(
        BIN / "uv",
        "pip",
        "install",
        "--quiet",
        "--python",
        sys.executable,
        "--no-deps",
        "--target",
        "installed",
        wheel,
        **uv,
    )
    for package in ROOT.glob("*/orgplan*/py.typed"):
        sources = (path for path in package.parent.rglob("*.*") if "__pycache__" not in path.parts)
        assert [
            path
            for path in sources
            if not (tmp_path / "installed" / path.relative_to(package.parents[1])).exists()
        ] == []

    # A bare interpreter, with our dependencies but not the checkout on its path.
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare")
    outside = {
        "cwd": tmp_path,
        "env": environment()
        | {"PYTHONPATH": os.pathsep.join([str(tmp_path / "installed"), *site.getsitepackages()])},
    }
    orgplan = (tmp_path / "bare/bin/python", tmp_path / "installed/bin/orgplan")
    # The one kind without numba kernels, which would be compiled anew for this folder.
    run(*orgplan, "example", "qualification", "-o", "people.xlsx", **outside)
    reply = json.loads(
        run(*orgplan, "solve", "qualification", "people.xlsx", "--iteration-limit", 1, "--json", **outside)
    )
    assert reply["plan"]["assignments"]
