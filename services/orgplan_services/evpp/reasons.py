"""The reasons behind a plan. A "what if" is answered by a real plan, from a short search near this one."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orgplan_services.evpp.annealing import list_search
from orgplan_services.evpp.annealing.attempts import Attempt, force_headcount, force_project, retiming_effort
from orgplan_services.evpp.annealing.first_recipes import closest_recipe, recipes_adding
from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.pacing import effort_of
from orgplan_services.evpp.outcome import Outcome
from orgplan_services.evpp.plan import Plan, Reasons
from orgplan_services.evpp.problem import Problem
from orgplan_services.evpp.slack import slack_of
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget

Question = Callable[[int, Budget, float], float]

# The most effort for all questions together, as a share of the budget and at the least.
_SHARE, _EFFORT = 0.1, 1500.0


def explain(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    one_more, to_select = np.full(len(problem.skills), np.nan), np.full(len(problem.projects), np.nan)
    slack = slack_of(problem, plan)
    asking = _WhatIf(problem, plan, budget.share(0.9))
    asked_skills = np.flatnonzero(asking.could_use_more)
    one_more[~asking.could_use_more] = 0.0
    questions: list[tuple[Floats, int, Question]] = [
        (one_more, skill, asking.value_of_one_more) for skill in asked_skills.tolist()
    ]
    left_out = np.flatnonzero(problem.projects.may_run & ~plan.selected)
    questions += [(to_select, project, asking.revenue_to_select) for project in left_out.tolist()]
    total = min(effort_of(asking.budget), max(_EFFORT, _SHARE * effort_of(budget)))
    for answered, (answers, index, question) in enumerate(questions):
        if asking.budget.expired:
            break
        share = asking.budget.share(min(1.0, 1.5 / (len(questions) - answered)))
        answers[index] = question(index, share, min(total / len(questions), effort_of(share)))
    return replace(plan, reasons=Reasons(one_more, slack, to_select))


class _WhatIf:
    def __init__(self, problem: Problem, plan: Plan, budget: Budget) -> None:
        self.problem, self.plan, self.budget = problem, plan, budget
        self.outcome = outcome = Outcome(problem, plan)
        self.ground = Ground.of(problem)
        self.recipe = closest_recipe(self.ground, plan)
        self.random = np.random.default_rng(budget.seed)
        free = problem.skills.salary + problem.skills.hiring_cost == 0
        # Nobody asks for more of a skill that no task needs, or that is free for the taking.
        self.could_use_more = (problem.largest_team > 0) & ~(
            free & (problem.headcount_cap >= outcome.peak_demand + 1)
        )

    def value_of_one_more(self, skill: int, budget: Budget, effort: float) -> float:
        if effort_of(budget) < retiming_effort(self.ground):
            return self._marginal_cost(skill)
        problem, plan = self.problem, self.plan
        chosen = np.arange(len(problem.skills)) == skill
        headcount = plan.headcount + chosen
        least, most = (
            np.where(chosen, headcount, limit)
            for limit in (problem.skills.min_headcount, problem.skills.max_headcount)
        )
        ground = Ground.of(
            replace(problem, skills=replace(problem.skills, min_headcount=least, max_headcount=most))
        )
        idle = replace(plan, headcount=headcount)
        attempt = Attempt(ground, budget, self._annealing(effort), self.random)
        attempt.keep(idle)
        unused = attempt.profit
        attempt.polish(idle)
        if self.recipe is not None:
            recipe = self.recipe.copy()
            force_headcount(ground, recipe, skill, 1.0)
            attempt.warm_list(recipe, self._temperature(attempt.effort))
        gain = attempt.profit - unused
        return gain if gain > 1e-8 * (ground.stake + abs(unused)) else 0.0

    def revenue_to_select(self, project: int, budget: Budget, effort: float) -> float:
        if self.recipe is None:
            return math.nan
        recipe = self.recipe.copy()
        held = force_project(self.ground, recipe, project, True)
        if held is None:
            return math.nan
        attempt = Attempt(held, budget, self._annealing(effort), self.random)
        for simple in recipes_adding(held, self.plan, recipe.selected):
            attempt.keep(held.plan_of(simple))
        attempt.warm_list(recipe, self._temperature(attempt.effort))
        return max(0.0, self.outcome.profit - attempt.profit)

    def _marginal_cost(self, skill: int) -> float:
        """Where a headcount is free to move by any amount, the search has made its value meet its cost."""
        problem, skills, headcount = self.problem, self.problem.skills, self.plan.headcount[skill]
        inside = problem.headcount_floor[skill] < headcount < problem.headcount_cap[skill] * (1 - 1e-6)
        if problem.whole_people or not inside or headcount == skills.current_headcount[skill]:
            return math.nan
        hires = headcount > skills.current_headcount[skill]
        return float(
            skills.salary[skill] + (skills.hiring_cost[skill] if hires else -skills.letting_go_cost[skill])
        )

    def _annealing(self, effort: float) -> float:
        return min(effort / 2, list_search.ample_effort(self.ground))

    def _temperature(self, effort: float) -> float:
        return self.ground.stake * 0.15 * math.sqrt(effort / list_search.ample_effort(self.ground))
