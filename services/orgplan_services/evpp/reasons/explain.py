"""The reasons behind a plan. A "what if" is answered by solving the changed problem.

A plan of the changed problem limits the answer on one side, and its bound on the other. The answer counts as
proved only where the two limits meet, allowing for the gap of the plan that is being explained.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from orgplan_services.evpp.data.going_on import going_on
from orgplan_services.evpp.data.outcome import Outcome, restaffed
from orgplan_services.evpp.data.plan import Figures, Plan, Reasons
from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.methods.annealing.pacing import effort_of, part_of
from orgplan_services.evpp.methods.preprocessing.selection import Selection
from orgplan_services.evpp.methods.preprocessing.windows import find_windows
from orgplan_services.evpp.methods.preprocessing.work import Workload
from orgplan_services.evpp.methods.timing.retiming import profit_of, retiming_effort
from orgplan_services.evpp.reasons.near_search import NearSearch
from orgplan_services.evpp.reasons.slack import slack_of
from orgplan_services.evpp.routing import maximise_profit, new_search
from orgplan_services.runtime.arrays import Bools, Ints
from orgplan_services.runtime.budget import Budget

# The most effort for all questions together, as a share of the budget and at the least.
_SHARE, _EFFORT = 0.1, 1500.0
# Where proofs are in reach, the questions end with them, and may take this share.
_PROVING_SHARE = 0.4
# The share of that for first plans with each project, which take a while to price too.
_ADDING_SHARE = 0.55
# The share of the rest for the skills, if there are projects to price too.
_SKILLS_SHARE = 0.6
# The share of a question's budget for the search near the plan, and its most effort a task, before a proof.
_NEAR_SHARE, _NEAR_EFFORT_A_TASK = 0.3, 5.0
# A step of a proof costs several of annealing, so a proof gets only this share of a limit on iterations.
_PROOF_ITERATIONS = 0.25
# Beyond this many tasks, no proof comes within a question's budget.
_MOST_PROVED_TASKS = 100
# A figure is proved if it is known to within this share of itself, or within the solve's gap of the profit.
_PRECISION = 0.01


class _Answer(NamedTuple):
    value: float = math.nan
    proved: bool = False


def explain(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    slack = slack_of(problem, plan)
    asking = _WhatIf(problem, plan, budget)
    one_more, to_select = [_Answer(0.0, True)] * len(problem.skills), [_Answer()] * len(problem.projects)
    wanted = max(_EFFORT, (_PROVING_SHARE if asking.seeks_proofs else _SHARE) * effort_of(budget))
    budget = part_of(budget, min((1 - _SHARE) * effort_of(budget), wanted))
    left_out = np.flatnonzero(problem.projects.may_run & ~plan.selected)
    adding = budget.share(_ADDING_SHARE)
    for project in left_out.tolist():
        if not adding.expired:
            asking.add_on_top(project)
    skills = np.flatnonzero(asking.could_use_more)
    _ask(asking.value_of_one_more, skills, one_more, budget.share(_SKILLS_SHARE if len(left_out) else 1.0))
    asking.estimate_if_crowded(left_out, budget)
    _ask(asking.revenue_to_select, left_out, to_select, budget.share(1.0))
    return replace(plan, reasons=Reasons(_figures(one_more), slack, _figures(to_select)))


def _ask(
    question: Callable[[int, Budget], _Answer], subjects: Ints, answers: list[_Answer], budget: Budget
) -> None:
    """Each question gets an equal part of the iterations, or of the time that is left."""
    for asked, subject in enumerate(subjects.tolist()):
        waiting = len(subjects) - asked * (budget.iteration_limit is None)
        answers[subject] = question(subject, budget.share(1 / waiting))


def _figures(answers: list[_Answer]) -> Figures:
    return Figures(
        np.array([each.value for each in answers]),
        np.array([each.proved for each in answers], dtype=np.bool_),
    )


class _WhatIf:
    def __init__(self, problem: Problem, plan: Plan, budget: Budget) -> None:
        unbroken = going_on(problem)
        problem = unbroken if unbroken is problem or profit_of(unbroken, plan) > -math.inf else problem
        # Finishing early without revenue earns nothing, so these searches need not try.
        projects = replace(problem.projects, has_revenue=np.ones_like(problem.projects.has_revenue))
        self._problem = replace(problem, projects=projects, baseline=None, starting_plan=None)
        self._plan, self._profit = plan, Outcome(problem, plan).profit
        self._gap = max(plan.standing.bound - self._profit, 0.0)
        self._leeway = 2 * budget.relative_gap * abs(self._profit) + 1e-9
        self.seeks_proofs = self._gap <= self._leeway and len(problem.tasks) <= _MOST_PROVED_TASKS
        self._near = None if problem.calendars else NearSearch(self._problem, plan, budget.seed)
        self._shortfalls: dict[int, float] = {}
        self._with_project: dict[int, Plan | None] = {}

    @property
    def could_use_more(self) -> Bools:
        """Not a skill that no task needs or whose next person was free for the taking, nor if all is won."""
        problem, projects, skills = self._problem, self._problem.projects, self._problem.skills
        on_offer = (skills.salary + skills.hiring_cost == 0) & (
            problem.headcount_cap >= self._plan.headcount + 1
        )
        best = projects.timely_revenue.highest
        least_cost = skills.cost(problem.headcount_floor)
        ceiling = best[projects.must_run | (projects.may_run & (best > 0))].sum() - least_cost.sum()
        to_gain = ceiling - self._profit - (skills.cost(self._plan.headcount) - least_cost)
        useful: Bools = (problem.largest_team > 0) & ~on_offer & (to_gain > 1e-9 * (1 + abs(ceiling)))
        return useful

    def value_of_one_more(self, skill: int, budget: Budget) -> _Answer:
        problem, skills = self._problem, self._problem.skills
        if not self._has_time(budget):
            return _Answer(self._marginal_cost(skill))
        chosen = np.arange(len(skills)) == skill
        idle = replace(self._plan, headcount=self._plan.headcount + chosen)
        least, most = (
            np.where(chosen, idle.headcount, limit) for limit in (skills.min_headcount, skills.max_headcount)
        )
        changed = replace(problem, skills=replace(skills, min_headcount=least, max_headcount=most))
        unused = Outcome(changed, idle).profit
        near = (
            self._near.with_one_more(changed, idle, skill, self._near_budget(budget)) if self._near else idle
        )
        better, bound = self._solved(changed, near, budget)
        profit = profit_of(changed, better)
        # What free change gains by itself is not the newcomer's doing.
        unexplained = max((self._plan.standing.free_profit or self._profit) - self._profit, 0.0)
        answer = self._answer(profit - unused - unexplained, bound - profit)
        if answer.proved or answer.value > 0:
            return answer
        marginal = self._marginal_cost(skill)
        cut_short = budget.expired and not self.seeks_proofs and marginal > 0
        return _Answer(marginal) if unexplained > self._leeway or cut_short else answer

    def add_on_top(self, project: int) -> None:
        """The quickest plan with the project, so that each has a price however short the time is."""
        self._with_project[project] = self._near.with_project(project, None) if self._near else None

    def estimate_if_crowded(self, projects: Ints, budget: Budget) -> None:
        """Without time to make room for each project, plans overstate its price. Shadow prices do not."""
        if len(projects) and self._near and not self._near.can_search(budget.share(1 / len(projects))):
            self._shortfalls = self._near.shortfalls(projects, budget.share(1 - _NEAR_SHARE))

    def revenue_to_select(self, project: int, budget: Budget) -> _Answer:
        problem, projects = self._problem, self._problem.projects
        changed = replace(
            problem,
            projects=replace(projects, must_run=projects.must_run | (np.arange(len(projects)) == project)),
        )
        if not Selection.of(changed.projects).possible:
            return _Answer()
        plan, bound = self._with_project.get(project), math.inf
        if project not in self._shortfalls and self._has_time(budget):
            near = self._near.with_project(project, self._near_budget(budget)) if self._near else None
            plan, bound = self._solved(changed, max(plan, near, key=partial(profit_of, changed)), budget)
        if plan is None or (profit := profit_of(changed, plan)) == -math.inf:
            return _Answer()
        if (answer := self._answer(self._profit - profit, bound - profit)).proved:
            return answer
        # The search may also have bettered the other projects, which the same plan without this one shows.
        others = restaffed(
            problem, replace(plan, selected=plan.selected & (self._plan.selected | projects.must_run))
        )
        enough = max(self._profit, profit_of(problem, others), profit) - profit
        estimate = float(np.fmax(self._shortfalls.get(project, enough), self._own_people(changed)))
        return _Answer(min(estimate, enough) if estimate > self._leeway else enough)

    def _own_people(self, changed: Problem) -> float:
        """What the people that the added projects cannot do without cost, less the most that they earn."""
        if changed.calendars is not None:
            return 0.0
        windows, skills, headcount = find_windows(changed), changed.skills, self._plan.headcount
        needed = np.maximum(Workload(windows).least_headcount, headcount)
        added = windows.selection.must_run & ~self._plan.selected
        earned = self._problem.projects.timely_revenue.highest @ added
        return float((skills.cost(needed) - skills.cost(headcount)).sum() - earned)

    def _has_time(self, budget: Budget) -> bool:
        least = retiming_effort(self._problem) if self._near else len(self._problem.tasks) / 2
        return not budget.expired and (budget.iteration_limit is not None or effort_of(budget) >= least)

    def _near_budget(self, budget: Budget) -> Budget:
        effort = min(_NEAR_SHARE * effort_of(budget), _NEAR_EFFORT_A_TASK * len(self._problem.tasks))
        return part_of(budget, effort) if self.seeks_proofs else budget

    def _solved(self, changed: Problem, start: Plan | None, budget: Budget) -> tuple[Plan | None, float]:
        """The best plan found, and a bound."""
        if self._near and not self.seeks_proofs:
            return start, math.inf
        search = new_search(
            changed, budget.share(1.0 if budget.iteration_limit is None else _PROOF_ITERATIONS)
        )
        maximise_profit(replace(changed, starting_plan=start or self._plan), search)
        return search.best or start, math.inf if search.bound is None else search.bound

    def _answer(self, value: float, doubt: float) -> _Answer:
        value = value if value > 1e-8 * (1 + abs(self._profit)) else 0.0
        return _Answer(value, doubt + self._gap <= max(_PRECISION * value, self._leeway))

    def _marginal_cost(self, skill: int) -> float:
        """Where a headcount is free to move by any amount, the search has made its value meet its cost."""
        problem, skills, headcount = self._problem, self._problem.skills, self._plan.headcount[skill]
        inside = problem.headcount_floor[skill] < headcount < problem.headcount_cap[skill] * (1 - 1e-6)
        if problem.whole_people or not inside or headcount == skills.current_headcount[skill]:
            return math.nan
        hires = headcount > skills.current_headcount[skill]
        return float(
            skills.salary[skill] + (skills.hiring_cost[skill] if hires else -skills.letting_go_cost[skill])
        )
