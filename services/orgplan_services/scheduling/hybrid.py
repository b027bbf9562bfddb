"""The default method: a bound from prices, annealing with exact staffing, and the MIP where it pays."""

from functools import partial

import numpy as np

from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.parallel import side_by_side
from orgplan_services.scheduling.annealing import MOVES_PER_ITERATION, Annealer
from orgplan_services.scheduling.detail import model_size
from orgplan_services.scheduling.mip import reopen_projects, solve_whole
from orgplan_services.scheduling.price_bound import PriceBound, bound_by_prices
from orgplan_services.scheduling.staffing import Staffer

_FEW_CHOICES = 20  # log₂ of the number of schedules below which the MIP needs no help.
_PROVABLE_CHOICES = 100  # The same, below which it stands a chance of closing the gap.
_COLUMNS_A_SECOND = 4_000  # A model larger than this for each second of the limit is not worth building.
_FIRST_SWEEPS, _MOST_SWEEPS = 300, 30_000  # Moves for each activity in one run of annealing.
_ROUNDS_UNDER_ITERATION_LIMIT = 2


def solve_hybrid(staffer: Staffer, starts: Ints) -> None:
    problem, budget = staffer.problem, staffer.search.budget
    if not len(problem.movable):
        staffer.search.prove_bound(PriceBound(problem, staffer.market_prices(starts)).bound)
        if not staffer.search.settled:
            staffer.prove_bound(staffer.staff(starts, budget).bound)
    if _choices(staffer) <= _FEW_CHOICES and _affordable(staffer, 0.5):
        solve_whole(staffer, budget.share(0.5))
    if budget.expired:
        return
    prices = bound_by_prices(staffer, starts, budget.share(0.12))
    seeds = np.random.default_rng(budget.seed).spawn(1 if budget.iteration_limit else budget.threads)
    first = _Worker(staffer, prices.bound, seeds[0])
    first.anneal(min([starts, *prices.schedules], key=staffer.market_cost), budget.share(0.08), _FIRST_SWEEPS)
    if staffer.constrained and problem.projects.min_internal_ratio.any():
        first.premiums = bound_by_prices(staffer, starts, budget.share(0.12), prices).premiums
    others = [first.twin(seed) for seed in seeds[1:]]
    side_by_side([partial(first.lead, alone=not others), *(other.improve for other in others)])


def _choices(staffer: Staffer) -> float:
    chains = staffer.problem.chains
    return float(
        np.log2(np.minimum(chains.max_lag - chains.min_lag, chains.latest - chains.earliest) + 1).sum()
    )


def _affordable(staffer: Staffer, share: float, *, starts_free: bool = True) -> bool:
    size = model_size(staffer.problem, staffer.detail, starts_free=starts_free)
    return size <= _COLUMNS_A_SECOND * max(1.0, share * staffer.search.budget.seconds)


class _Worker:
    """Improves the best plan of all workers, by turns of annealing and of reopening a few projects."""

    def __init__(self, staffer: Staffer, market_bound: float, random: np.random.Generator) -> None:
        self._staffer, self._market_bound, self._random = staffer, market_bound, random
        self._problem, self._budget = staffer.problem, staffer.search.budget
        self.premiums: Floats = np.zeros(len(self._problem.projects.ids))
        self._moves_a_second = 20_000.0
        self._projects_to_reopen = 3

    def twin(self, random: np.random.Generator) -> "_Worker":
        twin = _Worker(self._staffer, self._market_bound, random)
        twin.premiums, twin._moves_a_second = self.premiums, self._moves_a_second
        return twin

    def lead(self, *, alone: bool) -> None:
        """Gives the whole MIP its share first."""
        staffer, budget = self._staffer, self._budget
        if _choices(staffer) <= _PROVABLE_CHOICES or staffer.search.best is None:
            share = 0.6 if alone else 0.9
        else:
            share = 0.2 if staffer.constrained else 0.0
        if share and _affordable(staffer, share):
            if alone:
                self.anneal(staffer.best_starts, budget.share(0.1), 10 * _FIRST_SWEEPS)
            solve_whole(staffer, budget.share(share))
        self.improve()

    def improve(self) -> None:
        staffer, budget, rounds = self._staffer, self._budget, 0
        while not budget.expired and (
            budget.iteration_limit is None or rounds < _ROUNDS_UNDER_ITERATION_LIMIT
        ):
            rounds += 1
            # Where rules other than capacity bind, annealing sees them only through the premiums.
            annealing, reopening = (0.1, 0.15) if staffer.constrained else (0.9, 0.03)
            if not _affordable(staffer, reopening, starts_free=False) and len(self._problem.movable):
                annealing, reopening = (0.25, 0.0) if staffer.constrained else (1.0, 0.0)
            self.anneal(staffer.best_starts, self._portion(annealing), _MOST_SWEEPS)
            if reopening:
                self._reopen(self._portion(reopening))

    def anneal(self, starts: Ints, budget: Budget, sweeps: int) -> None:
        staffer, movable = self._staffer, len(self._problem.movable)
        if not movable or budget.expired:
            return
        if budget.iteration_limit is None:
            affordable = budget.seconds * self._moves_a_second
        else:
            affordable = budget.iteration_limit * MOVES_PER_ITERATION
        hot = self._temperature(starts, min(sweeps, affordable / movable))
        annealer = Annealer(self._problem, starts, self.premiums, self._random)
        moves = annealer.cool(hot, budget, sweeps * movable)
        self._moves_a_second = moves / max(budget.elapsed, 1e-3)
        found, best = annealer.last_starts if staffer.constrained else annealer.best_starts, staffer.best
        if best is None or best.breach or staffer.market_cost(found) < best.cost or staffer.constrained:
            self._learn(staffer.staff(found, self._budget).premiums)

    def _temperature(self, starts: Ints, sweeps: float) -> float:
        """A walk freezes near each activity's share of the gap. A short one has no time to start far above that."""
        problem = self._problem
        gap = (self._staffer.market_cost(starts) - self._market_bound) / len(problem.movable)
        gap = max(gap, 1e-3 * problem.typical_work * problem.typical_price)
        return gap * min(max(sweeps / 500, 0.1), 4.0) * self._random.uniform(0.8, 1.4)

    def _learn(self, premiums: Floats) -> None:
        """Moves toward one schedule's shadow prices, which are the whole penalty if it breaks a rule."""
        capped = np.minimum(premiums, 4 * self.premiums + self._problem.typical_price)
        self.premiums = 0.7 * self.premiums + 0.3 * capped

    def _reopen(self, budget: Budget) -> None:
        steps = 0
        while budget.progress(steps * 200) < 1 and (
            steps == 0 or budget.iteration_limit or budget.progress(0) < 0.8
        ):
            finished = reopen_projects(self._staffer, budget, self._projects_to_reopen, self._random)
            steps += 1
            quick = finished and (
                budget.iteration_limit is not None or budget.elapsed < steps * budget.seconds / 4
            )
            wanted = self._projects_to_reopen + (1 if quick else -1)
            self._projects_to_reopen = min(max(wanted, 2), len(self._problem.projects.ids))

    def _portion(self, share: float) -> Budget:
        """A share of the whole limit, ending early enough to staff what it finds."""
        budget = self._budget
        if budget.iteration_limit is not None:
            return budget.share(share / _ROUNDS_UNDER_ITERATION_LIMIT)
        left = budget.remaining - 1.3 * self._staffer.seconds_to_staff
        return budget.share(1.0, at_most=min(share * budget.seconds, left if left > 0 else np.inf))
