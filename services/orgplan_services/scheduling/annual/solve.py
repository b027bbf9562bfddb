"""The joint search from end to end: schedules, then named bookings, the bound and the reasons."""

import time
from dataclasses import replace

import numpy as np

from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.evaluation import BrokenRule, quoted_names
from orgplan_services.runtime.search import Search
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.booking.positions import plan_for
from orgplan_services.scheduling.annual.bound.lagrangian import LagrangianDual
from orgplan_services.scheduling.annual.data.plan import Plan
from orgplan_services.scheduling.annual.data.problem import ChangePrices, Problem
from orgplan_services.scheduling.annual.data.reading_plans import read_dates
from orgplan_services.scheduling.annual.evaluate import change_cost, evaluate
from orgplan_services.scheduling.annual.reasons.bottlenecks import bottlenecks
from orgplan_services.scheduling.annual.reasons.explain import explain, why_impossible
from orgplan_services.scheduling.annual.reasons.remedies import remedies, shortfalls
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.multistart import Findings, MultiStart
from orgplan_services.scheduling.annual.search.windows import Windows, find_windows

_NAMES_SHOWN = 5


def solve(problem: Problem, search: Search[Plan]) -> None:
    for warning in (*problem.warnings, *_hiring_warnings(problem)):
        search.warn(warning)
    windows, budget = find_windows(problem), search.budget
    if contradictions := _contradictions(problem, windows):
        search.prove_infeasible([*contradictions, *remedies(problem, budget.share(tuning.SEARCH_SHARE))])
        return
    incumbent = _Incumbent(problem, search)
    dual = LagrangianDual(problem, windows)
    bound = dual.bound(dual.prices, budget.share(tuning.FIRST_BOUND_SHARE))
    is_large = len(problem.tasks.ids) > tuning.LARGE_PROBLEM
    share = tuning.LARGE_SEARCH_SHARE if is_large else tuning.SEARCH_SHARE
    context, found = _search_schedules(problem, windows, dual, incumbent, budget.share(share))
    if not found.best.feasible and search.best is None:
        is_proved = dual.proves_infeasible(found.prices, budget.share(tuning.BOUND_SHARE))
        obstacles = [*shortfalls(context, found.best), *remedies(problem, budget.share(tuning.BOOKING_SHARE))]
        (search.prove_infeasible if is_proved else search.blame)(obstacles)
        return
    free_profit = _profit_if_change_were_free(context, found, budget.share(tuning.FREE_CHANGE_SHARE))
    bound = min(bound, dual.bound(dual.prices, budget.share(tuning.BOUND_SHARE), found.best.profit))
    if found.best.feasible:
        share = (
            tuning.HARD_BOOKING_SHARE if context.has_hard_limits and not is_large else tuning.BOOKING_SHARE
        )
        incumbent.finish(found.best, budget.share(share))
    if search.best is not None and search.objective is not None:
        reasons = explain(context, search.best, search.objective, found)
        if found.contested:
            # Under hard limits the search's own prices are mostly its penalties.
            prices = dual.prices if context.has_hard_limits else found.prices
            reasons.bottlenecks.extend(bottlenecks(context, search.best, prices, budget))
        if free_profit is not None:
            held = min(found.best.profit, search.objective + incumbent.booking_cost)
            reasons.revision.gain_if_change_were_free = max(0.0, free_profit - held)
        search.offer(replace(search.best, reasons=reasons), overrules=True)
        search.prove_bound(bound)


class _Incumbent:
    """Offers plans by their profit less the price of change, which the search's own objective leaves out."""

    def __init__(self, problem: Problem, search: Search[Plan]) -> None:
        self._problem, self._search = problem, search
        self._score = self._earlier_score = -np.inf
        self._booking_seconds = 0.0
        self.booking_cost = 0.0  # What the final plan gave up for smaller teams.
        self.stays = False  # The starting plan is the answer.
        earlier, rules = problem.earlier, problem.organisation.change_rules
        if (
            earlier is not None
            and earlier.fits
            and not np.isnan(earlier.plan.times[1::2][earlier.plan.selected[problem.tasks.project]]).any()
        ):
            self._offer(earlier.plan)
            self._earlier_score = self._score + earlier.prices.person if any(earlier.prices) else -np.inf
            by_default = all(field.name == "locks" for field, _ in rules.ListFields())
            self.stays = problem.message.nothing_new and by_default and search.best is not None

    def hear(self, schedule: Schedule) -> None:
        """Books a schedule quickly, so that a search that is stopped has a plan."""
        budget, began = self._search.budget, time.monotonic()
        if not self.stays and self._booking_seconds <= tuning.FIRST_PLAN_SHARE * budget.elapsed:
            quick = Budget(tuning.FIRST_PLAN_SHARE * budget.elapsed, should_stop=budget.should_stop)
            self._offer(plan_for(self._problem, schedule, quick, tuning.FIRST_PLAN_ROUNDS))
            self._booking_seconds += time.monotonic() - began

    def finish(self, schedule: Schedule, budget: Budget) -> None:
        if self.stays:
            return
        if budget.remaining < tuning.LEAST_BOOKING_SECONDS:
            budget = Budget(tuning.LEAST_BOOKING_SECONDS, budget.seed)
        plan, earlier = plan_for(self._problem, schedule, budget, tuning.MOST_ROUNDS), self._problem.earlier
        self._score = -np.inf
        if self._offer(plan) and self._score > self._earlier_score:
            self.booking_cost = schedule.profit - (self._search.objective or 0.0)
        elif earlier is not None and self._earlier_score > -np.inf:
            self._search.offer(earlier.plan, overrules=True)

    def _offer(self, plan: Plan) -> bool:
        evaluation = evaluate(self._problem, plan)
        score = evaluation.objective - change_cost(self._problem, plan)
        if not evaluation.feasible or score <= self._score:
            return False
        self._score = score
        return self._search.offer(plan, overrules=True)


def _search_schedules(
    problem: Problem,
    windows: Windows,
    dual: LagrangianDual,
    incumbent: _Incumbent,
    budget: Budget,
) -> tuple[SearchContext, Findings]:
    """What is under way stays on its course, unless no plan is found that way."""
    prices = ChangePrices() if problem.earlier is None else problem.earlier.prices
    if any(prices):
        budget = budget.share(tuning.REVISION_SHARE)
    dear_work = float(np.quantile(dual.prices, tuning.DEAR_WORK)) if dual.prices.size else 0.0
    firm = find_windows(problem, keeps_course=True)
    is_firmer = (firm.must != windows.must).any() or (
        firm.latest - firm.earliest != windows.latest - windows.earliest
    ).any()
    for each in (firm, windows) if is_firmer and not firm.contradictory else (windows,):
        context = SearchContext(problem, each, prices, exact=False, dear_work=dear_work)
        search = MultiStart(context, budget.share(1.0), incumbent.hear)
        found = search.search(_starts(context, dual), gives_up=each is firm)
        if found.best.feasible:
            break
    return context, found


def _starts(context: SearchContext, dual: LagrangianDual) -> list[Schedule]:
    """The starting plan or the first portfolio, and then the relaxation's projects and dates."""
    problem = context.problem
    given = read_dates(problem, problem.message.first_portfolio)
    if problem.earlier is not None:
        given = problem.earlier.plan.selected, problem.earlier.plan.times
    starts = [given] if any(context.prices) else [given, dual.mean_response()]
    return [context.nearest(*each, context.earlier_hires) for each in starts]


def _profit_if_change_were_free(context: SearchContext, found: Findings, budget: Budget) -> float | None:
    if context.problem.earlier is None or not found.best.feasible or budget.expired:
        return None
    if not any(context.prices):
        return found.best.profit
    free = SearchContext(
        context.problem, context.windows, ChangePrices(), exact=False, dear_work=context.dear_work
    )
    start = Schedule(found.best.selected, found.best.times, found.best.hires)
    return max(found.best.profit, MultiStart(free, budget).search([start], for_reasons=False).best.profit)


def _contradictions(problem: Problem, windows: Windows) -> list[BrokenRule]:
    """What no number of people could mend."""
    ids, skills = problem.projects.ids, problem.skills
    rules = [
        BrokenRule(
            "project", f"{ids[each]} must run, but {why_impossible(problem, windows, each)}.", [ids[each]]
        )
        for each in np.flatnonzero(windows.must & ~windows.possible).tolist()
    ]
    for skill in np.flatnonzero(skills.fewest_hires > skills.most_hires).tolist():
        message = f"Skill {skills.ids[skill]!r} must have more hires than can still start within the plan."
        rules.append(BrokenRule("hires", message, [skills.ids[skill]]))
    return rules


def _hiring_warnings(problem: Problem) -> list[str]:
    organisation = problem.organisation
    closed = [
        skill.id for skill in organisation.skills if skill.max_hires and not skill.HasField("hire_lead_time")
    ]
    warnings = []
    if closed and organisation.now > 0:
        warnings.append(
            f"Nobody more can be hired in {quoted_names(closed, _NAMES_SHOWN)}: without a hire_lead_time, "
            "a hire starts when the plan does, which is past. Give a lead time, or 0 for at once."
        )
    if organisation.HasField("budget") and problem.spent > organisation.budget:
        warnings.append(
            f"{problem.spent:g} is spent or committed already, more than the budget; nothing is added."
        )
    return warnings
