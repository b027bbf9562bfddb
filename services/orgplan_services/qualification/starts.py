"""Places for IPOPT to start from."""

import numpy as np

from orgplan_services.qualification.problem import Problem
from orgplan_services.qualification.relaxation import Relaxation
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget

_PEOPLE_PER_CHAIN = 10


def at_random(problem: Problem, rng: np.random.Generator) -> Floats:
    """The paper's start: any work up to what fits."""
    return rng.random(problem.most_work.shape) * problem.most_work


def scattered(problem: Problem, rng: np.random.Generator) -> Floats:
    """Each person leans at random towards some skills, the same in every period."""
    return rng.random((len(problem.skill_of), 1)) ** 2 * problem.most_work


def with_people_moved(problem: Problem, work: Floats, rng: np.random.Generator) -> Floats:
    for _ in range(1 + len(problem.person_ids) // _PEOPLE_PER_CHAIN):
        work = _with_chain_moved(problem, work, rng)
    return work


def _with_chain_moved(problem: Problem, work: Floats, rng: np.random.Generator) -> Floats:
    """A chain of people each take up another specialism, and push out someone who had it."""
    work, moved = work.copy(), np.zeros(len(work), dtype=bool)
    load = work.sum(axis=1) / np.maximum(problem.most_work.sum(axis=1), 1e-300)
    person = rng.choice(problem.person_of)
    for _ in range(rng.integers(1, 5)):
        own = problem.person_of == person
        row = _draw(own * (1.01 - load.clip(0, 1)), rng)
        work[own], moved[own] = 0, True
        work[row] = problem.most_work[row]
        rivals = load * ~moved * (problem.skill_of == problem.skill_of[row])
        if not rivals.any():
            break
        person = problem.person_of[_draw(rivals, rng)]
    return work


def from_static_lp(problem: Problem, work: Floats, hope: Floats | float, budget: Budget) -> Floats:
    """The best plan at fixed speeds, between those of `work` (`hope` 0) and a specialist's (`hope` 1)."""
    least = problem.least_unit_time
    present = problem.curves.unit_time(problem.experience_before(work) + work / 2).clip(least, 100 * least)
    relaxation = Relaxation(problem, present + hope * (least - present))
    solution = relaxation.program.solve(budget)
    return relaxation.work_of(solution) if solution.optimal else work


def _draw(odds: Floats, rng: np.random.Generator) -> int:
    return int(rng.choice(len(odds), p=odds / odds.sum()))
