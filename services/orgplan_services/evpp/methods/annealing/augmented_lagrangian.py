"""The augmented Lagrangian (method of multipliers) that holds a relaxed schedule's demand to its headcounts.

Hestenes (1969), Journal of Optimization Theory and Applications 4(5). Between slices of moves, each skill's
headcount is set where one more person would just pay, and each cell's multiplier follows its excess. So the
multipliers hold demand down while the penalty stays soft.
"""

import numpy as np

from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.relaxed_schedule import RelaxedSchedule
from orgplan_services.evpp.methods.annealing.timeline_kernel import commit_all
from orgplan_services.runtime.arrays import Floats


class CapacityMultipliers:
    """`haste` multiplies the rates at which multipliers follow the excess, for a run with few updates."""

    def __init__(self, context: SearchContext, relaxed: RelaxedSchedule, haste: float = 1.0) -> None:
        problem, skills = context.problem, context.model.skills
        self._model, self._relaxed = context.model, relaxed
        self._excess = relaxed.excess.reshape(len(skills), relaxed.cells)
        self._offset = np.zeros_like(self._excess)  # Excess less demand.
        # Money for one person, if every cell had this multiplier.
        self.shadow_price = np.zeros_like(self._excess)
        self._floor, self._cap = skills["floor"].copy(), skills["cap"].copy()
        self._team = context.typical_team
        # A skill that costs nothing but is capped is worth what hangs on its work.
        busy = context.work.sum() * relaxed.cells_per_time / relaxed.cells
        implied = tuning.IMPLIED_WORTH * context.local_temperature_scale * len(problem.tasks) / (busy or 1.0)
        self._worth = np.maximum(skills["salary"] + skills["hiring_cost"], implied)
        self._strictness, self._reserve = np.ones(len(skills)), np.zeros(len(skills))
        self._haste = haste
        self.headcount: Floats = self._floor

    def update(self, softness: Floats | float) -> None:
        """`softness` is the excess, in typical teams, whose penalty at the margin equals a person's worth."""
        stiffness = (self._strictness * self._worth / (softness * self._team))[:, None]
        demand = self._excess - self._offset
        pressed = demand + self.shadow_price / stiffness
        self.headcount = self._paying_headcount(pressed, stiffness)
        # An uncapped free skill has a vast headcount, beside which its demand would be rounded away.
        level = np.minimum(self.headcount - self._reserve, pressed.max(axis=1) + 1e3 * self._team)[:, None]
        step = stiffness * np.maximum(0.0, pressed - level) - self.shadow_price
        at_cap = self.headcount >= self._model.skills["cap"]
        rising, falling = np.where(at_cap[:, None], tuning.CAPPED_RATES, tuning.FREE_RATES).T[:, :, None]
        self.shadow_price += np.minimum(1.0, self._haste * np.where(step > 0, rising, falling)) * step
        self._offset = self.shadow_price / stiffness - level
        self._excess[:] = demand + self._offset
        self._relaxed.skills["weight"] = stiffness[:, 0] / self._relaxed.cells / 2

    def _paying_headcount(self, pressed: Floats, stiffness: Floats) -> Floats:
        skills, cells = self._model.skills, self._relaxed.cells
        highest = np.cumsum(-np.sort(-pressed, axis=1), axis=1)
        hired, kept = (
            ((highest - cost[:, None] * cells / stiffness) / np.arange(1, cells + 1)).max(axis=1)
            for cost in (
                skills["salary"] + skills["hiring_cost"],
                skills["salary"] - skills["letting_go_cost"],
            )
        )
        headcount: Floats = np.clip(np.clip(skills["current"], hired, kept), self._floor, self._cap)
        return headcount

    @property
    def keeps_caps(self) -> bool:
        return not self._overload().any()

    def _overload(self) -> Floats:
        """By skill, how far the peak of demand passes the cap."""
        overload = (self._excess - self._offset).max(axis=1) - self._cap
        return np.where(overload > self._cap * tuning.CAP_TOLERANCE, overload, 0.0)

    def enforce_caps(self, share: float) -> None:
        """Takes each overloaded skill this share of the way to the stiffest penalty.

        A large staff that is busy throughout always has some cell just over the level aimed at, so it also
        aims a little lower.
        """
        overload = self._overload()
        stiffer = self._strictness * np.where(overload > 0, tuning.STIFFEST**share, 1.0)
        self._strictness = np.minimum(stiffer, tuning.STIFFEST)
        is_given = self._cap >= self._model.skills["cap"]  # Not just a headcount that was made whole.
        spare = is_given * np.maximum(0.0, self._cap - tuning.TEAMS_WITHOUT_RESERVE * self._team)
        self._reserve = np.minimum(
            self._reserve + tuning.RESERVE_RATE * share * overload, tuning.RESERVE_SHARE * spare
        )

    def rebook(self, margin: float) -> None:
        """Books all demand anew, with tasks wider by so much of a cell at each end."""
        self._excess[:], self._relaxed.teams["people"], self._relaxed.state["margin"] = (
            self._offset,
            0.0,
            margin,
        )
        commit_all(self._model, self._relaxed)

    def make_whole(self, random: np.random.Generator) -> None:
        """Fixes the headcounts, each rounded up or down with a little chance."""
        rounded = np.floor(self.headcount + random.uniform(*tuning.ROUNDING_DRAW, size=len(self.headcount)))
        self._floor = self._cap = np.clip(
            np.maximum(rounded, self.headcount > tuning.LEAST_NEEDED), self._floor, self._cap
        )
