"""A mixed-integer program for HiGHS, built from arrays and grown between solves."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from orgplan_services.runtime import highs
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget

_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class Answer:
    values: Floats | None
    bound: float  # Minus infinity if nothing is proved.


class Program:
    """Minimises."""

    def __init__(self) -> None:
        self._highs = highs.new_model(mip_abs_gap=0.0)
        self._has_integers = False

    def add_variables(
        self, shape: tuple[int, ...], low: ArrayLike, high: ArrayLike, cost: ArrayLike = 0
    ) -> Ints:
        columns = self._highs.getNumCol() + np.arange(math.prod(shape))
        lower, upper, costs = (
            np.broadcast_to(part, shape).astype(np.float64).ravel() for part in (low, high, cost)
        )
        self._highs.addVars(len(columns), lower, upper)
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), costs)
        return columns.reshape(shape)

    def make_whole(self, columns: Ints) -> None:
        whole = np.full(columns.size, highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self._highs.changeColsIntegrality(columns.size, columns.astype(np.int32).ravel(), whole)
        self._has_integers = True

    def add_rows(
        self, columns: Ints, factors: ArrayLike, low: ArrayLike = -math.inf, high: ArrayLike = math.inf
    ) -> None:
        """The last axis of `columns` and `factors` runs along a row."""
        shape, width = columns.shape[:-1], columns.shape[-1]
        lower, upper = (np.broadcast_to(limit, shape).astype(np.float64).ravel() for limit in (low, high))
        values = np.broadcast_to(factors, columns.shape).astype(np.float64).ravel()
        starts = np.arange(len(lower), dtype=np.int32) * width
        self._highs.addRows(
            len(lower), lower, upper, len(values), starts, columns.astype(np.int32).ravel(), values
        )

    def drop_slack_rows(self) -> None:
        """Drops the inequalities that the last linear solve did not need."""
        solution, model = self._highs.getSolution(), self._highs.getLp()
        if solution.dual_valid:
            is_inequality = np.array(model.row_lower_) < np.array(model.row_upper_)
            rows = np.flatnonzero(is_inequality & (np.array(solution.row_dual) == 0)).astype(np.int32)
            self._highs.deleteRows(len(rows), rows)

    def solve(self, budget: Budget, *, gap: float = 0.0) -> Answer:
        model = self._highs
        model.setOptionValue("mip_rel_gap", gap)
        if self._has_integers:
            status = highs.run_integer(model, budget)
        else:
            status = highs.run_linear(model, budget, interruptible=False)
        values, info = highs.feasible_values(model), model.getInfo()
        stopped = status in (_Status.kTimeLimit, _Status.kInterrupt)
        if self._has_integers and (stopped or status == _Status.kOptimal):
            return Answer(values, info.mip_dual_bound)
        return Answer(values, info.objective_function_value if status == _Status.kOptimal else -math.inf)


def terms(*parts: ArrayLike) -> NDArray[Any]:
    """Broadcasts the parts and makes them the terms of rows."""
    return np.stack(np.broadcast_arrays(*parts), axis=-1)
