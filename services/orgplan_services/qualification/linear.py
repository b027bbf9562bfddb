"""A linear program for HiGHS whose bound is recomputed here, so that it holds whatever HiGHS did."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from orgplan_services.runtime import highs
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget

_SIMPLEX_COLUMNS = 20_000


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """`values` and `prices` are the last that HiGHS held, and are the best only if `optimal`."""

    values: Floats
    prices: Floats
    optimal: bool
    infeasible: bool


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """Minimise `costs` · v with `matrix` v ≥ `floors`, between finite `lower` and `upper` ≥ 0."""

    costs: Floats
    matrix: Any
    floors: Floats
    lower: Floats
    upper: Floats

    def bound(self, prices: Floats, row_sizes: Floats, tolerance: float) -> float:
        """Weak duality at any prices, less what a plan could gain from the tolerance on each rule."""
        reduced = self.costs - self.matrix.T @ prices
        at_limits = reduced * np.where(reduced > 0, self.lower, self.upper)
        return float(
            prices @ self.floors + at_limits.sum() - tolerance * (prices @ row_sizes + abs(at_limits).sum())
        )

    def with_shortfalls(self, rows: Ints) -> "LinearProgram":
        """The program of missing these rows by the least."""
        count = len(rows)
        slack = sparse.csc_matrix((np.ones(count), (rows, np.arange(count))), shape=(len(self.floors), count))
        return LinearProgram(
            np.append(np.zeros_like(self.costs), np.ones(count)),
            sparse.hstack([self.matrix, slack], format="csc"),
            self.floors,
            np.append(self.lower, np.zeros(count)),
            np.append(self.upper, np.full(count, np.inf)),
        )

    def solve(self, budget: Budget) -> LinearSolution:
        model = highs.new_model(solver="ipm" if len(self.costs) > _SIMPLEX_COLUMNS else "simplex")
        model.passModel(self._for_highs())
        status = highs.run_linear(model, budget, interruptible=True, least_seconds=1e-3)
        found = model.getSolution()
        values, prices = np.nan_to_num(found.col_value), np.nan_to_num(found.row_dual)
        return LinearSolution(
            values if len(values) == len(self.costs) else self.lower,
            np.maximum(prices, 0) if len(prices) == len(self.floors) else np.zeros_like(self.floors),
            optimal=status == highspy.HighsModelStatus.kOptimal,
            infeasible=status == highspy.HighsModelStatus.kInfeasible,
        )

    def _for_highs(self) -> highspy.HighsLp:
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = self.matrix.shape
        model.col_cost_, model.col_lower_, model.col_upper_ = self.costs, self.lower, self.upper
        model.row_lower_, model.row_upper_ = self.floors, np.full(len(self.floors), np.inf)
        model.a_matrix_.start_ = self.matrix.indptr.tolist()
        model.a_matrix_.index_ = self.matrix.indices.tolist()
        model.a_matrix_.value_ = self.matrix.data.tolist()
        return model
