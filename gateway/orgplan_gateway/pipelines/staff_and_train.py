"""staff-and-train: schedule, plan the learning, and schedule again while that lowers the cost."""

import math

from orgplan.options import relative_gap_of
from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1.qualification_pb2 import QualificationServiceSolveRequest
from orgplan.v1.scheduling_pb2 import SchedulingPlan, SchedulingProblem, SchedulingServiceSolveRequest
from orgplan.validation import Checker
from orgplan_gateway.pipelines.learning import (
    check_learning,
    trained_cost,
    training_problem,
    with_learned_efficiencies,
)
from orgplan_gateway.pipelines.steps import LEAST_STEP_SECONDS, PipelineStoppedError, Steps

METHODS = ("default",)
DEFAULT_ROUNDS = 4
MAX_ROUNDS = 20


async def run(problem: pb.StaffAndTrainProblem, steps: Steps, plan: pb.StaffAndTrainPlan) -> float:
    rounds = problem.max_rounds if problem.HasField("max_rounds") else DEFAULT_ROUNDS
    today = problem.projects
    with Checker("problem") as check:
        check.number("max_rounds", rounds, minimum=1, maximum=MAX_ROUNDS)
        people, skills = [person.id for person in today.people], [skill.id for skill in today.skills]
        check_learning(check, problem.learning, problem.targets, people, skills)
    if _has_rules_that_training_ignores(today):
        steps.warn(
            "Training pools work by skill, so it ignores budgets, internal ratios and outsourcing units."
        )

    best = math.inf
    for number in range(1, rounds + 1):
        if number > 1 and not steps.can_afford(f"schedule/{number}", 2 * LEAST_STEP_SECONDS):
            break
        try:
            cost = await _round(problem, number, min(3, rounds - number + 1), steps, plan)
        except PipelineStoppedError as stopped:
            if number == 1:
                raise
            steps.warn(f"{stopped} The plan is an earlier round's.")
            break
        gain, best = best - cost, min(best, cost)
        if gain <= relative_gap_of(steps.options) * best:
            break
    return best


async def _round(
    problem: pb.StaffAndTrainProblem,
    number: int,
    rounds_to_fund: int,
    steps: Steps,
    plan: pb.StaffAndTrainPlan,
) -> float:
    """Returns the round's cost with learning counted, and makes it the plan if it is the cheapest."""
    today = problem.projects
    scheduling = SchedulingServiceSolveRequest(problem=today if number == 1 else _next_problem(today, plan))
    mirrors = {"problem": "problem.projects"} if number == 1 else None
    schedule = await steps.run(f"schedule/{number}", scheduling, share=0.6 / rounds_to_fund, mirrors=mirrors)
    if number == 1:
        plan.schedule.CopyFrom(schedule.plan)
    # Always from today's efficiencies, or the same learning would be counted again in each round.
    learning = training_problem(today, schedule.plan, problem.learning, problem.targets)
    request = QualificationServiceSolveRequest(problem=learning)
    training = await steps.run(f"train/{number}", request, share=0.4 / (rounds_to_fund - 0.6))
    cost = trained_cost(today, training.plan) + schedule.plan.costs.changes
    cheapest = all(cost < earlier.trained_cost for earlier in plan.rounds)
    if cheapest:
        plan.schedule.CopyFrom(schedule.plan)
        plan.training.CopyFrom(training.plan)
        for earlier in plan.rounds:
            earlier.chosen = False
    plan.rounds.add(
        round=number, schedule_cost=schedule.summary.objective, trained_cost=cost, chosen=cheapest
    )
    return float(cost)


def _next_problem(today: SchedulingProblem, plan: pb.StaffAndTrainPlan) -> SchedulingProblem:
    learned = with_learned_efficiencies(today, plan.training)
    if not (today.move_cost or today.shift_cost):  # Otherwise changes are priced against the user's own plan.
        learned.starting_plan.CopyFrom(SchedulingPlan(starts=plan.schedule.starts))
    return learned


def _has_rules_that_training_ignores(problem: SchedulingProblem) -> bool:
    by_project = any(project.min_internal_ratio or project.HasField("budget") for project in problem.projects)
    return by_project or any(skill.external_unit for skill in problem.skills)
