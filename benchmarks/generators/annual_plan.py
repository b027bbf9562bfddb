"""Invented companies of any size, and a year of slips in one of them. Months, and money in thousands."""

import random

from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1.revision_pb2 import TaskProgress


def company(people: int, seed: int = 0) -> pb.AnnualPlanProblem:
    """Half of the people have a second skill. A quarter of the projects must run, and all would not fit."""
    draw = random.Random(seed)
    skills = [f"skill-{number}" for number in range(1, max(3, min(20, round(people**0.45))) + 1)]
    problem = pb.AnnualPlanProblem(periods=12, overtime_share=0.1)
    for name in skills:
        salary = draw.randint(110, 170)
        skill = problem.skills.add(id=name, salary=salary, hiring_cost=salary / 5, hire_efficiency=0.8)
        skill.max_hires, skill.hire_lead_time = max(2, people // len(skills) // 2), draw.choice([1, 2, 3])
        skill.external_cost = round(salary / 12 * draw.uniform(2, 2.6), 1)
    for number in range(people):
        home, efficiency = problem.skills[number % len(skills)], round(draw.uniform(0.7, 1.3), 2)
        person = problem.people.add(
            id=f"person-{number + 1}", skill=home.id, salary=round(home.salary * efficiency)
        )
        if draw.random() < 0.5:
            person.efficiency[draw.choice(skills)] = round(draw.uniform(0.5, 0.8), 2)
        person.efficiency[home.id] = efficiency
        person.availability.append(draw.choice([1, 1, 1, 0.8, 0.5]))
        away = draw.randrange(46) / 4
        person.leave.add(start=away, finish=away + 0.5)
    for number in range(round(people * 0.36)):
        _add_work(problem.projects.add(id=f"project-{number + 1}", optional=number % 4 > 0), skills, draw)
    return problem


def with_fixed_staff(problem: pb.AnnualPlanProblem) -> pb.AnnualPlanProblem:
    """Nobody is hired, no work is bought and nobody works overtime, as for a plain list of people."""
    problem.overtime_share = 0
    for skill in problem.skills:
        skill.max_hires = 0
        skill.ClearField("external_cost")
    return problem


def _add_work(project: pb.OrganisationProject, skills: list[str], draw: random.Random) -> None:
    total = 0.0
    for number in range(draw.randint(4, 8)):
        main, other = draw.sample(skills, 2)
        work = {main: round(draw.uniform(2, 7), 1)}
        if draw.random() < 0.6:
            work[other] = round(work[main] * 0.3, 1)
        total += sum(work.values())
        project.tasks.add(id=f"task-{number + 1}", work=work, min_duration=round(sum(work.values()) / 5, 2))
        for before in draw.sample(range(max(0, number - 3), number), min(number, draw.randint(1, 2))):
            project.links.add(predecessor=f"task-{before + 1}", successor=f"task-{number + 1}")
    revenue = total * draw.uniform(12, 36)
    project.revenue.add(time=round(draw.uniform(5, 10), 1), value=round(revenue))
    project.revenue.add(time=12, value=round(revenue * draw.uniform(0.5, 0.9)))


def slips(plan: pb.AnnualPlan, now: int, draw: random.Random, count: int) -> list[TaskProgress]:
    """Tasks under way at the end of this period that have a quarter more left than was planned."""
    left: dict[tuple[str, str], float] = {}
    for row in plan.bookings:
        if row.slice > now * plan.slices_per_period:
            left[row.project, row.task] = (
                left.get((row.project, row.task), 0) + row.regular_work + row.overtime_work
            )
    begun = [
        (p.id, t.id)
        for p in plan.portfolio.projects
        for t in p.tasks
        if t.start < now and (p.id, t.id) in left
    ]
    late = draw.sample(begun, min(count, len(begun)))
    return [
        TaskProgress(project=project, task=task, remaining_work=1.25 * left[project, task])
        for project, task in late
    ]
