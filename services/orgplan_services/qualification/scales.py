"""Typical sizes, by which the solvers see every problem in numbers near 1."""

from dataclasses import dataclass

import numpy as np

from orgplan_services.qualification.problem import Problem
from orgplan_services.runtime.arrays import Floats

# Work below this fraction of what matters in its skill is taken as none.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Scales:
    """`work` and `ceiling` are by competence and period, `time` by person and period, `rate` by skill."""

    work: Floats
    ceiling: Floats
    time: Floats
    rate: Floats
    money: float
    dearest: float


def scales_of(problem: Problem) -> Scales:
    most = problem.most_work
    worthwhile = np.maximum(problem.demand[problem.skill_of], problem.pinned_work).max(axis=1, keepdims=True)
    to_learn = 1 / problem.curves.rate + abs(problem.idle_experience[:, -1:])
    trains = np.isin(problem.skill_of, problem.open_targets) & problem.learns
    worthwhile = np.where(trains[:, None], np.maximum(worthwhile, to_learn), worthwhile)
    size = np.minimum(most.max(axis=1, keepdims=True), worthwhile)
    # Forgetting can leave a skill so slow that its unit time would swamp every other number.
    fresh = problem.capacity[problem.person_of] / (problem.curves.potential + problem.curves.steady)
    usable = (size > 0) & (most > _NEGLIGIBLE * np.minimum(worthwhile, fresh))
    work = np.where(usable, np.minimum(most, size), 1.0)
    time = problem.by_person(usable * work * problem.least_unit_time)
    amounts = np.concatenate(
        [
            (problem.cost * np.minimum(time, problem.capacity)).ravel(),
            (usable * work * problem.external_cost[problem.skill_of]).ravel(),
        ]
    )
    amounts = amounts[amounts > 0] if amounts.any() else np.ones(1)
    return Scales(
        work=work,
        ceiling=np.where(usable, most, problem.pinned_work),
        time=np.where(problem.capacity > 0, problem.capacity, 1.0),
        rate=problem.rate_span,
        money=float(np.quantile(amounts, 0.25)),
        dearest=float(amounts.max()),
    )
