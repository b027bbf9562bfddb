"""What goes on inside each stage of an order, when rework cascades."""

from dataclasses import dataclass

import numpy as np

from orgplan_services.dsm.matrix import Matrix
from orgplan_services.dsm.paths import Paths, trace_paths
from orgplan_services.runtime.arrays import Floats


@dataclass(frozen=True)
class Stages:
    """Tasks are numbered by position, and both tables are zero for tasks after the stage.

    `runs[k, i]` is how often task i runs in stage k. `remaining[k, i]` is the expected time from a start of i
    to the end of stage k (the paper's r_ik).
    """

    matrix: Matrix
    paths: Paths
    runs: Floats
    remaining: Floats

    @classmethod
    def of(cls, matrix: Matrix) -> "Stages":
        paths = trace_paths(matrix)
        runs = (np.tril(paths.out, -1) + np.eye(len(matrix))) / paths.escape[:, None]
        times = paths.work / paths.escape
        remaining = np.tril(matrix.durations + np.cumsum(paths.into * times[:, None], axis=0))
        return cls(matrix, paths, runs, remaining)

    def saving_limits(self) -> Floats:
        """For each link, at least what its removal saves: the derivative, since cost is convex in a link."""
        limits: Floats = self.matrix.links * (self.runs.T @ self.remaining)
        return limits

    def saving(self, after: int, repeat: int) -> float:
        """Exact: removing a link is a rank-one change to every stage (Sherman and Morrison)."""
        links, (out, into, _, escape) = self.matrix.links, self.paths
        returns = (
            (after == repeat) + links[repeat, after] + np.cumsum(into[:, repeat] * out[:, after] / escape)
        )
        link = links[after, repeat]
        return float(np.sum(link * self.runs[:, after] * self.remaining[:, repeat] / (1 + link * returns)))
