"""Bayes' rule for profiles. The priors are conjugate, so each estimate is a weighted mean.

A period's three outcomes have a Dirichlet prior whose weight is the profile's `evidence`, and the chance
that a hold ends has a beta prior whose weight is its `hold_length_evidence`.
"""

from dataclasses import dataclass

import numpy as np

from orgplan_services.runtime.arrays import Floats
from orgplan_services.scheduling.dispatch.profile import LEAST_LAST_COMPLETION, MAX_HOLD_LENGTH, Profile


@dataclass
class Tally:
    """What was seen of one profile. The arrays run by period of work."""

    worked: Floats
    completed: Floats
    paused: Floats
    periods_held: float = 0.0
    holds_ended: float = 0.0

    @classmethod
    def empty(cls, steps: int) -> "Tally":
        return cls(*np.zeros((3, steps)))


def learn(prior: Profile, tally: Tally) -> Profile:
    evidence = prior.evidence + tally.worked

    def posterior(chances: Floats, seen: Floats) -> Floats:
        return np.divide(
            prior.evidence * chances + seen, evidence, out=chances.copy(), where=tally.worked > 0
        )

    completion = posterior(prior.completion, tally.completed)
    completion[-1] = max(completion[-1], LEAST_LAST_COMPLETION)
    holds = prior.hold_length_evidence + tally.holds_ended
    held = prior.hold_length_evidence * prior.hold_length + tally.periods_held
    return Profile(
        id=prior.id,
        completion=completion,
        hold=np.minimum(posterior(prior.hold, tally.paused), 1 - completion),
        evidence=evidence,
        hold_length=min(MAX_HOLD_LENGTH, held / holds) if holds else prior.hold_length,
        hold_length_evidence=holds or 1.0,
    )
