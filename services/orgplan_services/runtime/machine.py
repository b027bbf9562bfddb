"""What the operating system and the interpreter give this process."""

import ctypes
import gc
import math
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PR_SET_PDEATHSIG = 1
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def available_cpus(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """Processors that this process may use, under its affinity and a container's CPU limit."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((cgroup / name).read_text() for name in names).split())
        except (OSError, ValueError):
            continue
        if quota > 0:
            return max(1, min(count, math.ceil(quota / period)))
    return count


@contextmanager
def starting_up() -> Iterator[None]:
    """What is imported stays, so the garbage collector seldom runs in here, and passes it over afterwards."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*usual)


def end_with_parent(ending: int = signal.SIGKILL) -> None:
    """On Linux, has the kernel signal this process when its parent dies, even inside a native solver."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(ending))
