"""A relaxed schedule from an activity list, and a plan from a relaxed schedule."""

import numpy as np

from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.model import UNLIMITED, table
from orgplan_services.evpp.methods.annealing.relaxed_schedule import RelaxedSchedule
from orgplan_services.evpp.methods.annealing.timeline_kernel import commit_all
from orgplan_services.runtime.arrays import Bools, Floats, Ints
from orgplan_services.runtime.rng import rng_state_from


def fits_a_grid(context: SearchContext) -> bool:
    return _cells(context) >= _cells_wanted(context) / tuning.COARSEST_GRID


def _span(context: SearchContext) -> float:
    return float(context.problem.latest_finish.max(initial=0.0)) or context.problem.horizon


def _cells_wanted(context: SearchContext) -> float:
    short = max(float(np.median(context.problem.tasks.min_duration)), context.problem.typical_duration / 3)
    return tuning.CELLS_A_SHORT_TASK * _span(context) / short


def _cells(context: SearchContext) -> int:
    affordable = tuning.MOST_CELLS_IN_ALL / len(context.problem.skills)
    useful = _cells_wanted(context) * context.concurrency**tuning.CELLS_POWER
    return int(np.clip(min(useful, affordable), *tuning.CELL_LIMITS))


def rivals_of(context: SearchContext) -> Ints:
    """The tasks of each skill in turn."""
    efforts = context.problem.efforts
    return efforts.task[np.argsort(efforts.skill, kind="stable")]


def plan_of(context: SearchContext, relaxed: RelaxedSchedule, selected: Bools, headcount: Floats) -> Plan:
    start, finish, quality = (relaxed.tasks[field].copy() for field in ("start", "finish", "quality"))
    pause = relaxed.tasks["pause"] * selected[context.problem.tasks.project]
    stop = start + relaxed.tasks["split"] * (finish - start - pause)
    segments = {
        t: [(start[t], stop[t]), (stop[t] + pause[t], finish[t])] for t in np.flatnonzero(pause).tolist()
    }
    return Plan(selected, headcount, start, finish, quality, segments)


def first_relaxed(
    context: SearchContext, activity_list: ActivityList, random: np.random.Generator, in_play: Bools | None
) -> RelaxedSchedule | None:
    """The list's times with unlimited people; none if even those are late. By default all is in play."""
    problem, model = context.problem, context.model
    placed = _on_time(context, activity_list, model.projects["may_run"] if in_play is None else in_play)
    if placed is None:
        return None
    tasks, is_open, cells = placed.tasks, placed.selected, _cells(context)
    runs = is_open[problem.tasks.project]
    by_task, by_effort, by_project = (np.zeros(len(part)) for part in (runs, problem.efforts, is_open))
    first_rival = np.cumsum(np.bincount(problem.efforts.skill + 1, minlength=len(problem.skills) + 1))
    least_share = np.where(context.fewest_projects, 1.0, _least_share(context))
    counter = np.zeros(1, dtype=np.int64)
    relaxed = RelaxedSchedule(
        tasks=table(
            start=by_task,
            finish=by_task,
            quality=by_task,
            pause=by_task,  # The length of its one interruption.
            split=by_task,  # The share of its work before that.
            new_pause=by_task,
            new_split=by_task,
            new_start=tasks["start"] * runs,
            new_finish=tasks["finish"] * runs,
            new_quality=tasks["quality"],
            touched=by_task > 0,
            settled=by_task > 0,  # Its links have been restored in this move.
        ),
        teams=table(people=by_effort, new_people=by_effort),
        projects=table(
            share=by_project,  # How much of the project runs.
            finish=by_project,
            revenue=by_project,
            new_share=np.where(activity_list.selected, 1.0, least_share) * is_open,
            new_finish=by_project,
            new_revenue=by_project,
            least_share=least_share,
            size=np.abs(model.projects["best_revenue"]) + context.temperature_scale,
            open=is_open,  # Whether it is still in play.
            touched=by_project > 0,
        ),
        skills=table(weight=np.zeros(len(problem.skills)), rival=first_rival[:-1], rival_end=first_rival[1:]),
        excess=np.zeros(len(problem.skills) * cells),
        touched=np.zeros(len(runs), dtype=np.int64),
        state=table(touched=counter, turn=counter, firmness=np.zeros(1), margin=np.zeros(1)),
        rng=rng_state_from(random),
        cells=cells,
        cells_per_time=(cells - 1) / _span(context),
    )
    commit_all(model, relaxed)
    return relaxed


def _least_share(context: SearchContext) -> float:
    """Projects that will be left out book this share meanwhile, and so keep others out where caps bind.

    A fixed staff needs that margin, since it takes on every project that seems to fit.
    """
    demand, skills = context.mean_demand(context.model.projects["may_run"]), context.model.skills
    is_overbooked = np.any(
        (demand > tuning.OVERBOOKED_FROM * skills["cap"]) & (skills["floor"] < skills["cap"])
    )
    return tuning.LEAST_SHARE_IF_OVERBOOKED if is_overbooked else tuning.LEAST_SHARE


def _on_time(context: SearchContext, activity_list: ActivityList, wanted: Bools) -> ActivityList | None:
    """Places the wanted projects with unlimited people, overlapping or else dropping those that are late."""
    skills, facts = len(context.problem.skills), context.model.tasks
    unlimited = context.unlimited
    placed = activity_list.copy()._replace(selected=wanted.copy(), headcount=np.full(skills, UNLIMITED))
    tasks = placed.tasks
    tasks["piece"] = 1.0
    for remedy in range(4):
        if unlimited.score(placed)[0] == 0:
            return placed
        late = context.task_lateness(placed)
        troubled = np.isin(facts["project"], facts["project"][late > context.model.instant])
        if remedy == 0:
            tasks["target_duration"][troubled] = facts["min_duration"][troubled]
            tasks["start_from"][troubled] = tasks["finish_from"][troubled] = 0.0
        elif remedy == 1:
            links = context.model.links
            context.set_overlaps(placed, np.where(troubled[links["successor"]], np.inf, placed.overlap))
        else:
            placed.selected[facts["project"][troubled]] = False
            placed.selected[context.fewest_projects] = True
    return None
