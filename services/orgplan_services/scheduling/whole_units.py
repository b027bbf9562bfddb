"""Rounds outsourcing to whole units."""

import numpy as np

from orgplan_services.scheduling.formulation import Purchases
from orgplan_services.scheduling.indexing import amounts_at, boundaries, merge
from orgplan_services.scheduling.ledger import Ledger


def rounded_purchases(ledger: Ledger) -> Purchases:
    """Rounds each project's purchases down, then adds units until staff have no more to do than before.

    Each unit goes to a project that can use all of it and has most room under its ratio, so little is wasted.
    """
    problem, packages = ledger.problem, ledger.problem.packages
    skills, pools = len(problem.skills.ids), problem.external_capacity.size
    pool = problem.package_periods(ledger.plan.starts) * skills + packages.skill
    keys, demand = merge(problem.package_project * pools + pool, packages.work)
    project, pool = np.divmod(keys, pools)
    wanted, unit = amounts_at(*ledger.purchases, keys), problem.skills.external_unit[pool % skills]
    bought = np.where(unit > 0, np.floor(wanted / np.where(unit > 0, unit, 1) + 1e-7) * unit, wanted)
    allowance = problem.project_work / (1 + problem.projects.min_internal_ratio)
    np.subtract.at(allowance, project, bought)

    order = np.argsort(pool, kind="stable")
    first = boundaries(pool[order], pools)
    for here in np.unique(pool[wanted - bought > 100 * problem.dust]):
        cells = order[first[here] : first[here + 1]]
        size, lacking = unit[cells[0]], (wanted - bought)[cells].sum()
        for_sale = problem.external_capacity.flat[here] * (1 + 1e-9) - bought[cells].sum()
        for _ in cells:
            if lacking <= 100 * problem.dust or for_sale < size:
                break
            useful = np.clip(demand[cells] - bought[cells], 0, size)
            room = allowance[project[cells]]
            best = np.lexsort((room, useful, (room >= size) & (useful > 0)))[-1]
            bought[cells[best]] += size
            allowance[project[cells[best]]] -= size
            lacking, for_sale = lacking - useful[best], for_sale - size
    return keys, bought
