"""Kernels that allocate nothing, and the random numbers that they draw."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from orgplan_services.runtime.kernels import kernel

F = TypeVar("F", bound=Callable[..., Any])

# A structured array and one of its rows, whose fields kernels reach as attributes.
Records: TypeAlias = Any
Record: TypeAlias = Any
Dice: TypeAlias = NDArray[np.uint64]


def entry(function: F) -> F:
    """A kernel for Python to call. Counting references to its arrays would take most of its time."""
    return _with_options(function, _nrt=False, no_cfunc_wrapper=True)


def routine(function: F) -> F:
    """A kernel for other kernels only: it has no Python entry point, which halves its compile time."""
    return _with_options(function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """A routine on the hottest path."""
    return _with_options(
        function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True
    )


def vectorised(function: F) -> F:
    """A routine whose sums may be added up in any order."""
    return _with_options(
        function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True, fastmath=True
    )


def _with_options(function: F, **options: bool) -> F:
    compiled = kernel(function)
    cast(Any, compiled).targetoptions.update(options)
    return compiled


def dice_from(random: np.random.Generator) -> Dice:
    return random.integers(1, 2**63, size=1, dtype=np.uint64)


@inlined
def uniform(dice: Dice) -> float:
    """From 0 up to 1, by the xorshift* generator."""
    state = dice[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    dice[0] = state
    return float(np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inlined
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@inlined
def nudge(dice: Dice) -> float:
    """From -1 to 1, and mostly small."""
    draw = 2 * uniform(dice) - 1
    return draw * abs(draw) * uniform(dice)


@inlined
def stride(dice: Dice) -> float:
    """From -1 to 1, and seldom tiny."""
    draw = 2 * uniform(dice) - 1
    return draw * abs(draw) * 0.97 + math.copysign(0.03, draw)


@inlined
def allowance(dice: Dice, temperature: float) -> float:
    """How much worse a move may be and still pass the Metropolis test."""
    return -temperature * math.log(1 - uniform(dice))


@inlined
def pick(dice: Dice, cumulative_odds: NDArray[np.float64]) -> int:
    draw, choice = uniform(dice) * cumulative_odds[-1], 0
    for limit in cumulative_odds:
        choice += draw >= limit
    return choice


@inlined
def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))
