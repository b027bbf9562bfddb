"""Loops in a matrix, and short ways to name their tasks."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from orgplan_services.runtime.arrays import Bools, Ints
from orgplan_services.runtime.evaluation import quoted_names

_MOST_NAMED = 30


def component_labels(arcs: Bools) -> Ints:
    """Each task's strongly connected component, numbered in the order of their first tasks."""
    if not len(arcs):
        return np.zeros(0, dtype=np.int64)
    # From its parts, since SciPy's conversion of a dense matrix takes longer than solving a small problem.
    sources, targets = np.nonzero(arcs)
    row_starts = np.searchsorted(sources, np.arange(len(arcs) + 1))
    graph = csr_array(
        (np.ones(len(targets)), targets.astype(np.int32), row_starts.astype(np.int32)), arcs.shape
    )
    return renumbered(connected_components(graph, connection="strong")[1])


def renumbered(labels: Ints) -> Ints:
    """The labels 0 to n, numbered in the order in which they first appear."""
    _, first_tasks = np.unique(labels, return_index=True)
    return np.asarray(np.argsort(np.argsort(first_tasks))[labels], dtype=np.int64)


def members(labels: Ints) -> list[Ints]:
    """The tasks that carry each label."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels)))[:-1]


def name_tasks(ids: Sequence[str], tasks: Sequence[int] | Ints, separator: str = ", ") -> str:
    return quoted_names([ids[task] for task in tasks], _MOST_NAMED, separator)
