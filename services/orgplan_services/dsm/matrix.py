"""What an order costs, for any of the three objectives."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.kernels import kernel

# Above this size, eliminating a panel of tasks at a time hands most of the work to BLAS.
_DIRECT_SIZE, _PANEL = 128, 256


@dataclass(frozen=True)
class Matrix:
    """Tasks and the links between them; a stage's cost depends only on the set of tasks before it.

    If `cascades`, `links[a, b]` is how often a run of a sends the work back to b (the paper's p_ba), and a
    repeat can cause further repeats. Otherwise it is simply what it costs to have b before a.
    """

    durations: Floats
    links: Floats
    cascades: bool

    def __len__(self) -> int:
        return len(self.durations)

    def take(self, tasks: Ints) -> "Matrix":
        """These tasks alone, in this order."""
        return Matrix(self.durations[tasks], self.links.take(tasks, 0).take(tasks, 1), self.cascades)

    def first(self, count: int) -> "Matrix":
        return Matrix(self.durations[:count], self.links[:count, :count], self.cascades)

    def after(self, count: int) -> "Matrix":
        """The other tasks once the first `count` are done, with all rework through those folded in."""
        durations, links, back = (
            self.durations[count:],
            self.links[count:, count:],
            self.links[count:, :count],
        )
        if not self.cascades:
            return Matrix(durations + back.sum(axis=1), links.copy(), False)
        onward = np.column_stack([self.links[:count, count:], self.durations[:count]])
        runs = np.linalg.inv(np.eye(count) - self.links[:count, :count])
        # Rounding can leave a tiny negative where no path exists.
        folded = np.maximum(back @ (runs @ onward), 0)
        return Matrix(durations + folded[:, -1], links + folded[:, :-1], True)

    def stage_times(self) -> Floats:
        """Each stage's cost in the present order, by one elimination without pivoting."""
        if not self.cascades:
            return self.durations + np.asarray(np.tril(self.links, -1).sum(axis=1), dtype=np.float64)
        if len(self) <= _DIRECT_SIZE:
            return _eliminate(self.durations.copy(), self.links.copy())
        head = min(len(self) // 2, _PANEL)
        return np.concatenate([self.first(head).stage_times(), self.after(head).stage_times()])

    def times_and_runs(self) -> tuple[Floats, Floats]:
        """Stage times and each task's expected runs where rework cascades, by the same one elimination.

        A task's runs are what one more unit of its duration adds to the total.
        """
        if len(self) <= _DIRECT_SIZE:
            times = _eliminate(self.durations.copy(), eliminated := self.links.copy())
            steps = np.eye(len(self)) - eliminated.T
            return times, solve_triangular(steps, np.ones(len(self)), check_finite=False)
        head = min(len(self) // 2, _PANEL)
        head_times, head_runs = self.first(head).times_and_runs()
        tail_times, tail_runs = self.after(head).times_and_runs()
        sent_back = tail_runs @ self.links[head:, :head]
        repeats = np.linalg.solve(np.eye(head) - self.links[:head, :head].T, sent_back)
        runs = np.concatenate([head_runs + np.maximum(repeats, 0), tail_runs])
        return np.concatenate([head_times, tail_times]), runs

    def cost(self, order: Ints) -> float:
        return float(self.take(order).stage_times().sum())

    def simplified(self) -> "Matrix":
        """The Simple DSM model: only the rework that stays between two tasks.

        It counts a subset of the paths that rework can take, so it never costs more, in any order.
        """
        if not self.cascades:
            return self
        own_runs, returns = pair_returns(self.links)
        durations = self.durations * own_runs
        return Matrix(
            durations, returns * durations + returns * own_links(self.links).T * durations[:, None], False
        )


def own_links(links: Floats) -> Floats:
    """The links between different tasks, each scaled by how often its source repeats itself."""
    scaled = links / (1 - links.diagonal())[:, None]
    np.fill_diagonal(scaled, 0)
    return scaled


def pair_returns(links: Floats) -> tuple[Floats, Floats]:
    """How often each task runs by itself, and how often a's stage returns to b if the two are alone."""
    between = own_links(links)
    return 1 / (1 - links.diagonal()), between / (1 - between * between.T)


@kernel
def _eliminate(times: Floats, links: Floats) -> Floats:
    size = len(times)
    for done in range(size):
        repeats = 1 / (1 - links[done, done])
        times[done] *= repeats
        for later in range(done + 1, size):
            back = links[later, done]
            if back != 0:
                times[later] += back * times[done]
                for column in range(done + 1, size):
                    links[later, column] += back * repeats * links[done, column]
    return times
