"""The nonlinear program 4.2 to 4.9, with its exact sparse derivatives.

Experience and time are substituted out, which leaves work and outsourcing as variables. Each rule that
could be out of reach has a priced shortfall, so that IPOPT always has somewhere to go.
"""

from typing import Any

import casadi
import numpy as np
from scipy import sparse

from orgplan_services.qualification.curves import Curves
from orgplan_services.qualification.ipopt import Program, sparse_matrix
from orgplan_services.qualification.problem import Problem
from orgplan_services.qualification.scales import scales_of
from orgplan_services.runtime.arrays import Floats, Ints

# A cost on all time, in units of typical money, so that free people get no aimless work.
_TIE_BREAK = 1e-6


class Model:
    """Rows are capacities, then demands, then targets. Variables are work, outsourcing, then shortfalls."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.scales = scales = scales_of(problem)
        self._demands = np.flatnonzero(problem.demand > 0)
        self._first_demand = problem.capacity.size
        self.first_target = self._first_demand + len(self._demands)
        demand, targets = problem.demand.ravel()[self._demands], problem.open_targets
        self.floors = np.concatenate(
            [
                -(problem.capacity / scales.time).ravel(),
                np.ones_like(demand),
                problem.target[targets] / scales.rate[targets],
            ]
        )
        # A person's row is left out of reach where no work can be booked: IPOPT needs room inside each row.
        self.floors[: self._first_demand][problem.capacity.ravel() == 0] = -1
        self._buyable = np.minimum(problem.external_capacity.ravel()[self._demands] / demand, 2)
        self._elastic_rows = np.concatenate(
            [
                np.flatnonzero(problem.by_person(problem.pinned_work) > 0),
                self._first_demand + np.flatnonzero(self._buyable < 1),
                self.first_target + np.arange(len(targets)),
            ]
        )
        self.program = self._program()

    def bounds(self, ceiling: Floats) -> tuple[Floats, Floats]:
        """The variables' ranges, if work stays under `ceiling`."""
        least = self.problem.pinned_work
        # The capacity rows already hold work down, and a bound in the same place would be degenerate.
        most = np.where(ceiling > least, np.inf, least)
        buyable = np.where(self._buyable < 1, self._buyable, np.inf)
        upper = np.concatenate(
            [(most / self.scales.work).ravel(), buyable, np.full(len(self._elastic_rows), np.inf)]
        )
        lower = np.zeros_like(upper)
        lower[: least.size] = (least / self.scales.work).ravel()
        return lower, upper

    def values_of(self, work: Floats) -> Floats:
        problem, scales, targets = self.problem, self.scales, self.problem.open_targets
        done = problem.by_skill(work).ravel()[self._demands] / problem.demand.ravel()[self._demands]
        bought = (1 - done).clip(0, self._buyable)
        booked = problem.by_person(problem.time_for(work)) / scales.time
        rows = np.concatenate(
            [-booked.ravel(), done + bought, problem.final_rate(work)[targets] / scales.rate[targets]]
        )
        short = np.maximum(self.floors - rows, 0)[self._elastic_rows]
        return np.concatenate([(work / scales.work).ravel(), bought, short])

    def work_of(self, values: Floats) -> Floats:
        shares = values[: self.scales.work.size].reshape(self.scales.work.shape)
        return np.where(shares > 2e-7, shares, 0) * self.scales.work

    def _program(self) -> Program:
        problem, scales = self.problem, self.scales
        cells, bought, short = scales.work.size, len(self._demands), len(self._elastic_rows)
        variables, penalty = casadi.MX.sym("variables", cells + bought + short), casadi.MX.sym("penalty")
        weight, multipliers = casadi.MX.sym("weight"), casadi.MX.sym("multipliers", len(self.floors))
        learning = _Learning(problem, variables[:cells] * _constant(scales.work))

        capacity_row = (problem.person_of[:, None] * problem.periods + np.arange(problem.periods)).ravel()
        per_time = -1 / scales.time.ravel()[capacity_row]
        to_capacity = self._into_rows(capacity_row, np.arange(cells), per_time, cells)
        trained = np.flatnonzero(np.isin(problem.skill_of, problem.open_targets))
        target_row = self.first_target + np.searchsorted(problem.open_targets, problem.skill_of[trained])
        per_rate = 1 / scales.rate[problem.skill_of[trained]]
        to_target = self._into_rows(target_row, trained, per_rate, len(problem.skill_of))
        linear = self._linear_rows()

        wage = _constant(problem.cost[problem.person_of] / scales.money) + _constant(
            _TIE_BREAK
            / (scales.work * problem.least_unit_time).max(axis=1, keepdims=True).repeat(problem.periods, 1)
        )
        prices = _constant((problem.external_cost * problem.demand).ravel()[self._demands] / scales.money)
        other_costs = casadi.vertcat(prices + _TIE_BREAK, casadi.repmat(penalty, short, 1))
        time_weight = weight * wage + to_capacity.T @ multipliers
        return Program(
            variables=variables,
            parameter=penalty,
            objective_weight=weight,
            multipliers=multipliers,
            objective=casadi.dot(wage, learning.time) + casadi.dot(other_costs, variables[cells:]),
            rows=casadi.densify(
                to_capacity @ learning.time + to_target @ learning.efficiency + linear @ variables
            ),
            gradient=casadi.vertcat(learning.gradient(wage) * _constant(scales.work), other_costs),
            jacobian=self._time_jacobian(learning, capacity_row, per_time, variables.numel())
            + self._rate_jacobian(learning, trained, target_row, per_rate, variables.numel())
            + linear,
            hessian=self._hessian(
                learning.curvature(time_weight, to_target.T @ multipliers), variables.numel()
            ),
        )

    def _into_rows(self, rows: Ints, columns: Ints, factors: Floats, width: int) -> Any:
        matrix = sparse.csc_matrix((factors, (rows, columns)), shape=(len(self.floors), width))
        pattern = casadi.Sparsity(*matrix.shape, matrix.indptr.tolist(), matrix.indices.tolist())
        return casadi.DM(pattern, _constant(matrix.data))

    def _linear_rows(self) -> Any:
        problem, size = self.problem, self.scales.work.ravel()
        package = (problem.skill_of[:, None] * problem.periods + np.arange(problem.periods)).ravel()
        demand = problem.demand.ravel()[package]
        useful = np.flatnonzero(demand > 0)
        others = np.concatenate([np.arange(self._first_demand, self.first_target), self._elastic_rows])
        return self._into_rows(
            np.concatenate([self._first_demand + np.searchsorted(self._demands, package[useful]), others]),
            np.concatenate([useful, size.size + np.arange(len(others))]),
            np.concatenate([size[useful] / demand[useful], np.ones(len(others))]),
            size.size + len(others),
        )

    def _linked_cells(self) -> tuple[Ints, Ints]:
        """Pairs of an earlier and a later (or the same) cell whose work and time bear on each other."""
        periods, learns = self.problem.periods, self.problem.learns
        earlier, later = np.triu_indices(periods, 1)
        first, every = np.flatnonzero(learns)[:, None] * periods, np.arange(len(learns) * periods)
        return np.append(every, first + earlier), np.append(every, first + later)

    def _time_jacobian(self, learning: "_Learning", row: Ints, per_time: Floats, width: int) -> Any:
        size = self.scales.work.ravel()
        earlier, later = self._linked_cells()
        values = casadi.vertcat(learning.last_unit_time, learning.saving)
        picks, factors = later + size.size * (earlier < later), per_time[later] * size[earlier]
        return sparse_matrix((len(self.floors), width), row[later], earlier, values, picks, factors)

    def _rate_jacobian(
        self, learning: "_Learning", trained: Ints, row: Ints, per_rate: Floats, width: int
    ) -> Any:
        periods, shape = self.problem.periods, (len(self.floors), width)
        if not len(trained):
            return casadi.MX(*shape)
        cells = (trained[:, None] * periods + np.arange(periods)).ravel()
        factors = per_rate.repeat(periods) * self.scales.work.ravel()[cells]
        return sparse_matrix(
            shape, row.repeat(periods), cells, learning.efficiency_gain, cells // periods, factors
        )

    def _hessian(self, curvature: Any, width: int) -> Any:
        size = self.scales.work.ravel()
        earlier, later = self._linked_cells()
        return sparse_matrix((width, width), earlier, later, curvature, later, size[earlier] * size[later])


class _Learning:
    """Time, final efficiency and their derivatives as expressions of the work, one entry a cell."""

    def __init__(self, problem: Problem, work: Any) -> None:
        self._periods = periods = problem.periods
        self._earlier = casadi.DM(casadi.Sparsity.lower(periods), 1) - casadi.DM.eye(periods)
        curves, final_curves = _symbolic(problem.curves, periods), _symbolic(problem.curves, 1)
        before = _constant(problem.idle_experience) + self._within_competences(self._earlier, work)
        after = before + work
        self.time = curves.time_for(before, work)
        # The derivatives of a period's time by its own work, and by that of any earlier period.
        self.last_unit_time = curves.unit_time(after)
        self.saving = self.last_unit_time - curves.unit_time(before)
        self._last_slope = curves.slope(after)
        self._saving_slope = self._last_slope - curves.slope(before)

        final = after[periods - 1 :: periods]
        self.efficiency = 1 / final_curves.unit_time(final)
        pace = -final_curves.slope(final) * self.efficiency
        self.efficiency_gain = pace * self.efficiency
        self._efficiency_bend = (2 * pace**2 - final_curves.bend(final) * self.efficiency) * self.efficiency

    def gradient(self, time_weight: Any) -> Any:
        later = self._within_competences(self._earlier.T, time_weight * self.saving)
        return time_weight * self.last_unit_time + later

    def curvature(self, time_weight: Any, efficiency_weight: Any) -> Any:
        """The second derivative by two cells of a competence depends only on the later of them."""
        later = self._within_competences(self._earlier.T, time_weight * self._saving_slope)
        final = casadi.repmat((efficiency_weight * self._efficiency_bend).T, self._periods, 1)
        return time_weight * self._last_slope + later + casadi.vec(final)

    def _within_competences(self, matrix: Any, cells: Any) -> Any:
        return casadi.vec(matrix @ casadi.reshape(cells, self._periods, -1))


def _constant(values: Floats) -> Any:
    return casadi.DM(values.ravel().tolist())


def _symbolic(curves: Curves, repeats: int) -> Curves:
    columns = (curves.potential, curves.steady, curves.rate, curves.power)
    potential, steady, rate, power = (None if c is None else _constant(c.repeat(repeats)) for c in columns)
    return Curves(potential, steady, rate, power, math=casadi)
