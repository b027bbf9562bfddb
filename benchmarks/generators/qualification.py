"""Qualification problems: the paper's sixteen, and seeded random companies."""

import random
from itertools import combinations

from orgplan.v1 import qualification_pb2 as pb

# Heimerl, tables 4.2 and 4.3: learning rate, forgetting, target, internal cost, and the best cost found.
PAPER = [
    (0.012, 0, 0, 0, 159_164),
    (0.012, 0, 0, 500, 516_994),
    (0.012, 0, 2.8, 0, 163_787),
    (0.012, 0, 2.8, 500, 523_407),
    (0.012, 10, 0, 0, 177_638),
    (0.012, 10, 0, 500, 531_690),
    (0.012, 10, 2.5, 0, 191_577),
    (0.012, 10, 2.5, 500, 551_577),
    (0.02, 0, 0, 0, 147_619),
    (0.02, 0, 0, 500, 506_487),
    (0.02, 0, 3.0, 0, 168_480),
    (0.02, 0, 3.0, 500, 528_480),
    (0.02, 10, 0, 0, 173_990),
    (0.02, 10, 0, 500, 527_117),
    (0.02, 10, 2.25, 0, 182_632),
    (0.02, 10, 2.25, 500, 542_631),
]


def paper_instance(number):
    """Instance 1 to 16, on the base case of Heimerl's table 4.1."""
    learning_rate, forgetting, target, cost, _ = PAPER[number - 1]
    problem = pb.QualificationProblem(periods=6)
    for index, price in enumerate((400, 500, 600, 700), 1):
        problem.skills.add(id=f"skill-{index}", external_cost=price, demand=[45], target_rate=target)
    for index, skills in enumerate(combinations(problem.skills, 2), 1):
        person = problem.people.add(id=f"person-{index}", cost=[cost], capacity=[20])
        for skill in skills:
            _add_paper_curve(person, skill.id, learning_rate, forgetting)
    return problem


def uniform_company(people, skills, periods, seed):
    """The base case enlarged as in table 4.4: identical novices with two random skills, and 150% load."""
    draw = random.Random(seed)
    problem = pb.QualificationProblem(periods=periods)
    for index in range(skills):
        problem.skills.add(
            id=f"skill-{index}", external_cost=draw.randint(400, 700), demand=[30 * people / skills]
        )
    for index in range(people):
        person = problem.people.add(id=f"person-{index}", capacity=[20])
        for skill in draw.sample(range(skills), 2):
            _add_paper_curve(person, f"skill-{skill}", 0.02, 5)
    return problem


def varied_company(people, skills, periods, seed, *, power_share=0.0):
    """Three skills a person, uneven curves, wages and demand, and targets that need training."""
    draw = random.Random(seed)
    problem = pb.QualificationProblem(periods=periods)
    headcount = [0] * skills
    for index in range(people):
        capacity = [draw.choice((14, 18, 20, 20, 22)) for _ in range(periods)]
        person = problem.people.add(id=f"person-{index}", cost=[draw.randint(250, 450)], capacity=capacity)
        for rank, skill in enumerate(draw.sample(range(skills), min(3, skills))):
            headcount[skill] += 1
            power = draw.random() < power_share
            person.skills.add(
                skill=f"skill-{skill}",
                learning_potential=draw.uniform(0.3, 0.7),
                steady_time=draw.uniform(0.7, 0.9),
                learning_rate=draw.uniform(0.15, 0.3) if power else draw.uniform(0.01, 0.03),
                experience=draw.uniform(0, 20 if rank else 80),
                forgetting=[draw.uniform(0, 3)],
                curve=pb.QUALIFICATION_CURVE_POWER if power else pb.QUALIFICATION_CURVE_EXPONENTIAL,
            )
    for index in range(skills):
        level = draw.uniform(16, 36) * people / skills
        problem.skills.add(
            id=f"skill-{index}",
            external_cost=draw.randint(400, 900),
            demand=[level * draw.uniform(0.8, 1.2) for _ in range(periods)],
            target_rate=headcount[index] * (0.93 if periods >= 12 else 0.85) if index % 2 else 0,
        )
    return problem


def _add_paper_curve(person, skill, learning_rate, forgetting):
    person.skills.add(
        skill=skill,
        learning_potential=0.2,
        steady_time=0.9,
        learning_rate=learning_rate,
        forgetting=[forgetting],
    )
