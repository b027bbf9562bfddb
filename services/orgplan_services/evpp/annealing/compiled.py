"""What the annealers' kernels share: records, and the draws that size and choose moves."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orgplan_services.runtime.dice import Dice, uniform
from orgplan_services.runtime.kernels import inlined

# A structured array and one of its rows, whose fields kernels reach as attributes.
Records: TypeAlias = Any
Record: TypeAlias = Any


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
def pick(dice: Dice, cumulative_odds: NDArray[np.float64]) -> int:
    draw, choice = uniform(dice) * cumulative_odds[-1], 0
    for limit in cumulative_odds:
        choice += draw >= limit
    return choice


@inlined
def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))
