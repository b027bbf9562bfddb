import os
import subprocess
import sys

import pytest

from orgplan_services.runtime.machine import available_cpus


@pytest.mark.parametrize(
    ("files", "cpus"),
    [
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "20000 100000\n"}, 1),
        ({"cpu.max": "max 100000\n"}, 16),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 16),
        ({}, 16),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, files, cpus):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert available_cpus(tmp_path) == cpus


def test_editing_a_kernel_recompiles_its_callers_in_other_files(tmp_path):
    header = "from orgplan_services.runtime.kernels import kernel\n"
    (tmp_path / "outer.py").write_text(
        f"{header}from inner import one\n@kernel\ndef two(): return 2 * one()\nprint(two())"
    )
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value in (1, 21):
        (tmp_path / "inner.py").write_text(f"{header}@kernel\ndef one(): return {value}")
        assert int(subprocess.check_output([sys.executable, tmp_path / "outer.py"], env=env)) == 2 * value
