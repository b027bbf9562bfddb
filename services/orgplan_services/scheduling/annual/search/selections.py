"""A search over selections of projects, for when work or money cannot be had at any price.

The best selection then only just fits. A run that may drop projects gives it up while it is still a little
overloaded, so each selection gets runs of its own, and those that nearly fit get more of them.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orgplan_services.runtime.arrays import Bools
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.search.annealer import Run
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.state import State


class _Attempt(NamedTuple):
    schedule: Schedule
    value: float  # Less the penalty.
    penalty: float


class SelectionSearch:
    """Ranks selections by their best penalised value so far, less a little for each run that they had."""

    def __init__(self, context: SearchContext, random: np.random.Generator, short_run: int) -> None:
        self._context, self._random, self._short_run = context, random, short_run
        self._best: dict[bytes, _Attempt] = {}
        self._runs: Counter[bytes] = Counter()

    def note(self, schedule: Schedule) -> None:
        attempt, key = _Attempt(schedule, schedule.value, 0.0), schedule.selected.tobytes()
        if not schedule.feasible:
            # The value is linear in the pressure.
            value, at_half = (
                State(self._context, schedule, share * tuning.RANKING_PRESSURE, self._random).value
                for share in (1.0, 0.5)
            )
            attempt = _Attempt(schedule, value, 2 * (at_half - value))
        if key not in self._best or attempt.value > self._best[key].value:
            self._best[key] = attempt

    def next_run(self, profit: float) -> Run:
        """For a new neighbour of a good selection, or else once more for the most promising."""
        random, ranked = self._random, sorted(self._best, key=self._promise, reverse=True)
        if random.random() < tuning.NEW_SELECTIONS:
            for key in ranked[random.geometric(0.5) - 1 : tuning.PARENT_SELECTIONS]:
                parent = self._best[key].schedule
                for selected in self._neighbours(parent.selected):
                    if self._is_worth_a_run(selected, profit):
                        start = Schedule(selected, parent.times, parent.hires)
                        return self._run(start, tuning.NEW_SELECTION_RUN, tuning.SELECTION_HOT, 1.0)
        start = self._best[ranked[0]].schedule
        hot = float(random.choice((tuning.SELECTION_HOT, tuning.SELECTION_WARM)))
        return self._run(start, 1.0, hot, 1.0 if start.feasible else tuning.FITTING_PRESSURE)

    def _run(self, start: Schedule, length: float, hot: float, pressure: float) -> Run:
        self._runs[start.selected.tobytes()] += 1
        moves = round(length * self._short_run)
        return Run(start, moves, hot, tuning.SELECTION_COLD, pressure, keeps_projects=True)

    def _promise(self, key: bytes) -> float:
        attempt = self._best[key]
        lost = tuning.RANK_LOST * self._context.stake + tuning.PENALTY_LOST * attempt.penalty
        return attempt.value - self._runs[key] * lost

    def _neighbours(self, selected: Bools) -> Iterator[Bools]:
        """One project more, one fewer, and then one for another, each in random order."""
        context = self._context
        optional = self._random.permutation(context.optional)
        running, left_out = optional[selected[optional]].tolist(), optional[~selected[optional]].tolist()
        yield from (context.with_project(selected, project) for project in left_out)
        yield from (context.without_project(selected, project) for project in running)
        for pair in self._random.permutation(len(running) * len(left_out)).tolist():
            fewer = context.without_project(selected, running[pair % len(running)])
            yield context.with_project(fewer, left_out[pair // len(running)])

    def _is_worth_a_run(self, selected: Bools, profit: float) -> bool:
        """Not if it had one, could not earn enough, or contains a selection that is far from fitting."""
        context, key = self._context, selected.tobytes()
        if key in self._runs or key in self._best:
            return False
        if context.most_revenue @ selected - context.problem.payroll - context.problem.spent <= profit:
            return False
        return not any(
            each.penalty > tuning.HOPELESS_PENALTY * context.stake
            and (each.schedule.selected <= selected).all()
            for each in self._best.values()
        )
