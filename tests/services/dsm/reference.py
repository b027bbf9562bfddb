"""Slow, direct readings of the paper that share nothing with the service, and small random problems."""

import random
from itertools import permutations

import numpy as np

MARKS, SIMPLE, EXPECTED = (
    f"DSM_OBJECTIVE_{name}" for name in ("FEEDBACK_MARKS", "SIMPLE_TIME", "EXPECTED_TIME")
)

# Banerjee, Carrillo and Paul, section 3.2.
TWO_TASKS = {
    "tasks": [{"id": "1", "duration": 3}, {"id": "2", "duration": 4}],
    "rework": [
        {"after": "2", "repeat": "1", "probability": 0.6},
        {"after": "1", "repeat": "2", "probability": 0.4},
    ],
}


def problem_of(durations, links, **fields):
    return {
        "tasks": [{"id": name, "duration": duration} for name, duration in durations.items()],
        "rework": [{"after": a, "repeat": b, "probability": chance} for (a, b), chance in links.items()],
        **fields,
    }


def small_problem(seed, size, *, objective=EXPECTED, precedences=0, pins=0, density=0.5):
    """The precedences always admit an order; the pins may not."""
    draw = random.Random(seed)
    names = [f"t{index}" for index in range(size)]
    links = {}
    for after in names:
        targets = [name for name in names if draw.random() < (density if name != after else 0.15)]
        links |= {(after, name): draw.uniform(0, 0.95) / len(targets) for name in targets}
    durations = {name: draw.choice([0, 1, 1, draw.uniform(1, 20), draw.uniform(1, 20)]) for name in names}
    hidden = draw.sample(names, size)
    pairs = [sorted(draw.sample(range(size), 2)) for _ in range(precedences if size > 1 else 0)]
    pinned = zip(draw.sample(names, min(pins, size)), draw.sample(range(size), size), strict=False)
    return problem_of(
        durations,
        links,
        objective=objective,
        precedences=[{"predecessor": hidden[a], "successor": hidden[b]} for a, b in pairs],
        pins=[{"task": name, "position": position + 1} for name, position in pinned],
    )


def arrays(problem, order):
    durations = {task["id"]: task.get("duration", 0) for task in problem["tasks"]}
    links = np.zeros((len(order), len(order)))
    for row in problem["rework"]:
        links[order.index(row["after"]), order.index(row["repeat"])] += row["probability"] * row.get(
            "impact", 1
        )
    return np.array([durations[name] for name in order], dtype=float), links


def stage_runs(links, tasks):
    """How often each task runs when the last of `tasks` starts and rework stays among them."""
    runs = np.zeros(len(links))
    runs[tasks] = np.linalg.inv(np.eye(len(tasks)) - links[np.ix_(tasks, tasks)])[-1]
    return runs


def runs_by_stage(problem, order):
    _, links = arrays(problem, order)
    if problem.get("objective") != SIMPLE:
        return [stage_runs(links, list(range(stage + 1))) for stage in range(len(order))]
    alone = [stage_runs(links, [stage]) for stage in range(len(order))]
    return [
        alone[stage] + sum(stage_runs(links, [other, stage]) - alone[stage] for other in range(stage))
        for stage in range(len(order))
    ]


def cost(problem, order):
    durations, links = arrays(problem, order)
    if problem.get("objective") == MARKS:
        return np.tril(links, -1).sum()
    return sum(runs @ durations for runs in runs_by_stage(problem, order))


def obeys(problem, order):
    return all(order[pin["position"] - 1] == pin["task"] for pin in problem.get("pins", ())) and all(
        order.index(row["predecessor"]) < order.index(row["successor"])
        for row in problem.get("precedences", ())
    )


def least_cost(problem):
    """None if no order obeys the rules."""
    orders = permutations(task["id"] for task in problem["tasks"])
    return min((cost(problem, order) for order in orders if obeys(problem, order)), default=None)
