"""Searches the order of rigid tasks when staff and selection are given."""

import math
from collections.abc import Iterator

import numpy as np

from orgplan_services.evpp.annealing.compiled import dice_from
from orgplan_services.evpp.bound.windows import find_windows
from orgplan_services.evpp.cp_sat.grid import Grid
from orgplan_services.evpp.cp_sat.rigid_problem import at_its_easiest, flexible_tasks
from orgplan_services.evpp.plan import Plan
from orgplan_services.evpp.problem import Problem
from orgplan_services.evpp.retiming import polish
from orgplan_services.evpp.rigid.evolution import Population, breed, found, new_population
from orgplan_services.evpp.rigid.generation import new_draft
from orgplan_services.evpp.rigid.network import FORWARD, Network, build_network, working_tick
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.search import Search

# A typical pace, in tasks of children a second. It only sizes the population and the slices.
_PACE = 8e6
_SLICE_SECONDS = 0.005
# Members keep this share of the distance between random schedules at first, and none at the end.
_FIRST_SPACING = 0.55


def suits(problem: Problem) -> bool:
    """Whether only the starts are left to choose, and earlier is never worse."""
    projects, skills = problem.projects, problem.skills
    is_given = (skills.salary + skills.hiring_cost == 0) | (problem.headcount_floor >= problem.headcount_cap)
    choices = flexible_tasks(problem), ~is_given, projects.may_run & ~projects.must_run
    return len(problem.tasks) > 0 and not any(map(np.any, (*choices, projects.timely_revenue.rises)))


def improve(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """For a problem that `suits`. An iteration is one child."""
    windows = find_windows(problem)
    if budget.expired or not windows.selection.possible:
        return
    grid = Grid.of(at_its_easiest(windows))
    tick = working_tick(grid)
    best: Plan | None = None
    for start in _better_schedules(problem, build_network(grid, tick), budget.share(0.97)):
        times = tick.real(start)
        search.offer(best := grid.rigid.plan(windows.selection.must_run, times, times + grid.rigid.duration))
    if best is not None:
        search.offer(polish(problem, best, budget))


def _better_schedules(problem: Problem, network: Network, budget: Budget) -> Iterator[Ints]:
    random, draft, tasks = np.random.default_rng(budget.seed), new_draft(network), len(problem.tasks)
    expected = budget.iteration_limit or budget.seconds * _PACE / tasks
    population = new_population(draft, int(np.clip(math.sqrt(expected) / 6, 6, 400)))
    for member in range(len(population.cost)):
        draft.order[FORWARD] = _linked_order(problem, _random_urgency(network, random))
        found(network, draft, population, member)
        if budget.expired:
            break
    spacing = _FIRST_SPACING * _mean_distance(population)
    least, born, dice = math.inf, 0, dice_from(random)
    children = max(1, int(min(_SLICE_SECONDS * _PACE / tasks, expected / 20)))
    while True:
        if population.cost.min() < least:
            least = population.cost.min()
            yield population.start[population.cost.argmin()].astype(np.int64)
        if (progress := budget.progress(born)) >= 1 or not len(network.guard):
            return
        breed(network, draft, population, children, spacing * (1 - progress), dice)
        born += children


def _random_urgency(network: Network, random: np.random.Generator) -> Floats:
    """Latest starts, blurred by task and by project."""
    latest, projects = network.latest_start, len(network.first_point) - 1
    spread = latest.std() + network.duration.mean()
    by_project = random.normal(0, 2 * spread, projects)[network.project]
    return latest + by_project + random.normal(0, spread * random.random(), len(latest))


def _linked_order(problem: Problem, urgency: Floats) -> Ints:
    order, links = problem.task_order, problem.links
    while (early := urgency[links.successor] < urgency[links.predecessor]).any():
        np.maximum.at(urgency, links.successor[early], urgency[links.predecessor[early]])
    return order[np.argsort(urgency[order], kind="stable")]


def _mean_distance(population: Population) -> float:
    return float(np.abs(np.diff(population.start, axis=0)).sum(axis=1).mean())
