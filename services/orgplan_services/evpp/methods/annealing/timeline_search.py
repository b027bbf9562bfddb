"""The cooling schedule of the timeline annealer, whose moves cost the same however many tasks there are.

As it cools, the selection and whole headcounts are settled, and tasks come to fill every cell that they
touch, so that the relaxed schedule becomes a plan.
"""

from dataclasses import dataclass

import numpy as np

from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList
from orgplan_services.evpp.methods.annealing.augmented_lagrangian import CapacityMultipliers
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.conversion import first_relaxed, fits_a_grid, plan_of, rivals_of
from orgplan_services.evpp.methods.annealing.pacing import effort_of, slices
from orgplan_services.evpp.methods.annealing.relaxed_schedule import RelaxedSchedule
from orgplan_services.evpp.methods.annealing.timeline_kernel import anneal_timeline, commit_all
from orgplan_services.runtime.arrays import Bools, Floats
from orgplan_services.runtime.budget import Budget

_HALF_A_CELL = 0.4999


@dataclass(frozen=True)
class RoughPlan:
    """Its times keep every rule, but demand may pass its headcounts for a cell or so."""

    plan: Plan
    cell: float


def suits(context: SearchContext) -> bool:
    """Whether there are enough tasks to blur into a profile, and the grid can be fine enough for them."""
    problem = context.problem
    trades_off = context.served_projects > 1 or np.any(
        context.model.skills["floor"] < context.model.skills["cap"]
    )
    return (
        len(problem.efforts) >= tuning.FEWEST_TIMELINE_EFFORTS and bool(trades_off) and fits_a_grid(context)
    )


def ample_effort(context: SearchContext) -> float:
    return tuning.AMPLE_TIMELINE_EFFORT * len(context.problem.efforts) * context.timeline_speed.slowdown


def moves_a_task(context: SearchContext, effort: float) -> float:
    speed = context.timeline_speed
    return max(1.0, effort * speed.guessed_moves / speed.slowdown / len(context.problem.tasks))


def anneal(
    context: SearchContext,
    activity_list: ActivityList,
    budget: Budget,
    random: np.random.Generator,
    begin: float = 0.0,
) -> RoughPlan | None:
    """From the activity list's times with unlimited people; none if even those are late.

    `begin` skips that share of the cooling, to stay near the activity list.
    """
    relaxed = first_relaxed(
        context, activity_list, random, activity_list.selected if begin >= tuning.SELECTED_AT else None
    )
    if relaxed is None:
        return None
    problem, model, rivals = context.problem, context.model, rivals_of(context)
    selected, whole = None, not problem.whole_people
    # Flexible tasks gain less from pauses than the extra moves cost, so for them a fresh run goes without.
    pausing = (
        begin > 0 or model.tasks["breaks"][model.tasks["min_duration"] == model.tasks["max_duration"]].any()
    )
    odds = move_odds(context, pausing=pausing), move_odds(context, selecting=True)
    temperatures, softness, steps = _cooling(context, activity_list.selected, effort_of(budget))
    capacity = CapacityMultipliers(context, relaxed, max(1.0, tuning.ENOUGH_SLICES / steps))
    can_widen_slowly = moves_a_task(context, effort_of(budget)) >= tuning.MOVES_A_TASK_TO_WIDEN
    plan = None
    for progress, count in slices(budget, context.timeline_speed, steps):
        cooled = begin + (1 - begin) * progress
        if selected is None and cooled >= tuning.SELECTED_AT:
            selected = _settle_selection(context, relaxed)
        if not whole and cooled >= _hiring_point(context) and progress > tuning.HIRED_AFTER:
            whole = True
            capacity.make_whole(random)
        widened = float(np.interp(progress, tuning.WIDENING, (0, 1))) if can_widen_slowly else 1.0
        margin = _HALF_A_CELL * round(widened * tuning.WIDENING_STEPS) / tuning.WIDENING_STEPS
        if margin > relaxed.state["margin"][0]:
            capacity.rebook(margin)
        if progress > tuning.HARDENING[0] and selected is not None:
            if capacity.keeps_caps:
                plan = plan_of(context, relaxed, selected, capacity.headcount)
            capacity.enforce_caps(tuning.STIFFENING / steps)
        capacity.update(
            _between(softness, cooled) * float(np.interp(progress, tuning.HARDENING, (1.0, tuning.HARDEST)))
        )
        relaxed.state["firmness"] = tuning.FIRST_FIRMNESS + min(1.0, cooled / tuning.SELECTED_AT) ** 3
        temperature = context.local_temperature_scale * float(_between(temperatures, cooled))
        anneal_timeline(model, relaxed, odds[selected is None], rivals, temperature, count)
    selected = _settle_selection(context, relaxed) if selected is None else selected
    # The last moves may have passed a cap that an earlier plan kept.
    if plan is None or capacity.keeps_caps:
        plan = plan_of(context, relaxed, selected, capacity.headcount)
    return RoughPlan(plan, 1 / relaxed.cells_per_time)


def _hiring_point(context: SearchContext) -> float:
    """A small staff gains from settling into whole headcounts.

    Where many teams, or tasks of several skills, must fit together, a soft penalty understates the people
    needed, and an early figure would cost much revenue to hold.
    """
    has_several_skills = len(context.problem.efforts) > tuning.SEVERAL_SKILLS * len(context.problem.tasks)
    return tuning.HIRED_LATE_AT if has_several_skills or context.is_crowded else tuning.HIRED_AT


def _cooling(context: SearchContext, selected: Bools, effort: float) -> tuple[Floats, Floats, int]:
    """The first and last temperature, the first and last softness by skill, and the number of slices."""
    at_once, moves = context.teams_at_once(selected), moves_a_task(context, effort)
    temperatures = np.array(tuning.TEMPERATURES) * context.concurrency ** np.array(tuning.TEMPERATURE_POWERS)
    softness = np.array(tuning.SOFTNESS)[:, None] * at_once ** np.array(tuning.SOFTNESS_POWERS)[:, None]
    softness[1] = np.minimum(softness[0], softness[1] * max(1.0, tuning.ENOUGH_MOVES_A_TASK / moves) ** 2)
    steps = min(effort / tuning.SHORTEST_TIMELINE_SLICE, moves / tuning.SLICE_MOVES_A_TASK)
    return temperatures, softness, int(np.clip(steps, *tuning.TIMELINE_SLICES))


def _between(ends: Floats, share: float) -> Floats:
    between: Floats = ends[0] * (ends[1] / ends[0]) ** share
    return between


def move_odds(context: SearchContext, *, selecting: bool = False, pausing: bool = False) -> Floats:
    """Cumulative."""
    weight = {move: context.concurrency**power for move, power in tuning.ODDS_POWERS.items()} | {
        "quality": np.any(context.problem.lowest_quality < context.problem.highest_quality),
        "pause": pausing and context.model.tasks["breaks"].any(),
        "share": selecting and len(context.undecided) > 0,
    }
    return np.cumsum([odds * weight.get(move, 1.0) for move, odds in tuning.TIMELINE_ODDS.items()])


def _settle_selection(context: SearchContext, relaxed: RelaxedSchedule) -> Bools:
    projects = relaxed.projects
    share = projects["share"][context.undecided]
    selected = context.selection_with(context.undecided[np.argsort(-share)][: np.count_nonzero(share > 0.5)])
    if np.any(selected & ~projects["open"]):
        selected = context.fewest_projects
    projects["open"], projects["new_share"], projects["least_share"] = selected, selected, 1.0
    commit_all(context.model, relaxed)
    return selected
