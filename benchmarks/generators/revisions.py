"""A year of monthly revisions of an evpp portfolio, in which tasks slip and somebody leaves."""

import random

from orgplan.v1 import evpp_pb2 as pb

MONTHS = 12
LEAVING_MONTH = 4
OVERRUN_ODDS = 0.5


def next_month(problem, plan, month, seed=0):
    """Some tasks gain a fifth of their work once they start: the same ones, whatever the plan."""
    revised = pb.EvppProblem()
    revised.CopyFrom(problem)
    revised.starting_plan.CopyFrom(plan)
    revised.now = now = month * problem.horizon / (2 * MONTHS)
    del revised.progress[:]
    running = [(project, task) for project in plan.projects if project.selected for task in project.tasks]
    for project, task in running:
        overruns = random.Random(f"{seed} {project.id} {task.id}").random() < OVERRUN_ODDS
        if overruns and task.team and problem.now <= task.start < now < task.finish:
            days = task.finish - now + (task.finish - task.start) / 5
            people = sum(row.headcount for row in task.team)
            revised.progress.add(project=project.id, task=task.id, remaining_work=days * people)
    if month == LEAVING_MONTH:
        largest = max(plan.headcounts, key=lambda row: row.headcount)
        skill = next(skill for skill in revised.skills if skill.id == largest.skill)
        skill.max_headcount, skill.min_headcount = largest.headcount - 1, 0
    return revised


def with_room(problem):
    """Twice the horizon and no hard deadlines."""
    problem.horizon *= 2
    for project in problem.projects:
        project.ClearField("deadline")
        for task in project.tasks:
            task.ClearField("deadline")
    return problem
