"""Seeded problems after Tables 2.1 and 3.1 of Heimerl's thesis."""

import numpy as np

from orgplan.v1 import scheduling_pb2 as pb


def block_projects(
    projects: int = 20,
    people: int = 100,
    skills: int = 25,
    *,
    window: int = 2,
    workload: float = 2.0,
    ratio: float = 0.2,
    seed: int = 0,
) -> pb.SchedulingProblem:
    """Six-month projects that shift as blocks, for staff whose time frees up over six months."""
    random = np.random.default_rng(seed)
    ramp = np.arange(1, 7) / 6
    problem = _workforce(random, people, skills, 4, regular_cost=500, regular=20 * ramp, overtime=6 * ramp)
    package = workload * people * 26 / (3 * projects * 6 / 7)
    for index in range(projects):
        earliest = int(random.integers(7 - window))
        activity = _activity(random, "all", earliest, earliest + window, 6, skills, 3, package)
        problem.projects.add(id=f"project-{index + 1}", min_internal_ratio=ratio, activities=[activity])
    return problem


def serial_projects(
    projects: int = 10,
    people: int = 10,
    skills: int = 4,
    *,
    max_lag: int = 6,
    skills_each: int = 2,
    workload: float = 1.5,
    ratio: float = 0.2,
    seed: int = 0,
) -> pb.SchedulingProblem:
    """Chains of six four-week activities, for salaried staff."""
    random = np.random.default_rng(seed)
    problem = _workforce(random, people, skills, skills_each, regular_cost=0, regular=[5], overtime=[1.5])
    package = workload * people * 5 * (6 * max_lag + 3) / (projects * 6 * 4 * 2)
    for index in range(projects):
        activities = [_activity(random, f"phase-{n}", 1, max_lag, 4, skills, 2, package) for n in range(1, 7)]
        problem.projects.add(id=f"project-{index + 1}", min_internal_ratio=ratio, activities=activities)
    return problem


def _workforce(random, people, skills, skills_each, *, regular_cost, regular, overtime):
    problem = pb.SchedulingProblem()
    for index in range(skills):
        cost = round(_truncated_normal(random, 800, 100))
        problem.skills.add(id=f"skill-{index + 1}", external_cost=cost)
    for index in range(people):
        held = random.choice(skills, min(skills_each, skills), replace=False)
        problem.people.add(
            id=f"person-{index + 1}",
            efficiency={f"skill-{s + 1}": round(_truncated_normal(random, 1, 0.25), 3) for s in held},
            regular_cost=regular_cost,
            overtime_cost=600,
            regular_capacity=regular,
            overtime_capacity=overtime,
        )
    return problem


def _truncated_normal(random, mean, deviation):
    while abs(draw := random.normal()) > 2:
        pass
    return mean + deviation * draw


def _activity(random, name, min_lag, max_lag, duration, skills, at_once, package):
    """Needs `at_once` skills in each period, out of one more in all."""
    needed = random.choice(skills, at_once + 1, replace=False)
    work = np.round(package * random.normal(1, 0.1, (at_once + 1, duration)), 2)
    work[random.integers(at_once + 1, size=duration), np.arange(duration)] = 0
    demands = [
        pb.SchedulingDemand(skill=f"skill-{s + 1}", work=row) for s, row in zip(needed, work, strict=True)
    ]
    return pb.SchedulingActivity(
        id=name, min_lag=min_lag, max_lag=max_lag, duration=duration, demands=demands
    )
