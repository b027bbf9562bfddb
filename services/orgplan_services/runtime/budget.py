"""How much a method may spend, and when it must stop."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


def _never() -> bool:
    return False


def explaining_seconds(time_limit: float) -> float:
    """Time for a plan's reasons, after the time limit."""
    return 0.5 + 0.03 * time_limit


@dataclass(frozen=True)
class Budget:
    """Time, threads and randomness for a method. The clock starts when the budget is made.

    Look at `expired` at least every 100 ms. Under an `iteration_limit` the clock may stop a search but
    must not steer it, so that a seed gives one plan: pace with `progress`.
    """

    seconds: float
    seed: int = 0
    threads: int = 1
    relative_gap: float = 1e-4
    iteration_limit: int | None = None
    should_stop: Callable[[], bool] = _never
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.should_stop() else max(0.0, self.seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        """The time is up, the caller wants the answer now, or the answer is proved."""
        return self.remaining <= 0

    def progress(self, iterations: int) -> float:
        """The share of the budget used after so many iterations; 1 means stop."""
        if self.expired:
            return 1.0
        if self.iteration_limit is not None:
            return min(1.0, iterations / self.iteration_limit)
        return min(1.0, self.elapsed / self.seconds)

    def share(self, fraction: float, *, at_most: float = float("inf")) -> "Budget":
        """A budget for one phase, starting now: a fraction of the time left, or of the iteration limit."""
        if self.iteration_limit is None:
            return replace(self, seconds=min(self.remaining * fraction, at_most), started=time.monotonic())
        iterations = max(1, round(self.iteration_limit * fraction))
        return replace(self, seconds=self.remaining, iteration_limit=iterations, started=time.monotonic())
