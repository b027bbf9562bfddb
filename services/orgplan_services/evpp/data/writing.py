"""A plan as its message, with the figures that follow from it."""

import math

import numpy as np

from orgplan.changes import changes_between
from orgplan.v1 import evpp_pb2 as pb
from orgplan_services.evpp.data.earlier_plan import checksum_in_plan
from orgplan_services.evpp.data.history import History
from orgplan_services.evpp.data.outcome import Outcome, running_total
from orgplan_services.evpp.data.plan import Plan, Segments
from orgplan_services.evpp.data.problem import Problem


def write_plan(problem: Problem, plan: Plan) -> pb.EvppPlan:
    outcome = Outcome(problem, plan)
    message = pb.EvppPlan(calendar=problem.dates, problem_checksum=checksum_in_plan(problem, plan.headcount))
    _write_headcounts(outcome, message)
    _write_projects(outcome, message)
    if problem.earlier is not None:
        message.changes.extend(changes_between(problem.earlier, message))
        if problem.baseline is not None:
            _write_revision(outcome, problem.earlier, message)
    return message


def _shown(figure: float) -> float:
    """Without the noise in its last digits."""
    return float(f"{figure:.9g}")


def _write_projects(outcome: Outcome, message: pb.EvppPlan) -> None:
    problem, plan = outcome.problem, outcome.plan
    projects, finish = problem.projects, outcome.project_finish
    delay_cost = 0.0 - projects.revenue.slope_after(finish + problem.time_tolerance)
    listed = outcome.runs | (
        problem.history.done & ~plan.selected[problem.tasks.project] if problem.history else False
    )
    tasks = _TaskWriter(outcome)
    for p, name in enumerate(projects.ids):
        row = message.projects.add(id=name, name=projects.names[p], selected=bool(plan.selected[p]))
        for task in projects.tasks_of(p):
            if listed[task]:
                tasks.write(task, row)
        if row.selected:
            row.start, row.finish = min((task.start for task in row.tasks), default=0.0), finish[p]
            row.revenue = outcome.revenue[p] - outcome.quality_loss[p] - outcome.lateness_cost[p]
            row.delay_cost = delay_cost[p]
            row.time_to_deadline = _shown(max(0.0, projects.deadline[p] - finish[p]))
        elif plan.reasons and math.isfinite((prices := plan.reasons.revenue_to_select).value[p]):
            row.revenue_to_select = _shown(prices.value[p])
            row.revenue_to_select_is_estimate = not prices.proved[p]


def _write_headcounts(outcome: Outcome, message: pb.EvppPlan) -> None:
    problem, plan = outcome.problem, outcome.plan
    skills, away, fixed = problem.skills, problem.away, problem.absences[problem.absences.task >= 0]
    cost, paid_time = skills.cost(plan.headcount), plan.headcount * problem.horizon
    busy = outcome.work + np.bincount(away.skill, away.people * (away.finish - away.start), len(skills))
    busy += problem.history.work if problem.history else 0.0
    for s, name in enumerate(skills.ids):
        rows, own = outcome.bookings.of_skill(s), fixed[fixed.skill == s]
        stretch = outcome.bookings.stretch[rows]
        _, at_work = running_total(
            np.append(plan.stretches.start[stretch], own.start),
            np.append(plan.stretches.finish[stretch], own.finish) - problem.time_tolerance,
            np.append(outcome.team[outcome.bookings.effort[rows]], own.people),
        )
        row = message.headcounts.add(
            skill=name,
            headcount=plan.headcount[s],
            peak_demand=_shown(at_work.max(initial=0.0)),
            change=plan.headcount[s] - skills.current_headcount[s],
            cost=cost[s],
            idle_share=min(1.0, max(0.0, 1 - busy[s] / paid_time[s])) if paid_time[s] else 0.0,
        )
        if plan.reasons and math.isfinite((values := plan.reasons.value_of_one_more).value[s]):
            row.value_of_one_more = _shown(values.value[s])
            row.value_of_one_more_is_estimate = not values.proved[s]


class _TaskWriter:
    """Holds its columns as lists, whose items are much quicker to reach than an array's."""

    def __init__(self, outcome: Outcome) -> None:
        problem, plan, efforts = outcome.problem, outcome.plan, outcome.problem.efforts
        self._outcome = outcome
        self._times = np.stack((plan.start, plan.finish, plan.quality), axis=1).tolist()
        self._skill = [problem.skills.ids[skill] for skill in efforts.skill.tolist()]
        self._team = np.where(np.isnan(efforts.exempt_team), outcome.team, efforts.exempt_team).tolist()
        self._slack = plan.reasons.slack.tolist() if plan.reasons else [math.nan] * len(problem.tasks)

    def write(self, task: int, project: pb.EvppPlannedProject) -> None:
        outcome, problem = self._outcome, self._outcome.problem
        row = project.tasks.add(id=problem.tasks.ids[task], name=problem.tasks.names[task])
        row.start, row.finish, row.quality = self._times[task]
        segments = outcome.plan.segments.get(task, ())
        if problem.history and task in problem.history.worked:
            segments = self._write_past(task, problem.history, row)
        for start, finish in segments:
            row.segments.add(start=start, finish=finish)
        for effort in problem.tasks.efforts_of(task):
            row.team.add(skill=self._skill[effort], headcount=_shown(self._team[effort]))
        if problem.due and math.isfinite(problem.due.time[task]):
            lateness = outcome.lateness[task]
            row.lateness = _shown(lateness) if lateness > problem.time_tolerance else 0.0
        if math.isfinite(slack := self._slack[task]):
            row.slack, row.critical = _shown(slack), slack == 0

    def _write_past(self, task: int, history: History, row: pb.EvppPlannedTask) -> Segments:
        """Returns the segments of the whole task, if it has several."""
        outcome, problem, plan = self._outcome, self._outcome.problem, self._outcome.plan
        whole = history.whole_task(plan, task, problem.time_tolerance)
        row.start, row.finish = whole[0][0], whole[-1][1]
        if history.done[task]:
            row.quality = plan.quality[task] if outcome.runs[task] else problem.highest_quality[task]
        else:
            worked = problem.working_time(np.full(len(whole), task), *np.array(whole).T).sum()
            extra = worked - outcome.duration[task] / history.share_left[task]
            row.extra_duration = extra if abs(extra) > problem.time_tolerance else 0.0
        return whole if len(whole) > 1 else ()


def _write_revision(outcome: Outcome, earlier: pb.EvppPlan, message: pb.EvppPlan) -> None:
    revision = message.revision
    revision.SetInParent()
    revision.change_cost = _shown(outcome.change_cost) if message.changes else 0.0
    stated = [
        *(row.revenue for row in earlier.projects if row.selected),
        *(-row.cost for row in earlier.headcounts),
    ]
    if any(stated) and math.isfinite(sum(stated)):
        revision.previous_objective = sum(stated)
    if (free_profit := outcome.plan.standing.free_profit) is not None:
        gain = free_profit - outcome.profit
        revision.gain_if_change_were_free = _shown(gain) if gain > 1e-9 * abs(free_profit) else 0.0
