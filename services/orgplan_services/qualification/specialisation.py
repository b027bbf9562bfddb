"""The measures of section 4.5.2.1."""

import numpy as np

from orgplan_services.qualification.problem import Problem
from orgplan_services.runtime.arrays import Floats


def company_specialisation(problem: Problem, work: Floats) -> float | None:
    """CV(Xᶜ), equation 4.17."""
    by_skill = problem.by_skill(work).sum(axis=1)
    return float((by_skill / by_skill.mean()).std()) if by_skill.any() else None


def personal_specialisation(problem: Problem, work: Floats) -> list[float | None]:
    """σ̄, equation 4.18: the spread of a person's work, over the spread if it were all in one skill."""
    totals = work.sum(axis=1, keepdims=True)
    overall = problem.by_person(totals)
    shares = np.divide(totals, overall[problem.person_of], out=np.zeros_like(totals), where=totals > 0)
    squares = problem.by_person(shares**2)[:, 0]
    skills = np.bincount(problem.person_of, minlength=len(overall))
    spread = np.where(skills > 1, (skills * squares - 1) / np.maximum(skills - 1, 1), 1).clip(0, 1) ** 0.5
    return [float(value) if any_work else None for value, any_work in zip(spread, squares > 0, strict=True)]
