"""From values to places in a picture."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

_MOST_STEPS = 7
_SUFFIXES = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))


@dataclass(frozen=True)
class Axis:
    """Places are percentages, so that a picture stretches with the page while its text keeps its size."""

    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]
    title: str = ""

    @classmethod
    def covering(
        cls,
        values: Iterable[float],
        title: str = "",
        *,
        steps: int = _MOST_STEPS,
        whole: bool = False,
        rounded: bool = False,
        label: Callable[[float], str] | None = None,
    ) -> "Axis":
        """`whole` keeps ticks on whole numbers, and `rounded` extends both ends to a tick."""
        low, high = _extent(values)
        step = max(_round_step((high - low) / steps), 1.0 if whole else 0.0)
        if rounded:
            low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
        multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        name = label or (lambda value: _tick_label(value, step, max(-low, high)))
        return cls(low, high, tuple((count * step, name(count * step)) for count in multiples), title)

    def place(self, value: float) -> float:
        """From 0 to 100 within the axis. What lies far outside is drawn nearer, and clipped all the same."""
        share = (value - self.low) / (self.high - self.low)
        return round(100 * max(-10.0, min(10.0, share)), 2)


def _extent(values: Iterable[float]) -> tuple[float, float]:
    usable = [value for value in values if abs(value) < 1e300] or [0.0]
    low, high = min(usable), max(usable)
    size = max(abs(low), abs(high))
    if size < 1e-300:
        return 0.0, 1.0
    return (low, high) if high - low > 1e-7 * size else (low - 0.05 * size, high + 0.05 * size)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least * (1 - 1e-9))


def _tick_label(value: float, step: float, largest: float) -> str:
    fitting = (each for each in _SUFFIXES if step >= each[0] / 10 and max(each[0], 1e4) <= largest < 1e13)
    unit, suffix = next(fitting, (1.0, ""))
    text = f"{abs(value) / unit:,.9g}{suffix}" if value else "0"
    return f"−{text}" if value < 0 else text
