"""The skills and weeks in which one more person would add most.

Prices of work say where to look. Where work can be bought they also give the value. Under hard limits the
profit moves in steps that no price describes, so the plan is annealed again with that person in it.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from orgplan.v1 import pipelines_pb2 as pb
from orgplan.words import joined
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.parallel import side_by_side
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.data.plan import Plan
from orgplan_services.scheduling.annual.data.problem import Problem
from orgplan_services.scheduling.annual.evaluate import hire_counts
from orgplan_services.scheduling.annual.reasons.explain import busiest_projects, roughly, when
from orgplan_services.scheduling.annual.search.annealer import Annealer, Run
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.state import State


@dataclass(frozen=True)
class _Stretch:
    pool: int  # The dearest of its skill.
    first_slice: int
    last_slice: int
    worth: float
    projects: list[str]
    tried: bool = False  # The worth is then that of a plan, which a longer search may better.


def bottlenecks(
    context: SearchContext, plan: Plan, prices: Floats, budget: Budget
) -> list[pb.AnnualPlanBottleneck]:
    """`prices` are by cell and pool."""
    problem = context.problem
    level = tuning.HARD_BOTTLENECK_LEVEL if context.has_hard_limits else tuning.BOTTLENECK_LEVEL
    stretches = _greatest(problem, _dear_stretches(problem, plan, prices, level))
    if context.has_hard_limits:
        stretches = _greatest(problem, _tried(context, plan, stretches, budget))
    return [_described(problem, each) for each in stretches]


def _dear_stretches(problem: Problem, plan: Plan, prices: Floats, level: float) -> list[_Stretch]:
    """For each skill, the stretch in which the price of its work most exceeds this share of its peak."""
    grid, stretches = problem.grid, []
    need, interval, work = problem.demand(plan.selected, plan.times, grid.slice_edges)
    pool = problem.needs.pool[need]
    worked = np.zeros((grid.slices, len(problem.pools)), np.bool_)
    worked[interval, pool] = True
    value = grid.by_slice(prices * np.diff(grid.edges)[:, None]) * worked
    for skill in np.unique(problem.pool_skill).tolist():
        own = value * (problem.pool_skill == skill)
        first, last = _best_stretch(own.max(axis=1) - level * own.max())
        within = (problem.pool_skill[pool] == skill) & (interval >= first) & (interval <= last)
        own, projects = own[first : last + 1], busiest_projects(problem, need[within], work[within])
        stretches.append(
            _Stretch(int(own.sum(axis=0).argmax()), first, last, own.max(axis=1).sum(), projects)
        )
    return stretches


def _best_stretch(values: Floats) -> tuple[int, int]:
    """The first and the last place of the stretch with the greatest sum."""
    before = np.concatenate([[0.0], values.cumsum()])
    last = int((before[1:] - np.minimum.accumulate(before[:-1])).argmax())
    return int(before[: last + 1].argmin()), last


def _greatest(problem: Problem, stretches: list[_Stretch]) -> list[_Stretch]:
    least = max(
        tuning.LEAST_BOTTLENECK * problem.wage / problem.grid.per_period,
        tuning.LEAST_BOTTLENECK * max((each.worth for each in stretches), default=0.0),
    )
    worthy = [each for each in stretches if each.worth > least]
    return sorted(worthy, key=lambda each: -each.worth)[: tuning.MOST_BOTTLENECKS]


def _tried(context: SearchContext, plan: Plan, stretches: list[_Stretch], budget: Budget) -> list[_Stretch]:
    """Each with the gain of a plan that has that person; as they were, if the time is too short to tell."""
    problem, tasks = context.problem, max(int(context.movable.sum()), tuning.LEAST_TASKS)
    if not stretches or tasks > tuning.MOST_TASKS_TRIED_AGAIN:
        return stretches
    run = Run(
        Schedule(plan.selected, plan.times, hire_counts(problem, plan)),
        tuning.BOTTLENECK_RUN * tasks,
        tuning.SELECTION_WARM,
    )

    def worth(stretch: _Stretch, share: Budget) -> float:
        random, lent = np.random.default_rng(budget.seed), _one_person(problem, stretch)
        outcome = Annealer(context.with_work_lent(lent), run, random).cool(share)
        if outcome.moves < tuning.LEAST_BOTTLENECK_RUN * tasks:
            return math.nan
        return outcome.schedule.value - State(context, run.start, 1.0, random).value

    gains: list[float] = []
    for first in range(0, len(stretches), budget.threads):
        share = budget.share(1 / math.ceil((len(stretches) - first) / budget.threads))
        gains += side_by_side([partial(worth, each, share) for each in stretches[first:][: budget.threads]])
        if np.isnan(gains).any():
            return stretches
    return [replace(each, worth=gain, tried=True) for each, gain in zip(stretches, gains, strict=True)]


def _one_person(problem: Problem, stretch: _Stretch) -> Floats:
    """Their work, by cell and pool."""
    grid, work = problem.grid, np.zeros((len(problem.grid.cell_slice), len(problem.pools)))
    within = (stretch.first_slice <= grid.cell_slice) & (grid.cell_slice <= stretch.last_slice)
    work[:, stretch.pool] = np.diff(grid.edges) * within
    return work


def _described(problem: Problem, stretch: _Stretch) -> pb.AnnualPlanBottleneck:
    name, per_period = problem.skills.ids[problem.pool_skill[stretch.pool]], problem.grid.per_period
    span = when(problem, stretch.first_slice / per_period, (stretch.last_slice + 1) / per_period)
    return pb.AnnualPlanBottleneck(
        skill=name,
        first_slice=stretch.first_slice + 1,
        last_slice=stretch.last_slice + 1,
        projects=stretch.projects,
        value_of_one_more=stretch.worth,
        description=f"{name} is scarce {span}, mostly for {joined(stretch.projects)}: "
        f"one more person then would add about {roughly(stretch.worth)}{' or more' * stretch.tried}, "
        "before their cost.",
    )
