"""Squeaky wheel optimisation, to bring an activity list that is a little late back within its deadlines.

Joslin and Clements (1999), Journal of Artificial Intelligence Research 10. Each late project moves forward
in the list, and the list is placed again.
"""

import math

import numpy as np

from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.runtime.arrays import Bools, Floats
from orgplan_services.runtime.budget import Budget


def made_punctual(
    context: SearchContext, activity_list: ActivityList, start: Floats, budget: Budget
) -> ActivityList | None:
    """`start` gave the list its order. Tasks no longer wait for it, unless their project earns more so.

    Where moving forward does not help, or the time is up, optional projects that are late are dropped.
    """
    project, least = context.problem.tasks.project, tuning.LEAST_ADVANCE * context.problem.typical_duration
    waits = context.model.projects["gains_by_waiting"][context.model.tasks["project"]]
    trial, finish_from = activity_list.copy(), activity_list.tasks["finish_from"] * waits
    trial.tasks["start_from"] = 0.0
    advance = best_advance = best_late = np.zeros(len(trial.selected))
    # The best trial is the least late of those in which some late project may be dropped.
    least_lateness, overtime = math.inf, 0
    for turn in range(tuning.REPAIR_ROUNDS):
        trial.order[:] = context.order_by(start - advance[project])
        trial.tasks["finish_from"] = finish_from - advance[project]
        lateness, cost = context.score(trial)
        if lateness == 0:
            return trial
        overtime += budget.expired
        if cost == math.inf or overtime > tuning.OVERTIME_ROUNDS:
            break
        late, hurried = _lateness(context, trial), overtime or turn >= tuning.PATIENT_ROUNDS
        may_drop = np.any(late[~context.fewest_projects] > 0)
        if improved := may_drop and lateness < least_lateness:
            least_lateness, best_advance, best_late = lateness, advance, late
        if least_lateness < math.inf and (hurried or not improved):
            share = 1.0 if hurried else tuning.DROPPED_SHARE
            trial.selected[:] = _without_late(context, trial.selected, best_late, share)
            advance, least_lateness = best_advance, math.inf
        else:
            advance = advance + np.where(late > 0, late + least, 0.0)
    return None


def _lateness(context: SearchContext, activity_list: ActivityList) -> Floats:
    """By project, that of its latest task."""
    late = np.zeros(len(activity_list.selected))
    np.maximum.at(late, context.problem.tasks.project, context.task_lateness(activity_list))
    return np.where(activity_list.selected & (late > context.model.instant), late, 0.0)


def _without_late(context: SearchContext, selected: Bools, late: Floats, share: float) -> Bools:
    """Drops this share of the late projects that may go, the latest first."""
    candidates = np.flatnonzero((late > 0) & ~context.fewest_projects)
    for project in candidates[np.argsort(-late[candidates])][: math.ceil(share * len(candidates))].tolist():
        fewer = context.reselected(selected, project, False)
        selected = selected if fewer is None else fewer
    return selected
