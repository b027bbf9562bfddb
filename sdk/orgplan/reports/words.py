"""Figures and lists as a reader would say them."""

import math
from collections.abc import Sequence

_NOISE = 1e-9


def number(value: float) -> str:
    """Whole from 1,000 up, and otherwise four significant digits."""
    size = abs(value)
    text = "0" if size < _NOISE else f"{value:,.0f}" if 999.95 <= size < 1e15 else f"{value:.4g}"
    return text.replace("-", "−", 1) if text.startswith("-") else text


def brief(value: float) -> str:
    """For a label within a picture: three significant digits."""
    return number(value if abs(value) >= 100 or not math.isfinite(value) else float(f"{value:.3g}"))


def signed(value: float) -> str:
    return ("+" if value >= _NOISE else "") + number(value)


def percent(share: float) -> str:
    """Never rounds to 0% or 100% a share that is neither."""
    if _NOISE < share < 0.0001:
        return "under 0.01%"
    if 0.995 <= share < 1 - _NOISE:
        return f"{math.floor(share * 1000) / 10:g}%"
    return f"{share:,.0%}" if abs(share) >= 0.1 else f"{round(share * 100, 2) + 0.0:.2g}%"


def seconds(value: float) -> str:
    return "under 0.01 s" if value < 0.01 else f"{brief(round(value, 2))} s"


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{brief(count)} {noun if brief(count) == '1' else plural or noun + 's'}"


def people(count: float) -> str:
    return counted(count, "person", "people")


def joined(parts: Sequence[str], most: int = 8) -> str:
    """`a, b and c`, or `a, b and 12 more`."""
    shown = [*parts[:most], f"{len(parts) - most:,} more"] if len(parts) > most + 1 else list(parts)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def enum_words(name: str, prefix: str) -> str:
    return name.removeprefix(prefix).replace("_", " ").lower()
