"""Recipes made without search."""

import math
from collections.abc import Iterator

import numpy as np

from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.recipe import Recipe, new_recipe
from orgplan_services.evpp.plan import Plan
from orgplan_services.runtime.arrays import Bools

# Headcounts to try, as multiples of the mean demand.
_STAFFING_LEVELS = (4.0, 2.5, 1.8, 1.4, 1.2)


def hasty_recipe(ground: Ground, selected: Bools, *, cutting_corners: bool = False) -> Recipe:
    """Everyone is hired and every task hurries, which meets deadlines most easily."""
    model = ground.model
    order = ground.order_by(ground.urgency)
    recipe = new_recipe(model, order, model.tasks["min_duration"], selected, model.skills["cap"])
    if cutting_corners:
        recipe.tasks["quality"] = model.tasks["min_quality"]
        recipe.tasks["piece"][model.tasks["breaks"] > 0] = 0.05
    return recipe


def staffed_recipe(ground: Ground, selected: Bools, level: float) -> Recipe:
    """Tasks at their thrifty pace, with headcounts at a multiple of the mean demand."""
    model = ground.model
    headcount = np.maximum(level * ground.mean_demand(selected), min(1.0, level / 2) * model.skills["team"])
    headcount = ground.within_limits(np.maximum(headcount, ground.smallest_headcounts(selected)))
    return new_recipe(model, ground.order_by(ground.priority), ground.thrifty_duration, selected, headcount)


def first_recipes(ground: Ground) -> Iterator[Recipe]:
    """The likeliest to keep every rule come first."""
    fewest, model = ground.fewest_projects, ground.model
    yield hasty_recipe(ground, fewest)
    if (model.tasks["min_quality"] < model.tasks["max_quality"]).any() or model.tasks["breaks"].any():
        yield hasty_recipe(ground, fewest, cutting_corners=True)
    if model.links["max_overlap"].any():
        recipe = hasty_recipe(ground, fewest, cutting_corners=True)
        ground.set_overlaps(recipe, model.links["max_overlap"])
        yield recipe
    selections = [fewest, ground.selection_with(ground.undecided)] if len(ground.undecided) else [fewest]
    levels = _STAFFING_LEVELS if (model.skills["floor"] < model.skills["cap"]).any() else _STAFFING_LEVELS[:1]
    for selected in selections:
        for level in levels:
            yield staffed_recipe(ground, selected, level)


def recipes_near(ground: Ground, hint: Plan) -> Iterator[Recipe]:
    """From a user's plan, which may break rules or leave tasks out."""
    wanted = ground.undecided[hint.selected[ground.undecided]]
    for waiting in (True, False):
        recipe = ground.recipe_of(hint, waiting=waiting)._replace(selected=ground.selection_with(wanted))
        recipe.headcount[:] = ground.within_limits(
            np.maximum(recipe.headcount, ground.smallest_headcounts(recipe.selected))
        )
        yield recipe


def recipes_adding(ground: Ground, plan: Plan, selected: Bools) -> Iterator[Recipe]:
    """The plan's own times, with the projects new to the selection staffed on top: thrifty, then hasty."""
    new = (selected & ~plan.selected)[ground.problem.tasks.project]
    recipe = ground.recipe_of(plan, waiting=True)._replace(
        order=ground.order_by(np.where(new, 2 * ground.problem.horizon, plan.start)),
        selected=selected,
        headcount=ground.model.skills["cap"].copy(),
    )
    yield recipe.copy()
    recipe.tasks["wish"][new] = ground.model.tasks["min_duration"][new]
    yield recipe


def closest_recipe(ground: Ground, plan: Plan) -> Recipe | None:
    """The recipe that comes nearest to a good plan; none if no recipe can staff it."""
    free, waiting = ground.recipe_of(plan), ground.recipe_of(plan, waiting=True)
    (lateness, cost), (other_lateness, other_cost) = ground.score(free), ground.score(waiting)
    if cost == math.inf:
        return None
    return waiting if (other_lateness, other_cost + 1e-3 * ground.stake) < (lateness, cost) else free
