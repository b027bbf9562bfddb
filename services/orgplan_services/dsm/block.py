"""Parts of a problem that can be ordered by themselves."""

from dataclasses import dataclass

import numpy as np

from orgplan_services.dsm.constraints import FREE, Constraints
from orgplan_services.dsm.graphs import component_labels, members
from orgplan_services.dsm.matrix import Matrix
from orgplan_services.runtime.arrays import Ints


@dataclass(frozen=True)
class Block:
    """An order of a block counts its tasks from 0; `tasks` gives their numbers in the whole problem."""

    tasks: Ints
    matrix: Matrix
    constraints: Constraints

    def __len__(self) -> int:
        return len(self.tasks)

    def split(self) -> list["Block"]:
        """The strongly connected blocks, without pins, ordered so that no link or precedence points back.

        In that order each block costs what it would alone, and no order makes it cost less.
        """
        precedes = self.constraints.precedes
        arcs = (self.matrix.links > 0) | precedes
        labels = component_labels(arcs)
        groups = members(labels)
        between = np.zeros((len(groups),) * 2, dtype=np.bool_)
        sources, targets = np.nonzero(arcs)
        between[labels[sources], labels[targets]] = True
        np.fill_diagonal(between, False)
        in_order = (
            groups[index] for index in Constraints.unpinned(between).nearest_order(np.arange(len(groups)))
        )
        return [
            Block(
                self.tasks[group],
                self.matrix.take(group),
                Constraints.unpinned(precedes[np.ix_(group, group)]),
            )
            for group in in_order
        ]


@dataclass(frozen=True)
class Frame:
    """The tasks pinned to the very start and end, which cost the same however the middle is ordered."""

    head: Ints
    middle: Block
    tail: Ints
    fixed_cost: float

    @classmethod
    def around(cls, matrix: Matrix, constraints: Constraints) -> "Frame":
        """The constraints must be satisfiable."""
        size, pins = len(matrix), constraints.pins
        if not constraints.has_pins:
            nothing = np.zeros(0, dtype=np.int64)
            return cls(nothing, Block(np.arange(size), matrix, constraints), nothing, 0.0)
        order = constraints.nearest_order(np.arange(size))
        open_positions = np.flatnonzero(pins[order] == FREE)
        first, stop = (open_positions[0], open_positions[-1] + 1) if open_positions.size else (size, size)
        ordered, tasks = matrix.take(order), order[first:stop]
        stages = ordered.stage_times()
        inner_pins = np.where(pins[tasks] == FREE, FREE, pins[tasks] - first)
        inner = Constraints(constraints.precedes[np.ix_(tasks, tasks)], inner_pins)
        middle = Block(tasks, ordered.first(stop).after(first), inner)
        return cls(order[:first], middle, order[stop:], float(stages[:first].sum() + stages[stop:].sum()))
