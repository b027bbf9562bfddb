"""One run of the timeline annealer, whose moves cost the same however many tasks there are.

As it cools, the selection is settled, then whole headcounts, and at last tasks fill every cell that they
touch, so that the sketch becomes a plan.
"""

from dataclasses import dataclass

import numpy as np

from orgplan_services.evpp.annealing import timeline_kernel as moves
from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.pacing import effort_of, slices
from orgplan_services.evpp.annealing.payroll import Payroll
from orgplan_services.evpp.annealing.recipe import Recipe
from orgplan_services.evpp.annealing.sketch import Sketch
from orgplan_services.evpp.annealing.sketching import first_sketch, fits_a_grid, plan_of, rivals_of
from orgplan_services.evpp.annealing.timeline_kernel import anneal_timeline, redraw
from orgplan_services.evpp.plan import Plan
from orgplan_services.runtime.arrays import Bools, Floats
from orgplan_services.runtime.budget import Budget

MOVES_PER_ITERATION = 2500
# From hot to cold: the temperature in stakes, and the mean excess that is tolerated in typical teams.
_TEMPERATURES = (0.22, 0.004)
_SOFTNESS = (0.17, 0.04)
# The points of the cooling at which the selection, and then whole headcounts, are settled.
_SELECTED_AT, _HIRED_AT = 0.4, 0.5
# The parts of a run in which tasks widen to whole cells, and in which softness falls to its hardest.
_WIDENING, _HARDENING, _HARDEST = (0.4, 0.7), (0.82, 0.97), 0.05
_EFFORT_PER_TEAM = 30.0


@dataclass(frozen=True)
class RoughPlan:
    """Its times keep every rule, but demand may pass its headcounts for a cell or so."""

    plan: Plan
    cell: float


def suits(ground: Ground) -> bool:
    """Whether there are enough tasks to blur into a profile, and the grid can be fine enough for them."""
    problem = ground.problem
    trades_off = len(problem.projects) > 1 or np.any(
        ground.model.skills["floor"] < ground.model.skills["cap"]
    )
    return len(problem.efforts) >= 20 and bool(trades_off) and fits_a_grid(ground)


def ample_effort(ground: Ground) -> float:
    return _EFFORT_PER_TEAM * len(ground.problem.efforts)


def anneal(
    ground: Ground, recipe: Recipe, budget: Budget, random: np.random.Generator, begin: float = 0.0
) -> RoughPlan | None:
    """From the recipe's times with unlimited people; none if even those are late.

    `begin` skips that share of the cooling, to stay near the recipe.
    """
    sketch = first_sketch(ground, recipe, random, recipe.selected if begin >= _SELECTED_AT else None)
    if sketch is None:
        return None
    problem, model, payroll = ground.problem, ground.model, Payroll(ground, sketch)
    rivals = rivals_of(ground)
    selected, whole = None, not problem.whole_people
    # Flexible tasks gain less from pauses than the extra moves cost, so for them a fresh run goes without.
    pausing = (
        begin > 0 or model.tasks["breaks"][model.tasks["min_duration"] == model.tasks["max_duration"]].any()
    )
    steps = int(np.clip(effort_of(budget) / 2, 20, 400))
    for progress, count in slices(budget, MOVES_PER_ITERATION, steps):
        cooled = begin + (1 - begin) * progress
        if selected is None and cooled >= _SELECTED_AT:
            selected = _settle_selection(ground, sketch)
        if not whole and cooled >= _HIRED_AT and progress > 0.2:
            whole = True
            payroll.make_whole(random)
        if progress > _WIDENING[0]:
            payroll.rebook(float(np.interp(progress, _WIDENING, (0.0, 0.4999))))
        if progress > _HARDENING[0]:
            payroll.enforce_caps()
        payroll.update(_between(_SOFTNESS, cooled) * float(np.interp(progress, _HARDENING, (1.0, _HARDEST))))
        sketch.state["firmness"] = 0.03 + min(1.0, cooled / _SELECTED_AT) ** 3
        temperature = ground.own_stake * _between(_TEMPERATURES, cooled)
        odds = move_odds(ground, selecting=selected is None, pausing=pausing and selected is not None)
        anneal_timeline(model, sketch, odds, rivals, temperature, count)
    selected = _settle_selection(ground, sketch) if selected is None else selected
    return RoughPlan(plan_of(ground, sketch, selected, payroll.headcount), 1 / sketch.cells_per_time)


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)


def move_odds(ground: Ground, *, selecting: bool = False, pausing: bool = False) -> Floats:
    odds = np.full(moves.SHARE + 1, 2.0)
    odds[moves.QUALITY] = np.any(ground.problem.lowest_quality < ground.problem.highest_quality)
    odds[moves.PAUSE] = pausing and ground.model.tasks["breaks"].any()
    odds[moves.SWAP], odds[moves.PROJECT] = 1.0, 0.1
    odds[moves.SHARE] = 0.3 * (selecting and len(ground.undecided) > 0)
    return np.cumsum(odds)


def _settle_selection(ground: Ground, sketch: Sketch) -> Bools:
    projects = sketch.projects
    share = projects["share"][ground.undecided]
    selected = ground.selection_with(ground.undecided[np.argsort(-share)][: np.count_nonzero(share > 0.5)])
    if np.any(selected & ~projects["open"]):
        selected = ground.fewest_projects
    projects["open"], projects["new_share"], projects["least_share"] = selected, selected, 1.0
    redraw(ground.model, sketch)
    return selected
