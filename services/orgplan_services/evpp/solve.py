"""Chooses and combines the methods under one budget."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from orgplan_services.evpp.data.outcome import restaffed
from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.evaluate import evaluate
from orgplan_services.evpp.methods import annealing, bound, cp_sat, rcpsp, tuning
from orgplan_services.evpp.methods.annealing.pacing import effort_of
from orgplan_services.evpp.methods.lexicographic import earliest_finish_problem
from orgplan_services.evpp.methods.timing.postprocess import tidied
from orgplan_services.evpp.methods.timing.retiming import polish, retiming_effort
from orgplan_services.evpp.reasons import conflicts
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.parallel import side_by_side
from orgplan_services.runtime.search import Search

Method = Callable[[Problem, Search[Plan], Budget], None]


def solve(problem: Problem, search: Search[Plan]) -> None:
    if problem.starting_plan is not None:
        search.offer_start(problem.starting_plan)
    seconds = search.budget.seconds
    budget = replace(search.budget, seconds=_end_of_search(problem, search.budget))
    if (problem.projects.may_run & ~problem.projects.has_revenue).any():
        _maximise_and_hurry(problem, search, budget)
    else:
        _maximise(problem, search, budget)
    if search.best is not None and search.optimal and search.gap:
        # A proof ends the search within the gap, where the linear program may still find the exact optimum.
        moment = Budget(min(tuning.LAST_POLISH_SECONDS, seconds - budget.elapsed), seed=budget.seed)
        search.offer(polish(problem, search.best, moment))
    if search.best is not None:
        # A budget of its own, since a proof ends the search's.
        search.offer(tidied(problem, search.best, Budget(seconds - budget.elapsed)), wins_ties=True)


def _end_of_search(problem: Problem, budget: Budget) -> float:
    """The rest of the limit goes to tidying, unless reading a vast problem has left too little to search."""
    usual = tuning.SEARCH_SHARE * budget.seconds - tuning.SECONDS_KEPT_A_TASK * len(problem.tasks)
    return min(budget.seconds, max(usual, budget.elapsed + tuning.LEAST_SEARCH_SHARE * budget.seconds))


def _maximise(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Each step returns at once when the answer is proved."""
    conflicts.screen(problem, search, budget.share(tuning.SCREENING_SHARE))
    if budget.should_stop():
        return
    annealing.first_plans(problem, search, budget.share(tuning.FIRST_PLANS_SHARE))
    estimate = bound.estimate if rcpsp.suits(problem) or cp_sat.suits(problem) else bound.estimate_quickly
    estimate(problem, search, budget.share(tuning.FIRST_BOUND_SHARE, at_most=tuning.FIRST_BOUND_SECONDS))
    if len(problem.tasks) <= tuning.TINY_TASKS and not budget.expired:
        bound.branch(
            problem, search, budget.share(tuning.TINY_PROOF_SHARE, at_most=tuning.TINY_PROOF_SECONDS)
        )
    if search.best is None and not budget.expired:
        annealing.any_plan(problem, search, budget.share(tuning.ANY_PLAN_SHARE))
    if search.best is None and not budget.expired and _may_prove_in_time(problem, budget):
        conflicts.prove(problem, search, budget.share(tuning.NO_PLAN_SHARE))
    for method, share in _methods(problem):
        if not budget.expired:
            method(problem, search, budget.share(share))


def _may_prove_in_time(problem: Problem, budget: Budget) -> bool:
    """Beyond the size for CP-SAT, a proof that there is no plan takes a linear program."""
    hoped = tuning.PROOF_HOPE * effort_of(budget)
    return len(problem.tasks) <= cp_sat.MAX_TASKS or retiming_effort(problem) < hoped


def _methods(problem: Problem) -> list[tuple[Method, float]]:
    """Each with its share of the time that those before it leave."""
    if rcpsp.suits(problem):
        # Where many teams work at once, the timeline annealer gains far sooner than the genetic algorithm.
        is_crowded = len(problem.tasks) >= tuning.CROWDED_TASKS and annealing.is_crowded(problem)
        opening = [(_anneal_and_bound, tuning.CROWDED_SHARE)] if is_crowded else []
        return [*opening, (rcpsp.solve, 1.0), (_anneal_if_no_plan, 1.0)]
    if cp_sat.suits(problem):
        return list(zip((annealing.improve, cp_sat.improve) * 2, tuning.NEARLY_RIGID_SHARES, strict=True))
    if len(problem.tasks) <= tuning.SMALL_TASKS:
        return [(_anneal_and_bound, tuning.SMALL_ANNEALING_SHARE), (bound.branch, 1.0)]
    return [(_anneal_and_bound, 1.0)]


def _anneal_if_no_plan(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    if search.best is None:
        annealing.improve(problem, search, budget)


def _anneal_and_bound(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """With a thread to spare, the bound has it first."""
    seconds = max(tuning.LEAST_BOUND_SECONDS, tuning.BOUND_SECONDS_A_TASK * len(problem.tasks))
    seconds = max(seconds, tuning.BOUND_SHARE * budget.remaining)
    if budget.threads == 1 or budget.iteration_limit is not None:
        if search.best is None:
            annealing.improve(problem, search, budget.share(1 - tuning.BOUND_SHARE))
            bound.tighten(problem, search, budget.share(1.0))
        else:
            bound.tighten(problem, search, budget.share(tuning.BOUND_SHARE))
            annealing.improve(problem, search, budget.share(1.0))
        return

    def bound_and_anneal(budget: Budget) -> None:
        whole = budget.remaining
        share = 1.0 if seconds > tuning.BOUND_SHORTFALL * whole else tuning.PARALLEL_BOUND_SHARE
        bound.tighten(problem, search, budget.share(share, at_most=seconds))
        if budget.remaining > tuning.LEAST_SHARE_TO_ANNEAL * whole:
            annealing.improve(problem, search, replace(budget.share(1.0), threads=1, seed=budget.seed + 1))

    others = replace(budget, threads=budget.threads - 1)
    side_by_side([partial(annealing.improve, problem, search, others), partial(bound_and_anneal, budget)])


def _maximise_and_hurry(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Profit is proved in a search of its own, since a proof in the caller's would end the hurrying."""
    for_profit = _search_within(problem, budget.share(tuning.PROFIT_SHARE))
    for_profit.on_change = lambda: _pass_on(for_profit.best, search)
    if search.best is not None:
        for_profit.offer(search.best)
    _maximise(problem, for_profit, for_profit.budget)
    if for_profit.best is None and not for_profit.infeasible:
        annealing.improve(problem, for_profit, budget.share(tuning.LAST_CHANCE_SHARE))
    if for_profit.infeasible:
        search.prove_infeasible(for_profit.conflicts)
    search.blame(for_profit.conflicts)
    if for_profit.best is not None:
        second = earliest_finish_problem(problem, for_profit.best)
        for_time = _search_within(second, budget.share(1.0))
        for_time.offer(for_profit.best)
        for_time.on_change = lambda: _pass_on(for_time.best and restaffed(problem, for_time.best), search)
        _maximise(second, for_time, for_time.budget)
    if for_profit.bound is not None:
        search.prove_bound(for_profit.bound)


def _search_within(problem: Problem, budget: Budget) -> Search[Plan]:
    return Search(budget, partial(evaluate, problem), maximises=True)


def _pass_on(plan: Plan | None, search: Search[Plan]) -> None:
    if plan is not None:
        search.offer(plan, wins_ties=True)
