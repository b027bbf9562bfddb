"""One run of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over dates, projects and hires.

Dates move in the compiled loop. A project or a hire changes so much at once that it would never pass the
Metropolis test by itself, so the dates around it are first fitted to it, and the two are judged together.
A project that is turned down keeps the dates that were fitted, and so is better prepared each time.
"""

from dataclasses import dataclass, replace

import numpy as np

from orgplan_services.runtime.arrays import Bools, Floats, Ints
from orgplan_services.runtime.budget import Budget
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.evaluate import project_revenues
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.hiring import hires_by_prices
from orgplan_services.scheduling.annual.search.state import State

_MOST_MOVES_AT_ONCE = 3000  # So that a stop is heard in time.


@dataclass(frozen=True, eq=False)
class Run:
    """Temperatures are in stakes. A run cools faster if its budget is too short for its moves."""

    start: Schedule
    moves: int
    hot: float
    cold: float = tuning.COLD
    pressure: float = 1.0
    least_moves: int = 0  # Made even if the time is up.
    keeps_projects: bool = False
    keeps_choice: bool = False  # Neither projects nor the numbers of hires change.
    dates_only: bool = False  # Nor are other starts tried for the hires.
    kept_project: int | None = None
    kept_skill: int | None = None  # Its number of hires does not change.
    focus: Ints | None = None  # The only tasks from which moves set out.


@dataclass(frozen=True, eq=False)
class Outcome:
    schedule: Schedule  # The best that obeys every rule, or else the last.
    prices: Floats  # Of work by cell and pool, on average over the later part of the run.
    moves: int


class Annealer:
    def __init__(self, context: SearchContext, run: Run, random: np.random.Generator) -> None:
        self._context, self._run, self._random = context, run, random
        self._least_pressure = float(random.choice(tuning.LEAST_PRESSURES)) if run.hot >= tuning.HOT else 1.0
        self._state = State(context, run.start, run.pressure, random)
        self._best: Schedule | None = None
        self._best_spending = 0.0
        self._history_cost = 0 * self._state.prices
        self._moves = self._strategic_moves = 0
        self._temperature, self._finest = 0.0, tuning.FINEST_STEP[0]
        skills = context.problem.skills
        useful = (context.problem.open_pool >= 0) | run.start.hires.any(axis=1)
        self._hireable = np.flatnonzero((skills.most_hires > 0) & useful)

    def cool(self, budget: Budget) -> Outcome:
        run, prices, samples = self._run, 0 * self._state.prices, 0
        if run.hot < tuning.LONG_RUN_HEAT:  # So hot a run is for finding something other than its start.
            self._walk(self._tasks(), 0)
        at_once = min(
            _MOST_MOVES_AT_ONCE, max(1, run.moves // tuning.LEVELS, min(run.least_moves, tuning.JUMP_MOVES))
        )
        while (progress := self._progress(budget)) < 1:
            cooled = min(1.0, progress / (1 - tuning.QUENCH))
            self._temperature = (cooled < 1) * self._context.stake * run.hot * (run.cold / run.hot) ** cooled
            coarse, fine = tuning.FINEST_STEP
            self._finest = coarse * (fine / coarse) ** cooled if cooled < 1 else fine**2
            self._press(max(pressure for since, pressure in tuning.PRESSURES if progress >= since))
            self._walk_with_history(at_once, progress)
            prices, samples = prices + self._state.prices, samples + 1
            if progress < tuning.PRICED_HIRING and samples == tuning.PRICE_SAMPLES:
                if run.hot >= tuning.HOT and not run.keeps_choice:
                    problem, hires = self._context.problem, self._state.hires
                    self._state.hire(hires_by_prices(problem, hires, prices / samples, self._hireable))
                prices, samples = 0 * prices, 0
            while (
                not run.dates_only
                and run.hot >= tuning.MILD * tuning.REVISION_HEAT
                and self._strategic_moves < tuning.STRATEGIC_SHARE * self._moves
            ):
                self._try_a_choice()
        self._temperature = 0.0
        if run.focus is None:
            self._delay_hires()
        for pressure in tuning.REPAIR_PRESSURES:
            self._walk(self._tasks(), 0)
            for _ in range(round(tuning.QUENCH * tuning.LEVELS)):
                if not self._state.feasible and not budget.should_stop():
                    self._press(pressure)
                    self._walk(self._tasks(), at_once)
        return Outcome(self._result(), prices / max(samples, 1), self._moves)

    def _walk_with_history(self, steps: int, progress: float) -> None:
        """Work pays for the recent overloads of its cells, as in PathFinder (McMurchie and Ebeling, 1995).

        That moves other work out of the way, where a higher penalty would only freeze an overload in.
        """
        state, tasks = self._state, self._tasks()
        if self._context.can_buy_all or progress >= tuning.HISTORY_END:
            self._walk(tasks, steps)
            return
        step = max(tuning.HISTORY_STEP * len(tasks), tuning.LEAST_HISTORY_STEP)
        for done in range(0, steps, step):
            moves = min(steps - done, step)
            state.history_cost[:] = self._history_cost
            self._walk(tasks, moves)
            forgotten = moves / (tuning.HISTORY_MEMORY * step)
            self._history_cost += forgotten * (state.congestion - self._history_cost)
        state.history_cost[:] = 0

    def _progress(self, budget: Budget) -> float:
        least = 1.0 if budget.should_stop() else self._moves / max(self._run.least_moves, 1e-9)
        return max(
            self._moves / max(self._run.moves, self._run.least_moves, 1), min(least, budget.progress(0))
        )

    def _tasks(self) -> Ints:
        active, focus = self._state.active, self._run.focus
        return active if focus is None else np.intersect1d(active, focus)

    def _walk(self, tasks: Ints, steps: int) -> None:
        state = self._state
        state.walk(tasks, steps, self._temperature, self._finest)
        self._moves += steps
        if state.best is not None and (self._best is None or state.best.value > self._best.value):
            self._best, self._best_spending = state.best, state.best_spending

    def _press(self, pressure: float) -> None:
        pressure = max(pressure, self._least_pressure)
        pressure *= self._run.pressure if pressure >= 1 else 1.0
        if self._context.has_hard_limits and pressure != self._state.pressure:
            self._state = State(self._context, self._state.snapshot(), pressure, self._random)

    def _result(self) -> Schedule:
        if self._best is None:
            return self._state.snapshot()
        problem, best = self._context.problem, self._best
        revenue = project_revenues(problem, best.selected, best.times).sum()
        return replace(best, profit=float(revenue - problem.payroll - problem.spent - self._best_spending))

    def _try_a_choice(self) -> None:
        before, optional = self._moves, self._context.optional
        self._moves += tuning.JUMP_MOVES
        tries_project = len(optional) and not (self._run.keeps_choice or self._run.keeps_projects)
        exchanges = self._run.hot >= tuning.WARM and len(self._state.active) <= tuning.MOST_TASKS_EXCHANGED
        if exchanges and self._random.random() < tuning.EXCHANGE_TRIES:
            self._try_exchange()
        elif len(self._hireable) and (not tries_project or self._random.random() < tuning.HIRE_TRIES):
            self._try_hire(int(self._random.choice(self._hireable)))
        elif tries_project:
            self._try_project(int(self._random.choice(optional)))
        self._strategic_moves += self._moves - before

    def _least_value(self) -> float:
        return self._state.value - self._temperature * self._random.exponential()

    def _fit(self, projects: Bools) -> None:
        (tasks,) = np.nonzero(projects[self._context.problem.tasks.project] & self._context.movable)
        self._walk(tasks, min(tuning.FITTING_MOVES * len(tasks), _MOST_MOVES_AT_ONCE))

    def _try_exchange(self) -> None:
        """Two projects take each other's span of time, which small moves could not do without an overload."""
        context, state = self._context, self._state
        if not len(state.active):
            return
        before, least, times = state.snapshot(), self._least_value(), state.times.copy()
        pair = context.problem.tasks.project[self._random.choice(state.active, 2)]
        events = [np.flatnonzero(context.space.event_project == project) for project in pair]
        spans = [(times[each].min(), times[each].max()) for each in events]
        for each, old, new in zip(events, spans, reversed(spans), strict=True):
            times[each] = np.interp(before.times[each], old, new)
        if pair[0] != pair[1] and state.go_to(before.selected, times):
            self._fit(np.isin(np.arange(len(before.selected)), pair))
            if state.value < least:
                state.go_to(before.selected, before.times)

    def _try_project(self, project: int) -> None:
        context, state, random = self._context, self._state, self._random
        before, least, kept = state.snapshot(), self._least_value(), self._run.kept_project
        if before.selected[project] and not state.feasible:
            selected = self._best_drop(before)
        elif before.selected[project]:
            selected = context.without_project(before.selected, project)
        else:
            running, selected = context.optional[before.selected[context.optional]], before.selected
            if len(running) and random.random() < tuning.SWAP_TRIES:
                selected = context.without_project(selected, int(random.choice(running)))
            selected = context.with_project(selected, project)
        if kept is not None and selected[kept] != before.selected[kept]:
            return
        if not state.go_to(selected, before.times):
            return
        added = selected & ~before.selected
        if added.any():
            self._fit(added)
        else:
            self._walk(state.active, tuning.DROP_FITTING_MOVES)
        if state.value < least:
            fitted = np.append(added, False)[context.space.event_project]
            state.go_to(before.selected, np.where(fitted, state.times, before.times))

    def _best_drop(self, before: Schedule) -> Bools:
        """Dropping almost any project escapes a high penalty, so several are compared."""
        context, state, values = self._context, self._state, {}
        running = context.optional[before.selected[context.optional]]
        for project in self._random.permutation(running)[: tuning.DROPS_COMPARED].tolist():
            state.go_to(context.without_project(before.selected, project), before.times)
            values[project] = state.value
            self._moves += tuning.JUMP_MOVES // 2
        state.go_to(before.selected, before.times)
        return context.without_project(before.selected, max(values, key=values.__getitem__))

    def _delay_hires(self) -> None:
        """Each starts later for as long as that pays."""
        state, room = self._state, self._context.problem.skills.hire_room
        for skill, first in np.argwhere(state.hires)[::-1].tolist():
            for later in range(first + 1, room.shape[1]):
                before, value, hires = state.hires, state.value, state.hires.copy()
                if hires[skill, later] >= room[skill, later]:
                    break
                hires[skill, later - 1 : later + 1] += -1, 1
                state.hire(hires)
                if state.value <= value:
                    state.hire(before)
                    break

    def _try_hire(self, skill: int) -> None:
        """One more, one fewer, or one who starts at another time."""
        state, random, skills = self._state, self._random, self._context.problem.skills
        before, least, hires = state.snapshot(), self._least_value(), state.hires.copy()
        is_kept = self._run.keeps_choice or skill == self._run.kept_skill
        change = 0 if is_kept else int(random.integers(-1, 2))
        count = hires[skill].sum() + change
        if not skills.fewest_hires[skill] <= count <= skills.most_hires[skill] or count == change == 0:
            return
        (starts,) = np.nonzero(hires[skill] < skills.hire_room[skill])
        near = 0  # A new hire is tried early, when they help most, and may move later.
        if change <= 0:
            near = int(random.choice(np.flatnonzero(hires[skill])))
            hires[skill, near] -= 1
            starts = starts[starts != near]
        if change >= 0:
            if not len(starts):
                return
            wanted = near + random.normal() * (1 + hires.shape[1] * random.random() ** 4)
            hires[skill, starts[np.abs(starts - wanted).argmin()]] += 1
        state.hire(hires)
        if state.value < least and (pool := self._context.problem.open_pool[skill]) >= 0:
            space = self._context.space
            rivals = space.rivals[space.first_rival[pool] : space.first_rival[pool + 1]]
            self._walk(np.intersect1d(rivals, state.active), tuning.HIRE_FITTING_MOVES)
        if state.value < least:
            state.hire(before.hires)
            state.go_to(before.selected, before.times)
