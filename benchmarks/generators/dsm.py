"""Random DSM problems, drawn as in section 4.2 of Banerjee, Carrillo and Paul."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from orgplan.v1.dsm_pb2 import DSM_OBJECTIVE_FEEDBACK_MARKS, DsmProblem, DsmRework, DsmTask


def random_problem(
    size: int, links: int, *, seed: int, most_rework: float = 0.9, mean: float = 10, spread: float = 8
) -> DsmProblem:
    """Each task sends work back to `links` others, with chances that add up to at most `most_rework` (β)."""
    random = np.random.default_rng(seed)
    durations = random.uniform(mean - spread / 2, mean + spread / 2, size)
    problem = DsmProblem(tasks=[DsmTask(id=f"T{task + 1}", duration=durations[task]) for task in range(size)])
    for task in range(size):
        others = random.choice(np.delete(np.arange(size), task), links, replace=False)
        shares = np.ones(links) if links == size - 1 else random.random(links)
        chances = random.uniform(0, most_rework) * shares / shares.sum()
        problem.rework.extend(
            DsmRework(after=f"T{task + 1}", repeat=f"T{other + 1}", probability=chance)
            for other, chance in zip(others, chances, strict=True)
        )
    return problem


def marks_problem(size: int, links: int, *, seed: int) -> DsmProblem:
    """The same pattern with marks alone."""
    drawn = random_problem(size, links, seed=seed)
    return DsmProblem(
        tasks=[DsmTask(id=task.id) for task in drawn.tasks],
        rework=[DsmRework(after=row.after, repeat=row.repeat) for row in drawn.rework],
        objective=DSM_OBJECTIVE_FEEDBACK_MARKS,
    )


def paper_experiment(size: int, density: float) -> Iterator[DsmProblem]:
    """The 80 problems of one size and density (α): ten for each β, mean and spread."""
    links = min(size - 1, round(density * size))
    for index, (most, mean, spread, _) in enumerate(product((0.5, 0.9), (4, 10), (2, 8), range(10))):
        seed = 10_000 * size + 100 * links + index
        yield random_problem(size, links, seed=seed, most_rework=most, mean=mean, spread=spread)
