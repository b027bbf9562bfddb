"""Short ways to write down small portfolios."""

from itertools import pairwise


def task(name, curve, skill="X", **fields):
    """`curve` maps durations to headcounts."""
    points = [{"duration": duration, "headcount": team} for duration, team in curve.items()]
    return {"id": name, "efforts": [{"skill": skill, "curve": points}], **fields}


def project(name, revenue, *tasks, **fields):
    """`revenue` maps times to values."""
    points = [{"time": time, "value": value} for time, value in revenue.items()]
    return {"id": name, "revenue": points, "tasks": list(tasks), **fields}


def chain(*names, **fields):
    return [{"predecessor": before, "successor": after, **fields} for before, after in pairwise(names)]


def portfolio(horizon, *projects, salary=1, cap=None, **fields):
    """With the skills X and Y, on the same terms."""
    terms = {"salary": salary} | ({} if cap is None else {"max_headcount": cap})
    skills = [{"id": name, **terms} for name in "XY"]
    return {"horizon": horizon, "skills": skills, "projects": list(projects), **fields}
