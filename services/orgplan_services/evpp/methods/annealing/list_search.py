"""The cooling schedule of the list annealer, with the odds of its moves and an adaptive price of lateness."""

from dataclasses import dataclass

import numpy as np

from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.list_kernel import Workspace, anneal_list
from orgplan_services.evpp.methods.annealing.model import table
from orgplan_services.evpp.methods.annealing.pacing import effort_of, slices
from orgplan_services.evpp.methods.annealing.resource_profile import new_profile
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.rng import rng_state_from


@dataclass(frozen=True)
class ListRun:
    """`best` is the least late and then the most profitable. Cooling began at the temperature `hot`."""

    best: ActivityList
    last: ActivityList
    hot: float


def ample_effort(context: SearchContext) -> float:
    """About what one run needs to settle; beyond it, several runs do better than a longer one."""
    free_tasks = len(context.model.tasks) - len(context.model.fixed)
    return float(np.polyval(tuning.AMPLE_LIST_EFFORT, free_tasks)) * context.list_speed.slowdown


def anneal(
    context: SearchContext,
    activity_list: ActivityList,
    budget: Budget,
    random: np.random.Generator,
    temperature: float | None = None,
) -> ListRun:
    """Cools from the given temperature, or from one hot enough to forget the activity list."""
    space = _workspace(context, activity_list, random)
    state, warming = space.state[0], 0.0
    if temperature is None:
        # A run too short to settle does better the less it melts.
        state["target_acceptance"] = (
            tuning.HOT_ACCEPTANCE * min(1.0, effort_of(budget) / ample_effort(context)) ** 0.25
        )
        warming = tuning.WARMING_SHARE
    hot = state["temperature"] = (
        temperature or context.temperature_scale * state["target_acceptance"] * tuning.FIRST_HEAT
    )
    for progress, count in slices(budget, context.list_speed, tuning.LIST_SLICES):
        if state["cost"] == np.inf:
            break
        if progress < warming:
            hot = state["temperature"]
        else:
            state["target_acceptance"] = 0.0
            cooling = max(tuning.COOLING, hot / (tuning.COLD * context.temperature_scale))
            state["temperature"] = hot / cooling ** ((progress - warming) / (1 - warming))
        anneal_list(context.model, space, count)
    return ListRun(space.best, space.current, float(hot))


def seek_punctuality(
    context: SearchContext, activity_list: ActivityList, budget: Budget, random: np.random.Generator
) -> ActivityList:
    """Anneals lateness alone, and stops at the first activity list that has none."""
    space = _workspace(context, activity_list, random)
    state = space.state[0]
    state["least_price"] = state["lateness_price"] = state["most_price"]
    hot = state["most_price"] * context.problem.typical_duration * random.uniform(*tuning.PUNCTUALITY_HEAT)
    for progress, count in slices(budget, context.list_speed, tuning.LIST_SLICES):
        if not 0 < state["best_lateness"] < np.inf:
            break
        state["temperature"] = hot / tuning.COOLING**progress
        anneal_list(context.model, space, count)
    return space.best


def _workspace(context: SearchContext, activity_list: ActivityList, random: np.random.Generator) -> Workspace:
    model, activity_list = context.model, activity_list.copy()
    lateness, cost = context.score(activity_list)
    least, first, most = np.array(tuning.LATENESS_PRICES) * context.temperature_scale / model.typical_duration
    figures = {
        "cost": cost,
        "lateness": lateness,
        "best_cost": cost,
        "best_lateness": lateness,
        "temperature": context.temperature_scale,
        "most_temperature": context.temperature_scale,
        "target_acceptance": 0.0,
        "lateness_price": first,
        "least_price": least,
        "most_price": most,
        "cursor": 0,
    }
    return Workspace(
        current=activity_list,
        trial=activity_list.copy(),
        best=activity_list.copy(),
        at_cursor=new_profile(model),
        profile=new_profile(model),
        key=np.zeros(len(model.tasks)),
        settled=np.zeros(len(model.projects), dtype=np.int64),
        odds=np.cumsum(_odds(context, activity_list)),
        rng=rng_state_from(random),
        state=table(**{name: np.array([figure]) for name, figure in figures.items()}),
    )


def _odds(context: SearchContext, activity_list: ActivityList) -> Floats:
    """A move that can change nothing is never drawn."""
    model = context.model
    tasks = model.tasks
    flexible = np.any(tasks["min_duration"] < tasks["max_duration"])
    lowered = np.any(tasks["min_quality"] < tasks["max_quality"])
    hires = np.any(model.skills["floor"] < model.skills["cap"])
    useful = {
        "pace": flexible,
        "quality": lowered,
        "pieces": tasks["breaks"].any(),
        "wait": tasks["may_wait"].any() or activity_list.tasks["finish_from"].any(),
        "overlap": model.links["max_overlap"].any(),
        "resize": hires and (flexible or lowered),
        "headcount": hires,
        "project": context.served_projects > 1,
        "selection": len(context.undecided) > 0,
    }
    return np.array([odds * useful.get(move, True) for move, odds in tuning.LIST_ODDS.items()])
