"""Hard precedences and pinned positions, and orders that obey them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orgplan_services.runtime.arrays import Bools, Ints

FREE = -1


@dataclass(frozen=True)
class Constraints:
    """`precedes[a, b]` says that a must come before b. `pins` holds each task's position from 0, or FREE."""

    precedes: Bools
    pins: Ints

    @classmethod
    def unpinned(cls, precedes: Bools) -> "Constraints":
        return cls(precedes, np.full(len(precedes), FREE))

    @property
    def has_pins(self) -> bool:
        return bool((self.pins != FREE).any())

    def nearest_order(self, wanted: Ints) -> Ints:
        """Fills each position with the first task of `wanted` that still leaves room for all the others.

        With unit times this is exact: it fails only if `overcrowded` finds a conflict.
        """
        if not self.has_pins and not self.precedes.any():
            return wanted
        size = len(wanted)
        earliest, latest = self._windows if self.has_pins else (np.zeros(size), np.full(size, size - 1))
        due = np.bincount(latest, minlength=size)
        blockers = self.precedes.sum(axis=0)
        order = np.empty(size, dtype=np.int64)
        for position in range(size):
            full_until = position + np.argmax(np.cumsum(due[position:]) > np.arange(size - position))
            fits = (blockers == 0) & (earliest <= position) & (latest <= full_until)
            order[position] = task = wanted[np.argmax(fits[wanted])]
            blockers -= self.precedes[task]
            blockers[task] = size
            due[latest[task]] -= 1
        return order

    def overcrowded(self) -> tuple[Ints, int, int] | None:
        """Tasks that must all fit between two positions and cannot (Hall's test), and those positions."""
        if not self.has_pins:
            return None
        size = len(self.pins)
        earliest, latest = self._windows
        if (squeezed := np.flatnonzero(earliest > latest)).size:
            return squeezed, int(earliest[squeezed[0]]), int(latest[squeezed[0]])
        for first in np.unique(earliest)[::-1]:
            due = np.cumsum(np.bincount(latest[earliest >= first] - first))
            if (over := np.flatnonzero(due > np.arange(1, len(due) + 1))).size:
                last = min(size - 1, first + over[0])
                return np.flatnonzero((earliest >= first) & (latest <= last)), int(first), int(last)
        return None

    @cached_property
    def _windows(self) -> tuple[Ints, Ints]:
        """Each task's earliest and latest position, given the pins before and after it."""
        size, free = len(self.pins), self.pins == FREE
        earliest, latest = np.where(free, 0, self.pins), np.where(free, size - 1, self.pins)
        order = Constraints.unpinned(self.precedes).nearest_order(np.arange(size))
        for task in order:
            np.maximum(earliest, earliest[task] + 1, out=earliest, where=self.precedes[task])
        for task in order[::-1]:
            latest[task] = latest[self.precedes[task]].min(initial=latest[task] + 1) - 1
        return earliest, latest
