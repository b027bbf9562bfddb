"""Rework loops, and the visits and hours that they add (section 3.2 of the paper)."""

from dataclasses import dataclass

import numpy as np

from orgplan_services.runtime.arrays import Floats


@dataclass(frozen=True)
class Rework:
    chances: Floats  # Stages by stages: the chance that a visit to the row sends the item to the column.
    repeat_shares: Floats  # By stage.
    factors: Floats  # By item: multiplies the chances.

    def visits(self, factors: Floats) -> Floats:
        """Expected visits to each stage, one row for each factor.

        An item goes forward out of a stage once more often than it jumps back over that boundary, which
        gives each stage's visits from those of the later ones.
        """
        visits = np.ones((len(factors), len(self.chances)))
        jumps_to_or_before = np.cumsum(self.chances, axis=1)
        for stage in reversed(range(len(self.chances))):
            returns = visits[:, stage + 1 :] @ jumps_to_or_before[stage + 1 :, stage]
            visits[:, stage] = (1 + factors * returns) / (1 - factors * self.chances[stage].sum())
        return visits

    def effective_hours(self, first_visit_hours: Floats) -> Floats:
        if not self.chances.any():
            return first_visit_hours
        factors, row_of_item = np.unique(self.factors, return_inverse=True)
        growth = 1 + self.repeat_shares * (self.visits(factors) - 1)
        return np.asarray(first_visit_hours * growth[row_of_item])
