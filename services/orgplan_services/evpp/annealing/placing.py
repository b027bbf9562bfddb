"""Turns a recipe into times: each task in turn takes the room in which it finishes soonest.

This is serial schedule generation, widened to teams of any size, overlaps and interruptions. Headcounts and
links always hold; deadlines and pins may be missed, which counts as lateness.
"""

import numpy as np

from orgplan_services.evpp.annealing.board import (
    ROOM,
    Board,
    book,
    clear_board,
    first_room,
    room_until,
    slowed_to_fit,
)
from orgplan_services.evpp.annealing.compiled import Record
from orgplan_services.evpp.annealing.model import Model, curve_at, duration_for, staff_cost
from orgplan_services.evpp.annealing.recipe import Recipe
from orgplan_services.runtime.kernels import inlined, lean_kernel, routine


@lean_kernel
def place_all(model: Model, recipe: Recipe, board: Board) -> float:
    """Returns the cost, which is minus the profit; infinite if some task cannot be staffed at all."""
    clear_board(model, board)
    fixed = fixed_cost(model, recipe)
    if not place_range(model, recipe, board, np.int64(0), len(recipe.order), 0.0, np.inf):
        return np.inf
    return fixed + lost_revenue(model, recipe, board)


@routine
def fixed_cost(model: Model, recipe: Recipe) -> float:
    """The part of the cost that does not depend on times."""
    cost = 0.0
    for skill in range(len(model.skills)):
        cost += staff_cost(model.skills[skill], recipe.headcount[skill])
    for index in range(len(model.projects)):
        if recipe.selected[index]:
            project = model.projects[index]
            cost -= project.best_revenue
            for task in range(project.task, project.task_end):
                cost += (1 - recipe.tasks[task].quality) * model.tasks[task].quality_loss
    return cost


@routine
def lost_revenue(model: Model, recipe: Recipe, board: Board) -> float:
    """Once every task is placed."""
    lost: float = board.totals[0].lost_revenue
    for index in range(len(model.projects)):
        project = model.projects[index]
        if project.gains_by_waiting and recipe.selected[index]:
            lost += curve_at(model.points, project, board.project_finish[index])
    return lost


@routine
def place_range(
    model: Model,
    recipe: Recipe,
    board: Board,
    first: int | np.int64,
    end: int,
    lateness_price: float,
    give_up_at: float,
) -> bool:
    """Places these positions of the order, unless lost revenue and priced lateness pass the limit."""
    totals = board.totals[0]
    for position in range(first, end):
        index = recipe.order[position]
        task, placed = model.tasks[index], recipe.tasks[index]
        if not recipe.selected[task.project]:
            continue
        if not _place(model, recipe, board, task, placed):
            return False
        late = max(placed.finish - task.latest_finish, placed.start - task.latest_start)
        totals.lateness += late if late > model.instant else 0.0
        project, known = model.projects[task.project], board.project_finish[task.project]
        finish = placed.finish + task.tail
        if finish > known:
            board.project_finish[task.project] = finish
            if not project.gains_by_waiting:
                totals.lost_revenue += curve_at(model.points, project, finish) - curve_at(
                    model.points, project, known
                )
        if totals.lost_revenue + lateness_price * totals.lateness > give_up_at:
            return False
    return True


@inlined
def _place(model: Model, recipe: Recipe, board: Board, task: Record, placed: Record) -> bool:
    from_start, from_finish = _earliest(model, recipe, task, placed)
    scale = placed.quality * placed.coordination
    duration = _staffable(model, recipe, task, scale, placed.wish)
    if duration > task.max_duration:
        return False
    placed.duration, placed.pieces = duration, 0
    if placed.piece < 1 and duration > model.instant:
        _place_in_pieces(model, recipe, board, task, placed, from_start, from_finish)
        return True
    start = max(from_start, from_finish - duration)
    if duration > model.instant:
        if placed.yields and duration < task.max_duration:
            start, duration = _soonest_finish(model, recipe, board, task, scale, duration, start)
        else:
            start = first_room(model, board, recipe.headcount, task, scale, duration, start, duration)
        if start == np.inf:
            return False
        book(model, board, task, scale, duration, start, start + duration)
    placed.start, placed.finish, placed.duration = start, start + duration, duration
    return True


@inlined
def _earliest(model: Model, recipe: Recipe, task: Record, placed: Record) -> tuple[float, float]:
    start, finish = max(task.earliest_start, placed.start_from), max(task.earliest_finish, placed.finish_from)
    for row in range(task.link, task.link_end):
        link = model.links[row]
        if recipe.selected[model.tasks[link.predecessor].project]:
            before = recipe.tasks[link.predecessor]
            time = (before.finish if link.from_finish else before.start) + link.lag - recipe.overlap[row]
            if link.to_finish:
                finish = max(finish, time)
            else:
                start = max(start, time)
    return start, finish


@inlined
def _staffable(model: Model, recipe: Recipe, task: Record, scale: float, duration: float) -> float:
    """The shortest duration from the given one that the headcounts allow if nothing else runs."""
    index = task.effort
    while index < task.effort_end and model.instant < duration < np.inf:
        effort = model.efforts[index]
        people = recipe.headcount[effort.skill]
        index += 1
        if scale * curve_at(model.points, effort, duration) > people * ROOM:
            slower = duration_for(model.points, effort, people / scale, duration)
            duration, index = slower if slower > duration else np.inf, task.effort
    return duration


@inlined
def _soonest_finish(
    model: Model, recipe: Recipe, board: Board, task: Record, scale: float, wish: float, start: float
) -> tuple[float, float]:
    best_start, best_duration, limit = np.inf, wish, np.inf
    while start + wish < limit:
        duration, next_start = slowed_to_fit(model, board, recipe.headcount, task, scale, wish, start, limit)
        if duration < np.inf:
            best_start, best_duration, limit = start, duration, start + duration - model.instant
        start = next_start
    return best_start, best_duration


@routine
def _place_in_pieces(
    model: Model, recipe: Recipe, board: Board, task: Record, placed: Record, start: float, from_finish: float
) -> None:
    """Works in every gap that is long enough, while interruptions are left."""
    scale, duration = placed.quality * placed.coordination, placed.duration
    left, shortest, count = duration, max(placed.piece * duration, 4 * model.instant), 0
    while left > 0:
        is_last = count == task.breaks or left <= shortest + model.instant
        if is_last:
            start = max(start, from_finish - left)
        length = left if is_last else shortest
        start = first_room(model, board, recipe.headcount, task, scale, duration, start, length)
        too_soon = start + left < from_finish - model.instant
        if not is_last and not too_soon:
            length = room_until(model, board, recipe.headcount, task, scale, duration, start) - start
        length = left if length > left - model.instant else length
        book(model, board, task, scale, duration, start, start + length)
        piece = board.pieces[task.piece + count]
        piece.start, piece.finish = start, start + length
        count, left, start = count + 1, left - length, start + length
        placed.finish = start
        start = max(start, from_finish - left)
    placed.start, placed.pieces = board.pieces[task.piece].start, count
