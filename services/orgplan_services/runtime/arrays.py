"""Array types and helpers for problem data."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]


def per_period(values: Sequence[float], periods: int) -> Floats:
    """One value a period: the last given value repeats, and no value means zero."""
    series = np.full(periods, values[-1] if values else 0.0, dtype=np.float64)
    given = min(len(values), periods)
    series[:given] = values[:given]
    return series


def per_period_rows(rows: Iterable[Sequence[float]], periods: int) -> Floats:
    """A table with a column for each period, each row filled as by `per_period`."""
    table = [per_period(row, periods) for row in rows]
    return np.array(table).reshape(len(table), periods)


def total_by(group: Ints, values: Floats, groups: int) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)
