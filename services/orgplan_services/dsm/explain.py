"""The reasons that come with an order."""

import heapq
from collections.abc import Callable

import numpy as np

from orgplan_services.dsm.evaluate import miscounted_tasks
from orgplan_services.dsm.graphs import component_labels
from orgplan_services.dsm.matrix import own_links, pair_returns
from orgplan_services.dsm.plan import Plan, Reasons, Saving
from orgplan_services.dsm.problem import Problem
from orgplan_services.dsm.spread import spread_of
from orgplan_services.dsm.stages import Stages
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget

_MOST_SAVINGS = 20
_MOST_SAVINGS_PRICED = 5_000


def explain(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    order = plan.order
    if miscounted_tasks(problem, order):
        return plan
    matrix, rework = problem.matrix.take(order), problem.rework[order][:, order]
    listed, spread = float(problem.matrix.stage_times().sum()), None
    if matrix.cascades:
        stages = Stages.of(matrix)
        times, runs = stages.paths.work / stages.paths.escape, stages.runs.sum(axis=0)
        savings = [] if budget.expired else _largest_savings(stages.saving_limits(), stages.saving)
        if not budget.expired:
            spread = spread_of(stages, problem.deviations[order], problem.deadline, budget)
    else:
        times, runs, saved = matrix.stage_times(), np.ones(len(order)), np.tril(matrix.links, -1)
        if not problem.counts_marks:
            runs, saved = _simple_runs_and_savings(problem.durations[order], rework, saved)
        savings = _largest_savings(saved, lambda after, repeat: float(saved[after, repeat]))
    reasons = Reasons(
        stage_times=times,
        expected_runs=runs,
        blocks=component_labels(rework > 0),
        feedback_marks=int(np.count_nonzero(np.tril(rework, -1))),
        listed_order_objective=listed,
        savings=savings,
        spread=spread,
    )
    return Plan(order, reasons)


def _simple_runs_and_savings(durations: Floats, rework: Floats, pair_costs: Floats) -> tuple[Floats, Floats]:
    """Without its link back a pair costs nothing; without its link forward, one plain repeat."""
    own_runs, returns = pair_returns(rework)
    between, back = own_links(rework), np.tril(returns, -1)
    runs = own_runs * (1 + back.sum(axis=0) + (back * between.T).sum(axis=1))
    plain_repeats = np.tril(between * (durations * own_runs), -1)
    return runs, pair_costs + np.where(between > 0, (pair_costs - plain_repeats).T, 0)


def _largest_savings(limits: Floats, saving: Callable[[int, int], float]) -> list[Saving]:
    """Prices links by falling limit, until no other can be among the largest."""
    links = np.argwhere(limits > 0)
    largest: list[tuple[float, int, int]] = []
    for after, repeat in links[
        np.argsort(-limits[limits > 0], kind="stable")[:_MOST_SAVINGS_PRICED]
    ].tolist():
        if len(largest) < _MOST_SAVINGS:
            heapq.heappush(largest, (saving(after, repeat), after, repeat))
        elif limits[after, repeat] > largest[0][0]:
            heapq.heappushpop(largest, (saving(after, repeat), after, repeat))
        else:
            break
    return [
        Saving(after, repeat, saved) for saved, after, repeat in sorted(largest, reverse=True) if saved > 0
    ]
