"""IPOPT through casadi: the caller's own derivatives, a budget, and no output."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import casadi
import numpy as np

from orgplan_services.runtime.arrays import Floats, Ints

# A variable with less room than this is fixed: its barrier term would overflow, and crash MUMPS.
_NARROWEST = 1e-12
_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # Or a stray ipopt.opt in the working directory would steer the solver.
    "tol": 1e-8,
    "compl_inf_tol": 1e-10,  # Leaves unused work small enough to be rounded to none.
    "acceptable_compl_inf_tol": 1e-8,
    "constr_viol_tol": 1e-9,
    "acceptable_constr_viol_tol": 1e-8,
    "acceptable_iter": 5,
    "bound_relax_factor": 0.0,
    "bound_mult_init_method": "mu-based",
    "max_iter": 300,
    "check_derivatives_for_naninf": "yes",  # MUMPS can crash on them.
    "nlp_scaling_method": "none",  # Or the price of a shortfall would shrink all other costs.
    "mumps_pivot_order": 5,  # METIS. Minimum degree is 15 times slower with 100 people.
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_mem_percent": 100,
    "min_refinement_steps": 0,
}


@dataclass(frozen=True)
class Program:
    """Minimise `objective` subject to `rows` ≥ a floor, as casadi expressions of the first four fields.

    `hessian` is the upper triangle for `objective_weight` × `objective` + `multipliers` · `rows`.
    """

    variables: Any
    parameter: Any
    objective_weight: Any
    multipliers: Any
    objective: Any
    rows: Any
    gradient: Any
    jacobian: Any
    hessian: Any


@dataclass(frozen=True, eq=False)
class Point:
    """Where IPOPT ended. `prices` are the objective's rise per unit of each row's floor."""

    values: Floats
    objective: float
    prices: Floats
    converged: bool


def sparse_matrix(
    shape: tuple[int, int], rows: Ints, columns: Ints, values: Any, picks: Ints, factors: Floats
) -> Any:
    """The matrix with `factors[i]` × `values[picks[i]]` at each distinct place `rows[i]`, `columns[i]`."""
    order = np.lexsort((rows, columns))
    starts = np.searchsorted(columns[order], np.arange(shape[1] + 1))
    pattern = casadi.Sparsity(*shape, starts.tolist(), rows[order].tolist())
    return casadi.MX(pattern, casadi.vec(values[picks[order].tolist()]) * casadi.DM(factors[order].tolist()))


class Ipopt:
    """Built once for a program and run from any number of starts, by one thread of a process at a time.

    The higher the first `barrier`, the further IPOPT roams from its start.
    """

    def __init__(self, program: Program, barrier: float) -> None:
        load()
        given = [program.variables, program.parameter]
        weights = [program.objective_weight, program.multipliers]
        self._stopper = _Stopper()
        self._solver = casadi.nlpsol(
            "solver",
            "ipopt",
            {"x": program.variables, "p": program.parameter, "f": program.objective, "g": program.rows},
            {
                "grad_f": casadi.Function("gradient", given, [program.objective, program.gradient]),
                "jac_g": casadi.Function("jacobian", given, [program.rows, program.jacobian]),
                "hess_lag": casadi.Function("hessian", given + weights, [program.hessian]),
                "iteration_callback": self._stopper,
                "no_nlp_grad": True,
                "calc_lam_p": False,
                "print_time": False,
                "show_eval_warnings": False,
                "ipopt": _OPTIONS | {"mu_init": barrier},
            },
        )

    def solve(
        self,
        start: Floats,
        *,
        lower: Floats,
        upper: Floats,
        floors: Floats,
        parameter: float,
        should_stop: Callable[[], bool],
    ) -> Point:
        self._stopper.should_stop = should_stop
        upper = np.where(upper - lower < _NARROWEST, lower, upper)
        found = self._solver(
            x0=start.tolist(), lbx=lower.tolist(), ubx=upper.tolist(), lbg=floors.tolist(), p=parameter
        )
        values = np.array(found["x"].nonzeros())
        return Point(
            values=np.where(np.isfinite(values), values, start),
            objective=float(found["f"]),
            prices=-np.array(found["lam_g"].nonzeros()),
            converged=bool(self._solver.stats()["success"]),
        )


class _Stopper(casadi.Callback):  # type: ignore[misc]
    """Asked after each of IPOPT's iterations. Its inputs are empty, so that nothing is copied for it."""

    def __init__(self) -> None:
        super().__init__()
        self.should_stop: Callable[[], bool] = lambda: False
        self.construct("stopper", {})

    def get_n_in(self) -> int:
        return int(casadi.nlpsol_n_out())

    def get_sparsity_in(self, index: int) -> Any:
        return casadi.Sparsity(0, 0)

    def eval(self, _: Any) -> list[int]:
        return [int(self.should_stop())]


@cache
def load() -> None:
    """Loads IPOPT, with casadi's own BLAS on one thread: more would only spin on matrices this small."""
    casadi.load_nlpsol("ipopt")
    for library in Path(casadi.__file__).parent.glob("libcasadi-tp-openblas.so.0"):
        ctypes.CDLL(str(library)).openblas_set_num_threads(1)
