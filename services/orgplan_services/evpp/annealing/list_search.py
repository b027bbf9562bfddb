"""One run of the list annealer: its moves, temperatures and the price of lateness."""

from dataclasses import dataclass

import numpy as np

from orgplan_services.evpp.annealing import list_kernel as moves
from orgplan_services.evpp.annealing.board import new_board
from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.list_kernel import Workspace, anneal_list
from orgplan_services.evpp.annealing.model import table
from orgplan_services.evpp.annealing.pacing import effort_of, slices
from orgplan_services.evpp.annealing.recipe import Recipe
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.dice import dice_from

# A hot run spends its first part finding the temperature at which this share of worse moves is accepted.
_HOT_ACCEPTANCE = 0.11
_WARMING = 0.12
# It then cools by this factor, and at least to this many stakes.
_COOLING, _COLD = 7.0, 0.05
# Prices of lateness, in stakes for each typical duration.
_LEAST_PRICE, _FIRST_PRICE, _MOST_PRICE = 0.5, 10.0, 3000.0


@dataclass(frozen=True)
class ListRun:
    """`best` is the least late and then the most profitable. Cooling began at the temperature `hot`."""

    best: Recipe
    last: Recipe
    hot: float


def ample_effort(ground: Ground) -> float:
    """About what one run needs to settle; beyond it, several runs do better than a longer one."""
    return 2 + 0.1 * len(ground.problem.tasks) ** 2 + 0.0035 * len(ground.problem.tasks) ** 3


def anneal(
    ground: Ground,
    recipe: Recipe,
    budget: Budget,
    random: np.random.Generator,
    temperature: float | None = None,
) -> ListRun:
    """Cools from the given temperature, or from one hot enough to forget the recipe."""
    space = _workspace(ground, recipe, random)
    state, warming = space.state[0], 0.0
    if temperature is None:
        # A run too short to settle does better the less it melts.
        state["target_acceptance"] = (
            _HOT_ACCEPTANCE * min(1.0, effort_of(budget) / ample_effort(ground)) ** 0.25
        )
        warming = _WARMING
    hot = state["temperature"] = temperature or ground.stake * state["target_acceptance"] * 4
    for progress, count in slices(budget, _moves_per_iteration(ground), steps=25):
        if progress < warming:
            hot = state["temperature"]
        else:
            state["target_acceptance"] = 0.0
            cooling = max(_COOLING, hot / (_COLD * ground.stake))
            state["temperature"] = hot / cooling ** ((progress - warming) / (1 - warming))
        if state["cost"] < np.inf:
            anneal_list(ground.model, space, count)
    return ListRun(space.best, space.current, float(hot))


def seek_punctuality(ground: Ground, recipe: Recipe, budget: Budget, random: np.random.Generator) -> Recipe:
    """Anneals lateness alone, and stops at the first recipe that has none."""
    space = _workspace(ground, recipe, random)
    state = space.state[0]
    state["least_price"] = state["lateness_price"] = state["most_price"]
    hot = state["most_price"] * ground.problem.typical_duration * random.uniform(0.1, 0.6)
    for progress, count in slices(budget, _moves_per_iteration(ground), steps=25):
        if not 0 < state["best_lateness"] < np.inf:
            break
        state["temperature"] = hot / _COOLING**progress
        anneal_list(ground.model, space, count)
    return space.best


def _moves_per_iteration(ground: Ground) -> float:
    model = ground.model
    return 20_000 / (10 + len(model.efforts) + len(model.links) / 4 + len(model.efforts) ** 2 / 2000)


def _workspace(ground: Ground, recipe: Recipe, random: np.random.Generator) -> Workspace:
    model, recipe = ground.model, recipe.copy()
    lateness, cost = ground.score(recipe)
    price = ground.stake / model.typical_duration
    figures = {
        "cost": cost,
        "lateness": lateness,
        "best_cost": cost,
        "best_lateness": lateness,
        "temperature": ground.stake,
        "most_temperature": ground.stake,
        "target_acceptance": 0.0,
        "lateness_price": _FIRST_PRICE * price,
        "least_price": _LEAST_PRICE * price,
        "most_price": _MOST_PRICE * price,
        "cursor": 0,
    }
    return Workspace(
        current=recipe,
        trial=recipe.copy(),
        best=recipe.copy(),
        at_cursor=new_board(model),
        board=new_board(model),
        key=np.zeros(len(model.tasks)),
        settled=np.zeros(len(model.projects), dtype=np.int64),
        odds=np.cumsum(_odds(ground, recipe)),
        dice=dice_from(random),
        state=table(**{name: np.array([figure]) for name, figure in figures.items()}),
    )


def _odds(ground: Ground, recipe: Recipe) -> Floats:
    """A move that can change nothing is never drawn."""
    model = ground.model
    tasks = model.tasks
    flexible = np.any(tasks["min_duration"] < tasks["max_duration"])
    lowered = np.any(tasks["min_quality"] < tasks["max_quality"])
    hires = np.any(model.skills["floor"] < model.skills["cap"])
    odds = np.zeros(moves.JUSTIFY + 1)
    odds[moves.REORDER] = 1.0
    odds[moves.PACE] = 0.6 * flexible
    odds[moves.QUALITY] = 0.2 * lowered
    odds[moves.PIECES] = 0.15 * tasks["breaks"].any()
    odds[moves.WAIT] = 0.15 * (tasks["may_wait"].any() or recipe.tasks["finish_from"].any())
    odds[moves.OVERLAP] = 0.15 * model.links["max_overlap"].any()
    odds[moves.RESIZE] = 0.03 * (hires and (flexible or lowered))
    odds[moves.HEADCOUNT] = 0.1 * hires
    odds[moves.PROJECT] = 0.04 * (len(model.projects) > 1)
    odds[moves.SELECTION] = 0.05 * (len(ground.undecided) > 0)
    odds[moves.JUSTIFY] = 0.02
    return odds
