"""The staffing subproblem: who does the work once the starts are fixed."""

import threading
from dataclasses import dataclass, replace

import numpy as np

from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.search import Search
from orgplan_services.scheduling.detail import MAX_MODEL_SIZE, Detail, model_size
from orgplan_services.scheduling.evaluate import over_budget, short_of_ratio, uncovered
from orgplan_services.scheduling.formulation import Formulation, Purchases
from orgplan_services.scheduling.ledger import Ledger
from orgplan_services.scheduling.market import Market
from orgplan_services.scheduling.plan import Plan
from orgplan_services.scheduling.problem import Problem
from orgplan_services.scheduling.sharing import COMMON_ACCOUNT, BulkStaffing, StaffWork, share_out
from orgplan_services.scheduling.whole_units import rounded_purchases


@dataclass(frozen=True)
class Staffed:
    ledger: Ledger
    cost: float
    breach: float  # The penalty for undone work and broken ratios and budgets; 0 for a feasible plan.
    premiums: Floats  # By project: what its ratio and budget add to the price of outsourcing.
    bound: float = -np.inf  # On the cost of any staffing of these starts.

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> "Staffed":
        ledger, projects = Ledger(problem, plan), problem.projects
        undone = (problem.packages.work - ledger.work_done)[uncovered(ledger)].sum()
        ratio = projects.min_internal_ratio
        outsourced = ((ratio * ledger.external_work - ledger.internal_work) / (1 + ratio))[
            short_of_ratio(ledger)
        ]
        overspent = (ledger.project_cost - projects.budget)[over_budget(ledger)].sum()
        breach = problem.penalty * (10 * undone + outsourced.sum()) + problem.overspending_penalty * overspent
        return cls(ledger, sum(ledger.costs.values()), float(breach), np.zeros(len(ratio)))

    @property
    def plan(self) -> Plan:
        return self.ledger.plan

    @property
    def rank(self) -> tuple[bool, float]:
        """Lower is better."""
        return self.breach > 0, self.cost + self.breach


class Staffer:
    """Staffs schedules for one search, from any thread, and keeps the best even while none is feasible.

    The market answers first. Only if sharing out its answer breaks a rule does an LP take over.
    """

    def __init__(self, problem: Problem, search: Search[Plan]) -> None:
        self.problem, self.search = problem, search
        self.detail = Detail.least(problem)
        self.best: Staffed | None = None
        self.constrained = False  # Whether rules that the market ignores have added to a schedule's cost.
        self.seconds_to_staff = 0.0
        self._in_units = bool(problem.skills.external_unit[problem.packages.skill].any())
        self._market = Market(problem)
        self._lock = threading.RLock()

    @property
    def best_starts(self) -> Ints:
        return self.problem.chains.earliest if self.best is None else self.best.plan.starts

    def prove_bound(self, bound: float) -> None:
        """Records a solver's bound, less what its tolerances may have put above the best plan."""
        problem, objective = self.problem, self.search.objective
        if (
            objective is not None
            and 0 < bound - objective < 1e-6 * problem.typical_work * problem.typical_price
        ):
            bound = objective
        self.search.prove_bound(bound)

    def record(self, staffed: Staffed) -> Staffed:
        with self._lock:
            if improves := self.best is None or staffed.rank < self.best.rank:
                self.best = staffed
        if improves and not staffed.breach:
            self.search.offer(staffed.plan)
        return staffed

    def market_cost(self, starts: Ints) -> float:
        """The cost without ratios, budgets, whole units and reassignment: no staffing costs less."""
        with self._lock:
            cost = self._market.clear(starts)
        return cost + float(self.problem.replanning.start_costs(np.arange(len(starts)), starts).sum())

    def market_prices(self, starts: Ints) -> Floats:
        with self._lock:
            self._market.clear(starts)
            return self._market.prices

    def staff_quickly(self, starts: Ints) -> Staffed:
        """By the market alone, so the plan may break ratios and budgets that an LP could meet."""
        staffed = Staffed.of(self.problem, self._by_market(starts))
        return replace(staffed, breach=np.inf) if self._in_units else self.record(staffed)

    def staff(self, starts: Ints, budget: Budget, purchases: Purchases | None = None) -> Staffed:
        """The best staffing found in time. Whole units are as given, or rounded from the best fractions."""
        began = budget.elapsed
        staffed = unruled = self.staff_quickly(starts)
        self.add_detail(staffed.ledger)
        breaks_rules = short_of_ratio(staffed.ledger).any() or over_budget(staffed.ledger).any()
        if (breaks_rules or self.problem.reassignment_price.any()) and not (self._in_units and purchases):
            staffed = self._by_program(starts, budget, None) or staffed
        if not self._in_units:
            self.record(staffed)
        elif whole := self._by_program(starts, budget, purchases or rounded_purchases(staffed.ledger)):
            staffed = self.record(replace(whole, premiums=staffed.premiums, bound=staffed.bound))
        else:
            staffed = replace(staffed, breach=np.inf)
        added = staffed.cost - self.market_cost(starts)
        self.constrained |= staffed is not unruled and (staffed.breach > 0 or added > 1e-4 * staffed.cost)
        self.seconds_to_staff = budget.elapsed - began
        return staffed

    def add_detail(self, ledger: Ledger) -> None:
        with self._lock:
            self.detail = self.detail.covering(ledger)

    def _by_market(self, starts: Ints) -> Plan:
        with self._lock:
            self._market.clear(starts)
            pooled, outsourced = self._market.staff_work(), self._market.outsourced().ravel()
        account, nobody = np.full(len(starts), COMMON_ACCOUNT), np.zeros(0, np.int64)
        drawn = np.maximum(self.problem.demand(starts).ravel() - outsourced, 0)
        direct = StaffWork(nobody, nobody, nobody, np.zeros(0))
        return share_out(
            self.problem,
            starts,
            BulkStaffing(account, np.arange(len(drawn)), outsourced, drawn, pooled, direct),
        )

    def _by_program(self, starts: Ints, budget: Budget, purchases: Purchases | None) -> Staffed | None:
        while True:
            detail = self.detail
            if budget.expired or model_size(self.problem, detail, starts_free=False) > MAX_MODEL_SIZE:
                return None
            formulation = Formulation(self.problem, detail, starts, starts, elastic=True)
            if purchases is not None:
                formulation.fix_purchases(purchases)
            outcome = formulation.model.solve(budget, relaxed=True)
            if outcome.values is None or outcome.duals is None:
                return None
            staffed = Staffed.of(self.problem, formulation.plan(outcome.values))
            self.add_detail(staffed.ledger)
            if not staffed.breach or self.detail.size == detail.size:
                premiums = _premiums(staffed.ledger, *formulation.shadow_prices(outcome.duals))
                return replace(staffed, premiums=premiums, bound=outcome.bound)


def _premiums(ledger: Ledger, ratio_price: Floats, budget_price: Floats) -> Floats:
    """Exact for a ratio. For a budget, by how much more the project pays outside than it does on average."""
    problem = ledger.problem
    outside = problem.by_project(problem.packages.work * problem.skills.external_cost[problem.packages.skill])
    markup = np.maximum(outside - ledger.project_cost, 0) / np.maximum(problem.project_work, problem.dust)
    return (1 + problem.projects.min_internal_ratio) * ratio_price + budget_price * markup
