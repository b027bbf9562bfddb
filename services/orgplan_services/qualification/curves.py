"""Learning curves, written once for numbers (numpy) and for IPOPT's expressions (casadi)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from orgplan_services.runtime.arrays import Floats, Ints

# Stands in for a learning rate of 0: the formulas then give their limits to the last digit.
NO_LEARNING = 1e-100
# Forgetting can make work endlessly slow; beyond e^100 times a novice's time no capacity could tell.
_MAX_EXPONENT = 100.0
_MAX_NEWTON_STEPS = 300


@dataclass(frozen=True)
class Curves:
    """Unit time f(z) = `potential` (a) × shape(z) + `steady` (b), with learning `rate` λ.

    Parameters are columns, one row a competence, or casadi matrices if `math` is casadi. `power` is 1 for
    Wright's shape and 0 for the exponential, or None where all are exponential.
    """

    potential: Any
    steady: Any
    rate: Any
    power: Any
    math: Any = None

    def take(self, rows: Ints) -> "Curves":
        power = None if self.power is None or not self.power[rows].any() else self.power[rows]
        return Curves(self.potential[rows], self.steady[rows], self.rate[rows], power)

    def unit_time(self, experience: Any) -> Any:
        shape = self._decay(experience)
        if self.power is not None:
            wright = self._wright(experience, 0) - self.rate * self._math.fmin(experience, 0)
            shape = self._either(shape, wright)
        return self.potential * shape + self.steady

    def slope(self, experience: Any) -> Any:
        """f′(z)."""
        shape = self._decay(experience)
        if self.power is not None:
            shape = self._either(shape, self._wright(experience, 1))
        return -self.potential * self.rate * shape

    def bend(self, experience: Any) -> Any:
        """f″(z)."""
        shape = self.rate * self._decay(experience)
        if self.power is not None:
            shape = self._either(shape, (experience > 0) * (self.rate + 1) * self._wright(experience, 2))
        return self.potential * self.rate * shape

    def time_for(self, experience: Any, work: Any) -> Any:
        """F(z + x) − F(z), in a form that subtracts no large numbers."""
        math, rate = self._math, self.rate
        area = -self._decay(experience) * math.expm1(-rate * work) / rate
        if self.power is not None:
            deficit = math.fmin(experience, 0)
            relearning = math.fmin(work, -deficit)
            base, exponent = 1 + math.fmax(experience, 0), 1 - rate * self.power
            growth = math.expm1(exponent * math.log1p((work - relearning) / base))
            wright = relearning * (1 - rate * (deficit + relearning / 2)) + base**exponent * growth / exponent
            area = self._either(area, wright)
        return self.potential * area + self.steady * work

    def work_in(self, experience: Floats, time: Floats) -> Floats:
        """The inverse of `time_for`, which is concave: Newton's steps rise to the root, never past it."""
        work: Floats = time / self.unit_time(experience)
        for _ in range(_MAX_NEWTON_STEPS):
            left = time - self.time_for(experience, work)
            if np.all(left <= 1e-12 * time):
                break
            work = work + np.maximum(left, 0) / self.unit_time(experience + work)
        return work

    @property
    def _math(self) -> Any:
        return self.math or np

    def _decay(self, experience: Any) -> Any:
        return self._math.exp(self._math.fmin(-self.rate * experience, _MAX_EXPONENT))

    def _wright(self, experience: Any, order: int) -> Any:
        return (1 + self._math.fmax(experience, 0)) ** (-self.rate - order)

    def _either(self, exponential: Any, wright: Any) -> Any:
        return (1 - self.power) * exponential + self.power * wright
