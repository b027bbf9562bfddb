"""One step of the search: a few IPOPT starts on one problem. It can run in any process."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from orgplan_services.qualification import starts
from orgplan_services.qualification.descent import ROAM, STAY, USUAL, Descent
from orgplan_services.qualification.drafts import Draft, draft_of
from orgplan_services.qualification.parts import best_of_both
from orgplan_services.qualification.problem import Problem
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget


class Start(Enum):
    AS_IT_IS = auto()
    PEOPLE_MOVED = auto()
    STATIC_LP = auto()
    SCATTERED = auto()
    PLAIN_RANDOM = auto()  # The paper's: owes nothing to earlier plans, and is not mixed with them.


@dataclass(frozen=True, eq=False)
class Attempt:
    problem: Problem
    work: Floats
    starts: tuple[Start, ...]
    seed: int


class Runner:
    """Runs attempts in this process. Attempts in a row on the same problem share its derivatives."""

    def __init__(self) -> None:
        self._descent: Descent | None = None

    def run(self, attempt: Attempt, budget: Budget) -> Draft | None:
        problem, rng = attempt.problem, np.random.default_rng(attempt.seed)
        if self._descent is None or self._descent.problem is not problem:
            self._descent = Descent(problem)
        best = draft_of(problem, attempt.work)
        for start in attempt.starts:
            if budget.expired:
                break
            work, barrier = _work_and_barrier(start, problem, best.work, rng, budget)
            to_beat = math.inf if best.shortfall else best.cost
            found = self._descent.run(work, barrier, budget, to_beat=to_beat).draft
            best = found if start is Start.PLAIN_RANDOM else best_of_both(problem, best, found)
        return best


def _work_and_barrier(
    start: Start, problem: Problem, work: Floats, rng: np.random.Generator, budget: Budget
) -> tuple[Floats, float]:
    match start:
        case Start.AS_IT_IS:
            return work, STAY
        case Start.PEOPLE_MOVED:
            return starts.with_people_moved(problem, work, rng), STAY if rng.random() < 0.5 else USUAL
        case Start.STATIC_LP:
            return starts.from_static_lp(problem, work, rng.uniform(0, 1.3, (len(work), 1)), budget), USUAL
        case Start.SCATTERED:
            return starts.scattered(problem, rng), ROAM if rng.random() < 0.5 else USUAL
        case Start.PLAIN_RANDOM:
            return starts.at_random(problem, rng), USUAL
