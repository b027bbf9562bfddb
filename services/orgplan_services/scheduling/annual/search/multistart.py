"""Multi-start annealing with probes and a race: how the time is shared among runs.

Short runs find good choices of projects and hires. Probes then force one project or hire in or out of the
best and anneal again, as iterated local search does, and the best few schedules race in longer runs. Under
hard limits a search over selections takes the place of most of that. A problem that is too large for all
this gets a few long runs, or one. The best schedule of every choice is kept, for the reasons.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, islice

import numpy as np

from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.parallel import side_by_side
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.search.annealer import Annealer, Outcome, Run
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.selections import SelectionSearch

_SAME_MONEY = 1e-7  # In wages.


@dataclass(eq=False)
class Findings:
    best: Schedule  # If it obeys no rule, the last that was tried.
    prices: Floats  # Of work by cell and pool, around the best.
    choices: dict[bytes, Schedule] = field(default_factory=dict)  # The best schedule of each.
    contested: bool = True  # Whether any money hangs on the dates.


class MultiStart:
    """`on_better` hears of each better schedule."""

    def __init__(
        self, context: SearchContext, budget: Budget, on_better: Callable[[Schedule], None] = lambda _: None
    ) -> None:
        self._context, self._budget, self._on_better = context, budget, on_better
        self._random = np.random.default_rng(budget.seed)
        size = max(int(context.movable.sum()), tuning.LEAST_TASKS)
        self._size, self._short = size, tuning.SHORT_RUN * size
        self._most_moves = tuning.MOST_MOVES * size**2
        if budget.iteration_limit is not None:
            self._most_moves = min(self._most_moves, budget.iteration_limit * tuning.MOVES_PER_ITERATION)
        self._moves, self._pressure = 0, 1.0
        self._pace = 0.0  # The moves that the whole effort would allow, going by the last runs.
        self._entrants: list[Schedule] = []  # For the race's next stage.
        # A revision sets out from a good plan, which the prices of change would make costly to leave.
        self._heat = tuning.REVISION_HEAT if context.prices.date > 0 else 1.0
        self._found = Findings(
            context.earliest(), np.zeros((len(context.problem.grid.cell_slice), len(context.problem.pools)))
        )

    def search(
        self, starts: Sequence[Schedule], *, for_reasons: bool = True, gives_up: bool = False
    ) -> Findings:
        """The last start is the most promising. With `gives_up`, it ends if its first runs all fail."""
        found, hot, threads = self._found, tuning.HOT * self._heat, self._budget.threads
        first = Run(starts[0], tuning.FIRST_RUN * self._size, tuning.MILD * self._heat, least_moves=1)
        self._run_all([first], tuning.FIRST_RUN_SHARE)
        short_runs, turns = self._pace / self._short, count()

        def explore(until: float) -> None:
            """From each start in turn, and then from the best, with or without its projects and hires."""
            length = min(max(1.0, short_runs / tuning.AMPLE_RUNS), tuning.LONG_RUN)
            runs, moves = [], round(length * self._short)
            for turn in islice(turns, threads):
                start = starts[-1 - turn] if turn < len(starts) else found.best
                keeps = turn >= len(starts) and turn % 3 == 0 and found.best.feasible
                heat = (tuning.LONG_RUN_HEAT, tuning.MOLTEN)[turn % 2] if self._heat == 1 else hot
                runs.append(Run(start, moves, heat, keeps_choice=keeps))
            self._run_all(runs, until)

        by_selections = self._context.has_hard_limits and len(self._context.optional) > 0 and self._heat == 1
        needed = tuning.SELECTIONS_NEED_RUNS if by_selections else tuning.MANY_RUNS
        if short_runs < needed * max(1, self._size / tuning.SMALL_PROBLEM) and not self._at_ceiling():
            rounds = min(max(1, int(short_runs / tuning.LONG_RUN)), tuning.MOST_LONG_RUNS)
            until = tuning.LONG_RUN_END if rounds < tuning.MOST_LONG_RUNS else tuning.PROBE_END
            long = Run(starts[-1], self._most_moves, tuning.LONG_RUN_HEAT if self._heat == 1 else hot)
            self._run_all([long] * threads * rounds, until)
            if rounds == tuning.MOST_LONG_RUNS:
                self._reheat()
            if found.best.feasible or not gives_up:
                again = Run(found.best, self._most_moves, tuning.MILD * self._heat)
                self._run_all([again] * threads, tuning.RACE_END)
        else:
            until = tuning.SELECTIONS_BEGIN if by_selections else tuning.EXPLORE_END
            while self._spent < until and not self._at_ceiling():
                explore(until)
            while not (found.best.feasible or gives_up) and self._spent < tuning.RACE_END:
                explore(tuning.RACE_END)
            if by_selections and found.best.feasible:
                self._search_selections()
            self._probe_around()
            self._race()
            self._reheat()
        if found.best.feasible and not self._budget.should_stop():
            if for_reasons:
                self._probe_for_reasons()
            self._tidy()
        return found

    @property
    def _spent(self) -> float:
        return max(self._moves / self._most_moves, self._budget.progress(0))

    def _at_ceiling(self) -> bool:
        """Every project that could earn anything earns its most, and nothing is spent."""
        problem, best = self._context.problem, self._found.best
        ceiling = np.maximum(self._context.most_revenue * self._context.windows.possible, 0)
        ceiling = np.where(self._context.windows.must, self._context.most_revenue, ceiling)
        return bool(
            best.profit + problem.payroll + problem.spent >= ceiling.sum() - _SAME_MONEY * problem.wage
        )

    def _anneal(self, context: SearchContext, runs: Sequence[Run], share: float) -> list[Outcome]:
        """Side by side, within this share of the whole effort."""
        budget, moves = self._budget, max(1, round(share * self._most_moves))
        if budget.iteration_limit is None:
            budget = budget.share(1.0, at_most=max(share * budget.seconds, 1e-9))
        runs = [
            replace(run, moves=min(run.moves, moves), pressure=max(run.pressure, self._pressure))
            for run in runs
        ]
        randoms = self._random.spawn(len(runs))

        def anneal(run: Run, random: np.random.Generator) -> Outcome:
            return Annealer(context, run, random).cool(budget)

        spent, before = self._spent, self._moves
        outcomes = side_by_side([partial(anneal, *each) for each in zip(runs, randoms, strict=True)])
        self._moves += max(1, *(outcome.moves for outcome in outcomes))
        self._pace = (self._moves - before) / max(self._spent - spent, 1e-9)
        return outcomes

    def _run_all(self, runs: Sequence[Run], until: float) -> list[Schedule]:
        """Shares what is left of the effort, up to `until`, evenly among the runs."""
        threads, found, schedules = self._budget.threads, self._found, []
        for first in range(0, len(runs), threads):
            if self._budget.should_stop() if runs[first].least_moves else self._spent >= until:
                break
            share = max(until - self._spent, 0) / math.ceil((len(runs) - first) / threads)
            batch, before = runs[first : first + threads], found.best
            for run, outcome in zip(batch, self._anneal(self._context, batch, share), strict=True):
                self._note(outcome)
                schedules.append(outcome.schedule)
                if not found.best.feasible and not run.least_moves:
                    self._pressure = min(self._pressure * tuning.PRESSURE_AFTER_FAILURE, tuning.MOST_PRESSURE)
            if found.best is not before and found.best.feasible:
                self._on_better(found.best)
        return schedules

    def _note(self, outcome: Outcome) -> None:
        found, schedule = self._found, outcome.schedule
        known = found.choices.get(schedule.choice)
        if schedule.feasible:
            self._entrants.append(schedule)
        if schedule.feasible and (known is None or schedule.value > known.value):
            found.choices[schedule.choice] = schedule
        if schedule.value > found.best.value or not found.best.feasible:
            found.best, found.prices = schedule, outcome.prices

    def _project_probe(self, project: int, hot: float) -> Run:
        best, context = self._found.best, self._context
        flip = context.without_project if best.selected[project] else context.with_project
        start = Schedule(flip(best.selected, project), best.times, best.hires)
        return Run(start, round(self._short * tuning.PROBE_RUN), hot * self._heat, kept_project=project)

    def _hire_probes(self, change: int, hot: float) -> list[Run]:
        best, skills, runs = self._found.best, self._context.problem.skills, []
        heads = best.hires.sum(axis=1) + change
        for skill in np.flatnonzero((skills.fewest_hires <= heads) & (heads <= skills.most_hires)).tolist():
            hires = best.hires.copy()
            starts = np.flatnonzero(hires[skill] < skills.hire_room[skill] if change > 0 else hires[skill])
            hires[skill, starts[0 if change > 0 else -1]] += change
            moves = round(self._short * tuning.PROBE_RUN)
            runs.append(
                Run(Schedule(best.selected, best.times, hires), moves, hot * self._heat, kept_skill=skill)
            )
        return runs

    def _probe_around(self) -> None:
        while self._spent < tuning.PROBE_END and self._found.best.feasible and not self._at_ceiling():
            centre, hot = self._found.best.choice, tuning.WARM
            runs = [self._project_probe(project, hot) for project in self._context.optional.tolist()]
            runs += self._hire_probes(1, hot) + self._hire_probes(-1, hot)
            order, threads = self._random.permutation(len(runs)).tolist(), self._budget.threads
            for first in range(0, len(runs), threads):
                if self._found.best.choice == centre:
                    self._run_all([runs[each] for each in order[first : first + threads]], tuning.PROBE_END)
            if self._found.best.choice == centre:
                return

    def _search_selections(self) -> None:
        search = SelectionSearch(self._context, self._random, self._short)
        schedules = list(self._found.choices.values())
        while self._spent < tuning.SELECTIONS_END and not self._at_ceiling():
            for schedule in schedules:
                search.note(schedule)
            runs = [search.next_run(self._found.best.profit) for _ in range(self._budget.threads)]
            schedules = self._run_all(runs, tuning.SELECTIONS_END)

    def _race(self) -> None:
        """Successive halving: each stage has the effort of a reheat, for fewer of the schedules found."""
        threads = self._budget.threads
        for stage, (finalists, hot) in enumerate(tuning.RACE):
            by_value = {round(each.value / self._context.stake, 3): each for each in self._entrants}
            ranked = [by_value[value] for value in sorted(by_value, reverse=True)[:finalists]]
            if ranked and not self._at_ceiling():
                self._entrants = [self._found.best]
                runs = [
                    Run(ranked[each % len(ranked)], self._most_moves, hot * self._heat)
                    for each in range(math.ceil(finalists / threads) * threads)
                ]
                self._run_all(runs, self._end_of_next(len(tuning.RACE) + len(tuning.REHEATS) - stage))

    def _reheat(self) -> None:
        """Only the first tries other starts for the hires, since each try unsettles the dates."""
        for stage, hot in enumerate(tuning.REHEATS):
            if self._found.best.feasible and not self._at_ceiling():
                run = Run(self._found.best, self._most_moves, hot * self._heat, tuning.REHEATS_END)
                run = replace(run, keeps_choice=True, dates_only=stage > 0)
                self._run_all([run] * self._budget.threads, self._end_of_next(len(tuning.REHEATS) - stage))

    def _end_of_next(self, stages: int) -> float:
        """Of so many equal stages, the last of which ends the race."""
        return self._spent + (tuning.RACE_END - self._spent) / stages

    def _probe_for_reasons(self) -> None:
        """Tries each project that is left out in the best schedule, and each skill with one hire fewer."""
        context, best = self._context, self._found.best
        left_out = context.optional[~best.selected[context.optional]].tolist()
        runs = self._hire_probes(-1, tuning.MILD) + [
            self._project_probe(each, tuning.MILD) for each in left_out
        ]
        if not runs and len(context.optional):
            least = context.optional[context.most_revenue[context.optional].argmin()]
            runs = [self._project_probe(int(least), tuning.MILD)]
        runs = runs or self._hire_probes(1, tuning.MILD)[:1]
        until = min(tuning.REASONS_END, self._spent + tuning.REASONS_END - tuning.RACE_END)
        moves = self._moves / self._spent * (until - self._spent) * self._budget.threads / max(len(runs), 1)
        if moves < tuning.FIRST_RUN * self._size:
            runs = [self._narrowed(run) for run in runs]
        self._run_all([replace(run, least_moves=tuning.REASON_RUN) for run in runs], until)

    def _narrowed(self, run: Run) -> Run:
        """With too few moves to cool the whole schedule again, only the tasks concerned move, and coldly."""
        problem = self._context.problem
        if run.kept_skill is None:
            (focus,) = np.nonzero((run.start.selected != self._found.best.selected)[problem.tasks.project])
        else:
            focus = problem.needs.task[problem.pool_skill[problem.needs.pool] == run.kept_skill]
        return replace(run, hot=tuning.COLD, cold=tuning.FROZEN, focus=focus, keeps_choice=True)

    def _tidy(self) -> None:
        """With everyone's own efficiency and pay. Where dates cost no money, they are made early."""
        context, found = self._context, self._found
        problem, best = context.problem, found.best
        cost = problem.payroll + problem.spent + (best.hires * problem.skills.hire_cost).sum()
        most = context.most_revenue[best.selected].sum() - cost - _SAME_MONEY * problem.wage
        found.contested = not self._at_ceiling()
        if best.profit >= most and context.prices.date == 0:
            urgent = SearchContext(
                problem, context.windows, context.prices, tuning.URGENCY, dear_work=context.dear_work
            )
            run = Run(
                best, self._short * tuning.URGENT_RUN, tuning.URGENT_HEAT, tuning.FROZEN, keeps_choice=True
            )
            outcomes = self._anneal(urgent, [run] * self._budget.threads, (1 - self._spent) / 2)
            fair = [each.schedule for each in outcomes if each.schedule.profit >= most]
            best = max(fair, key=lambda each: each.value, default=best)
        exact = SearchContext(problem, context.windows, context.prices, dear_work=context.dear_work)
        run = Run(best, self._short * tuning.URGENT_RUN, tuning.TIDY_HEAT, tuning.FROZEN, keeps_choice=True)
        run = replace(run, pressure=tuning.MOST_PRESSURE, least_moves=tuning.REASON_RUN)
        outcomes = self._anneal(exact, [run] * self._budget.threads, 1 - self._spent)
        if (best := max((each.schedule for each in outcomes), key=lambda each: each.value)).feasible:
            found.best = best
