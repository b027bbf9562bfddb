"""Loads or compiles the annealers' kernels."""

import numpy as np

from orgplan_services.evpp.annealing import list_search, timeline_search
from orgplan_services.evpp.annealing.first_recipes import hasty_recipe
from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.problem import Problem
from orgplan_services.runtime.budget import Budget


def warm_up(problem: Problem) -> None:
    """Any problem with a task that can be on time will do."""
    ground, random = Ground.of(problem), np.random.default_rng(0)
    recipe = hasty_recipe(ground, ground.fewest_projects)
    ground.reselected(recipe.selected, 0, True)
    for anneal in (list_search.anneal, timeline_search.anneal):
        anneal(ground, recipe, Budget(3600, iteration_limit=1), random)
