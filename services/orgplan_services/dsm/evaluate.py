"""An order's objective and the rules that it breaks."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from orgplan_services.dsm.constraints import FREE
from orgplan_services.dsm.plan import Plan
from orgplan_services.dsm.problem import Problem
from orgplan_services.runtime.arrays import Ints
from orgplan_services.runtime.evaluation import BrokenRule, Evaluation

_MOST_BROKEN_RULES = 1000


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    if miscounted := miscounted_tasks(problem, plan.order):
        return Evaluation(math.nan, broken_rules=miscounted)
    total = problem.matrix.cost(plan.order)
    first_runs = float(problem.durations.sum())
    parts = {"first runs": first_runs, "rework": max(0.0, total - first_runs)}
    broken = list(islice(_broken_constraints(problem, plan.order), _MOST_BROKEN_RULES))
    return Evaluation(total, {"feedback marks": total} if problem.counts_marks else parts, broken)


def miscounted_tasks(problem: Problem, order: Ints) -> list[BrokenRule]:
    counts = np.bincount(order, minlength=len(problem.ids))
    return [
        BrokenRule("each_task_once", f"Task {name!r} appears {count} times instead of once.", [name])
        for name, count in zip(problem.ids, counts.tolist(), strict=True)
        if count != 1
    ]


def _broken_constraints(problem: Problem, order: Ints) -> Iterator[BrokenRule]:
    ids, pins, position = problem.ids, problem.constraints.pins, np.argsort(order)
    for task in np.flatnonzero((pins != FREE) & (pins != position)):
        message = f"Task {ids[task]!r} is pinned to position {pins[task] + 1}, not {position[task] + 1}."
        yield BrokenRule("pin", message, [ids[task]])
    for first, second in np.argwhere(problem.constraints.precedes & (position[:, None] > position)):
        message = f"Task {ids[first]!r} must come before {ids[second]!r}."
        yield BrokenRule("precedence", message, [ids[first], ids[second]])
