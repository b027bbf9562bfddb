"""The headcounts and tolls that a sketch's excess is measured from.

Between slices of moves, each skill's headcount is set where one more person would just pay, and each cell's
toll follows its excess. This is an augmented Lagrangian: tolls hold demand down while the penalty stays soft.
"""

import numpy as np

from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.sketch import Sketch
from orgplan_services.evpp.annealing.timeline_kernel import redraw
from orgplan_services.runtime.arrays import Floats, total_by

_TOLL_RATE = 0.3
_STIFFENING, _STIFFEST = 1.1, 300.0


class Payroll:
    def __init__(self, ground: Ground, sketch: Sketch) -> None:
        problem, skills = ground.problem, ground.model.skills
        self._model, self._sketch = ground.model, sketch
        self._excess = sketch.excess.reshape(len(skills), sketch.cells)
        self._offset = np.zeros_like(self._excess)  # Excess less demand.
        self.toll = np.zeros_like(self._excess)  # Money for one person, if every cell had this toll.
        self._floor, self._cap = skills["floor"].copy(), skills["cap"].copy()
        curves, skill = problem.efforts.headcount, problem.efforts.skill
        teams = total_by(skill, (curves.lowest + curves.highest) / 2, len(skills))
        self._team = np.where(
            teams > 0, teams / np.maximum(1, np.bincount(skill, minlength=len(skills))), 1.0
        )
        # A skill that costs nothing but is capped is worth what hangs on its work.
        busy = ground.work.sum() * sketch.cells_per_time / sketch.cells
        implied = 0.3 * ground.own_stake * len(problem.tasks) / (busy or 1.0)
        self._worth = np.maximum(skills["salary"] + skills["hiring_cost"], implied)
        self._strictness = np.ones(len(skills))
        self.headcount: Floats = self._floor

    def update(self, softness: float) -> None:
        """`softness` is the excess, in typical teams, whose penalty at the margin equals a person's worth."""
        stiffness = (self._strictness * self._worth / (softness * self._team))[:, None]
        demand = self._excess - self._offset
        pressed = demand + self.toll / stiffness
        self.headcount = self._paying_headcount(pressed, stiffness)
        # An uncapped free skill has a vast headcount, beside which its demand would be rounded away.
        level = np.minimum(self.headcount, pressed.max(axis=1) + 1e3 * self._team)[:, None]
        self.toll += _TOLL_RATE * (stiffness * np.maximum(0.0, pressed - level) - self.toll)
        self._offset = self.toll / stiffness - level
        self._excess[:] = demand + self._offset
        self._sketch.skills["weight"] = stiffness[:, 0] / self._sketch.cells / 2

    def _paying_headcount(self, pressed: Floats, stiffness: Floats) -> Floats:
        skills, cells = self._model.skills, self._sketch.cells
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

    def enforce_caps(self) -> None:
        """Stiffens the penalty of each skill whose demand is above its cap."""
        over = (self._excess - self._offset).max(axis=1) > self._cap * (1 + 1e-3)
        self._strictness[over] = np.minimum(self._strictness[over] * _STIFFENING, _STIFFEST)

    def rebook(self, margin: float) -> None:
        """Books all demand anew, with tasks wider by so much of a cell at each end."""
        self._excess[:], self._sketch.teams["people"], self._sketch.state["margin"] = (
            self._offset,
            0.0,
            margin,
        )
        redraw(self._model, self._sketch)

    def make_whole(self, random: np.random.Generator) -> None:
        """Fixes the headcounts, each rounded up or down with a little chance."""
        rounded = np.floor(self.headcount + random.uniform(0.4, 0.85, len(self.headcount)))
        self._floor = self._cap = np.clip(np.maximum(rounded, self.headcount > 0.1), self._floor, self._cap)
