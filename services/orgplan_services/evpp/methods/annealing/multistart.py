"""Multi-start search, to find the best basin, and then iterated local search within it."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import chain
from statistics import mean, median

import numpy as np

from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.evaluate import evaluate
from orgplan_services.evpp.methods.annealing import list_search, timeline_search, tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList
from orgplan_services.evpp.methods.annealing.construction import activity_lists_near, first_activity_lists
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.pacing import effort_of, part_of
from orgplan_services.evpp.methods.annealing.runs import Attempt
from orgplan_services.evpp.methods.timing.retiming import polish
from orgplan_services.runtime.arrays import Bools
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.parallel import side_by_side
from orgplan_services.runtime.search import Search

Job = Callable[[Attempt], None]


def is_crowded(problem: Problem) -> bool:
    """Whether the portfolio is crowded, and the timeline annealer suits it."""
    context = SearchContext.of(problem)
    return timeline_search.suits(context) and context.is_crowded


def first_plans(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Offers the plans that need no search."""
    _MultiStart(problem, search, budget).begin()


def any_plan(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Looks for a plan that keeps every rule, however little it earns."""
    multistart = _MultiStart(problem, search, budget)
    multistart.seek_any_plan(multistart.begin(), multistart.total)


def improve(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Searches from scratch and from the best plan so far, until the budget ends or nothing more turns up."""
    multistart = _MultiStart(problem, search, budget)
    closest = multistart.begin(unless_planned=multistart.is_vast)
    if len(problem.projects):
        multistart.seek_any_plan(closest, tuning.ANY_PLAN_SHARE * multistart.total)
        multistart.explore()
        multistart.refine()


class _MultiStart:
    """Attempts run in rounds, one a thread, and are merged in order, so that a seed gives one plan."""

    def __init__(self, problem: Problem, search: Search[Plan], budget: Budget) -> None:
        self.problem, self.search, self.budget = problem, search, budget
        self.context = SearchContext.of(problem)
        self.random = np.random.default_rng(budget.seed)
        self.total, self._spent = effort_of(budget), 0.0
        self.leader = Attempt(self.context, budget, 0.0, self.random, search.offer)
        self._hot_temperatures = [mean(tuning.USUAL_HEAT) * self.context.temperature_scale]
        self._failures = 0
        self._main_job: Job = Attempt.fresh_list
        # Fresh runs often round whole people badly, and list runs can mend that if there is time for several.
        self._integer_headcounts_matter = (
            problem.whole_people and list_search.ample_effort(self.context) < self.total / tuning.SEVERAL_RUNS
        )

    @property
    def left(self) -> float:
        if self.budget.iteration_limit is None or self.budget.expired:
            return 1000 * self.budget.remaining
        return self.total - self._spent

    @property
    def is_vast(self) -> bool:
        """Whether the time is too short for a few linear programs."""
        return self.context.retiming.effort >= self.left / tuning.FEW_PROGRAMS

    def begin(self, *, unless_planned: bool = False) -> ActivityList | None:
        """Returns the least late of the first activity lists."""
        context, hint = self.context, self.problem.starting_plan
        if self.leader.keep(self.search.best) and unless_planned:
            return None
        scored: list[tuple[tuple[float, float], ActivityList]] = []
        for activity_list in chain(
            activity_lists_near(context, hint) if hint else (), first_activity_lists(context)
        ):
            if self.budget.should_stop() or (
                scored and self.total - self.left > tuning.FIRST_LISTS_SHARE * self.total
            ):
                break
            scored.append((context.score(activity_list), activity_list))
            if scored[-1][0][0] == 0:
                self.leader.keep(context.plan_of(activity_list))
        score, closest = min(scored, key=lambda pair: pair[0], default=((math.inf, 0.0), None))
        return closest if score[0] < math.inf else None

    def seek_any_plan(self, activity_list: ActivityList | None, most: float) -> None:
        """With no optional project."""
        if activity_list is None or self.leader.best is not None:
            return
        programs_are_slow = tuning.ANY_PLAN_PROGRAMS * self.context.retiming.effort > most
        if not (programs_are_slow and timeline_search.suits(self.context)):
            self._seek_punctuality(activity_list, most, polishing=True)
            return
        is_hasty = timeline_search.moves_a_task(self.context, most) < tuning.TRIAL_MOVES_A_TASK
        if is_hasty and not len(self.context.undecided):
            return  # The main run has the same work to fit, and a better chance with this time too.
        self._seek_punctuality(activity_list, tuning.PUNCTUALITY_SHARE * most, polishing=False)
        if self.leader.best is None and (effort := min((1 - tuning.PUNCTUALITY_SHARE) * most, self.left)) > 0:
            self._round(self._fewest_by_timeline, effort, polishing=False)

    def _fewest_by_timeline(self, attempt: Attempt) -> None:
        attempt.selection = self.context.fewest_projects
        attempt.fresh_timeline()

    def _seek_punctuality(self, activity_list: ActivityList, most: float, *, polishing: bool) -> None:
        """With everyone hired, in ever longer runs."""
        context, cap = self.context, self.context.model.skills["cap"]
        eased = context.with_headcounts(np.ones(len(cap), dtype=np.bool_), cap)
        eased = eased.with_selection(
            np.ones(len(activity_list.selected), dtype=np.bool_), context.fewest_projects
        )
        activity_list = activity_list._replace(selected=context.fewest_projects, headcount=cap.copy())
        ample, stop_at = list_search.ample_effort(context), self.left - most
        for doublings in range(-4, 5):
            effort = min(min(ample, most) * 2.0**doublings, self.left - max(stop_at, 0.0))
            if self.leader.best is not None or effort <= 0:
                break
            self._spent += effort + polishing * self.context.retiming.effort
            activity_list = list_search.seek_punctuality(
                eased, activity_list, part_of(self.budget, effort), self.random
            )
            plan = context.plan_of(activity_list)
            if (
                plan is not None
                and not self.leader.keep(plan)
                and not (polishing and self.leader.polish(plan))
            ):
                self.search.blame(evaluate(self.problem, plan).broken_rules)

    def explore(self) -> None:
        """Fresh attempts, by the kind of run that suits the size and the time."""
        total, retiming = self.left, self.context.retiming.effort
        room = min(self._exploring_share(total) * total, total - retiming)
        room = tuning.EXPLORING_SHARES["vast"] * total if self.is_vast else room
        self._main_job, effort = self._fresh_job(room)
        if self._main_job is Attempt.fresh_timeline and effort == room > tuning.TRIAL_FROM:
            effort -= self._trial_run(tuning.TRIAL_SHARE * effort)
        runs: Counter[Job] = Counter()
        while self._failures < tuning.EXPLORING_PATIENCE and self.left - (total - room) >= effort / 2 > 0:
            job = self._main_job
            if job is Attempt.fresh_hybrid and (runs.total() + 1) % tuning.LIST_RUN_EVERY == 0:
                job = Attempt.fresh_list
            self._round(partial(self._fresh, job, runs[job]), effort)
            runs[job] += 1

    def _trial_run(self, effort: float) -> float:
        """A run has a plan only at its end, which a caller may not wait for. Returns the effort spent."""
        before = self.left
        if timeline_search.moves_a_task(self.context, effort) >= tuning.TRIAL_MOVES_A_TASK:
            self._round(Attempt.fresh_timeline, effort, polishing=False)
        return min(before - self.left, 2 * effort)

    def _exploring_share(self, total: float) -> float:
        """Many fresh runs beat reheating; with few, a selection needs time to be revised."""
        runs, shares = total / list_search.ample_effort(self.context), tuning.EXPLORING_SHARES
        if self._integer_headcounts_matter and runs < tuning.PLENTY_OF_RUNS:
            return shares["whole people"]
        if runs > tuning.MANY_RUNS:
            return shares["many runs"]
        revisable = (
            len(self.context.undecided) and self.context.retiming.effort < total / tuning.MANY_PROGRAMS
        )
        return shares["selection" if revisable else "usual"]

    def _fresh(self, job: Job, runs_before: int, attempt: Attempt) -> None:
        attempt.selection = self._selection(job, runs_before, attempt.random)
        attempt.aims_early = runs_before >= tuning.PLAIN_RUNS and runs_before % tuning.EARLY_FINISH_EVERY == 1
        job(attempt)

    def _selection(self, job: Job, runs_before: int, random: np.random.Generator) -> Bools | None:
        """What a fresh attempt keeps to: every project, about the best selection so far, or nothing."""
        context, best = self.context, self.leader.best
        draw = random.random()
        if runs_before < 2:
            draw = float((runs_before == 0) == (job is not Attempt.fresh_list))
        if len(context.undecided) == 0 or draw > tuning.SELECTION_DRAWS[1]:
            return None
        if draw < tuning.SELECTION_DRAWS[0] or best is None:
            return context.selection_with(random.permutation(context.undecided))
        selected = best.selected
        for project in random.choice(context.undecided, random.choice((0, 1, 1, 2))).tolist():
            changed = context.reselected(selected, project, not selected[project])
            selected = selected if changed is None else changed
        return selected

    def _fresh_job(self, room: float) -> tuple[Job, float]:
        """And its effort. The list annealer sits out where it has too little time to settle."""
        for_list, for_timeline = (
            list_search.ample_effort(self.context),
            timeline_search.ample_effort(self.context),
        )
        if not timeline_search.suits(self.context):
            return Attempt.fresh_list, min(for_list, room)
        if for_list > room / 2:
            return Attempt.fresh_timeline, room / max(1, round(room / for_timeline))
        return Attempt.fresh_hybrid, min(for_list, room / tuning.FEWEST_RUNS)

    def refine(self) -> None:
        """Attempts that start from the best plan, and a last polish."""
        context = self.context
        reserve = min(
            tuning.LAST_POLISH_PATIENCE * context.retiming.effort,
            tuning.LAST_POLISH_SHARE * self.total + context.retiming.effort,
        )
        for_list = min(list_search.ample_effort(context) / 2, tuning.WARM_LIST_SHARE * self.total)
        for_timeline = min(timeline_search.ample_effort(context) / 2, tuning.WARM_TIMELINE_SHARE * self.total)
        fruitless_list = fruitless_timeline = 0.0
        while self._failures < tuning.PATIENCE and self.left - reserve > reserve / 2:
            spare = self.left - reserve
            timelines_turn = self._main_job is Attempt.fresh_timeline
            if self._integer_headcounts_matter or self._main_job is Attempt.fresh_hybrid:
                timelines_turn = fruitless_timeline < fruitless_list and timeline_search.suits(context)
            if self.leader.best is None:
                self._round(Attempt.fresh_list, min(tuning.NO_PLAN_EFFORT * for_list, spare))
            elif timelines_turn and spare > for_list + for_timeline:
                job, effort = self._warm_timeline, for_timeline
                if self._main_job is Attempt.fresh_hybrid:
                    job, effort = self._warm_hybrid, min(2 * for_list, spare)
                elif len(context.undecided) and not self._integer_headcounts_matter:
                    effort = min(
                        tuning.RESELECTING_EFFORT * for_timeline,
                        spare - for_list,
                        timeline_search.ample_effort(context),
                    )
                self._round(job, effort)
                fruitless_timeline += effort if self._failures else 0.0
            else:
                effort = min(
                    tuning.WHOLE_PEOPLE_EFFORT * for_list if self._integer_headcounts_matter else for_list,
                    spare,
                )
                self._round(self._warm_list, effort)
                fruitless_list += effort if self._failures else 0.0
        if self.leader.best is not None and context.retiming.fits(part_of(self.budget, max(self.left, 0.0))):
            self.leader.keep(
                polish(self.problem, self.leader.best, self.budget, patience=tuning.LAST_POLISH_PATIENCE)
            )

    def _warm_timeline(self, attempt: Attempt) -> None:
        assert self.leader.best is not None
        reheat = attempt.reselecting_timeline if len(self.context.undecided) else attempt.warm_timeline
        reheat(self.leader.best)

    def _warm_hybrid(self, attempt: Attempt) -> None:
        attempt.hybrid(self._warm_timeline)

    def _warm_list(self, attempt: Attempt) -> None:
        assert self.leader.best is not None
        attempt.perturb_and_reheat(self.leader.best, median(self._hot_temperatures))

    def _round(self, job: Job, effort: float, *, polishing: bool = True) -> None:
        # Under an iteration limit, which of two equal plans is kept must not depend on who reports first.
        report = self.search.offer if self.budget.iteration_limit is None else lambda _: None
        if self.budget.iteration_limit is None and self.search.best is not self.leader.best:
            self.leader.keep(self.search.best)
        attempts = [
            Attempt(self.context, self.budget, effort, random, report, polishing=polishing)
            for random in self.random.spawn(self.budget.threads)
        ]
        side_by_side([partial(job, attempt) for attempt in attempts])
        self._spent += effort + 2 * polishing * self.context.retiming.effort
        before = self.leader.profit
        for attempt in attempts:
            self._hot_temperatures += [attempt.hot] if attempt.hot else []
            self.leader.keep(attempt.best)
        gained = self.leader.profit > before + 1e-6 * self.context.temperature_scale
        self._failures = 0 if gained else self._failures + 1
