"""Each project's best schedule if it could hire anyone by the cell at given prices: a dynamic program.

It is exact where no task has two successors. Elsewhere each successor sees its own copy of the task, at its
share of the cost, which can only flatter the project.
"""

from typing import NamedTuple

import numpy as np

from orgplan_services.evpp.bound.lattice import Lattice
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.kernels import inlined, lean_kernel, routine


class Prices(NamedTuple):
    """`until[skill, t]` buys one person from 0 to t. By effort, `team` is paid for each person in the
    team, however briefly, and `work` for each unit of the least work."""

    until: Floats
    team: Floats
    work: Floats


class Tables(NamedTuple):
    """By task and cell: the cost of the predecessors if it starts then (`ready`), the least cost with them
    if it is finished by then (`done`), and the part of its copies that must be (`due`)."""

    ready: Floats
    done: Floats
    due: Floats
    wages: Floats


class Demand(NamedTuple):
    """`change[skill, t]` people join at t. By effort, the team and the quality, 0 if not run."""

    change: Floats
    team: Floats
    quality: Floats


@lean_kernel
def best_margins(lattice: Lattice, prices: Prices, tables: Tables, margin: Floats, finish: Ints) -> None:
    """Fills in each project's greatest revenue less costs, and the finish at which it is earned."""
    for task in lattice.order:
        _cost_of_predecessors(lattice, tables, task, tables.ready[task])
        _cost_by_finish(lattice, prices, tables, task)
    cost = tables.wages
    for project in range(len(margin)):
        _cost_of_predecessors(lattice, tables, len(lattice.shortest) + project, cost)
        margin[project] = -np.inf
        for cell in range(len(cost)):
            if lattice.revenue[project, cell] - cost[cell] > margin[project]:
                margin[project], finish[project] = lattice.revenue[project, cell] - cost[cell], cell


@routine
def _cost_of_predecessors(lattice: Lattice, tables: Tables, successor: int, cost: Floats) -> None:
    for cell in range(len(cost)):
        cost[cell] = 0.0
    for link in range(lattice.first_link[successor], lattice.first_link[successor + 1]):
        task, lag = lattice.predecessor[link], lattice.lag[link]
        earliest, share = lattice.earliest_start[task] + lattice.shortest[task], lattice.share[task]
        for cell in range(len(cost)):
            by = min(cell - lag, lattice.latest_finish[task])
            cost[cell] += share * tables.done[task, by] if by >= earliest else np.inf


@routine
def _cost_by_finish(lattice: Lattice, prices: Prices, tables: Tables, task: int) -> None:
    first, last = lattice.earliest_start[task], lattice.latest_finish[task]
    low, high, loss = lattice.lowest_quality[task], lattice.highest_quality[task], lattice.quality_loss[task]
    done, wages = tables.done[task], tables.wages
    for cell in range(len(done)):
        done[cell] = np.inf
    for cells in range(lattice.shortest[task], min(lattice.longest[task], last - first) + 1):
        count = last - cells - first + 1
        _price(lattice, prices, task, cells, first, wages[:count])
        ready, finished = tables.ready[task, first:], done[first + cells :]
        for start in range(count):
            excess = wages[start] - loss
            cost = ready[start] + loss + (low if excess > 0 else high) * excess
            finished[start] = cost if cost < finished[start] else finished[start]
    for cell in range(first + 1, last + 1):
        done[cell] = min(done[cell], done[cell - 1])


@routine
def _price(lattice: Lattice, prices: Prices, task: int, cells: int, first: int, wages: Floats) -> None:
    """The wages at full quality for taking so many cells, from each start from `first` on."""
    efforts, pauses = (
        range(lattice.first_effort[task], lattice.first_effort[task + 1]),
        lattice.may_pause[task],
    )
    fixed = 0.0
    for effort in efforts:
        team = lattice.least_team[effort] if pauses else lattice.team[lattice.team_offset[effort] + cells]
        fixed += prices.team[effort] * team + prices.work[effort] * lattice.least_work[effort]
    for start in range(len(wages)):
        wages[start] = fixed
    if pauses:
        cheapest, price = -1, 0.0
        for start in range(len(wages)):
            newest = min(first + start + cells, prices.until.shape[1] - 2)
            if cheapest < max(first + start - 1, 0):
                cheapest = _cheapest_cell(lattice, prices, task, first + start)
                price = _price_in_cell(lattice, prices, task, cheapest)
            elif _price_in_cell(lattice, prices, task, newest) <= price:
                cheapest, price = newest, _price_in_cell(lattice, prices, task, newest)
            wages[start] += price
        return
    for effort in efforts:
        team, until = lattice.team[lattice.team_offset[effort] + cells], prices.until[lattice.skill[effort]]
        begins, ends = until[first:], until[first + cells :]
        for start in range(len(wages)):
            wages[start] += team * (ends[start] - begins[start])


@routine
def _cheapest_cell(lattice: Lattice, prices: Prices, task: int, start: int) -> int:
    """A task that may pause does all its work in the cheapest cell that it could touch."""
    cheapest, least = 0, np.inf
    for cell in range(max(start - 1, 0), min(start + lattice.shortest[task] + 1, prices.until.shape[1] - 1)):
        price = _price_in_cell(lattice, prices, task, cell)
        if price <= least:
            cheapest, least = cell, price
    return cheapest


@inlined
def _price_in_cell(lattice: Lattice, prices: Prices, task: int, cell: int) -> float:
    price = 0.0
    for effort in range(lattice.first_effort[task], lattice.first_effort[task + 1]):
        skill = lattice.skill[effort]
        price += lattice.least_work[effort] * (prices.until[skill, cell + 1] - prices.until[skill, cell])
    return price


@lean_kernel
def trace_demand(
    lattice: Lattice, prices: Prices, tables: Tables, runs: Floats, finish: Ints, demand: Demand
) -> None:
    """Adds up the schedules behind `best_margins`, each project weighted by `runs`. `due` starts at zero."""
    for project in range(len(runs)):
        _call_on_predecessors(
            lattice, tables, len(lattice.shortest) + project, finish[project], runs[project]
        )
    for position in range(len(lattice.order) - 1, -1, -1):
        task, weight = lattice.order[position], 0.0
        earliest = lattice.earliest_start[task] + lattice.shortest[task]
        for cell in range(lattice.latest_finish[task], earliest - 1, -1):
            weight += tables.due[task, cell]
            tables.due[task, cell] = 0.0
            if weight > 0 and (cell == earliest or tables.done[task, cell] < tables.done[task, cell - 1]):
                _book(lattice, prices, tables, task, cell, weight, demand)
                weight = 0.0


@routine
def _call_on_predecessors(
    lattice: Lattice, tables: Tables, successor: int, start: int, weight: float
) -> None:
    for link in range(lattice.first_link[successor], lattice.first_link[successor + 1]):
        task = lattice.predecessor[link]
        earliest = lattice.earliest_start[task] + lattice.shortest[task]
        by = max(min(start - lattice.lag[link], lattice.latest_finish[task]), earliest)
        tables.due[task, by] += weight * lattice.share[task]


@routine
def _book(
    lattice: Lattice, prices: Prices, tables: Tables, task: int, finish: int, weight: float, demand: Demand
) -> None:
    """Finds again how the task best finishes at that cell, and books its people."""
    start, least, quality = finish - lattice.shortest[task], np.inf, 1.0
    longest = min(lattice.longest[task], finish - lattice.earliest_start[task])
    for cells in range(lattice.shortest[task], longest + 1):
        _price(lattice, prices, task, cells, finish - cells, tables.wages[:1])
        excess = tables.wages[0] - lattice.quality_loss[task]
        chosen = lattice.lowest_quality[task] if excess > 0 else lattice.highest_quality[task]
        cost = tables.ready[task, finish - cells] + chosen * excess
        if cost < least:
            start, least, quality = finish - cells, cost, chosen
    _call_on_predecessors(lattice, tables, task, start, weight)
    for effort in range(lattice.first_effort[task], lattice.first_effort[task + 1]):
        begin, end = start, finish
        people = team = lattice.team[lattice.team_offset[effort] + finish - start]
        if lattice.may_pause[task]:
            begin = _cheapest_cell(lattice, prices, task, start)
            end, people, team = begin + 1, lattice.least_work[effort], lattice.least_team[effort]
        demand.change[lattice.skill[effort], begin] += weight * quality * people
        demand.change[lattice.skill[effort], end] -= weight * quality * people
        demand.team[effort] += weight * quality * team
        demand.quality[effort] += weight * quality
