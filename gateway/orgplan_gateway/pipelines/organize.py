"""organize: fold rework, group, staff low and high, then simulate and add people until the chance is met."""

from collections.abc import Sequence
from dataclasses import dataclass

from orgplan.v1 import grouping_pb2 as grouping
from orgplan.v1 import pipelines_pb2 as pb
from orgplan.validation import Checker
from orgplan_gateway.pipelines.steps import PipelineStoppedError, Steps, side_by_side

METHODS = ("default", "hierarchy")
DEFAULT_CHANCE = 0.9
MAX_TRIALS = 100

_MIRRORS = {"problem": "problem.work", "settings": "problem.simulation"}
# Of the people that a late group's mean completion calls for, the share added in one go. The rest come one
# at a time, so as not to overshoot.
_STRIDE = 0.5


@dataclass(frozen=True)
class Trial:
    step_id: str
    teams: grouping.GroupingPlan
    cost: float
    simulation: grouping.GroupingServiceSimulateResponse

    @property
    def chance(self) -> float:
        return self.simulation.outcome.on_time_chance


async def run(problem: pb.OrganizeProblem, steps: Steps, plan: pb.OrganizePlan) -> float:
    wanted = problem.on_time_chance if problem.HasField("on_time_chance") else DEFAULT_CHANCE
    with Checker("problem") as check:
        check.number("on_time_chance", wanted, above=0, maximum=1)
    folding = grouping.GroupingServiceFoldReworkRequest(problem=problem.work)
    folded = (await steps.run("fold-rework", folding, mirrors=_MIRRORS)).problem
    by_index = steps.options.method == "hierarchy"
    grouper = grouping.GroupingServiceGroupRequest if by_index else grouping.GroupingServiceSolveRequest
    plan.teams.CopyFrom((await steps.run("group", grouper(problem=folded), share=0.4)).plan)
    staffing = grouping.GroupingServiceStaffRequest(problem=folded, plan=plan.teams)
    staff = await steps.run("staff", staffing, share=0.2)
    plan.teams.CopyFrom(staff.high)

    trials = await _try_staffings(problem, wanted, staff, steps, plan)
    chosen = min(trials, key=lambda trial: (-min(trial.chance, wanted), trial.cost))
    plan.outcome.CopyFrom(chosen.simulation.outcome)
    plan.staffing.extend(staffing_rows(problem.work, staff.low, staff.high, chosen.teams))
    scoring = grouping.GroupingServiceEvaluateRequest(problem=folded, plan=chosen.teams)
    plan.teams.CopyFrom((await steps.run("score", scoring)).plan)
    if chosen.chance < wanted:
        reached = f"The best of {len(trials)} staffings is on time in {chosen.chance:.1%} of the runs"
        raise PipelineStoppedError(
            chosen.step_id, f"{reached}, short of {wanted:.1%}; allow more time or a later deadline."
        )
    return chosen.cost


async def _try_staffings(
    problem: pb.OrganizeProblem,
    wanted: float,
    staff: grouping.GroupingServiceStaffResponse,
    steps: Steps,
    plan: pb.OrganizePlan,
) -> list[Trial]:
    """Grows the low staffing until it meets the chance, or costs as much as a high one that does."""

    async def simulate(name: str, teams: grouping.GroupingPlan) -> Trial:
        # The original problem, whose rework is drawn at random: the folded one would hide its spread.
        request = grouping.GroupingServiceSimulateRequest(
            problem=problem.work, plan=teams, settings=problem.simulation
        )
        simulation = await steps.run(f"simulate/{name}", request, share=0.3, mirrors=_MIRRORS)
        return Trial(f"simulate/{name}", teams, staff_cost(problem.work, teams), simulation)

    def record(trial: Trial) -> None:
        trials.append(trial)
        people = sum(sum(group.staff) for group in trial.teams.groups)
        plan.trials.add(step=trial.step_id, people=people, cost=trial.cost, on_time_chance=trial.chance)

    trials: list[Trial] = []
    latest, high = await side_by_side(simulate("low", staff.low), simulate("high", staff.high))
    record(latest)
    record(high)
    for number in range(1, MAX_TRIALS):
        if latest.chance >= wanted or not steps.can_afford(f"simulate/{number}"):
            break
        teams = with_more_people(problem.work, latest.teams, latest.simulation.groups, wanted)
        if high.chance >= wanted and staff_cost(problem.work, teams) >= high.cost:
            break
        record(latest := await simulate(str(number), teams))
    return trials


def staff_cost(work: grouping.GroupingProblem, teams: grouping.GroupingPlan) -> float:
    return sum(
        stage.cost * people
        for group in teams.groups
        for stage, people in zip(work.stages, group.staff, strict=True)
    )


def with_more_people(
    work: grouping.GroupingProblem,
    teams: grouping.GroupingPlan,
    outcomes: Sequence[grouping.GroupingGroupOutcome],
    wanted: float,
) -> grouping.GroupingPlan:
    """Adds people to each group that misses the chance on its own, or else to the weakest. Items stay put."""
    chances = [each.outcome.on_time_chance for each in outcomes]
    late = [index for index, chance in enumerate(chances) if chance < wanted] or [chances.index(min(chances))]
    grown = grouping.GroupingPlan()
    for index, (group, outcome) in enumerate(zip(teams.groups, outcomes, strict=True)):
        staff = _reinforced(work, outcome) if index in late else group.staff
        grown.groups.add(id=group.id, item_ids=group.item_ids, staff=staff)
    return grown


def _reinforced(work: grouping.GroupingProblem, outcome: grouping.GroupingGroupOutcome) -> list[int]:
    lateness = max(0.0, outcome.outcome.mean_completion / work.deadline - 1)
    staff = [
        stage.staff + int(_STRIDE * lateness * stage.critical_share * stage.staff) for stage in outcome.stages
    ]
    staff[[stage.stage for stage in outcome.stages].index(outcome.next_hire_stage)] += 1
    return staff


def staffing_rows(work: grouping.GroupingProblem, *plans: grouping.GroupingPlan) -> list[pb.OrganizeStaffing]:
    """Takes the low, high and chosen staffing of the same groups."""
    return [
        pb.OrganizeStaffing(
            group=low.id, stage=stage.id, low=low.staff[at], high=high.staff[at], chosen=chosen.staff[at]
        )
        for low, high, chosen in zip(*(plan.groups for plan in plans), strict=True)
        for at, stage in enumerate(work.stages)
    ]
