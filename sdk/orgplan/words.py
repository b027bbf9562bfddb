"""Figures and lists as a reader would say them."""

import math
from collections.abc import Sequence
from typing import Any

POINTS_OBJECTIVE = "score (points less costs)"  # In place of a profit that is no money.

_NOISE = 1e-9


def number(value: float) -> str:
    """Whole from 1,000 up, and otherwise four significant digits."""
    size = abs(value)
    text = "0" if size < _NOISE else f"{value:,.0f}" if 999.95 <= size < 1e15 else f"{value:.4g}"
    return text.replace("-", "−", 1) if text.startswith("-") else text


def brief(value: float) -> str:
    """For a label within a picture: whole from 100 up, and otherwise three significant digits."""
    return number(round(value, 0) if abs(value) >= 100 else float(f"{value:.3g}"))


def aligned(values: Sequence[float]) -> list[str]:
    """For a column: the same decimals throughout, unless that would show something as nothing."""
    largest = max(map(abs, values), default=0)
    if not 0.1 <= largest < 1e15:
        return list(map(number, values))
    is_whole = all(abs(value - round(value, 0)) < _NOISE for value in values)
    decimals = 0 if is_whole or largest >= 1000 else 1 if largest >= 100 else 2
    return [
        f"{value:,.{decimals}f}".replace("-", "−") if round(value, decimals) else brief(value)
        for value in values
    ]


def signed(value: float) -> str:
    return ("+" if value >= _NOISE else "") + number(value)


def percent(share: float) -> str:
    """Never rounds to 0% or 100% a share that is neither."""
    if _NOISE < share < 0.0001:
        return "under 0.01%"
    if 0.995 <= share < 1 - _NOISE:
        return f"{math.floor(share * 1000) / 10:g}%"
    return f"{share:,.0%}" if abs(share) >= 0.1 else f"{round(share * 100, 2) + 0.0:.2g}%"


def figure_or_estimate(row: Any, name: str) -> str:
    """An optional field that `NAME_is_estimate` may mark. Empty if it is absent."""
    if not row.HasField(name):
        return ""
    figure = number(getattr(row, name))
    return f"about {figure} (estimate)" if getattr(row, f"{name}_is_estimate") else figure


def gap_in_words(summary: Any, plan: Any = None) -> str:
    """A profit can be a small difference of large sums, and a share of it would then mislead."""
    distance = number(abs(summary.bound - summary.objective))
    if of_revenue := getattr(plan, "gap_of_revenue", 0):
        return f"{distance} ({percent(of_revenue)} of revenue)"
    return percent(summary.gap) if summary.HasField("gap") and summary.gap < 1 else distance


def seconds(value: float) -> str:
    return (
        "under 0.01 s" if value < 0.01 else f"{brief(round(value, 2 if value < 1 else 1))}\N{NO-BREAK SPACE}s"
    )


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{brief(count)} {noun if brief(count) == '1' else plural or noun + 's'}"


def people(count: float) -> str:
    return counted(count, "person", "people")


def team_part(skill: str, headcount: float) -> str:
    """A named resource, which is one person, goes by the name alone."""
    return skill if headcount == 1 else f"{brief(headcount)} {skill}"


def joined(parts: Sequence[str], most: int = 8) -> str:
    """`a, b and c`, or `a, b and 12 more`."""
    shown = [*parts[:most], f"{len(parts) - most:,} more"] if len(parts) > most + 1 else list(parts)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def enum_words(name: str, prefix: str) -> str:
    return name.removeprefix(prefix).replace("_", " ").lower()
