"""One walk's current schedule, with its staffing kept optimal, and the best that it has seen."""

import numpy as np

from orgplan_services.runtime.arrays import Bools, Floats, Ints
from orgplan_services.runtime.rng import rng_state_from
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.search.cell_costs import add_capacity, new_cells
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.metropolis import (
    BEST_SPENDING,
    BEST_VALUE,
    HIRING,
    WORTH,
    Ledger,
    Model,
    jump,
    walk,
)
from orgplan_services.scheduling.annual.search.moves import Proposal
from orgplan_services.scheduling.staffing.generalized_flow import clear_period

_BUDGET_TOLERANCE = 1e-8


class State:
    """`pressure` multiplies the penalties for undone work and for overspending."""

    def __init__(
        self, context: SearchContext, start: Schedule, pressure: float, random: np.random.Generator
    ) -> None:
        self.context, self.pressure = context, pressure
        self.best: Schedule | None = None
        self.best_spending = 0.0
        self._supply = context.supply(pressure)
        self._model = _empty_model(context, pressure, random)
        self._totals = self._model.ledger.totals
        self.hires: Ints = np.zeros_like(start.hires)
        self._choice_price = 0.0
        self.selected: Bools = self._model.proposal.selected[:-1]
        self.times: Floats = self._model.proposal.current
        self.history_cost = self._model.history_cost
        self.active: Ints = np.zeros(0, np.int64)
        self.hire(start.hires)
        if not self.go_to(start.selected, start.times):
            self.go_to(context.windows.must, context.windows.earliest)

    @property
    def value(self) -> float:
        """With the penalties."""
        penalty = self._model.overspending_price * max(0.0, self.spending - self._model.budget)
        return float(self._totals[WORTH] - self.spending - penalty)

    @property
    def feasible(self) -> bool:
        return bool(self._model.cells.short_cells[0] == 0 and self.spending <= self._model.budget)

    @property
    def spending(self) -> float:
        return float(self._totals[HIRING] + self._model.cells.total_cost[0])

    @property
    def prices(self) -> Floats:
        """The marginal cost of work, by cell and pool."""
        model = self._model
        return model.cells.price[:, 1:] * (1 + (self.spending > model.budget) * model.overspending_price)

    @property
    def congestion(self) -> Floats:
        """The prices in the cells that have work undone."""
        cells = self._model.cells
        return np.asarray(cells.price[:, 1:] * cells.is_short[:, None])

    def outside_work(self) -> Floats:
        """Bought or undone, by cell and pool."""
        network, flows, paths = self._model.cells[:3]
        for cell in range(len(flows.cost)):
            clear_period(network, flows, paths, cell, np.inf)
        return flows.time[:, self._supply.outside_uses]

    def snapshot(self) -> Schedule:
        return Schedule(self.selected.copy(), self.times.copy(), self.hires)

    def walk(self, tasks: Ints, steps: int, temperature: float, finest: float) -> None:
        before = self._totals[BEST_VALUE]
        walk(self._model, tasks, steps, temperature, finest)
        if (value := float(self._totals[BEST_VALUE])) > before:
            self.best = Schedule(
                self.selected.copy(), self._model.ledger.best_times.copy(), self.hires, value
            )
            self.best_spending = float(self._totals[BEST_SPENDING])

    def go_to(self, selected: Bools, times: Floats) -> bool:
        """False, with nothing changed, if links between projects forbid it."""
        if not jump(self._model, selected, times):
            return False
        self.active = np.flatnonzero(self.context.movable & selected[self.context.problem.tasks.project])
        self._reprice_choice()
        return True

    def hire(self, hires: Ints) -> None:
        problem, change = self.context.problem, hires - self.hires
        (skill,) = np.nonzero(change.any(axis=1) & (self.context.problem.open_pool >= 0))
        if len(skill):
            pool, grid = self.context.problem.open_pool[skill], problem.grid
            heads = change[skill].cumsum(axis=1)[:, grid.cell_slice]
            work = heads * np.diff(grid.edges) * problem.skills.hire_efficiency[skill, None]
            work = np.ascontiguousarray(np.vstack([work, problem.organisation.overtime_share * work]))
            add_capacity(
                self._model.cells, np.tile(pool + 1, 2), self._supply.hire_uses[:, pool].ravel(), work
            )
        self._totals[HIRING] += (change * problem.skills.hire_cost).sum()
        self.hires = hires
        self._reprice_choice()

    def _reprice_choice(self) -> None:
        price = self.context.price_of_choice(self.selected, self.hires)
        self._totals[WORTH] += self._choice_price - price
        self._choice_price = price


def _empty_model(context: SearchContext, pressure: float, random: np.random.Generator) -> Model:
    """With no project selected."""
    problem, supply, times = context.problem, context.supply(pressure), context.windows.earliest
    tasks, projects = len(problem.tasks.ids), len(problem.projects.ids)
    budget = problem.budget + _BUDGET_TOLERANCE * (problem.budget + problem.wage)
    overspending = tuning.PENALTY * pressure * context.dear_work / problem.wage
    cells = new_cells(supply.network, supply.idle_flows(), supply.undone_uses)
    proposal = Proposal(
        current=times.copy(),
        selected=np.arange(projects + 1) == projects,
        times=times.copy(),
        moved=np.zeros(tasks + 1, np.int64),
        is_moved=np.zeros(tasks, np.bool_),
        queue=np.zeros(len(times) + 1, np.int64),
        is_queued=np.zeros(len(times), np.bool_),
        rng=rng_state_from(random),
    )
    ledger = Ledger(
        weight=np.zeros((2, tasks)),
        task_cost=np.zeros((2, tasks)),
        project_worth=np.zeros((2, projects)),
        projects=np.zeros(projects + 1, np.int64),
        is_affected=np.zeros(projects, np.bool_),
        totals=np.array([0.0, 0.0, -np.inf, 0.0]),
        best_times=times.copy(),
    )
    data = context.space, context.terms, problem.links, problem.needs, problem.grid
    return Model(
        *data,
        cells,
        proposal,
        ledger,
        tuning.MoveMix(),
        budget,
        overspending,
        np.zeros((len(cells.cost), len(problem.pools))),
    )
