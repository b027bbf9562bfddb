"""Kernels that allocate nothing."""

from typing import Any, cast

from orgplan_services.runtime.kernels import F, kernel


def lean_kernel(function: F) -> F:
    """A kernel without reference counts on its arrays, which take half the time of the annealing loop."""
    compiled = kernel(function)
    cast(Any, compiled).targetoptions["_nrt"] = False
    return compiled
