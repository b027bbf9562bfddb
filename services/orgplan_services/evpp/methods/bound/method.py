"""Upper bounds on profit: by energy, LP and Lagrangian relaxations, and by branching."""

import math
from collections.abc import Iterator
from itertools import count

from orgplan_services.evpp.data.outcome import Outcome
from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.methods.bound import tuning
from orgplan_services.evpp.methods.bound.branch_and_bound import Tree
from orgplan_services.evpp.methods.bound.branching_rules import NodeSolution
from orgplan_services.evpp.methods.bound.dual_tree import branched_bounds, decisions
from orgplan_services.evpp.methods.bound.lagrangian import MirrorDescent
from orgplan_services.evpp.methods.bound.multilevel import Allowance, descend, finest_cells
from orgplan_services.evpp.methods.lp_relaxation.region import Region
from orgplan_services.evpp.methods.lp_relaxation.relaxation import Relaxation
from orgplan_services.evpp.methods.preprocessing.windows import Windows, find_windows
from orgplan_services.evpp.methods.preprocessing.work import Workload, work_bound
from orgplan_services.evpp.methods.timing.retiming import polish, retime
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.search import Search


def estimate(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Proves a bound at once by total work, and then by the linear and the Lagrangian relaxation."""
    if (workload := _bound_quickly(problem, search, budget.share(tuning.LINEAR_SHARE))) is not None:
        _price(workload, search, budget, may_branch=False)


def estimate_quickly(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Leaves the Lagrangian relaxation to `tighten`."""
    _bound_quickly(problem, search, budget)


def tighten(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """By the Lagrangian relaxation, with branching if there are few decisions. Returns once it converges."""
    if (windows := find_windows(problem)).selection.possible:
        _price(Workload(windows), search, budget, may_branch=True)


def _bound_quickly(problem: Problem, search: Search[Plan], budget: Budget) -> Workload | None:
    windows = find_windows(problem)
    if not windows.selection.possible:
        return None
    workload = Workload(windows)
    search.prove_bound(work_bound(workload))
    # Under an iteration limit the clock must not choose.
    seconds = 0.0 if budget.iteration_limit else min(budget.remaining, tuning.LINEAR_SECONDS)
    if len(problem.tasks) <= max(tuning.ALWAYS_LINEAR_TASKS, tuning.LINEAR_TASKS_A_SECOND * seconds):
        solution = Relaxation(workload, Region.whole(workload)).lp.optimum(budget)
        search.prove_bound(math.inf if solution is None else solution.objective)
    return workload


def _price(workload: Workload, search: Search[Plan], budget: Budget, *, may_branch: bool) -> None:
    allowance, finest, cells = Allowance(workload, budget), finest_cells(workload), tuning.COARSEST_CELLS
    if (
        not len(workload.windows.problem.efforts)
        or finest < cells
        or allowance.sweeps_left(cells) < tuning.FEWEST_FIRST_SWEEPS
    ):
        return
    descent = MirrorDescent(workload, cells)
    reserve = tuning.SWEEPS_OF_A_TREE * (may_branch and 0 < decisions(workload) <= tuning.MOST_DECISIONS)
    reserve *= allowance.sweeps_left(2 * cells) >= reserve / 2
    best = _prove_each(descend(descent, allowance, finest, reserve), search)
    if reserve:
        _prove_each(branched_bounds(descent, best, allowance), search)


def _prove_each(bounds: Iterator[float], search: Search[Plan]) -> float:
    """Of falling bounds, only now and then, since each proof goes into the history. Returns the last."""
    bound = math.inf
    for turn, bound in enumerate(bounds):
        if turn % tuning.SWEEPS_A_REPORT == 0:
            search.prove_bound(bound)
    search.prove_bound(bound)
    return bound


def branching_suits(problem: Problem) -> bool:
    return len(problem.tasks) <= tuning.MAX_BRANCHED_TASKS


def branch(problem: Problem, search: Search[Plan], budget: Budget) -> None:
    """Proves small problems optimal, and offers the plans that it meets. An iteration is a node."""
    tree, inspected = Tree(Workload(find_windows(problem))), count(1)

    def inspect(optimum: NodeSolution) -> None:
        if optimum.is_nearly_a_plan:
            turn = next(inspected)
            _offer(problem, optimum.plan, search, budget, insist=turn & (turn - 1) == 0)

    for nodes in count():
        if not tree.can_improve or budget.progress(nodes) >= 1:
            break
        tree.step(budget, inspect)
        if nodes % tuning.NODES_A_REPORT == 0 or (
            search.objective is not None and _closes(tree.bound, search.objective, budget)
        ):
            search.prove_bound(tree.bound)
    search.prove_bound(tree.bound)


def _closes(bound: float, profit: float, budget: Budget) -> bool:
    return bound - profit <= budget.relative_gap * abs(profit)


def _offer(problem: Problem, plan: Plan, search: Search[Plan], budget: Budget, *, insist: bool) -> None:
    """A relaxation's plan leans on the tolerances, so only its retimed form is offered."""
    if insist or search.objective is None or Outcome(problem, plan).profit > search.objective:
        retimed = retime(problem, plan, budget)
        if retimed is not None and search.offer(retimed):
            search.offer(polish(problem, retimed, budget))


def has_no_plan(windows: Windows, budget: Budget) -> bool:
    """True only with a proof. Beyond the size for branching, only the root's program is tried."""
    workload = Workload(windows)
    if not branching_suits(windows.problem):
        return Relaxation(workload, Region.whole(workload)).lp.solve(budget).infeasible
    tree = Tree(workload)
    for nodes in count():
        if not tree.can_improve or budget.progress(nodes) >= 1:
            break
        tree.step(budget)
    return tree.bound == -math.inf
