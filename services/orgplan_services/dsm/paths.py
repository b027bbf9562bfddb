"""The paths of rework through each prefix of an order: the factors of the elimination, kept for reuse."""

from typing import NamedTuple

import numpy as np

from orgplan_services.dsm.matrix import Matrix
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.kernels import kernel

_PANEL = 48


class Paths(NamedTuple):
    """For each task v, sums over the paths whose inner tasks all come before v.

    `out[v, x]` is the weight of those from v to x, and `into[v, x]` of those from x to v. `escape[v]` is
    1 − `out[v, v]`, and `work[v]` the time that they take, so v's stage time is `work[v] / escape[v]`.
    """

    out: Floats
    into: Floats
    work: Floats
    escape: Floats


def trace_paths(matrix: Matrix) -> Paths:
    """For the matrix's present order. From the first task whose rework never ends, `escape` is at most 0."""
    size = len(matrix)
    out, into, work, escape = paths = Paths(
        matrix.links.copy(), matrix.links.T.copy(), matrix.durations.copy(), np.zeros(size)
    )
    for first in range(0, size, _PANEL):
        panel = slice(first, min(size, first + _PANEL))
        back = into[:first, panel].T / escape[:first]
        into[panel] += (out[:first, panel].T / escape[:first]) @ into[:first]
        out[panel] += back @ out[:first]
        work[panel] += back @ work[:first]
        if not _trace_panel(paths, panel.start, panel.stop):
            break
    return paths


@kernel
def _trace_panel(paths: Paths, first: int, stop: int) -> bool:
    out, into, work, escape = paths
    for done in range(first, stop):
        escape[done] = 1 - out[done, done]
        if not escape[done] > 0:
            return False
        for later in range(done + 1, stop):
            back, onward = into[done, later] / escape[done], out[done, later] / escape[done]
            work[later] += back * work[done]
            for task in range(len(work)):
                out[later, task] += back * out[done, task]
            for task in range(len(work)):
                into[later, task] += onward * into[done, task]
    return True
