"""From today's staff to a plan's: who moves, who is hired and who is spare."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from orgplan_services.grouping.plan import Plan
from orgplan_services.grouping.problem import Problem
from orgplan_services.grouping.workload import UNPINNED, Teams
from orgplan_services.runtime.arrays import Ints


@dataclass(frozen=True)
class Post:
    group: str
    stage: int


@dataclass(frozen=True)
class Changes:
    hires: dict[Post, int]
    moves: list[tuple[Post, Post, int]]
    spare: dict[Post, int]


def changes_for(problem: Problem, today: Ints, ids: Sequence[str], staff: Ints) -> Changes:
    """The fewest hires, then the fewest moves. People keep their stage, or else their group, if they can."""
    surplus: dict[Post, int] = defaultdict(int)
    for names, people in (((*problem.group_ids, ""), today), (ids, -staff)):
        for (group, stage), count in np.ndenumerate(people):
            surplus[Post(names[group], stage)] += int(count)
    skills = [skill or stage for stage, skill in enumerate(problem.skills)]
    moves = [
        *_match(surplus, {post: post.stage for post in surplus}),
        *_match(surplus, {post: (post.group, skills[post.stage]) for post in surplus}),
        *_match(surplus, {post: skills[post.stage] for post in surplus}),
    ]
    return Changes(
        hires={post: -count for post, count in surplus.items() if count < 0},
        moves=moves,
        spare={post: count for post, count in surplus.items() if count > 0},
    )


def _match(surplus: dict[Post, int], pool_of: dict[Post, Hashable]) -> list[tuple[Post, Post, int]]:
    """Fills open posts from the spare people of the same pool, and updates `surplus`."""
    givers = defaultdict(list)
    for post, count in surplus.items():
        if count > 0:
            givers[pool_of[post]].append(post)
    moves = []
    for post in surplus:
        pool = givers[pool_of[post]]
        while surplus[post] < 0 and pool:
            people = min(-surplus[post], surplus[pool[-1]])
            moves.append((pool[-1], post, people))
            surplus[post] += people
            surplus[pool[-1]] -= people
            if not surplus[pool[-1]]:
                pool.pop()
    return moves


def plan_of(problem: Problem, teams: Teams) -> Plan:
    """Groups without pins are interchangeable, so each takes the name that keeps most people in place."""
    workload, order = problem.workload, np.arange(len(problem.group_ids))
    if problem.current_staff is not None and problem.current_staff[:-1].any():
        from scipy.optimize import linear_sum_assignment  # Slow to import and seldom needed.

        free = np.setdiff1d(order, workload.pins[workload.pins != UNPINNED])
        staying = np.minimum(problem.current_staff[free, None], teams.staff[None, free]).sum(axis=2)
        order[free] = free[linear_sum_assignment(staying, maximize=True)[1]]
    members = workload.members(teams.groups)
    return Plan(problem.group_ids, [members[group] for group in order], teams.staff[order])
