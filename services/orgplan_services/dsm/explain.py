"""The reasons that come with an order."""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orgplan_services.dsm.evaluate import miscounted_tasks
from orgplan_services.dsm.graphs import renumbered
from orgplan_services.dsm.matrix import own_links, pair_returns
from orgplan_services.dsm.plan import Plan, Reasons, Saving
from orgplan_services.dsm.problem import Problem
from orgplan_services.dsm.spread import spread_of
from orgplan_services.dsm.stages import Stages
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget

_MOST_SAVINGS = 20
_MOST_SAVINGS_PRICED = 5_000


def with_stages(problem: Problem, plan: Plan) -> Plan:
    """Adds the reasons that every order carries, even one from a solve that is ended early."""
    order = plan.order
    if plan.reasons is not None or miscounted_tasks(problem, order):
        return plan
    matrix, rework = problem.matrix.take(order), problem.rework[order][:, order]
    if matrix.cascades:
        times, runs = matrix.times_and_runs()
    else:
        times = matrix.stage_times()
        runs = np.ones(len(order)) if problem.counts_marks else _simple_runs(rework)
    marks = int(np.count_nonzero(np.tril(rework, -1)))
    return Plan(order, Reasons(times, runs, renumbered(problem.block_labels[order]), marks))


def explain(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    order, reasons = plan.order, with_stages(problem, plan).reasons
    if reasons is None:
        return plan
    matrix = problem.matrix.take(order)
    reasons = replace(reasons, listed_order_objective=float(problem.matrix.stage_times().sum()))
    if not matrix.cascades:
        saved = np.tril(matrix.links, -1)
        if not problem.counts_marks:
            saved = _simple_savings(problem.durations[order], problem.rework[order][:, order], saved)
        savings = _largest_savings(saved, lambda after, repeat: float(saved[after, repeat]))
        reasons = replace(reasons, savings=savings)
    elif not budget.expired:
        stages = Stages.of(matrix)
        if not budget.expired:
            reasons = replace(reasons, savings=_largest_savings(stages.saving_limits(), stages.saving))
        if not budget.expired:
            spread = spread_of(stages, problem.deviations[order], problem.deadline, budget)
            reasons = replace(reasons, spread=spread)
    return Plan(order, reasons)


def _simple_runs(rework: Floats) -> Floats:
    own_runs, returns = pair_returns(rework)
    back = np.tril(returns, -1)
    runs: Floats = own_runs * (1 + back.sum(axis=0) + (back * own_links(rework).T).sum(axis=1))
    return runs


def _simple_savings(durations: Floats, rework: Floats, pair_costs: Floats) -> Floats:
    """Without its link back a pair costs nothing; without its link forward, one plain repeat."""
    between = own_links(rework)
    plain_repeats = np.tril(between * (durations / (1 - rework.diagonal())), -1)
    return pair_costs + np.where(between > 0, (pair_costs - plain_repeats).T, 0)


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
