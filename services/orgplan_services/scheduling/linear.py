"""Mixed-integer programs built from arrays, scaled, and solved by HiGHS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget
from orgplan_services.scheduling.indexing import boundaries, merge

_Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class Outcome:
    """`duals` come with an optimal linear program only."""

    values: Floats | None = None
    duals: Floats | None = None
    bound: float = -np.inf
    optimal: bool = False
    infeasible: bool = False


class LinearModel:
    """Each column and row names its unit, so that the solver sees numbers near 1 at any scale of the data."""

    def __init__(self, money: float) -> None:
        self._money = money
        self._columns = np.zeros((5, 0))  # Cost, lower, upper, unit, whole.
        self._rows = np.zeros((3, 0))  # Lower, upper, unit.
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def columns(
        self,
        count: int,
        *,
        cost: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        unit: float = 1.0,
        whole: ArrayLike = False,
    ) -> Ints:
        self._columns = _extended(self._columns, count, cost, 0.0, upper, unit, whole)
        return np.arange(self._columns.shape[1] - count, self._columns.shape[1])

    def rows(
        self, count: int, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, unit: float = 1.0
    ) -> Ints:
        self._rows = _extended(self._rows, count, lower, upper, unit)
        return np.arange(self._rows.shape[1] - count, self._rows.shape[1])

    def add(self, rows: Ints, columns: Ints, coefficients: ArrayLike = 1.0) -> None:
        """Adds to the matrix. Entries for row -1 are skipped."""
        values = np.broadcast_to(np.asarray(coefficients, np.float64), rows.shape)
        keep = (rows >= 0) & (values != 0)
        self._entries.append((rows[keep], columns[keep], values[keep]))

    def add_cost(self, columns: Ints, cost: Floats) -> None:
        self._columns[0, columns] += cost

    def fix(self, columns: Ints, values: ArrayLike) -> None:
        self._columns[1, columns] = self._columns[2, columns] = values
        self._columns[4, columns] = False

    def solve(
        self,
        budget: Budget,
        *,
        relaxed: bool = False,
        hint: tuple[Ints, Floats] | None = None,
        on_solution: Callable[[Floats], object] | None = None,
    ) -> Outcome:
        """`hint` gives values for all whole columns. An iteration limit counts branch-and-bound nodes."""
        if not self._columns.size:
            return Outcome(np.zeros(0), np.zeros(self._rows.shape[1]), 0.0, optimal=True)
        if relaxed or not self._columns[4].any():
            return self._solve_linear(budget)
        solver = self._solver(budget, self._columns)
        if hint is not None and (start := self._completed(hint, budget)) is not None:
            solver.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        solver.setOptionValue("mip_rel_gap", 0.9 * budget.relative_gap)
        solver.setOptionValue("mip_abs_gap", 0.0)
        solver.setOptionValue("mip_feasibility_tolerance", 1e-7)
        if budget.iteration_limit is not None:
            solver.setOptionValue("mip_max_nodes", min(budget.iteration_limit, 2**31 - 1))
        if on_solution is not None:
            solver.cbMipImprovingSolution += lambda event: on_solution(
                self._unscaled(event.data_out.mip_solution)
            )
        solver.cbMipInterrupt += lambda event: event.interrupt(budget.expired)
        status = _run(solver, budget)
        info = solver.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        sound = status in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
        return Outcome(
            values=self._unscaled(solver.getSolution().col_value) if found else None,
            bound=info.mip_dual_bound * self._money if sound else -np.inf,
            optimal=status == _Status.kOptimal,
            infeasible=status == _Status.kInfeasible,
        )

    def _solve_linear(self, budget: Budget) -> Outcome:
        columns = self._columns.copy()
        columns[4] = False
        solver = self._solver(budget, columns)
        solver.cbSimplexInterrupt += lambda event: event.interrupt(budget.expired)
        if (status := _run(solver, budget)) != _Status.kOptimal:
            return Outcome(infeasible=status == _Status.kInfeasible)
        solution = solver.getSolution()
        duals = np.array(solution.row_dual) * self._money / self._rows[2]
        return Outcome(
            self._unscaled(solution.col_value), duals, solver.getObjectiveValue() * self._money, True
        )

    def _completed(self, hint: tuple[Ints, Floats], budget: Budget) -> Floats | None:
        """The hint with its best continuous values, in the solver's units."""
        original = self._columns.copy()
        self.fix(*hint)
        values = self._solve_linear(budget).values
        self._columns = original
        return None if values is None else values / original[3]

    def _unscaled(self, values: Any) -> Floats:
        return np.asarray(np.maximum(np.array(values), 0) * self._columns[3])

    def _solver(self, budget: Budget, columns: Floats) -> Any:
        cost, lower, upper, unit, whole = columns
        row_lower, row_upper, row_unit = self._rows
        row, column, value = map(np.concatenate, zip(*self._entries, strict=True))
        key, value = merge(column * len(row_unit) + row, value * unit[column] / row_unit[row])
        column, row = np.divmod(key, len(row_unit))
        solver: Any = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("random_seed", budget.seed % 2**31)
        solver.passModel(
            *(
                len(cost),
                len(row_unit),
                len(value),
                highspy.MatrixFormat.kColwise,
                highspy.ObjSense.kMinimize,
                0.0,
            ),
            *(
                cost * unit / self._money,
                lower / unit,
                upper / unit,
                row_lower / row_unit,
                row_upper / row_unit,
            ),
            *(
                boundaries(column, len(cost)).astype(np.int32),
                row.astype(np.int32),
                value,
                whole.astype(np.int32),
            ),
        )
        return solver


def _run(solver: Any, budget: Budget) -> Any:
    if budget.expired:
        return _Status.kNotset
    solver.setOptionValue("time_limit", budget.remaining)
    solver.run()
    return solver.getModelStatus()


def _extended(table: Floats, count: int, *fields: ArrayLike) -> Floats:
    more = np.empty((len(fields), count))
    for row, field in zip(more, fields, strict=True):
        row[:] = field
    return np.hstack([table, more])
