"""Simulated annealing over recipes.

A cursor sweeps the order. Most moves change nothing before it, so they start from a copy of the board
at the cursor, and they stop as soon as they cost more than the Metropolis test allows.
"""

from typing import NamedTuple

import numpy as np

from orgplan_services.evpp.annealing.board import Board, clear_board, copy_board
from orgplan_services.evpp.annealing.choice_moves import (
    change_headcount,
    change_overlap,
    change_pace,
    change_pieces,
    change_quality,
    change_wait,
    follow_selection,
    follow_teams,
    set_selected,
    trim_headcounts,
)
from orgplan_services.evpp.annealing.compiled import Record, Records, clamp, pick
from orgplan_services.evpp.annealing.model import Model
from orgplan_services.evpp.annealing.order_moves import (
    carry,
    exchange,
    justify,
    move_project,
    rival_after,
    start_keys,
)
from orgplan_services.evpp.annealing.placing import fixed_cost, lost_revenue, place_range
from orgplan_services.evpp.annealing.recipe import Recipe, copy_recipe, sort_by_key
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.dice import Dice, allowance, below, uniform
from orgplan_services.runtime.kernels import lean_kernel, routine

# The moves. Those from OVERLAP on can change the plan before the cursor.
REORDER, PACE, QUALITY, PIECES, WAIT, OVERLAP, RESIZE, HEADCOUNT, PROJECT, SELECTION, JUSTIFY = range(11)

_MOVES_AT_CURSOR = 4


class Workspace(NamedTuple):
    current: Recipe
    trial: Recipe
    best: Recipe
    at_cursor: Board
    board: Board
    key: Floats
    settled: Ints
    odds: Floats  # Of each move, cumulative.
    dice: Dice
    state: Records


@lean_kernel
def anneal_list(model: Model, space: Workspace, moves: int) -> None:
    """Goes on from where the last call stopped."""
    state, count = space.state[0], len(space.current.order)
    cursor = _restart_board(model, space, state.cursor)
    for step in range(moves):
        while cursor < count and not space.current.selected[model.tasks[space.current.order[cursor]].project]:
            cursor += 1
        move = pick(space.dice, space.odds) if cursor < count else SELECTION
        if _propose(model, space, move, cursor):
            if _judge(model, space, move, cursor):
                copy_recipe(space.trial, space.current)
                if move >= OVERLAP:
                    _restart_board(model, space, cursor)
            else:
                copy_recipe(space.current, space.trial)
        elif move >= RESIZE:
            copy_recipe(space.current, space.trial)
        if cursor == count:
            cursor = _restart_board(model, space, cursor - count)
        elif step % _MOVES_AT_CURSOR == _MOVES_AT_CURSOR - 1:
            place_range(model, space.current, space.at_cursor, cursor, cursor + 1, 0.0, np.inf)
            cursor += 1
        _steer_lateness_price(state)
    state.cursor = cursor


@routine
def _restart_board(model: Model, space: Workspace, cursor: int) -> int:
    clear_board(model, space.at_cursor)
    place_range(model, space.current, space.at_cursor, np.int64(0), cursor, 0.0, np.inf)
    return cursor


@routine
def _steer_lateness_price(state: Record) -> None:
    """Keeps the search on the border between plans that are on time and plans that are late."""
    factor = 1.001 if state.lateness > 0 else 0.999
    state.lateness_price = clamp(state.lateness_price * factor, state.least_price, state.most_price)


@routine
def _steer_temperature(state: Record, accepted: bool) -> None:
    """After a move for the worse: towards the temperature at which the target share of them is accepted."""
    if state.target_acceptance > 0:
        factor = 0.95 if accepted else 1 + 0.05 * state.target_acceptance
        state.temperature = min(state.temperature * factor, state.most_temperature)


@routine
def _judge(model: Model, space: Workspace, move: int, cursor: int) -> bool:
    """Places the trial, and says whether it replaces the current recipe."""
    state, trial, board = space.state[0], space.trial, space.board
    price = state.lateness_price
    before = state.cost + price * state.lateness
    limit = before + allowance(space.dice, state.temperature)
    if move >= OVERLAP:
        clear_board(model, board)
    else:
        copy_board(model, space.at_cursor, board)
    fixed = fixed_cost(model, trial)
    cost = np.inf
    if place_range(model, trial, board, cursor * (move < OVERLAP), len(trial.order), price, limit - fixed):
        cost = fixed + lost_revenue(model, trial, board)
    lateness = board.totals[0].lateness
    after = cost + price * lateness
    accepted = bool(after <= limit and cost < np.inf)
    if move <= PACE and after > before + 1e-6 * state.temperature:
        _steer_temperature(state, accepted)
    if accepted:
        trim_headcounts(model, trial, board)
        state.cost, state.lateness = cost + fixed_cost(model, trial) - fixed, lateness
        if lateness < state.best_lateness or (
            lateness == state.best_lateness and state.cost < state.best_cost
        ):
            state.best_cost, state.best_lateness = state.cost, lateness
            copy_recipe(trial, space.best)
    return accepted


@routine
def _propose(model: Model, space: Workspace, move: int, cursor: int) -> bool:
    """Changes the trial, and says whether it is worth placing."""
    trial, dice = space.trial, space.dice
    if move >= HEADCOUNT:
        return _propose_broad(model, space, move)
    task = trial.order[cursor]
    if move == REORDER:
        return _reorder(model, trial, cursor, dice)
    if move == PIECES:
        return change_pieces(model, trial, task, dice)
    if move == WAIT:
        return change_wait(model, trial, task, dice)
    if move == OVERLAP:
        changed = change_overlap(model, trial, task, dice)
    else:
        changed = (move == QUALITY or (move == RESIZE and uniform(dice) < 0.5)) and change_quality(
            model, trial, task, dice
        )
        if move == PACE or (move == RESIZE and not changed) or (changed and uniform(dice) < 0.4):
            changed |= change_pace(model, trial, task, dice)
    if changed and (move == RESIZE or (move == OVERLAP and uniform(dice) < 0.3)):
        follow_teams(model, space.current, trial, task)
    if changed and move == PACE and uniform(dice) < 0.3:
        change_pace(model, trial, trial.order[rival_after(model, trial, cursor, dice)], dice)
    return changed


@routine
def _reorder(model: Model, trial: Recipe, cursor: int, dice: Dice) -> bool:
    rival, draw = rival_after(model, trial, cursor, dice), uniform(dice)
    if rival == cursor:
        return False
    if uniform(dice) < 0.2:
        change_pace(model, trial, trial.order[cursor if draw < 0.4 else rival], dice)
    if draw < 0.4:
        carry(model, trial, cursor, rival)
    elif draw < 0.8:
        carry(model, trial, rival, cursor)
    else:
        exchange(model, trial, cursor, rival)
    return True


@routine
def _propose_broad(model: Model, space: Workspace, move: int) -> bool:
    trial, dice = space.trial, space.dice
    if move == HEADCOUNT:
        changed = change_headcount(model, trial, dice)
        return (uniform(dice) < 0.3 and change_headcount(model, trial, dice)) or changed
    if move == JUSTIFY:
        justify(model, trial, space.board, space.key)
        return True
    if move == SELECTION and not _reselect(model, space):
        return False
    start_keys(trial, space.key)
    shifted = below(dice, len(model.projects)) if move == PROJECT else -1
    for project in range(len(model.projects)):
        if trial.selected[project] and (project == shifted or not space.current.selected[project]):
            move_project(model, trial, project, space.key, dice)
    sort_by_key(model, trial.order, space.key)
    return True


@routine
def _reselect(model: Model, space: Workspace) -> bool:
    """Brings a project in or leaves one out, and sometimes a second."""
    trial, dice = space.trial, space.dice
    for _ in range(1 + (uniform(dice) < 0.4)):
        project = below(dice, len(model.projects))
        if not set_selected(model, trial.selected, project, not trial.selected[project], space.settled):
            return False
    follow_selection(model, space.current, trial, clamp(1.5 * uniform(dice) - 0.3, 0.0, 1.0))
    return True
