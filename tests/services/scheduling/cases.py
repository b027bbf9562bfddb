"""Small problems as dicts, written out or drawn from a seed."""

import numpy as np


def person(name, capacity, cost=0, **efficiency):
    return {"id": name, "efficiency": efficiency, "regular_cost": cost, "regular_capacity": capacity}


def activity(name="all", lags=(0, 0), **work):
    return {
        "id": name,
        "min_lag": lags[0],
        "max_lag": lags[1],
        "duration": len(next(iter(work.values()))),
        "demands": [{"skill": skill, "work": values} for skill, values in work.items()],
    }


def project(name, *activities, **rules):
    return {"id": name, "activities": list(activities), **rules}


def one_coder(*projects, **contractors):
    """A coder with 5 days a period at 10 a day; contractors cost 100."""
    return {
        "skills": [{"id": "code", "external_cost": 100, **contractors}],
        "people": [person("coder", [5], 10, code=1)],
        "projects": list(projects),
    }


def random_problem(seed, *rules, projects=3):
    """`rules` are any of "ratio", "budget", "scarce", "units", "pins" and "replan"."""
    random = np.random.default_rng(seed)
    skills = ["a", "b", "c"]

    def some_skills():
        return random.choice(skills, random.integers(1, 3), replace=False).tolist()

    def draw(low, high, size=None):
        return random.integers(low, high + 1, size).tolist()

    def random_activity(name):
        duration, lag = draw(1, 2), draw(0, 1)
        return activity(name, (lag, lag + draw(0, 1)), **{s: draw(0, 7, duration) for s in some_skills()})

    problem = {
        "skills": [{"id": skill, "external_cost": draw(40, 120)} for skill in skills],
        "people": [
            {
                **person(f"person-{n}", draw(1, 5, 3), 20 * draw(0, 3)),
                "efficiency": {skill: draw(2, 6) / 4 for skill in (skills[n], some_skills()[0])},
                "overtime_cost": draw(50, 130),
                "overtime_capacity": [draw(0, 3)],
            }
            for n in range(3)
        ],
        "projects": [
            project(f"project-{n}", *(random_activity(f"phase-{m}") for m in range(draw(1, 2))))
            for n in range(projects)
        ],
    }
    for skill in problem["skills"]:
        if "scarce" in rules:
            skill["external_capacity"] = draw(0, 6, 2)
        if "units" in rules:
            skill["external_unit"] = draw(0, 3)
    for index, row in enumerate(problem["projects"]):
        if "ratio" in rules:
            row["min_internal_ratio"] = [0, 1, 3, 8][draw(0, 3)]
        if "budget" in rules and index < 2:
            work = sum(sum(d["work"]) for a in row["activities"] for d in a["demands"])
            row["budget"] = work * draw(30, 60)
    if "pins" in rules:
        first = problem["projects"][0]["activities"]
        first[-1]["pinned_start"] = 1 + draw(
            sum(a["min_lag"] for a in first), sum(a["max_lag"] for a in first)
        )
    if "replan" in rules:
        problem |= {"move_cost": draw(0, 40), "shift_cost": draw(0, 40), "reassignment_cost": draw(0, 30)}
        problem["starting_plan"] = _earlier_plan(problem, draw)
    return problem


def _earlier_plan(problem, draw):
    plan = {"starts": [], "assignments": []}
    for row in problem["projects"][:-1]:
        for phase in row["activities"]:
            place = {"project": row["id"], "activity": phase["id"], "period": draw(1, 3)}
            work = {"skill": phase["demands"][0]["skill"], "person": f"person-{draw(0, 2)}"}
            plan["starts"].append(place)
            plan["assignments"].append({**place, **work, "regular_work": draw(1, 6)})
    return plan
