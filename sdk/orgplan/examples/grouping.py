"""An invented release: 600 changes to a payroll product, due in 16 weeks, to be shared by three teams."""

import random

from orgplan.v1 import grouping_pb2 as pb

_DEADLINE = 16 * 40
_TEAMS = ("atlas", "beacon", "compass")

# Stage, cost of a person for the 16 weeks, skill, and today's people in each team.
_STAGES = (
    ("analysis", 38_000, "analyst", (2, 2, 1)),
    ("backend", 48_000, "developer", (4, 4, 3)),
    ("code-review", 48_000, "developer", (1, 1, 1)),
    ("frontend", 44_000, "developer", (3, 3, 3)),
    ("feature-test", 30_000, "tester", (2, 2, 2)),
    ("release-test", 30_000, "tester", (1, 1, 1)),
)
_REWORK = (
    ("code-review", "backend", 0.15),
    ("feature-test", "frontend", 0.12),
    ("release-test", "backend", 0.04),
    ("release-test", "frontend", 0.03),
)
# Kind of change, how many, and its typical hours at each stage.
_CHANGES = (
    ("tax-rule", 220, (7.0, 11.0, 2.5, 2.0, 4.0, 2.0)),
    ("screen", 200, (2.5, 3.0, 1.0, 13.0, 5.0, 2.0)),
    ("bank-feed", 180, (3.0, 15.0, 3.5, 4.0, 5.0, 3.0)),
)


def build() -> pb.GroupingProblem:
    problem = pb.GroupingProblem(deadline=_DEADLINE, group_count=len(_TEAMS), group_ids=_TEAMS)
    for stage, cost, skill, people in _STAGES:
        problem.stages.add(id=stage, cost=cost, skill=skill, repeat_share=0.5)
        for team, count in zip(_TEAMS, people, strict=True):
            problem.current_staff.add(stage=stage, group=team, people=count)
    for after, back_to, probability in _REWORK:
        problem.rework.add(after=after, back_to=back_to, probability=probability)
    draw = random.Random(7)
    for kind, count, typical in _CHANGES:
        problem.items.extend(_change(kind, number, typical, draw) for number in range(1, count + 1))
    return problem


def _change(kind: str, number: int, typical: tuple[float, ...], draw: random.Random) -> pb.GroupingItem:
    size = draw.uniform(0.4, 1.6)
    item = pb.GroupingItem(
        id=f"{kind}-{number}",
        hours=[round(hours * size * draw.uniform(0.75, 1.25), 1) for hours in typical],
        # A third of the changes are known at the start; the rest come in weekly until week 13.
        arrival=0 if draw.random() < 1 / 3 else 40 * draw.randint(1, 12),
    )
    if kind == "tax-rule" and number <= 8:
        item.family = "year-end"
    if kind == "bank-feed" and number <= 3:
        item.pinned_group = "compass"
    return item
