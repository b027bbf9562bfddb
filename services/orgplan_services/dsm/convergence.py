"""Finds rework that never ends: a set of tasks whose links have a spectral radius of 1 or more."""

import numpy as np

from orgplan_services.dsm.graphs import component_labels
from orgplan_services.dsm.matrix import Matrix
from orgplan_services.dsm.paths import trace_paths
from orgplan_services.runtime.arrays import Floats, Ints

# A loop that is left less often than this cannot be told from an endless one in floating point.
_LEAST_ESCAPE = 1e-10
_MOST_RUNS = 1e30
_POWER_STEPS = 50
_LARGEST_TO_TRIM = 60


def endless_loop(links: Floats) -> Ints | None:
    """A small set of tasks that repeat each other for ever, in the order of their strongest links."""
    if links.sum(axis=1).max(initial=0) < 1 - _LEAST_ESCAPE:
        return None
    loop = _first_endless(links, np.arange(len(links)))
    if loop is None:
        return None
    smaller = _first_endless(links, loop[np.argsort(-_centrality(links[np.ix_(loop, loop)]), kind="stable")])
    loop = loop if smaller is None else smaller
    for task in loop[::-1] if len(loop) <= _LARGEST_TO_TRIM else ():
        smaller = _first_endless(links, loop[loop != task])
        loop = loop if smaller is None else smaller
    return _along_strongest_links(links, np.sort(loop))


def endless_pair(links: Floats) -> Ints | None:
    """One task or two that repeat for ever by themselves, which is all that the Simple DSM model can have."""
    escape = 1 - links.diagonal()
    if (alone := np.flatnonzero(escape < _LEAST_ESCAPE)).size:
        return alone[:1]
    endless = np.triu(links * links.T > (1 - _LEAST_ESCAPE) * np.outer(escape, escape), 1)
    return np.argwhere(endless)[0] if endless.any() else None


def _first_endless(links: Floats, order: Ints) -> Ints | None:
    """The radius is below 1 exactly when every pivot of I − links is positive."""
    matrix = Matrix(np.ones(len(links)), links, cascades=True).take(order)
    with np.errstate(all="ignore"):
        paths = trace_paths(matrix)
    ends = (paths.escape >= _LEAST_ESCAPE) & (paths.work < _MOST_RUNS)
    if ends.all():
        return None
    last = int(np.argmin(ends))
    labels = component_labels(matrix.first(last + 1).links > 0)
    return order[np.flatnonzero(labels == labels[last])]


def _centrality(links: Floats) -> Floats:
    """Roughly the product of the left and right Perron vectors: each task's share of the endless runs."""
    left = right = np.ones(len(links))
    for _ in range(_POWER_STEPS):
        left, right = left + left @ links, right + links @ right
        left, right = left / left.max(), right / right.max()
    return left * right


def _along_strongest_links(links: Floats, tasks: Ints) -> Ints:
    walk, rest = [tasks[0]], tasks[1:]
    while rest.size:
        walk.append(rest[np.argmax(links[walk[-1], rest])])
        rest = rest[rest != walk[-1]]
    return np.array(walk)
