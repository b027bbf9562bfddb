"""Piecewise linear curves, many to an array."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from orgplan_services.runtime.arrays import Bools, Floats, Ints

Points = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Curves:
    """Curve i joins the points `first[i]` to `first[i + 1] - 1`, at least one, and is flat outside them."""

    first: Ints
    x: Floats
    y: Floats

    @classmethod
    def of(cls, curves: Sequence[Points]) -> "Curves":
        points = np.array([point for curve in curves for point in curve], dtype=np.float64).reshape(-1, 2)
        first = np.cumsum([0, *map(len, curves)], dtype=np.int64)
        return cls(first, points[:, 0].copy(), points[:, 1].copy())

    def __len__(self) -> int:
        return len(self.first) - 1

    def points(self, curve: int) -> tuple[Floats, Floats]:
        span = slice(self.first[curve], self.first[curve + 1])
        return self.x[span], self.y[span]

    @cached_property
    def owner(self) -> Ints:
        """The curve of each point."""
        return np.repeat(np.arange(len(self)), np.diff(self.first))

    @cached_property
    def slope(self) -> Floats:
        """The slope to the right of each point; 0 after a curve's last."""
        slope = np.zeros(len(self.x))
        inner = np.flatnonzero(self.owner[1:] == self.owner[:-1])
        slope[inner] = (self.y[inner + 1] - self.y[inner]) / (self.x[inner + 1] - self.x[inner])
        return slope

    def point_before(self, x: Floats) -> Ints:
        """For one x a curve: the last point at or before it, or else the curve's first."""
        passed = np.bincount(self.owner[self.x <= x[self.owner]], minlength=len(self))
        return self.first[:-1] + np.maximum(passed - 1, 0)

    def at(self, x: Floats) -> Floats:
        """Each curve's value at its own x."""
        point = self.point_before(x)
        return self.y[point] + self.slope[point] * np.maximum(x - self.x[point], 0.0)

    def slope_after(self, x: Floats) -> Floats:
        point = self.point_before(x)
        return np.where(x < self.x[point], 0.0, self.slope[point])

    @cached_property
    def rises(self) -> Bools:
        """Whether each curve goes up anywhere."""
        return np.bincount(self.owner[self.slope > 0], minlength=len(self)) > 0

    @cached_property
    def lowest(self) -> Floats:
        return np.minimum.reduceat(self.y, self.first[:-1])

    @cached_property
    def highest(self) -> Floats:
        return np.maximum.reduceat(self.y, self.first[:-1])


def clipped(points: Points, low: float, high: float) -> Points:
    """The same curve with points at `low` and `high` and none outside."""
    if points[0][0] == low and points[-1][0] == high:
        return points
    inner = [point for point in points if low < point[0] < high]
    ends = [(x, _value(points, x)) for x in (low, high)]
    return [ends[0], *inner, ends[1]] if high > low else ends[:1]


def _value(points: Points, x: float) -> float:
    if x <= points[0][0]:
        return points[0][1]
    for (x0, y0), (x1, y1) in pairwise(points):
        if x < x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return points[-1][1]


@dataclass(frozen=True)
class Pieces:
    """A convex stretch of each curve: its range of x, and the lines whose greatest value it is there."""

    low: Floats
    high: Floats
    curve: Ints
    slope: Floats
    intercept: Floats


def convex_pieces(curves: Curves, x: Floats) -> Pieces:
    """The longest convex stretch of each curve around its own x, which is all of a convex curve."""
    first, last = curves.first[:-1], curves.first[1:] - 1
    slope = curves.slope
    begins = np.zeros(len(slope), dtype=np.bool_)
    begins[1:] = slope[1:] < slope[:-1] - 1e-9 * np.abs(slope[:-1])
    begins[last] = False
    begins[first] = True
    stretch = np.cumsum(begins)
    chosen = stretch == stretch[curves.point_before(x)][curves.owner]
    chosen[last[last > first]] = False
    point = np.flatnonzero(chosen)
    curve = curves.owner[point]
    low, high = np.full(len(curves), np.inf), np.full(len(curves), -np.inf)
    np.minimum.at(low, curve, curves.x[point])
    np.maximum.at(high, curve, curves.x[np.minimum(point + 1, last[curve])])
    return Pieces(low, high, curve, slope[point], curves.y[point] - slope[point] * curves.x[point])
