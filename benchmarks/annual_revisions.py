"""annual-plan, planned again each month: how much moves, and what stability costs."""

import asyncio
import random
from collections import Counter
from collections.abc import Iterator
from statistics import fmean

from benchmarks import harness
from benchmarks.generators.annual_plan import slips
from orgplan.examples import annual_plan
from orgplan.pipelines import PIPELINES
from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1 import revision_pb2
from orgplan_gateway.pipelines import run_pipeline
from orgplan_services.runtime.local import LocalServices

FIRST_SECONDS, REVISION_SECONDS = 10, 3
WEIGHTS = {"Free": 0, "Default": 1, "Five times the default": 5}
LEAVER, LEAVES_AT, SLIPS = "firmware-2", 4, 2
YEARS, COMPARED_AT = 5, 8


def run() -> Iterator[str]:
    yield harness.table(
        f"The example company, revised after each of its first eleven months in {REVISION_SECONDS} s. Each "
        f"month {SLIPS} tasks under way turn out to have a quarter more work left, and one person leaves "
        f"after month {LEAVES_AT}. Figures are means of {YEARS} such years, and changes are summed over a "
        f"year. The profit, in thousands, is that planned after month {COMPARED_AT}. Later it turns on "
        "luck: a slip can push a project past the year's end, which drops it or, if it must run, leaves no "
        "plan.",
        [
            "Price of change",
            "Tasks moved",
            "New people on tasks",
            "Projects added or dropped",
            "Months without a plan",
            "Profit",
        ],
        asyncio.run(_years()),
    )


async def _years() -> list[list[object]]:
    async with LocalServices() as services:
        first = await _plan(services, _company(), FIRST_SECONDS)
        return [
            [name, *_means([await _year(services, first, weight, seed) for seed in range(YEARS)])]
            for name, weight in WEIGHTS.items()
        ]


def _means(years: list[tuple[Counter[str], dict[int, float]]]) -> list[str]:
    names = ("moved", "people", "projects", "unplanned")
    return [
        *(f"{fmean(counts[name] for counts, _ in years):.1f}" for name in names),
        f"{fmean(profits[COMPARED_AT] for _, profits in years):,.0f}"
        if all(COMPARED_AT in profits for _, profits in years)
        else "no plan",
    ]


def _company() -> pb.AnnualPlanProblem:
    problem = annual_plan.build()
    problem.ClearField("learning")
    problem.ClearField("targets")
    return problem


async def _plan(services: LocalServices, problem: pb.AnnualPlanProblem, seconds: float) -> pb.AnnualPlan:
    pipeline = PIPELINES["annual-plan"]
    request = pipeline.rpc.request_type(problem=problem, options={"time_limit_seconds": seconds})
    await asyncio.gather(*map(services.pool_for, pipeline.solvers_for(request)))
    plan: pb.AnnualPlan = (await run_pipeline(pipeline, services, request)).plan
    return plan


async def _year(
    services: LocalServices, plan: pb.AnnualPlan, weight: float, seed: int
) -> tuple[Counter[str], dict[int, float]]:
    """The changes made in a year of revisions, and the profit planned after each month."""
    draw, counts, profits = random.Random(seed), Counter[str](), dict[int, float]()
    for now in range(1, 12):
        problem = _company()
        problem.now, problem.change_rules.weight = now, weight
        problem.starting_plan.CopyFrom(plan)
        problem.progress.extend(slips(plan, now, draw, SLIPS))
        if now >= LEAVES_AT:
            next(person for person in problem.people if person.id == LEAVER).finish = LEAVES_AT
        revised = await _plan(services, problem, REVISION_SECONDS)
        if not revised.HasField("staffed_profit"):
            counts.update(unplanned=1)
            continue
        before, after = (
            {(row.person, row.project, row.task) for row in each.bookings if row.person}
            for each in (plan, revised)
        )
        counts.update(
            moved=sum(
                each.decision == revision_pb2.DECISION_DATES and bool(each.task) for each in revised.changes
            ),
            people=len(after - before),
            projects=sum(each.decision == revision_pb2.DECISION_PROJECTS for each in revised.changes),
        )
        plan, profits[now] = revised, revised.staffed_profit
    return counts, profits
