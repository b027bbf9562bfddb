"""Mixed-integer programs built from arrays, scaled, and solved by HiGHS."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from orgplan_services.runtime import highs
from orgplan_services.runtime.arrays import Floats, Ints, total_by
from orgplan_services.runtime.budget import Budget
from orgplan_services.scheduling.indexing import boundaries, merge

_Status = highspy.HighsModelStatus
_COST, _LOWER, _UPPER, _UNIT, _WHOLE = range(5)
_PRIMAL_SIMPLEX = 4
# The solver's own searches for plans then only take time from the proof.
_WITH_A_GOOD_INCUMBENT = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 1,
}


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
        self._columns = np.zeros((5, 0))
        self._rows = np.zeros((3, 0))  # Lower, upper, unit.
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._slacks: list[tuple[Ints, Ints, Floats]] = []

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

    def soften(self, rows: Ints, coefficients: ArrayLike, *, cost: float, unit: float) -> None:
        """Lets rows be broken at a cost: a positive coefficient makes up a lack, a negative an excess."""
        columns = self.columns(len(rows), cost=cost, unit=unit)
        self.add(rows, columns, coefficients)
        self._slacks.append(self._entries[-1])

    def zeros(self) -> Floats:
        return np.zeros(self._columns.shape[1])

    def add_cost(self, columns: Ints, cost: Floats) -> None:
        self._columns[_COST, columns] += cost

    def fix(self, columns: Ints, values: ArrayLike) -> None:
        self._columns[_LOWER, columns] = self._columns[_UPPER, columns] = values
        self._columns[_WHOLE, columns] = False

    def solve(
        self,
        budget: Budget,
        guess: Floats | None,
        on_solution: Callable[[Floats], object],
        *,
        trust_guess: bool,
    ) -> Outcome:
        """The whole values of a `guess` give the first incumbent. An iteration limit counts nodes."""
        if not self._columns[_WHOLE].any():
            return self.solve_relaxed(budget, guess)
        solver = self._solver(budget, self._columns)
        if guess is not None and (start := self._completed(guess, budget)) is not None:
            solver.setSolution(self._solution(start))
            for option, value in _WITH_A_GOOD_INCUMBENT.items() if trust_guess else ():
                solver.setOptionValue(option, value)
        solver.setOptionValue("mip_rel_gap", 0.9 * budget.relative_gap)
        solver.setOptionValue("mip_abs_gap", 0.0)
        solver.setOptionValue("mip_feasibility_tolerance", 1e-7)
        highs.limit_nodes(solver, budget)
        solver.cbMipImprovingSolution += lambda event: on_solution(
            self._unscaled(event.data_out.mip_solution)
        )
        status = _Status.kNotset if budget.expired else highs.run_integer(solver, budget)
        sound = status in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
        return Outcome(
            values=self._values_found(solver),
            bound=solver.getInfo().mip_dual_bound * self._money if sound else -np.inf,
            optimal=status == _Status.kOptimal,
            infeasible=status == _Status.kInfeasible,
        )

    def solve_relaxed(self, budget: Budget, guess: Floats | None = None) -> Outcome:
        """From a good `guess`, the primal simplex method needs a small share of the steps of a cold start."""
        if not self._columns.size:
            return Outcome(np.zeros(0), np.zeros(self._rows.shape[1]), 0.0, optimal=True)
        columns = self._columns.copy()
        columns[_WHOLE] = False
        solver = self._solver(budget, columns)
        if guess is not None:
            solver.setSolution(self._solution(self._with_slack(guess)))
            solver.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        status = _Status.kNotset if budget.expired else highs.run_linear(solver, budget, interruptible=True)
        if status != _Status.kOptimal:
            return Outcome(self._values_found(solver), infeasible=status == _Status.kInfeasible)
        solution = solver.getSolution()
        duals = np.array(solution.row_dual) * self._money / self._rows[2]
        return Outcome(
            self._unscaled(solution.col_value), duals, solver.getObjectiveValue() * self._money, True
        )

    def _completed(self, guess: Floats, budget: Budget) -> Floats | None:
        """The guess's whole values with the best of the others."""
        original, whole = self._columns.copy(), np.flatnonzero(self._columns[_WHOLE])
        self.fix(whole, guess[whole])
        values = self.solve_relaxed(budget, guess).values
        self._columns = original
        return values

    def _with_slack(self, guess: Floats) -> Floats:
        values = np.clip(guess, self._columns[_LOWER], self._columns[_UPPER])
        row, column, value = self._matrix()
        activity = total_by(row, value * values[column], self._rows.shape[1])
        lack = np.clip(activity, self._rows[0], self._rows[1]) - activity
        for rows, columns, coefficients in self._slacks:
            values[columns] = np.maximum(lack[rows] / coefficients, 0)
        return values

    def _matrix(self) -> tuple[Ints, Ints, Floats]:
        row, column, value = map(np.concatenate, zip(*self._entries, strict=True))
        return row, column, value

    def _solution(self, values: Floats) -> Any:
        solution = highspy.HighsSolution()
        solution.col_value = (values / self._columns[_UNIT]).tolist()
        return solution

    def _values_found(self, solver: Any) -> Floats | None:
        values = highs.feasible_values(solver)
        return None if values is None else self._unscaled(values)

    def _unscaled(self, values: Any) -> Floats:
        return np.asarray(np.maximum(np.array(values), 0) * self._columns[_UNIT])

    def _solver(self, budget: Budget, columns: Floats) -> Any:
        cost, lower, upper, unit, whole = columns
        row_lower, row_upper, row_unit = self._rows
        row, column, value = self._matrix()
        key, value = merge(column * len(row_unit) + row, value * unit[column] / row_unit[row])
        column, row = np.divmod(key, len(row_unit))
        solver: Any = highs.new_model(random_seed=budget.seed % 2**31)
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


def _extended(table: Floats, count: int, *fields: ArrayLike) -> Floats:
    more = np.empty((len(fields), count))
    for row, field in zip(more, fields, strict=True):
        row[:] = field
    return np.hstack([table, more])
