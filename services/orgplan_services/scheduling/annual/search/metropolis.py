"""The inner loop of simulated annealing: the Metropolis test on a proposal's worth less its staffing cost."""

import math
from typing import NamedTuple

from orgplan_services.runtime.arrays import Bools, Floats, Ints
from orgplan_services.runtime.kernels import inlined, internal_kernel, no_alloc_kernel
from orgplan_services.runtime.rng import metropolis_threshold, randint
from orgplan_services.scheduling.annual.data.problem import Grid, Links, Needs
from orgplan_services.scheduling.annual.search.cell_costs import (
    Cells,
    change_demand,
    forget_changes,
    staff_changes,
)
from orgplan_services.scheduling.annual.search.moves import (
    BACKWARD,
    FORWARD,
    Neighbourhood,
    Proposal,
    mark,
    place,
    propose,
    push,
)
from orgplan_services.scheduling.annual.tuning import MoveMix

WORTH, HIRING, BEST_VALUE, BEST_SPENDING = range(4)
_NO_TIME, _NO_SHARE = 1e-7, 1e-14


class Terms(NamedTuple):
    """What a schedule is worth before staffing."""

    first_point: Ints
    point_time: Floats
    point_value: Floats
    first_final: Ints  # By project: the tasks that may finish last.
    finals: Ints
    due: Floats
    lateness_cost: Floats
    earlier: Floats  # By event: the starting plan's time, or NaN.
    first_overlap: Ints  # By task: its links that cause coordination.
    overlaps: Ints
    date_price: float
    project_earliness: float
    task_earliness: float
    sliver: float
    sliver_price: float
    duration_price: float
    days: float  # In a period, if they are all alike; else 0.
    part_day_price: float


class Ledger(NamedTuple):
    """Where there is a first index, 0 is the current schedule and 1 the proposed one."""

    weight: Floats  # By task: its multiplier of work.
    task_cost: Floats
    project_worth: Floats
    projects: Ints  # Those that the proposal affects; the last element is their number.
    is_affected: Bools
    totals: Floats
    best_times: Floats


@inlined
def _task_cost(terms: Terms, grid: Grid, times: Floats, task: int) -> float:
    start, finish = times[2 * task], times[2 * task + 1]
    cost = terms.task_earliness * finish + terms.lateness_cost[task] * max(0.0, finish - terms.due[task])
    cost += terms.duration_price * (finish - start)
    shift = max(abs(start - terms.earlier[2 * task]), abs(finish - terms.earlier[2 * task + 1]))
    if shift > _NO_TIME:
        cost += terms.date_price * max(shift, 1 / grid.per_period)
    elif shift >= 0:
        return float(cost)
    for day in (start * terms.days, finish * terms.days):
        cost += terms.part_day_price if abs(day - math.floor(day + 0.5)) > _NO_TIME else 0.0
    first, last = start * grid.per_period, finish * grid.per_period
    for reach in (math.ceil(first) - first, last - math.floor(last)):
        if _NO_TIME < reach < terms.sliver and reach < last - first:
            cost += terms.sliver_price
    return float(cost)


@inlined
def _project_worth(terms: Terms, times: Floats, project: int) -> float:
    finish, point = 0.0, terms.first_point[project]
    for index in range(terms.first_final[project], terms.first_final[project + 1]):
        finish = max(finish, times[2 * terms.finals[index] + 1])
    while point + 1 < terms.first_point[project + 1] and terms.point_time[point + 1] <= finish:
        point += 1
    revenue = terms.point_value[point]
    if point + 1 < terms.first_point[project + 1] and finish > terms.point_time[point]:
        share = (finish - terms.point_time[point]) / (terms.point_time[point + 1] - terms.point_time[point])
        revenue += share * (terms.point_value[point + 1] - revenue)
    return float(revenue - terms.project_earliness * finish)


@inlined
def _multiplier(space: Neighbourhood, terms: Terms, links: Links, proposal: Proposal, task: int) -> float:
    multiplier = 1.0
    for index in range(terms.first_overlap[task], terms.first_overlap[task + 1]):
        link = terms.overlaps[index]
        if proposal.selected[
            space.event_project[2 * (links.predecessor[link] + links.successor[link] - task)]
        ]:
            overlap = proposal.times[links.tail[link]] + links.lag[link] - proposal.times[links.head[link]]
            multiplier += links.coordination[link] * max(0.0, min(overlap, links.max_overlap[link]))
    return multiplier


@inlined
def _affect(ledger: Ledger, project: int) -> None:
    if not ledger.is_affected[project]:
        ledger.is_affected[project], ledger.projects[ledger.projects[-1]] = True, project
        ledger.projects[-1] += 1


@inlined
def _gain_in_worth(
    space: Neighbourhood, terms: Terms, links: Links, grid: Grid, proposal: Proposal, ledger: Ledger
) -> float:
    for index in range(proposal.moved[-1] if len(terms.overlaps) else 0):
        task = proposal.moved[index]
        for each in range(terms.first_overlap[task], terms.first_overlap[task + 1]):
            mark(
                proposal,
                links.predecessor[terms.overlaps[each]] + links.successor[terms.overlaps[each]] - task,
            )
    gain = 0.0
    for index in range(proposal.moved[-1]):
        task = proposal.moved[index]
        project = space.event_project[2 * task]
        runs = proposal.selected[project]
        ledger.weight[1, task] = _multiplier(space, terms, links, proposal, task) if runs else 0.0
        ledger.task_cost[1, task] = _task_cost(terms, grid, proposal.times, task) if runs else 0.0
        gain += ledger.task_cost[0, task] - ledger.task_cost[1, task]
        _affect(ledger, project)
    for index in range(ledger.projects[-1]):
        project = ledger.projects[index]
        worth = _project_worth(terms, proposal.times, project) if proposal.selected[project] else 0.0
        ledger.project_worth[1, project] = worth
        gain += worth - ledger.project_worth[0, project]
    return gain


@inlined
def _spread_work(
    grid: Grid, needs: Needs, proposal: Proposal, ledger: Ledger, cells: Cells, history_cost: Floats
) -> tuple[float, float]:
    """Notes how the demand changes. Returns the least by which that raises the cost, and the history cost."""
    rise = history = 0.0
    for index in range(proposal.moved[-1]):
        task = proposal.moved[index]
        was_start, was_finish = proposal.current[2 * task], proposal.current[2 * task + 1]
        start, finish = proposal.times[2 * task], proposal.times[2 * task + 1]
        was_rate = ledger.weight[0, task] / (was_finish - was_start) if was_finish > was_start else 0.0
        rate = ledger.weight[1, task] / (finish - start) if finish > start else 0.0
        first = min(int(min(start, was_start) * grid.per_period), len(grid.first_cell) - 1)
        for cell in range(grid.first_cell[first], len(grid.cell_slice)):
            left, right = grid.edges[cell], grid.edges[cell + 1]
            if left >= max(finish, was_finish):
                break
            share = rate * max(0.0, min(finish, right) - max(start, left))
            share -= was_rate * max(0.0, min(was_finish, right) - max(was_start, left))
            for need in range(needs.first[task], needs.first[task + 1] if abs(share) > _NO_SHARE else 0):
                rise += change_demand(cells, cell, needs.pool[need] + 1, share * needs.work[need])
                history += history_cost[cell, needs.pool[need]] * share * needs.work[need]
    return rise, history


@inlined
def _close(proposal: Proposal, ledger: Ledger, accepted: bool) -> None:
    for index in range(proposal.moved[-1]):
        task = proposal.moved[index]
        proposal.is_moved[task] = False
        for event in range(2 * task, 2 * task + 2):
            proposal.times[event] = proposal.times[event] if accepted else proposal.current[event]
            proposal.current[event] = proposal.times[event]
        if accepted:
            ledger.weight[0, task], ledger.task_cost[0, task] = (
                ledger.weight[1, task],
                ledger.task_cost[1, task],
            )
    for index in range(ledger.projects[-1]):
        project = ledger.projects[index]
        ledger.is_affected[project] = False
        ledger.project_worth[0, project] = ledger.project_worth[int(accepted), project]
    proposal.moved[-1] = ledger.projects[-1] = 0


class Model(NamedTuple):
    space: Neighbourhood
    terms: Terms
    links: Links
    needs: Needs
    grid: Grid
    cells: Cells
    proposal: Proposal
    ledger: Ledger
    mix: MoveMix
    budget: float
    overspending_price: float
    history_cost: Floats  # Of work, by cell and pool. It steers the walk, and is no part of a value.


@internal_kernel
def _try(model: Model, allowed_loss: float) -> bool:
    """Makes the proposal current, unless it loses more than is allowed."""
    proposal, ledger, budget = model.proposal, model.ledger, model.budget
    gain = _gain_in_worth(model.space, model.terms, model.links, model.grid, proposal, ledger)
    spending = ledger.totals[HIRING] + model.cells.total_cost[0]
    least_rise, history = _spread_work(
        model.grid, model.needs, proposal, ledger, model.cells, model.history_cost
    )
    most = spending + model.overspending_price * max(0.0, spending - budget) + gain - history + allowed_loss
    if most > budget:
        most = budget + (most - budget) / (1 + model.overspending_price)
    accepted = least_rise <= most - spending and staff_changes(model.cells, most - spending)
    forget_changes(model.cells)
    ledger.totals[WORTH] += gain if accepted else 0.0
    return bool(accepted)


@no_alloc_kernel
def walk(model: Model, tasks: Ints, steps: int, temperature: float, finest: float) -> None:
    """Proposes so many moves of these tasks, and keeps the best schedule that obeys every rule."""
    proposal, ledger, totals = model.proposal, model.ledger, model.ledger.totals
    accepted = True
    for step in range(steps + 1 if len(tasks) else 1):
        if step:
            task = tasks[randint(proposal.rng, len(tasks))]
            accepted = propose(model.space, proposal, model.mix, task, finest)
            accepted = accepted and _try(model, metropolis_threshold(proposal.rng, temperature))
            _close(proposal, ledger, accepted)
        spending = totals[HIRING] + model.cells.total_cost[0]
        obeys = model.cells.short_cells[0] == 0 and spending <= model.budget
        if accepted and obeys and totals[WORTH] - spending > totals[BEST_VALUE]:
            totals[BEST_VALUE], totals[BEST_SPENDING] = totals[WORTH] - spending, spending
            for event in range(len(ledger.best_times)):
                ledger.best_times[event] = proposal.current[event]


@no_alloc_kernel
def jump(model: Model, selected: Bools, times: Floats) -> bool:
    """Goes to this selection and as near to these times as links allow, at any cost; False if it cannot."""
    space, proposal, ledger = model.space, model.proposal, model.ledger
    for project in range(len(selected)):
        if selected[project] != proposal.selected[project]:
            proposal.selected[project] = selected[project]
            _affect(ledger, project)
            for task in range(space.first_task[project], space.first_task[project + 1]):
                mark(proposal, task)
    for event in range(len(times) - 1):
        place(space, proposal, event, times[event])
    mended = push(space, proposal, FORWARD, False) and push(space, proposal, BACKWARD, False)
    for index in range(0 if mended else ledger.projects[-1]):
        proposal.selected[ledger.projects[index]] ^= True
    _close(proposal, ledger, mended and _try(model, math.inf))
    return mended
