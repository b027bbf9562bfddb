"""Array idioms for tables whose rows are grouped or keyed by integers."""

import numpy as np

from orgplan_services.runtime.arrays import Bools, Floats, Ints, total_by


def spread(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Lays the ranges first[i] … first[i] + count[i] − 1 end to end. Returns each element's i and value."""
    owner = np.repeat(np.arange(len(count)), count)
    return owner, np.arange(len(owner)) + (first - (np.cumsum(count) - count))[owner]


def boundaries(sorted_group: Ints, groups: int) -> Ints:
    """Group g holds the rows from result[g] up to result[g + 1]."""
    return np.searchsorted(sorted_group, np.arange(groups + 1))


def locate(sorted_keys: Ints, wanted: Ints) -> tuple[Ints, Bools]:
    """The position of each wanted key, and whether it is there at all."""
    if not len(sorted_keys):
        return np.zeros(len(wanted), np.int64), np.zeros(len(wanted), np.bool_)
    position = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return position, sorted_keys[position] == wanted


def amounts_at(sorted_keys: Ints, amounts: Floats, wanted: Ints) -> Floats:
    """The amount under each wanted key, or zero."""
    position, found = locate(sorted_keys, wanted)
    result = np.zeros(len(wanted))
    result[found] = amounts[position[found]]
    return result


def merge(keys: Ints, amounts: Floats) -> tuple[Ints, Floats]:
    """The distinct keys in order, and the total amount of each."""
    distinct, group = np.unique(keys, return_inverse=True)
    return distinct, total_by(group, amounts, len(distinct))
