"""What each project earns beyond the worth of the time that it takes, at the tolls of a plan.

This answers for every project at once, where a large portfolio leaves no time to search for each. It is an
estimate: it treats people as divisible and one project as too small to move the tolls.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.pacing import slices
from orgplan_services.evpp.annealing.payroll import Payroll
from orgplan_services.evpp.annealing.sketch import Sketch
from orgplan_services.evpp.annealing.sketching import first_sketch, plan_of, rivals_of
from orgplan_services.evpp.annealing.timeline_kernel import anneal_timeline, redraw
from orgplan_services.evpp.annealing.timeline_search import MOVES_PER_ITERATION, move_odds
from orgplan_services.evpp.outcome import Outcome
from orgplan_services.evpp.plan import Plan
from orgplan_services.runtime.arrays import Floats, total_by
from orgplan_services.runtime.budget import Budget

_TEMPERATURE, _SOFTNESS = 0.02, 0.15
# Tolls are written into a sketch as an excess this many times a team, so that its square is a straight line.
_VAST = 1e5


def project_margins(ground: Ground, plan: Plan, budget: Budget, random: np.random.Generator) -> Floats:
    """NaN for a project that cannot be on time."""
    recipe = ground.recipe_of(plan, waiting=True)
    running = first_sketch(ground, recipe, random, plan.selected)
    every = first_sketch(ground, recipe._replace(selected=ground.model.projects["may_run"]), random, None)
    if running is None or every is None:
        return np.full(len(plan.selected), np.nan)
    tolls = _mean_tolls(ground, running, budget.share(0.6))
    _respond(ground, every, tolls, budget.share(0.4 if budget.iteration_limit else 0.9))
    outcome = Outcome(ground.problem, plan_of(ground, every, every.projects["open"].copy(), plan.headcount))
    margin = outcome.revenue - outcome.quality_loss - _tolls_paid(outcome, tolls, every.cells_per_time)
    return np.where(outcome.plan.selected, margin, np.nan)


def _mean_tolls(ground: Ground, sketch: Sketch, budget: Budget) -> Floats:
    """By skill and cell: the price of one person for that cell."""
    payroll, rivals, odds = Payroll(ground, sketch), rivals_of(ground), move_odds(ground)
    payroll.update(_SOFTNESS)
    mean, weight = payroll.toll.copy(), 0.0
    for progress, count in slices(budget, MOVES_PER_ITERATION, steps=100):
        anneal_timeline(ground.model, sketch, odds, rivals, _TEMPERATURE * ground.own_stake, count)
        payroll.update(_SOFTNESS)
        weight += progress + 1e-9
        mean += (payroll.toll - mean) * (progress + 1e-9) / weight
    # A new project would shift tolls that vary within a task's length, so it cannot count on their dips.
    width = max(1, round(ground.problem.typical_duration * sketch.cells_per_time))
    # Not scipy.ndimage, whose import would slow every start of the solver.
    mirrored = np.pad(mean, [(0, 0), (width // 2, (width - 1) // 2)], mode="symmetric")
    smooth: Floats = sliding_window_view(mirrored, width, axis=1).mean(axis=2)
    return np.maximum(smooth, 0.0) / sketch.cells


def _respond(ground: Ground, sketch: Sketch, tolls: Floats, budget: Budget) -> None:
    """Lets each project find its best times at fixed tolls."""
    scale = _VAST * ground.problem.largest_team.max() / (tolls.max() or 1.0)
    sketch.skills["weight"] = 0.5 / scale
    sketch.excess[:], sketch.teams["people"] = scale * tolls.ravel(), 0.0
    redraw(ground.model, sketch)
    rivals, odds = rivals_of(ground), move_odds(ground)
    for progress, count in slices(budget, MOVES_PER_ITERATION, steps=20):
        anneal_timeline(ground.model, sketch, odds, rivals, 0.1 * ground.own_stake * 0.01**progress, count)


def _tolls_paid(outcome: Outcome, tolls: Floats, cells_per_time: float) -> Floats:
    problem, bookings, stretches = outcome.problem, outcome.bookings, outcome.plan.stretches
    before = np.cumsum(tolls, axis=1) - tolls
    skill = problem.efforts.skill[bookings.effort]
    first, end = (
        np.minimum(np.rint(times[bookings.stretch] * cells_per_time).astype(np.int64), tolls.shape[1] - 1)
        for times in (stretches.start, stretches.finish)
    )
    paid = outcome.team[bookings.effort] * (before[skill, end] - before[skill, first])
    return total_by(problem.tasks.project[stretches.task[bookings.stretch]], paid, len(problem.projects))
