"""The pure mapping from a portfolio's dates and headcount to a scheduling problem."""

import math
from collections.abc import Iterable, Iterator
from itertools import count, islice

from orgplan.v1 import evpp_pb2 as evpp
from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1 import scheduling_pb2 as scheduling

# Salaries are paid anyway. This share of them prices regular time only so that work goes to those who are
# best at it; the reconciliation leaves it out.
_TIE_BREAK = 0.001
# A task that reaches into a period by less than this is not counted as running in it.
_SLIVER = 1e-6


def open_positions(
    organisation: pb.AnnualPlanProblem, portfolio: evpp.EvppPlan
) -> list[pb.AnnualPlanPosition]:
    taken = {person.id for person in organisation.people}
    return [
        pb.AnnualPlanPosition(id=name, skill=staffing.skill)
        for staffing in portfolio.headcounts
        for name in islice(_free_names(staffing.skill, taken), round(staffing.change))
    ]


def staffing_problem(
    organisation: pb.AnnualPlanProblem, portfolio: evpp.EvppPlan, positions: Iterable[pb.AnnualPlanPosition]
) -> scheduling.SchedulingProblem:
    """Dates are fixed, and each task's whole work is spread evenly over the time that it runs."""
    problem = scheduling.SchedulingProblem()
    skills = {skill.id: skill for skill in organisation.skills}
    for skill in organisation.skills:
        capacity = [] if skill.HasField("external_cost") else [0]
        problem.skills.add(id=skill.id, external_cost=skill.external_cost, external_capacity=capacity)
    hires = [_hire(position.id, skills[position.skill]) for position in positions]
    for person in [*organisation.people, *hires]:
        pay = person.salary / organisation.periods
        problem.people.add(
            id=person.id,
            efficiency=person.efficiency,
            regular_cost=_TIE_BREAK * pay,
            regular_capacity=person.availability,
            overtime_cost=organisation.overtime_pay * pay,
            overtime_capacity=[organisation.overtime_share * share for share in person.availability],
        )
    projects = {project.id: project for project in organisation.projects}
    for planned in portfolio.projects:
        if planned.selected:
            problem.projects.add(id=planned.id, activities=_activities(projects[planned.id], planned))
    return problem


def period_shares(start: float, finish: float) -> tuple[int, list[float]]:
    """The first period that a stretch of time touches, and the share of it in each. Period 1 is [0, 1]."""
    first = math.floor(start + _SLIVER) + 1
    last = max(first, math.ceil(finish - _SLIVER))
    overlaps = [
        max(_SLIVER, min(finish, period) - max(start, period - 1)) for period in range(first, last + 1)
    ]
    return first, [overlap / sum(overlaps) for overlap in overlaps]


def _activities(
    project: pb.OrganisationProject, planned: evpp.EvppPlannedProject
) -> Iterator[scheduling.SchedulingActivity]:
    work = {task.id: task.work for task in project.tasks}
    previous = 1
    for task in sorted((task for task in planned.tasks if work[task.id]), key=lambda task: task.start):
        first, shares = period_shares(task.start, task.finish)
        demands = [
            scheduling.SchedulingDemand(skill=skill, work=[amount * share for share in shares])
            for skill, amount in sorted(work[task.id].items())
        ]
        lag, previous = first - previous, first
        yield scheduling.SchedulingActivity(
            id=task.id, min_lag=lag, max_lag=lag, duration=len(shares), demands=demands
        )


def _hire(name: str, skill: pb.OrganisationSkill) -> pb.OrganisationPerson:
    return pb.OrganisationPerson(
        id=name,
        skill=skill.id,
        salary=skill.salary,
        efficiency={skill.id: skill.hire_efficiency},
        availability=[1],
    )


def _free_names(skill: str, taken: set[str]) -> Iterator[str]:
    for number in count(1):
        if (name := f"open-{skill[:200]}-{number}") not in taken:
            taken.add(name)
            yield name
