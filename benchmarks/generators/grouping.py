"""Random problems after Table 2 of Iravani, Dasu and Ahmadi (2011)."""

import numpy as np

from orgplan.v1 import grouping_pb2 as pb

# Stage, cost of a person, and the range of hours of an easy, a fairly hard and a hard item.
TABLE_2 = (
    ("idg", 50, (2, 5), (5, 12), (12, 20)),
    ("idg-test", 10, (1, 2), (1.5, 2.5), (2, 3)),
    ("calc", 60, (3, 6), (8, 12), (12, 24)),
    ("calc-test", 15, (1, 2), (2, 3), (3, 4)),
    ("ef", 40, (2, 5), (4, 7), (6, 9)),
    ("ef-test", 10, (0.5, 1), (0.5, 1.5), (1, 1.5)),
    ("interview", 35, (1, 3), (2, 5), (4, 7)),
    ("interview-test", 10, (0.5, 1), (0.5, 1.5), (1, 1.5)),
    ("integration", 50, (0.5, 1.5), (1, 1.5), (1.5, 2)),
    ("final-test", 15, (1, 2), (2, 3), (3, 4)),
)
DIFFICULTY_SHARES = (0.5, 0.3, 0.2)
# The working hours from 1 August to 15 December.
SEASON = 97 * 8


def table_2_problem(
    items: int, groups: int, seed: int = 0, *, deadline: float = SEASON, families: int = 0
) -> pb.GroupingProblem:
    rng = np.random.default_rng(seed)
    ranges = np.array([row[2:] for row in TABLE_2]).transpose(1, 2, 0)
    drawn = ranges[rng.choice(len(DIFFICULTY_SHARES), items, p=DIFFICULTY_SHARES)]
    hours = rng.uniform(drawn[:, 0], drawn[:, 1]).round(1)
    problem = pb.GroupingProblem(deadline=deadline, group_count=groups)
    for stage, cost, *_ in TABLE_2:
        problem.stages.add(id=stage, cost=cost)
    for number, row in enumerate(hours.tolist(), 1):
        family = f"state-{rng.integers(families) + 1}" if families else ""
        problem.items.add(id=f"form-{number}", hours=row, family=family)
    return problem
