"""Invented EVPP portfolios of any size, and the test case of Murray (2004)."""

import random
from collections.abc import Collection
from copy import deepcopy
from itertools import pairwise

from orgplan.v1 import evpp_pb2 as pb

OPTIONS = ("selection", "quality", "fast-tracking", "preemption")

# Murray (2004), Table 4: revenue, due date, roll-off and deadline of each project.
_PROJECTS = (
    (4, 50, 0, 50),
    (3, 12.5, 25, 37.5),
    (3, 50, 0, 50),
    (3, 25, 12.5, 37.5),
    (2, 37.5, 0, 37.5),
    (2, 25, 0, 25),
    (2, 12.5, 12.5, 25),
    (2, 37.5, 12.5, 50),
    (1, 50, 0, 50),
    (1, 25, 25, 50),
)
# The skill and work volume of each task: the job shop e0ddr1-1 of Sadeh (1991), from which Murray took them.
_ROUTES = (
    "A8 B10 C13 D8 E4",
    "A10 D8 C14 E5 B7",
    "E11 B5 C13 D10 A8",
    "D9 A7 C15 E8 B11",
    "B3 D6 C11 A7 E8",
    "E8 D11 C10 B9 A7",
    "E3 B3 C12 A10 D9",
    "B7 A11 C12 E11 D4",
    "A5 B7 C10 D10 E10",
    "D7 E5 C13 A3 B8",
)
# Section 6.4.1: team sizes, and the time that each takes as a share of one person's.
_TEAMS = ((3, 0.4), (2, 0.5), (1, 1), (0.5, 2))


def murray() -> pb.EvppProblem:
    return _job_shop([[(step[0], int(step[1:])) for step in route.split()] for route in _ROUTES])


def like_murray(projects: int, seed: int = 0) -> pb.EvppProblem:
    """His revenue curves in turn, over new routes of five tasks drawn from his ranges."""
    rng = random.Random(seed)
    routes = []
    for _ in range(projects):
        others = [(skill, rng.randint(3, 11)) for skill in rng.sample("ABDE", 4)]
        routes.append([*others[:2], ("C", rng.randint(10, 15)), *others[2:]])
    return _job_shop(routes)


def _job_shop(routes: list[list[tuple[str, int]]]) -> pb.EvppProblem:
    problem = pb.EvppProblem(horizon=50, skills=[pb.EvppSkill(id=skill, salary=1) for skill in "ABCDE"])
    for number, route in enumerate(routes):
        revenue, due, roll_off, deadline = _PROJECTS[number % len(_PROJECTS)]
        project = problem.projects.add(id=f"P{number}", deadline=deadline)
        project.revenue.add(time=due, value=revenue)
        if roll_off:
            project.revenue.add(time=due + roll_off, value=0)
        for step, (skill, work) in enumerate(route, 1):
            curve = project.tasks.add(id=f"T{step}").efforts.add(skill=skill).curve
            for team, share in _TEAMS:
                curve.add(duration=round(work * share, 6), headcount=team)
        for before, after in pairwise(project.tasks):
            project.links.add(predecessor=before.id, successor=after.id)
    return problem


def with_options(problem: pb.EvppProblem, options: Collection[str], seed: int = 0) -> pb.EvppProblem:
    """A copy with these OPTIONS on. Each only adds choices, and is drawn the same whatever else is on."""
    problem = deepcopy(problem)
    rng = {option: random.Random(f"{option} {seed}") for option in OPTIONS}
    for project in problem.projects:
        project.optional |= "selection" in options and rng["selection"].random() < 0.7
        for task in project.tasks:
            if "quality" in options and rng["quality"].random() < 0.5:
                task.min_quality, task.quality_revenue_loss = 0.7, round(rng["quality"].uniform(0.1, 0.5), 2)
            if "preemption" in options and rng["preemption"].random() < 0.5:
                task.max_interruptions = 2
        for link in project.links:
            if "fast-tracking" in options and rng["fast-tracking"].random() < 0.5:
                link.max_overlap, link.coordination = 2, round(rng["fast-tracking"].uniform(0.05, 0.3), 2)
    return problem


def with_staff(problem: pb.EvppProblem, current_headcount: float) -> pb.EvppProblem:
    """A copy in whole people, who are costly to hire and to let go."""
    problem = deepcopy(problem)
    problem.whole_people = True
    for skill in problem.skills:
        skill.current_headcount, skill.min_headcount = current_headcount, current_headcount // 2
        skill.hiring_cost, skill.letting_go_cost = 0.15 * skill.salary, 0.3 * skill.salary
    return problem


def with_fixed_staff(problem: pb.EvppProblem) -> pb.EvppProblem:
    """A copy whose people are paid anyway, so that only their caps count."""
    problem = deepcopy(problem)
    for skill in problem.skills:
        skill.salary = 0
    return problem


def with_rigid_tasks(problem: pb.EvppProblem) -> pb.EvppProblem:
    """A copy in which each task keeps the second point of its curves, which is a thrifty pace."""
    problem = deepcopy(problem)
    for effort in (
        effort for project in problem.projects for task in project.tasks for effort in task.efforts
    ):
        del effort.curve[2:], effort.curve[:-1]
    return problem


def tangled(projects: int, seed: int = 0, *, spare: float = 1.45) -> pb.EvppProblem:
    """Projects of ten tasks, some rigid, with up to three skills each and links of every type.

    Each skill is capped at `spare` times the mean demand for it.
    """
    rng = random.Random(seed)
    work = {f"skill-{number}": 0.0 for number in range(6)}
    problem = pb.EvppProblem(horizon=60)
    for number in range(projects):
        due, value = rng.uniform(20, 45), rng.uniform(3, 7)
        project = problem.projects.add(id=f"P{number}", deadline=min(60, due + 25))
        project.revenue.add(time=due, value=value)
        project.revenue.add(time=due + rng.uniform(10, 30), value=value / 3)
        for step in range(10):
            task, duration = project.tasks.add(id=f"T{step}"), rng.uniform(2, 7)
            paces = ((1, 1),) if rng.random() < 0.3 else ((0.6, 1.15), (1, 1), (1.5, 1), (2, 1))
            for skill in rng.sample(sorted(work), rng.choice((1, 1, 2, 3))):
                team, curve = rng.choice((0.5, 1, 1, 2, 3)), task.efforts.add(skill=skill).curve
                work[skill] += team * duration
                for pace, overhead in paces:
                    curve.add(duration=duration * pace, headcount=team * overhead / pace)
            for earlier in rng.sample(range(max(0, step - 4), step), min(step, rng.randint(1, 2))):
                link = project.links.add(predecessor=f"T{earlier}", successor=task.id)
                if rng.random() < 0.4:
                    link.type, link.lag = rng.choice(pb.LinkType.values()), rng.uniform(-2, 2)
    for skill, total in work.items():
        problem.skills.add(id=skill, salary=1, max_headcount=max(3, spare * total / 60))
    return problem
