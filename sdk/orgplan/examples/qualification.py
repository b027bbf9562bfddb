"""An invented team that must keep its old system running while it learns a new platform.

Periods are months, time is in days, and a unit of work is what a contractor does in a day.
"""

from orgplan.v1 import qualification_pb2 as pb

_MONTHS = 12
_WORKING_DAYS = [19, 18, 20, 19, 19, 20, 14, 12, 20, 20, 19, 15]

# Skill: a contractor's day rate, demand by month, and the rate wanted after a year.
_SKILLS = {
    "legacy-billing": (620, [55, 55, 50, 50, 45, 40, 30, 25, 25, 20], 2.6),
    "backend": (700, [50, 50, 55, 55, 60, 60, 45, 45, 60], 0),
    "frontend": (600, [35, 35, 35, 40, 40, 40, 30, 30, 40], 3.8),
    "cloud-platform": (950, [10, 15, 20, 25, 30, 35, 30, 30, 45], 4.2),
    "data-engineering": (850, [15, 15, 15, 20, 20, 20, 15, 15, 30], 3.4),
}
# Person: units of experience in each skill that they have or want to learn.
_PEOPLE = {
    "billing-1": {"legacy-billing": 400, "backend": 60, "data-engineering": 0},
    "billing-2": {"legacy-billing": 250, "cloud-platform": 0},
    "backend-1": {"backend": 350, "legacy-billing": 40, "cloud-platform": 20},
    "backend-2": {"backend": 150, "cloud-platform": 0, "data-engineering": 10},
    "fullstack-1": {"backend": 120, "frontend": 160},
    "frontend-1": {"frontend": 300, "backend": 0},
    "operations-1": {"cloud-platform": 110, "legacy-billing": 80},
    "analyst-1": {"data-engineering": 90, "frontend": 10},
    "graduate-1": {"backend": 0, "frontend": 0, "cloud-platform": 0, "data-engineering": 0},
}


def build() -> pb.QualificationProblem:
    problem = pb.QualificationProblem(periods=_MONTHS)
    for name, (day_rate, demand, target) in _SKILLS.items():
        problem.skills.add(id=name, external_cost=day_rate, demand=demand, target_rate=target)
    for name, experience in _PEOPLE.items():
        graduate = name.startswith("graduate")
        person = problem.people.add(id=name, cost=[280 if graduate else 420], capacity=_WORKING_DAYS)
        for skill, units in experience.items():
            person.skills.add(
                skill=skill,
                learning_potential=0.9 if graduate else 0.6,
                steady_time=0.8,
                learning_rate=0.02,
                experience=units,
                forgetting=[3 if skill == "cloud-platform" else 1],
            )
    problem.pinned_assignments.add(person="billing-1", skill="legacy-billing", period=1, work=20)
    return problem
