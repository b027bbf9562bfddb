"""One run of the timeline annealer, whose moves cost the same however many tasks there are.

As it cools, the selection is settled, then whole headcounts, and at last tasks fill every cell that they
touch, so that the sketch becomes a plan.
"""

from dataclasses import dataclass

import numpy as np

from orgplan_services.evpp.annealing import timeline_kernel as moves
from orgplan_services.evpp.annealing.compiled import dice_from
from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.model import table
from orgplan_services.evpp.annealing.pacing import effort_of, slices
from orgplan_services.evpp.annealing.payroll import Payroll
from orgplan_services.evpp.annealing.recipe import Recipe
from orgplan_services.evpp.annealing.sketch import Sketch
from orgplan_services.evpp.annealing.timeline_kernel import anneal_timeline, redraw
from orgplan_services.evpp.plan import Plan
from orgplan_services.runtime.arrays import Bools, Floats
from orgplan_services.runtime.budget import Budget

_MOVES_PER_ITERATION = 2500
_CELLS_PER_TASK = 40
_MAX_CELLS = 8192
_MAX_CELLS_IN_ALL = 500_000
# From hot to cold: the temperature in stakes, and the mean excess that is tolerated in typical teams.
_TEMPERATURES = (0.22, 0.004)
_SOFTNESS = (0.17, 0.04)
_LEAST_SHARE = 0.03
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
    return len(problem.efforts) >= 20 and bool(trades_off) and _cells(ground) >= _cells_wanted(ground) / 4


def ample_effort(ground: Ground) -> float:
    return _EFFORT_PER_TEAM * len(ground.problem.efforts)


def _span(ground: Ground) -> float:
    return float(ground.problem.latest_finish.max(initial=0.0)) or ground.problem.horizon


def _cells_wanted(ground: Ground) -> float:
    short = max(float(np.median(ground.problem.tasks.min_duration)), ground.problem.typical_duration / 3)
    return _CELLS_PER_TASK * _span(ground) / short


def _cells(ground: Ground) -> int:
    return int(
        max(64, min(_cells_wanted(ground), _MAX_CELLS, _MAX_CELLS_IN_ALL / len(ground.problem.skills)))
    )


def anneal(
    ground: Ground, recipe: Recipe, budget: Budget, random: np.random.Generator, begin: float = 0.0
) -> RoughPlan | None:
    """From the recipe's times with unlimited people; none if even those are late.

    `begin` skips that share of the cooling, to stay near the recipe.
    """
    sketch = _first_sketch(ground, recipe, random, settled=begin >= _SELECTED_AT)
    if sketch is None:
        return None
    problem, model, payroll = ground.problem, ground.model, Payroll(ground, sketch)
    rivals = problem.efforts.task[np.argsort(problem.efforts.skill, kind="stable")]
    selected, whole = None, not problem.whole_people
    odds, steps = _odds(ground), int(np.clip(effort_of(budget) / 2, 20, 400))
    for progress, count in slices(budget, _MOVES_PER_ITERATION, steps):
        cooled = begin + (1 - begin) * progress
        if selected is None and cooled >= _SELECTED_AT:
            selected, odds = _settle_selection(ground, sketch), odds[: moves.SHARE]
        if not whole and cooled >= _HIRED_AT and progress > 0.2:
            whole = True
            payroll.make_whole(random)
        if progress > _WIDENING[0]:
            payroll.rebook(float(np.interp(progress, _WIDENING, (0.0, 0.4999))))
        if progress > _HARDENING[0]:
            payroll.enforce_caps()
        payroll.update(_between(_SOFTNESS, cooled) * float(np.interp(progress, _HARDENING, (1.0, _HARDEST))))
        sketch.state["firmness"] = 0.03 + min(1.0, cooled / _SELECTED_AT) ** 3
        anneal_timeline(
            model, sketch, odds, rivals, ground.own_stake * _between(_TEMPERATURES, cooled), count
        )
    selected = _settle_selection(ground, sketch) if selected is None else selected
    start, finish, quality = (sketch.tasks[field].copy() for field in ("start", "finish", "quality"))
    pause = sketch.tasks["pause"] * selected[problem.tasks.project]
    stop = start + sketch.tasks["split"] * (finish - start - pause)
    segments = {
        t: [(start[t], stop[t]), (stop[t] + pause[t], finish[t])] for t in np.flatnonzero(pause).tolist()
    }
    plan = Plan(selected, payroll.headcount, start, finish, quality, segments)
    return RoughPlan(plan, 1 / sketch.cells_per_time)


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)


def _odds(ground: Ground) -> Floats:
    odds = np.full(moves.SHARE + 1, 2.0)
    odds[moves.QUALITY] = np.any(ground.problem.lowest_quality < ground.problem.highest_quality)
    odds[moves.PAUSE] = 2.0 * ground.model.tasks["breaks"].any()
    odds[moves.SWAP], odds[moves.PROJECT] = 1.0, 0.1
    odds[moves.SHARE] = 0.3 * (len(ground.undecided) > 0)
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


def _first_sketch(
    ground: Ground, recipe: Recipe, random: np.random.Generator, *, settled: bool
) -> Sketch | None:
    problem, model = ground.problem, ground.model
    placed = _on_time(ground, recipe, recipe.selected if settled else model.projects["may_run"])
    if placed is None:
        return None
    tasks, is_open, cells = placed.tasks, placed.selected, _cells(ground)
    runs = is_open[problem.tasks.project]
    by_task, by_effort, by_project = (np.zeros(len(part)) for part in (runs, problem.efforts, is_open))
    first_rival = np.cumsum(np.bincount(problem.efforts.skill + 1, minlength=len(problem.skills) + 1))
    least_share = np.where(ground.fewest_projects, 1.0, _LEAST_SHARE)
    sketch = Sketch(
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
            drafted=by_task > 0,
            settled=by_task > 0,  # Its links have been mended in this draft.
        ),
        teams=table(people=by_effort, new_people=by_effort),
        projects=table(
            share=by_project,  # How much of the project runs.
            finish=by_project,
            revenue=by_project,
            new_share=np.where(recipe.selected, 1.0, least_share) * is_open,
            new_finish=by_project,
            new_revenue=by_project,
            least_share=least_share,
            size=np.abs(model.projects["best_revenue"]) + ground.stake,
            open=is_open,  # Whether it is still in play.
            drafted=by_project > 0,
        ),
        skills=table(weight=np.zeros(len(problem.skills)), rival=first_rival[:-1], rival_end=first_rival[1:]),
        excess=np.zeros(len(problem.skills) * cells),
        drafted=np.zeros(len(runs), dtype=np.int64),
        state=table(drafted=np.zeros(1, dtype=np.int64), firmness=np.zeros(1), margin=np.zeros(1)),
        dice=dice_from(random),
        cells=cells,
        cells_per_time=(cells - 1) / _span(ground),
    )
    redraw(model, sketch)
    return sketch


def _on_time(ground: Ground, recipe: Recipe, wanted: Bools) -> Recipe | None:
    """Places the wanted projects with unlimited people, overlapping or else dropping those that are late."""
    skills, facts = len(ground.problem.skills), ground.model.tasks
    unlimited = ground.with_headcounts(np.ones(skills, dtype=np.bool_), np.full(skills, 1e30))
    placed = recipe.copy()._replace(selected=wanted.copy(), headcount=np.full(skills, 1e30))
    tasks = placed.tasks
    tasks["piece"] = 1.0
    for remedy in range(4):
        if unlimited.score(placed)[0] == 0:
            return placed
        late = np.maximum(tasks["finish"] - facts["latest_finish"], tasks["start"] - facts["latest_start"])
        troubled = np.isin(facts["project"], facts["project"][late > ground.model.instant])
        if remedy == 0:
            tasks["wish"][troubled] = facts["min_duration"][troubled]
            tasks["start_from"][troubled] = tasks["finish_from"][troubled] = 0.0
        elif remedy == 1:
            links = ground.model.links
            ground.set_overlaps(placed, np.where(troubled[links["successor"]], np.inf, placed.overlap))
        else:
            placed.selected[facts["project"][troubled]] = False
            placed.selected[ground.fewest_projects] = True
    return None
