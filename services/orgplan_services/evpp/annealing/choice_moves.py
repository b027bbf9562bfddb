"""Changes to a recipe's teams, options, headcounts and selection."""

import math

import numpy as np

from orgplan_services.evpp.annealing.board import Board
from orgplan_services.evpp.annealing.compiled import Record, clamp, nudge
from orgplan_services.evpp.annealing.model import Model, curve_at
from orgplan_services.evpp.annealing.recipe import Recipe
from orgplan_services.runtime.arrays import Bools, Ints
from orgplan_services.runtime.dice import Dice, below, uniform
from orgplan_services.runtime.kernels import lean_kernel, routine


@routine
def some_duration(model: Model, task: Record, now: float, dice: Dice) -> float:
    """Mostly a point of one of the task's curves, where teams are efficient; else one near the present."""
    if uniform(dice) < 0.6:
        effort = model.efforts[task.effort + below(dice, task.effort_end - task.effort)]
        duration = model.points[effort.point + below(dice, effort.point_end - effort.point)].x
    else:
        duration = now + nudge(dice) * (now if now > 0 else task.max_duration)
    return clamp(duration, task.min_duration, task.max_duration)


@routine
def some_value(now: float, low: float, high: float, dice: Dice) -> float:
    """Often an end of the range, where a linear trade-off has its best."""
    draw = uniform(dice)
    return low if draw < 0.25 else high if draw < 0.5 else clamp(now + nudge(dice) * (high - low), low, high)


@routine
def change_pace(model: Model, recipe: Recipe, index: int, dice: Dice) -> bool:
    task, placed = model.tasks[index], recipe.tasks[index]
    if task.min_duration == task.max_duration:
        return False
    wish, yields = placed.wish, placed.yields
    placed.wish, placed.yields = some_duration(model, task, placed.duration, dice), uniform(dice) < 0.7
    return bool(placed.wish != wish or placed.yields != yields)


@routine
def change_quality(model: Model, recipe: Recipe, index: int, dice: Dice) -> bool:
    task, placed = model.tasks[index], recipe.tasks[index]
    before = placed.quality
    placed.quality = some_value(before, task.min_quality, task.max_quality, dice)
    return bool(placed.quality != before)


@routine
def change_pieces(model: Model, recipe: Recipe, index: int, dice: Dice) -> bool:
    placed, draw = recipe.tasks[index], uniform(dice)
    if model.tasks[index].breaks == 0:
        return False
    placed.piece = 1.0 if placed.piece < 1 and draw < 0.4 else 0.02 if draw < 0.6 else uniform(dice)
    return True


@routine
def change_wait(model: Model, recipe: Recipe, index: int, dice: Dice) -> bool:
    task, placed, draw = model.tasks[index], recipe.tasks[index], uniform(dice)
    project, waited = model.projects[task.project], bool(placed.finish_from > 0)
    if not task.may_wait or (waited and draw < 0.5):
        placed.start_from = placed.finish_from = 0.0
        return waited
    if project.gains_by_waiting and draw < 0.8:
        finish = model.points[project.point + below(dice, project.point_end - project.point)].x - task.tail
    else:
        finish = placed.finish + (uniform(dice) * 3 - 1) * model.typical_duration
    placed.finish_from = min(finish, task.latest_finish)
    placed.start_from = (
        min(placed.finish_from - placed.wish, task.latest_start) * (uniform(dice) < 0.5) * (task.breaks > 0)
    )
    return True


@routine
def change_overlap(model: Model, recipe: Recipe, index: int, dice: Dice) -> bool:
    """Of a link into this task."""
    task = model.tasks[index]
    if task.link == task.link_end:
        return False
    row = task.link + below(dice, task.link_end - task.link)
    link, before = model.links[row], recipe.overlap[row]
    if link.max_overlap == 0 or not recipe.selected[model.tasks[link.predecessor].project]:
        return False
    set_overlap(model, recipe, row, some_value(before, 0.0, link.max_overlap, dice))
    return bool(recipe.overlap[row] != before)


@routine
def set_overlap(model: Model, recipe: Recipe, row: int, overlap: float) -> None:
    link = model.links[row]
    added = link.coordination_rate * (overlap - recipe.overlap[row])
    recipe.overlap[row] = overlap
    for task in (link.predecessor, link.successor):
        recipe.tasks[task].coordination = max(1.0, recipe.tasks[task].coordination + added)


@routine
def set_headcount(model: Model, recipe: Recipe, index: int, people: float) -> None:
    skill = model.skills[index]
    recipe.headcount[index] = clamp(
        np.ceil(people * (1 - 1e-9)) if skill.whole else people, skill.floor, skill.cap
    )


@routine
def change_headcount(model: Model, recipe: Recipe, dice: Dice) -> bool:
    index, draw = below(dice, len(model.skills)), uniform(dice)
    skill, before = model.skills[index], recipe.headcount[index]
    if skill.whole or (draw < 0.2 and skill.team >= 1):
        steps = 1 + math.floor(abs(nudge(dice)) * before / 4)
        people = np.floor(before + 0.5) + (steps if uniform(dice) < 0.5 else -steps)
    else:
        people = before + nudge(dice) * max(skill.team, before / 4) / 2
    set_headcount(model, recipe, index, people)
    return bool(recipe.headcount[index] != before)


@routine
def trim_headcounts(model: Model, recipe: Recipe, board: Board) -> None:
    """Down to the peaks on a full board, which changes no time."""
    for skill in range(len(model.skills)):
        peak = 0.0
        for row in range(model.skills[skill].step, board.last[skill]):
            peak = max(peak, board.steps[row].booked)
        set_headcount(model, recipe, skill, min(peak, recipe.headcount[skill]))


@routine
def follow_teams(model: Model, before: Recipe, recipe: Recipe, index: int) -> None:
    """Changes headcounts by as much as the teams of a task and its predecessors have changed."""
    task, overlapped_skills = model.tasks[index], 0
    for row in range(task.link, task.link_end + 1):
        other = model.links[row].predecessor if row < task.link_end else index
        old, new = before.tasks[other], recipe.tasks[other]
        for position in range(model.tasks[other].effort, model.tasks[other].effort_end):
            effort = model.efforts[position]
            duration = old.duration if new.wish == old.wish else new.wish
            growth = new.quality * new.coordination * curve_at(model.points, effort, duration)
            # A team that now works beside its predecessor's is needed in full.
            if other != index or not overlapped_skills & (1 << effort.skill % 63):
                growth -= old.quality * old.coordination * curve_at(model.points, effort, old.duration)
            if growth != 0:
                set_headcount(model, recipe, effort.skill, recipe.headcount[effort.skill] + growth)
        if other != index and before.overlap[row] == 0 < recipe.overlap[row]:
            overlapped_skills |= model.tasks[other].skill_bits


@lean_kernel
def set_selected(model: Model, selected: Bools, index: int, value: bool, settled: Ints) -> bool:
    """Also follows `requires` and `excludes`, and says whether they can hold. `settled` is scratch space."""
    for project in range(len(selected)):
        settled[project] = project == index
    selected[index], changed = value, True
    while changed:
        changed = False
        for rule in model.rules:
            if selected[rule.project] and selected[rule.other] != rule.requires:
                if settled[rule.project] and settled[rule.other]:
                    return False
                if settled[rule.project]:
                    selected[rule.other], settled[rule.other] = rule.requires, True
                else:
                    selected[rule.project], settled[rule.project] = False, True
                changed = True
    for project in range(len(selected)):
        allowed = (
            model.projects[project].may_run if selected[project] else not model.projects[project].must_run
        )
        if settled[project] and not allowed:
            return False
    return True


@routine
def follow_selection(model: Model, before: Recipe, recipe: Recipe, share: float) -> None:
    """Lets go for the projects that left and hires for those that came in, by a share of their teams."""
    for turn in range(2 * len(model.tasks)):
        index, joins = turn % len(model.tasks), turn >= len(model.tasks)
        task, placed = model.tasks[index], recipe.tasks[index]
        if recipe.selected[task.project] != joins or before.selected[task.project] == joins:
            continue
        scale = placed.quality * placed.coordination
        for row in range(task.effort, task.effort_end):
            effort = model.efforts[row]
            team = scale * curve_at(model.points, effort, placed.wish)
            was, now = before.headcount[effort.skill], recipe.headcount[effort.skill]
            smallest = min(team, scale * curve_at(model.points, effort, task.max_duration))
            people = max(now, smallest, was + share * team) if joins else min(now, was - share * team)
            set_headcount(model, recipe, effort.skill, people)
    for row in range(len(model.links)):
        link = model.links[row]
        first, second = model.tasks[link.predecessor].project, model.tasks[link.successor].project
        if recipe.selected[first] != recipe.selected[second]:
            set_overlap(model, recipe, row, 0.0)
