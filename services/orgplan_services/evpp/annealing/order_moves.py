"""Changes to a recipe's order. Each keeps every task after its predecessors."""

import numpy as np

from orgplan_services.evpp.annealing.board import Board, book, clear_board, first_room
from orgplan_services.evpp.annealing.compiled import nudge
from orgplan_services.evpp.annealing.model import Model
from orgplan_services.evpp.annealing.recipe import Recipe, sort_by_key
from orgplan_services.runtime.arrays import Floats
from orgplan_services.runtime.dice import Dice, below, uniform
from orgplan_services.runtime.kernels import routine


@routine
def rival_after(model: Model, recipe: Recipe, position: int, dice: Dice) -> int:
    """The position of a later task that needs one of the same skills, mostly a near one; or this position."""
    skills, found = model.tasks[recipe.order[position]].skill_bits, position
    wanted = 1 + below(dice, 1 + below(dice, 6 if uniform(dice) < 0.7 else 6 + len(recipe.order) // 6))
    for later in range(position + 1, len(recipe.order)):
        task = model.tasks[recipe.order[later]]
        if task.skill_bits & skills and recipe.selected[task.project]:
            found, wanted = later, wanted - 1
            if wanted == 0:
                break
    return found


@routine
def carry(model: Model, recipe: Recipe, source: int, target: int) -> None:
    """Moves the task at `source` past the one at `target`, with the linked tasks that it would overtake."""
    order, tasks = recipe.order, recipe.tasks
    step = 1 if target > source else -1
    tasks[order[source]].marked = True
    carried = 1
    for position in range(source + step, target + step, step):
        index = order[position]
        task, linked = model.tasks[index], False
        if step > 0:
            for row in range(task.link, task.link_end):
                linked |= tasks[model.links[row].predecessor].marked
        else:
            for row in range(task.outgoing, task.outgoing_end):
                linked |= tasks[model.links[model.outgoing[row]].successor].marked
        if linked:
            tasks[index].marked = True
            carried += 1
            continue
        for behind in range(carried):
            order[position - behind * step] = order[position - (behind + 1) * step]
        order[position - carried * step] = index
    for behind in range(carried):
        tasks[order[target - behind * step]].marked = False


@routine
def exchange(model: Model, recipe: Recipe, first: int, second: int) -> None:
    task = recipe.order[first]
    carry(model, recipe, second, first)
    while recipe.order[first] != task:
        first += 1
    if first < second:
        carry(model, recipe, first, second)


@routine
def start_keys(recipe: Recipe, key: Floats) -> None:
    for task in range(len(key)):
        key[task] = recipe.tasks[task].start


@routine
def move_project(model: Model, recipe: Recipe, index: int, key: Floats, dice: Dice) -> None:
    """Shifts the keys of a project's tasks, or spreads them anew over a random part of its time."""
    project = model.projects[index]
    if project.task == project.task_end:
        return
    first, last = np.inf, -np.inf
    for task in range(project.task, project.task_end):
        first, last = min(first, model.tasks[task].latest_start), max(last, model.tasks[task].latest_start)
    shift = 4 * nudge(dice) * model.typical_duration
    anew, stretch = uniform(dice) < 0.4, 1 + uniform(dice)
    begin = uniform(dice) * uniform(dice) * min(first, key[recipe.order[-1]])
    for task in range(project.task, project.task_end):
        latest = model.tasks[task].latest_start
        key[task] = min(latest, begin + stretch * (latest - first) if anew else key[task] + shift)


@routine
def justify(model: Model, recipe: Recipe, board: Board, key: Floats) -> None:
    """Packs the tasks towards their projects' finishes and orders them by their starts there.

    Placing that order packs them back, which closes gaps that no single move would (Valls, Ballestín and
    Quintanilla call it justification). The board holds time mirrored.
    """
    order, tasks = recipe.order, recipe.tasks
    clear_board(model, board)
    for index in range(len(order)):
        key[index] = tasks[index].finish
        project = model.tasks[index].project
        board.project_finish[project] = max(board.project_finish[project], key[index])
    sort_by_key(model, order, key)
    for position in range(len(order) - 1, -1, -1):
        index = order[position]
        task, placed = model.tasks[index], tasks[index]
        if recipe.selected[task.project]:
            duration, scale = placed.duration, placed.quality * placed.coordination
            mirrored = -min(board.project_finish[task.project], _latest_finish(model, recipe, index))
            if duration > model.instant:
                mirrored = first_room(
                    model, board, recipe.headcount, task, scale, duration, mirrored, duration
                )
                book(model, board, task, scale, duration, mirrored, mirrored + duration)
            placed.start, placed.finish = -mirrored - duration, -mirrored
    start_keys(recipe, key)
    sort_by_key(model, order, key)


@routine
def _latest_finish(model: Model, recipe: Recipe, index: int) -> float:
    task, duration = model.tasks[index], recipe.tasks[index].duration
    latest: float = min(task.latest_finish, task.latest_start + duration)
    for row in range(task.outgoing, task.outgoing_end):
        link = model.links[model.outgoing[row]]
        if recipe.selected[model.tasks[link.successor].project]:
            after = recipe.tasks[link.successor]
            time = (
                (after.finish if link.to_finish else after.start)
                - link.lag
                + recipe.overlap[model.outgoing[row]]
            )
            latest = min(latest, time if link.from_finish else time + duration)
    return latest
