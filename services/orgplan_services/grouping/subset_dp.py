"""The best division of a few units, by dynamic programming over their subsets."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orgplan_services.grouping.workload import UNPINNED, Workload
from orgplan_services.runtime.arrays import Bools, Floats, Ints
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.kernels import kernel

MAX_FREE_UNITS = 13


@dataclass(frozen=True)
class Division:
    groups: Ints
    value: float


def free_unit_count(workload: Workload) -> int:
    return int(np.count_nonzero(workload.pins == UNPINNED))


def best_division(workload: Workload, value_of: Callable[[Bools], float], budget: Budget) -> Division | None:
    """The balanced groups whose values add up to the least, or None if the budget ends first.

    `value_of` prices a group, given as a mask of units. A balanced division must exist.
    """
    free = np.flatnonzero(workload.pins == UNPINNED)
    holds = (np.arange(2 ** len(free))[:, None] >> np.arange(len(free)) & 1).astype(bool)
    values: dict[bytes, Floats] = {}  # Groups without pins share their values.
    least, choices = np.where(holds.any(axis=1), math.inf, 0.0), []
    for group in range(workload.group_count):
        pinned = workload.pins == group
        if (key := pinned.tobytes()) not in values:
            values[key] = _subset_values(workload, pinned, free, holds, value_of, budget)
        if budget.expired:
            return None
        least, choice = _add_group(least, values[key])
        choices.append(choice)
    groups, left = workload.pins.copy(), len(holds) - 1
    for group in reversed(range(workload.group_count)):
        groups[free[holds[choices[group][left]]]] = group
        left ^= int(choices[group][left])
    return Division(groups, float(least[-1]))


def _subset_values(
    workload: Workload,
    pinned: Bools,
    free: Ints,
    holds: Bools,
    value_of: Callable[[Bools], float],
    budget: Budget,
) -> Floats:
    hours = holds @ workload.unit_hours[free] + workload.unit_hours[pinned].sum()
    fewest = workload.unit_hours.sum() * (1 - 1e-12) - (workload.group_count - 1) * workload.cap
    values, units = np.full(len(holds), math.inf), pinned.copy()
    for subset in np.flatnonzero((hours >= fewest) & (hours <= workload.cap)):
        if budget.expired:
            break
        units[free] = holds[subset]
        values[subset] = value_of(units)
    return values


@kernel
def _add_group(least: Floats, values: Floats) -> tuple[Floats, Ints]:
    """For each set of units, the least value with one more group, and the subset which that group takes."""
    extended, choice = np.empty(len(least)), np.empty(len(least), np.int64)
    for units in range(len(least)):
        extended[units], choice[units] = least[units] + values[0], 0
        subset = units
        while subset:
            if least[units ^ subset] + values[subset] < extended[units]:
                extended[units], choice[units] = least[units ^ subset] + values[subset], subset
            subset = (subset - 1) & units
    return extended, choice
