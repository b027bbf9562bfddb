"""Sequential linear programming with a trust region: the best times, teams and headcounts for an order."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.evaluate import evaluate
from orgplan_services.evpp.methods.timing import tuning
from orgplan_services.evpp.methods.timing.resource_flows import ResourceFlow, hold_cliques, hold_handovers
from orgplan_services.evpp.methods.timing.timing_program import TimingProgram
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.linear import Solution

Hold = Callable[[TimingProgram], None]


def retime(
    problem: Problem,
    plan: Plan,
    budget: Budget,
    hold: Hold = hold_cliques,
    *,
    trust_radius: float = 0.0,
    breakpoint_side: float = 0.0,
) -> Plan | None:
    """One linear program. The plan given may break rules on times and caps; the answer needs checking."""
    program = TimingProgram(problem, plan, trust_radius=trust_radius, breakpoint_side=breakpoint_side)
    hold(program)
    solution = _in_whole_people(program, budget) if problem.whole_people else program.lp.optimum(budget)
    return None if solution is None else program.plan(solution)


def _in_whole_people(program: TimingProgram, budget: Budget) -> Solution | None:
    """Depth-first branch and bound on the headcounts, starting from the reference's own."""
    lp, columns = program.lp, program.headcount
    least, most = lp.lower[columns], lp.upper[columns]
    known = np.clip(np.round(program.reference.headcount), least, most)
    # People who cost nothing need no branching: any fraction of them rounds up for free.
    paid = program.problem.skills.salary + program.problem.skills.hiring_cost > 0
    pending = [(least, most), (np.where(paid, known, least), np.where(paid, known, most))][not paid.any() :]
    best: Solution | None = None
    for _ in range(max(1, min(tuning.MAX_BRANCHES, tuning.BRANCHED_COLUMNS // max(1, len(lp.lower))))):
        if not pending:
            break
        lp.lower[columns], lp.upper[columns] = lower, upper = pending.pop()
        solution = lp.optimum(budget)
        if solution is None or (best is not None and solution.objective <= best.objective):
            continue
        headcount = solution.values[columns]
        fraction = np.abs(headcount - np.round(headcount)) * paid
        if fraction.max(initial=0.0) < 1e-7:
            best = solution
            continue
        branch = np.arange(len(columns)) == fraction.argmax()
        fewer = (lower, np.where(branch, np.floor(headcount), upper))
        more = (np.where(branch, np.ceil(headcount), lower), upper)
        pending += [fewer, more] if (headcount % 1)[branch] > 0.5 else [more, fewer]
    return best


def retiming_effort(problem: Problem) -> float:
    """A guess at the milliseconds that one linear program takes."""
    size = len(problem.efforts) + tuning.SIZE_OF_A_LINK * len(problem.links)
    return float(np.polyval(tuning.RETIMING_EFFORT, size))


@dataclass
class RetimingTime:
    """The milliseconds that one linear program takes: a guess, until `polish` has measured some."""

    effort: float

    def fits(self, budget: Budget) -> bool:
        """Whether one may well end in time."""
        left = 1000 * budget.remaining if budget.iteration_limit is None else budget.iteration_limit
        return self.effort < tuning.HOPE * left + tuning.GRACE

    def for_mending(self, budget: Budget) -> Budget:
        """A program for a plan that breaks rules may have no solution, which is slow to find out."""
        return budget.share(1.0, at_most=(tuning.MENDING_PATIENCE * self.effort + tuning.GRACE) / 1000)

    def record(self, seconds: float, budget: Budget) -> None:
        if budget.iteration_limit is None and not budget.expired:
            self.effort += tuning.TIME_LEARNING * (1000 * seconds - self.effort)


def profit_of(problem: Problem, plan: Plan | None) -> float:
    """Minus infinity for no plan, or one that breaks a rule."""
    evaluation = None if plan is None else evaluate(problem, plan)
    return evaluation.objective if evaluation and evaluation.feasible else -math.inf


def polish(
    problem: Problem,
    plan: Plan,
    budget: Budget,
    *,
    patience: int = 2,
    rounds: int = 50,
    timing: RetimingTime | None = None,
) -> Plan:
    """Retimes under changing views of the order until `patience` of them in a row gain nothing."""
    random = np.random.default_rng(budget.seed)

    def some_handovers(program: TimingProgram) -> None:
        longest_idle = random.random(len(program.outcome.bookings.effort)) < random.choice(
            tuning.LONGEST_IDLE_SHARES
        )
        hold_handovers(program, ResourceFlow.of(program.outcome, longest_idle))

    profit, failures = profit_of(problem, plan), 0
    trust_radius = 1.0 if _has_multipliers(problem) else 0.0
    for turn in range(rounds):
        if failures >= patience or budget.expired:
            break
        hold = hold_cliques if turn % 2 else some_handovers
        breakpoint_side = problem.time_tolerance * random.choice((-1, 1))
        step = 0.0 if turn < 2 else trust_radius
        began = time.monotonic()
        allowed = timing.for_mending(budget) if timing is not None and profit == -math.inf else budget
        candidate = retime(problem, plan, allowed, hold, trust_radius=step, breakpoint_side=breakpoint_side)
        if timing is not None:
            timing.record(time.monotonic() - began, allowed)
        value = profit_of(problem, candidate)
        if step and candidate is not None:
            corrected = retime(problem, candidate, budget, hold, breakpoint_side=breakpoint_side)
            if (exact := profit_of(problem, corrected)) > value:
                candidate, value = corrected, exact
        gained = value - profit > 1e-7 * abs(value)
        if candidate is not None and value > profit:
            plan, profit = candidate, value
        if step and not gained:
            trust_radius = (
                trust_radius * tuning.TRUST_SHRINKING if trust_radius > tuning.SMALLEST_TRUST_RADIUS else 0.0
            )
        failures = 0 if gained or (trust_radius and profit > -math.inf) else failures + 1
    return plan


def _has_multipliers(problem: Problem) -> bool:
    return bool(
        (problem.lowest_quality < problem.highest_quality).any() or problem.links.coordination_rate.any()
    )
