"""People's time, new hires and suppliers as the sources of a generalised flow in each cell."""

import math
from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.data.problem import People, Problem
from orgplan_services.scheduling.indexing import boundaries
from orgplan_services.scheduling.staffing.flow_network import build_network, empty_flows
from orgplan_services.scheduling.staffing.generalized_flow import IDLE, Flows, open_sources

# Prices are compared as ratios, so nothing may be quite free. In wages.
_LEAST_PRICE = 1e-12
_WORK_TOLERANCE = 1e-11


class Sources(NamedTuple):
    """Time that staff can give to the pools."""

    cost: Floats
    capacity: Floats  # By cell and source.
    use_source: Ints
    use_pool: Ints
    use_gain: Floats


def personal_sources(problem: Problem, people: People) -> Sources:
    """Each person's regular time, and then each one's overtime."""
    (pool, person, efficiency), count = problem.members(people), len(people.ids)
    least = _LEAST_PRICE * problem.wage
    return Sources(
        np.concatenate([np.full(count, least), people.overtime_cost + 2 * least]),
        np.hstack([people.capacity, problem.organisation.overtime_share * people.capacity]),
        np.concatenate([person, count + person]),
        np.tile(pool, 2),
        np.tile(efficiency, 2),
    )


def merged_sources(problem: Problem, *, exact: bool) -> Sources:
    """The flow takes a step for each source that it fills, so people who are alike become one source.

    Unless `exact`, those who serve the same pools are averaged, and overtime serves only one's best pool.
    That is done only where work can be bought without limit, so it changes costs, not what is possible.
    """
    given = personal_sources(problem, problem.people)
    order = np.argsort(given.use_source, kind="stable")
    first, overtime_from = boundaries(given.use_source[order], len(given.cost)), len(problem.people.ids)
    exact = exact or math.isfinite(problem.budget) or overtime_from < tuning.FEWEST_PEOPLE_AVERAGED
    groups: dict[Hashable, list[tuple[int, float, Floats]]] = defaultdict(list)
    pools_of: dict[Hashable, Ints] = {}
    for source in np.flatnonzero((np.diff(first) > 0) & given.capacity.any(axis=0)).tolist():
        uses, is_overtime = order[first[source] : first[source + 1]], source >= overtime_from
        pools, gains = given.use_pool[uses], given.use_gain[uses]
        best, key = int(gains.argmax()), (is_overtime, pools.tobytes())
        scale = gains[best]
        if exact or not np.isfinite(problem.pool_price[pools]).all():
            cost = is_overtime * given.cost[source] / scale / problem.wage
            key = (is_overtime, pools.tobytes() + np.append(gains / scale, cost).round(12).tobytes())
        elif is_overtime:
            pools, gains = pools[best : best + 1], gains[best : best + 1]
            key = (True, pools.tobytes())
        else:
            key = (False, np.append(pools, best).tobytes())
        groups[key].append((source, scale, gains / scale))
        pools_of[key] = pools
    costs, capacities, use_gains = [], [], []
    for members in groups.values():
        sources, scales, ratios = map(np.array, zip(*members, strict=True))
        work = given.capacity[:, sources] * scales
        costs.append(np.average(given.cost[sources] / scales, weights=work.sum(axis=0)))
        use_gains.append(np.average(ratios, axis=0, weights=work.sum(axis=0)))
        capacities.append(work.sum(axis=1))
    return Sources(
        np.array(costs),
        np.array(capacities).reshape(len(groups), len(given.capacity)).T,
        np.repeat(np.arange(len(groups)), list(map(len, use_gains))),
        np.concatenate([np.zeros(0, np.int64), *pools_of.values()]),
        np.concatenate([np.zeros(0), *use_gains]),
    )


def with_free_work(problem: Problem, sources: Sources, work: Floats) -> Sources:
    """`work` is by cell and pool."""
    (pools,) = np.nonzero(work.any(axis=0))
    return Sources(
        np.append(sources.cost, np.full(len(pools), _LEAST_PRICE * problem.wage)),
        np.hstack([sources.capacity, work[:, pools]]),
        np.append(sources.use_source, len(sources.cost) + np.arange(len(pools))),
        np.append(sources.use_pool, pools),
        np.append(sources.use_gain, np.ones(len(pools))),
    )


class Supply:
    """After the staff's sources come, by pool, new hires' regular time and overtime, counted in work, and
    then suppliers or else work left undone at the `penalty`.
    """

    def __init__(self, problem: Problem, staff: Sources, penalty: float) -> None:
        count, pools, skills = len(staff.cost), len(problem.pools), problem.skills
        least, buyable = _LEAST_PRICE * problem.wage, np.isfinite(problem.pool_price)
        cost = (
            staff.cost,
            np.full(pools, least),
            (skills.hire_overtime_cost / skills.hire_efficiency)[problem.pool_skill] + 2 * least,
            np.where(buyable, problem.pool_price + 3 * least, penalty),
        )
        self.network, self.use_source = build_network(
            np.concatenate(cost),
            np.concatenate([staff.use_source, count + np.arange(3 * pools)]),
            np.concatenate([staff.use_pool, np.tile(np.arange(pools), 3)]),
            np.concatenate([staff.use_gain, np.ones(3 * pools)]),
            pools,
            _WORK_TOLERANCE,
        )
        self._idle_use = np.flatnonzero(self.network.use_node == IDLE)
        self.hire_uses: Ints = self._idle_use[count : count + 2 * pools].reshape(2, pools)
        self.outside_uses: Ints = self._idle_use[count + 2 * pools :] + 1
        self.undone_uses: Ints = self.outside_uses[~buyable]
        cells = len(staff.capacity)
        outside = np.zeros((cells, 2 * pools)), np.full((cells, pools), np.inf)
        self._capacity: Floats = np.ascontiguousarray(np.hstack([staff.capacity, *outside]))

    def idle_flows(self) -> Flows:
        flows = empty_flows(self.network, len(self._capacity))
        open_sources(self.network, flows, self._idle_use, self._capacity)
        return flows
