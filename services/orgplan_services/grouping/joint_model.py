"""The paper's joint model (GRAP1) as a mixed-integer linear program.

For whole staff, 1 / Y is the highest of its chords between levels v and v + 1. Scaling a chord's constant
by Z turns it off for items of other groups: T ≥ P × ((2v + 1) Z - Y) / (v (v + 1)). No big M is needed.
"""

import math
from dataclasses import dataclass

import numpy as np

from orgplan_services.grouping.bounds import hours_bound, least_people
from orgplan_services.grouping.linear import Program, terms
from orgplan_services.grouping.workload import UNPINNED, Workload, round_up
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget

MAX_ROWS = 60_000


@dataclass(frozen=True)
class ModelResult:
    groups: Ints | None  # Those of a plan cheaper than the known one.
    bound: float


def row_count(workload: Workload, known_cost: float) -> float:
    return len(workload.hours) * workload.group_count * float(_most_staff(workload, known_cost).sum())


def solve_joint_model(workload: Workload, known_cost: float, budget: Budget) -> ModelResult:
    """Looks only for plans cheaper than `known_cost`; finding that there is none proves it optimal."""
    cutoff = known_cost - max(workload.cost_step / 2, known_cost * max(budget.relative_gap / 2, 1e-7))
    most, costs = _most_staff(workload, known_cost), workload.costs
    unit = float(costs.max())
    program = Program()
    takes = _add_assignment(program, workload)
    paid = np.flatnonzero(costs > 0)  # A stage that costs nothing need not hold anything up.
    staff = program.add_variables((workload.group_count, len(paid)), 1, most[paid], costs[paid] / unit)
    program.make_whole(staff)
    program.add_rows(staff.T, 1, low=least_people(workload)[paid])
    program.add_rows(staff.ravel(), np.tile(costs[paid] / unit, len(staff)), high=cutoff / unit)
    _add_deadlines(
        program, workload.hours[:, paid] / workload.deadline, takes[:, workload.unit_of], staff, most[paid]
    )
    for column, stage in enumerate(paid):
        needs = np.append(workload.unit_stage_hours[:, stage] / workload.deadline, -1)
        program.add_rows(np.column_stack([takes, staff[:, column]]), needs, high=0)
    answer = program.solve(budget, gap=budget.relative_gap / 2, node_limit=budget.iteration_limit)
    groups = None if answer.values is None else answer.values[takes].argmax(axis=0)
    bound = min(cutoff, answer.bound * unit * (1 - 1e-7))
    return ModelResult(groups, round_up(bound, workload.cost_step) if math.isfinite(bound) else 0.0)


def _most_staff(workload: Workload, known_cost: float) -> Floats:
    """By stage: what one group can have while all else is at its least. 0 for a stage that costs nothing."""
    costs = workload.costs
    spare = (known_cost - hours_bound(workload)) / np.where(costs > 0, costs, math.inf)
    affordable = np.floor(spare + 1e-9) + least_people(workload) - (workload.group_count - 1)
    return np.where(costs > 0, affordable, 0)


def _add_assignment(program: Program, workload: Workload) -> Ints:
    """Z, groups by units. Groups without pins are alike, so the nth largest unit takes one of the first n."""
    count, pins = workload.group_count, workload.pins
    pinned = pins == np.arange(count)[:, None]
    allowed = pinned | (pins == UNPINNED)
    free = np.flatnonzero(pins == UNPINNED)
    largest = free[np.argsort(-workload.unit_hours[free], kind="stable")]
    for rank, group in enumerate(np.flatnonzero(~pinned.any(axis=1))):
        allowed[group, largest[:rank]] = False
    takes = program.add_variables(allowed.shape, pinned, allowed)
    program.make_whole(takes)
    program.add_rows(takes.T, 1, low=1, high=1)
    program.add_rows(takes, workload.unit_hours / workload.cap, high=1)
    return takes


def _add_deadlines(program: Program, work: Floats, takes: Ints, staff: Ints, most: Floats) -> None:
    """`takes` is groups by items here, and `work` is in deadlines."""
    times = program.add_variables(takes.shape, 0, 1)
    program.add_rows(times, 1, high=1)
    for stage, top in enumerate(most):
        levels = np.arange(1, max(2, top))
        slopes = work[:, stage, None] / (levels * (levels + 1))
        columns = terms(times, takes, staff[:, stage, None])[:, :, None].repeat(len(levels), axis=2)
        program.add_rows(columns, terms(1, -slopes * (2 * levels + 1), slopes), low=0)
