"""A linear program built from arrays and solved by HiGHS, whatever the units of time and money."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import highspy
import numpy as np

from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget

Values: TypeAlias = Floats | float

# Above this many rows the interior point method beats simplex on these programs.
_LARGE = 6000


@dataclass(frozen=True)
class Solution:
    """`values` is by column. `prices` is by row: what raising its binding limit by one would gain."""

    objective: float
    values: Floats
    prices: Floats


class LinearProgram:
    """Maximises. Add every column and row, then solve; bounds and gains may change between solves."""

    def __init__(self) -> None:
        self.constant = 0.0
        self.lower, self.upper, self.gain, self._unit = (np.empty(0) for _ in range(4))
        self._row_count = 0
        self._entries: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
        self._limits: list[tuple[Floats, Floats]] = [(np.empty(0), np.empty(0))]
        self._highs: highspy.Highs | None = None
        self._row_unit = np.empty(0)

    def columns(
        self, count: int, lower: Values, upper: Values, *, gain: Values = 0.0, unit: Values = 1.0
    ) -> Ints:
        """`unit` is a typical size of the values."""
        first = len(self.lower)
        self.lower = np.concatenate((self.lower, _spread(lower, count)))
        self.upper = np.concatenate((self.upper, _spread(upper, count)))
        self.gain = np.concatenate((self.gain, _spread(gain, count)))
        self._unit = np.concatenate((self._unit, _power_of_two(_spread(unit, count))))
        return np.arange(first, first + count)

    def rows(self, *terms: tuple[Values, Ints], lower: Values = -np.inf, upper: Values = np.inf) -> Ints:
        """Row i holds the sum, over the terms (coefficients, columns), of coefficient i times column i."""
        count = len(terms[0][1])
        each = np.arange(count)
        return self.sums(count, [(each, *term) for term in terms], lower=lower, upper=upper)

    def sums(
        self,
        count: int,
        terms: Sequence[tuple[Ints, Values, Ints]],
        *,
        lower: Values = -np.inf,
        upper: Values = np.inf,
    ) -> Ints:
        """Rows of any length: each term is (row from 0, coefficient, column), with no pair repeated."""
        first = self._row_count
        self._entries += [(first + row, column, _spread(value, len(row))) for row, value, column in terms]
        self._limits.append((_spread(lower, count), _spread(upper, count)))
        self._row_count += count
        self._highs = None
        return np.arange(first, first + count)

    def solve(self, budget: Budget) -> Solution | None:
        """The optimum; none if there is none or the budget ran out. Starts from the last solve's basis."""
        if budget.expired or np.any(self.lower > self.upper):
            return None
        count, unit = len(self.lower), self._unit
        if count == 0:
            return Solution(self.constant, np.empty(0), np.zeros(self._row_count))
        fresh = self._highs is None
        highs = self._highs = self._highs or self._model()
        money = float(_power_of_two(np.abs(self.gain * unit).max(keepdims=True))[0]) / 64
        every = np.arange(count, dtype=np.int32)
        highs.changeColsBounds(count, every, self.lower / unit, self.upper / unit)
        highs.changeColsCost(count, every, -self.gain * unit / money)
        highs.setOptionValue("solver", "ipx" if fresh and self._row_count > _LARGE else "simplex")
        _run(highs, budget, watch=self._row_count > _LARGE / 4)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values = np.clip(np.array(solution.col_value) * unit, self.lower, self.upper)
        prices = -np.array(solution.row_dual) * money / self._row_unit
        return Solution(float(self.gain @ values) + self.constant, values, prices)

    def _model(self) -> highspy.Highs:
        row, column, value = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        kept = np.flatnonzero(value)
        kept = kept[np.argsort(row[kept], kind="stable")]
        row, column, value = row[kept], column[kept], value[kept] * self._unit[column[kept]]
        largest = np.zeros(self._row_count)
        np.maximum.at(largest, row, np.abs(value))
        self._row_unit = _power_of_two(largest)
        lower, upper = (np.concatenate(part) / self._row_unit for part in zip(*self._limits, strict=True))
        highs = highspy.Highs()
        for option, setting in (("output_flag", False), ("threads", 1)):
            highs.setOptionValue(option, setting)
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        highs.setOptionValue("small_matrix_value", 1e-12)
        highs.addVars(len(self.lower), np.zeros(len(self.lower)), np.zeros(len(self.lower)))
        starts = np.searchsorted(row, np.arange(self._row_count)).astype(np.int32)
        scaled = value / self._row_unit[row]
        highs.addRows(self._row_count, lower, upper, len(row), starts, column.astype(np.int32), scaled)
        return highs


def _run(highs: highspy.Highs, budget: Budget, *, watch: bool) -> None:
    """Only a long solve is worth a call into Python at every iteration."""

    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        event.interrupt(budget.expired)

    callbacks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt) if watch else ()
    for callback in callbacks:
        callback.subscribe(interrupt)
    highs.setOptionValue("time_limit", highs.getRunTime() + budget.remaining)
    highs.run()
    for callback in callbacks:
        callback.unsubscribe(interrupt)


def _spread(values: Values, count: int) -> Floats:
    return np.full(count, values, dtype=np.float64)


def _power_of_two(size: Floats) -> Floats:
    """Scaling by a power of two loses no digit, so whole numbers stay whole."""
    power: Floats = np.exp2(np.round(np.log2(np.where(size > 0, size, 1.0))))
    return power
