"""Short ways to write portfolios and plans."""

from itertools import pairwise

from tests.support.in_process import solve


def task(name, *curve, skill="X", **fields):
    """The curve is (duration, headcount) pairs; without any, the task is a milestone."""
    points = [{"duration": duration, "headcount": headcount} for duration, headcount in curve]
    return {"id": name, "efforts": [{"skill": skill, "curve": points}] if curve else [], **fields}


def project(name, revenue, *tasks, **fields):
    points = [{"time": time, "value": value} for time, value in revenue.items()]
    return {"id": name, "revenue": points, "tasks": list(tasks), **fields}


def link(predecessor, successor, kind="FINISH_START", **fields):
    return {"predecessor": predecessor, "successor": successor, "type": f"LINK_TYPE_{kind}", **fields}


def chain(*names):
    return [link(before, after) for before, after in pairwise(names)]


def portfolio(*projects, horizon=20, skills=None, **fields):
    """Skills are given as {id: fields}; the default is X at a salary of 1."""
    rows = [{"id": name, **terms} for name, terms in (skills or {"X": {"salary": 1}}).items()]
    return {"horizon": horizon, "skills": rows, "projects": list(projects), **fields}


def solved(problem, iterations=300, **options):
    return solve("evpp", problem, iteration_limit=iterations, time_limit_seconds=120, **options)


def project_in(response, name):
    return next(row for row in response.plan.projects if row.id == name)


def task_in(response, name):
    return next(task for row in response.plan.projects for task in row.tasks if task.id == name)


def staffing_in(response, skill="X"):
    return next(row for row in response.plan.headcounts if row.skill == skill)
