"""Heatmaps with a column for each period."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from orgplan.reports.charts import MAX_HEAT_ROWS, HeatCell, Heatmap

T = TypeVar("T")

_MAX_COLUMNS = 26
_SORTED_ABOVE_ROWS = 60


@dataclass(frozen=True)
class Booking:
    """One person's time in one period."""

    regular: float
    available: float
    overtime: float = 0.0


def period_map(
    corner: str,
    rows: Mapping[str, Mapping[int, T]],
    cell_of: Callable[[list[T]], HeatCell],
    legend: Mapping[str, str],
) -> Heatmap:
    """Where there are too many periods to read, neighbours share a column."""
    periods = sorted({period for row in rows.values() for period in row})
    size = (len(periods) - 1) // _MAX_COLUMNS + 1 or 1
    columns = [periods[first : first + size] for first in range(0, len(periods), size)]
    cells = [
        (name, [cell_of([row[each] for each in column if each in row]) for column in columns])
        if index < MAX_HEAT_ROWS
        else (name, [])
        for index, (name, row) in enumerate(rows.items())
    ]
    return Heatmap(corner, [_heading(column) for column in columns], cells if periods else [], legend)


def load_map(bookings: Mapping[str, Mapping[int, Booking]]) -> Heatmap:
    """A long list starts with the busiest, since its end is folded away."""
    if len(bookings) > _SORTED_ABOVE_ROWS:
        bookings = dict(sorted(bookings.items(), key=lambda item: -_load(item[1].values())))
    legend = {"s1": "little work", "s5": "fully booked", "alert": "with overtime"}
    return period_map("person, by period", bookings, _load_cell, legend)


def _heading(periods: Sequence[int]) -> str:
    return str(periods[0]) if len(periods) == 1 else f"{periods[0]}–{periods[-1]}"


def _load(bookings: Iterable[Booking]) -> float:
    booked = available = 0.0
    for each in bookings:
        booked, available = booked + each.regular + each.overtime, available + each.available
    return booked / available if available > 0 else 0.0


def _load_cell(bookings: list[Booking]) -> HeatCell:
    has_overtime = any(each.overtime > 1e-6 for each in bookings)
    if not any(each.available > 0 for each in bookings):
        return HeatCell("+" if has_overtime else "–", alert=has_overtime)
    load = _load(bookings)
    text = f"{100 * load:.0f}" if load >= 0.005 else ""
    return HeatCell(text, load if text else 0, has_overtime)
