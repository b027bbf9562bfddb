"""Small problems, and a scorer that integrates the curves numerically and shares nothing with the service."""

import math
from collections import Counter

from scipy.integrate import quad

from orgplan.messages import from_dict
from orgplan.v1 import qualification_pb2 as pb
from orgplan_services.qualification.reading import read_problem
from tests.support import in_process

POWER = "QUALIFICATION_CURVE_POWER"


def curve(skill, **changes):
    return {"skill": skill, "learning_potential": 0.5, "steady_time": 0.8, "learning_rate": 0.05, **changes}


def one_person(periods=2, target=0.0, **changes):
    """Ten days a period, for a dear skill or for a cheap one that may have a target."""
    return {
        "periods": periods,
        "skills": [
            {"id": "dear", "external_cost": 700, "demand": [30]},
            {"id": "cheap", "external_cost": 400, "demand": [30], "target_rate": target},
        ],
        "people": [
            {"id": "solo", "capacity": [10], "skills": [curve("dear", **changes), curve("cheap", **changes)]}
        ],
    }


def message_of(problem):
    return from_dict(problem, pb.QualificationProblem) if isinstance(problem, dict) else problem


def arrays_of(problem):
    return read_problem(message_of(problem))


def solve(problem, **options):
    return in_process.solve(
        "qualification", problem, **{"iteration_limit": 2, "time_limit_seconds": 200, **options}
    )


def unit_time(experience, held):
    if held.curve != pb.QUALIFICATION_CURVE_POWER:
        shape = math.exp(-held.learning_rate * experience)
    elif experience >= 0:
        shape = (1 + experience) ** -held.learning_rate
    else:
        shape = 1 - held.learning_rate * experience
    return held.learning_potential * shape + held.steady_time


def checked_cost(problem, plan):
    """The plan's cost, after asserting every rule."""
    problem, done, rate, cost = message_of(problem), Counter(), Counter(), 0.0
    periods = range(1, problem.periods + 1)
    work = {(row.person, row.skill, row.period): row.work for row in plan.assignments}
    for person in problem.people:
        time = Counter()
        for held in person.skills:
            experience = held.experience
            for period in periods:
                experience -= _at(held.forgetting, period)
                amount = work.get((person.id, held.skill, period), 0)
                time[period] += quad(unit_time, experience, experience + amount, (held,))[0]
                done[held.skill, period] += amount
                experience += amount
            rate[held.skill] += 1 / unit_time(experience, held)
        for period in periods:
            assert time[period] <= _at(person.capacity, period) * (1 + 1e-5)
            cost += time[period] * _at(person.cost, period)
    bought = {(row.skill, row.period): row.work for row in plan.outsourced}
    for skill in problem.skills:
        assert rate[skill.id] >= skill.target_rate * (1 - 1e-5)
        for period in periods:
            amount = bought.get((skill.id, period), 0)
            assert done[skill.id, period] + amount >= _at(skill.demand, period) * (1 - 1e-5)
            assert amount <= _at(skill.external_capacity or [math.inf], period)
            cost += amount * _at(skill.external_cost_by_period or [skill.external_cost], period)
    for pin in problem.pinned_assignments:
        assert work.get((pin.person, pin.skill, pin.period), 0) == pin.work
    return cost


def _at(series, period):
    return series[min(period, len(series)) - 1] if series else 0
