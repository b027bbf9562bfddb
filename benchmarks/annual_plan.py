"""annual-plan: the default method beside the hierarchy, and how much its answer depends on the seed."""

import asyncio
import os
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from benchmarks import harness
from benchmarks.generators.annual_plan import company, with_fixed_staff
from orgplan.examples import annual_plan
from orgplan.pipelines import PIPELINES
from orgplan.v1 import pipelines_pb2 as pb
from orgplan_gateway.pipelines import run_pipeline
from orgplan_services.runtime.local import LocalServices

# People, and the time limit of each method. Those with 40 are the example company.
CASES = ((40, 10), (150, 20), (1_000, 52))
SEEDS, SEED_SECONDS = range(5), 10


def run() -> Iterator[str]:
    yield harness.table(
        "Profit in thousands, seed 0, on the example company and two generated ones. The hierarchy staffs by "
        "whole months, which flatters it; the default by quarter months. Seconds run from the request to the "
        "reply, with the solvers loaded; memory adds up the peaks of the pipeline and all its solvers.",
        [
            "People",
            "Tasks",
            "Method",
            "Profit",
            "Hires",
            "Bound",
            "Gap of revenue",
            "Most on a task",
            "Seconds",
            "Peak MB",
        ],
        [row for case in CASES for row in _compare(*case)],
    )
    companies = {
        "The example": annual_plan.build(),
        "30 people, fixed staff": with_fixed_staff(company(30)),
        "80 people, fixed staff": with_fixed_staff(company(80)),
    }
    yield harness.table(
        f"Profit under the default method, {SEED_SECONDS} s for each seed. With a fixed staff nobody is "
        "hired, no work is bought and nobody works overtime. The gap is that of the best seed.",
        ["Company", *(f"Seed {seed}" for seed in SEEDS), "Spread of revenue", "Gap of revenue"],
        [[name, *_by_seed(problem)] for name, problem in companies.items()],
    )


def _by_seed(problem: pb.AnnualPlanProblem) -> list[str]:
    plans = [plan(problem, time_limit_seconds=SEED_SECONDS, seed=seed).response.plan for seed in SEEDS]
    profits, best = [each.staffed_profit for each in plans], max(plans, key=lambda each: each.staffed_profit)
    spread = (max(profits) - min(profits)) / best.revenue
    return [*(f"{each:,.0f}" for each in profits), f"{spread:.2%}", f"{best.gap_of_revenue:.1%}"]


def plan(problem: pb.AnnualPlanProblem, **options: Any) -> harness.Measured:
    pipeline = PIPELINES["annual-plan"]
    request = pipeline.rpc.request_type(problem=problem, options=options)

    async def measure() -> harness.Measured:
        async with LocalServices() as services:
            pools = await asyncio.gather(*map(services.pool_for, pipeline.solvers_for(request)))
            began = time.perf_counter()
            response = await run_pipeline(pipeline, services, request)
            seconds = time.perf_counter() - began
            peaks = [
                max(pool.peak_memory_bytes, 0, *(harness.peak_bytes(each.pid) for each in pool.processes))
                for pool in pools
            ]
            return harness.Measured(response, seconds, (sum(peaks) + harness.peak_bytes(os.getpid())) / 1e6)

    return asyncio.run(measure())


def _compare(people: int, seconds: float) -> Iterator[list[object]]:
    problem = annual_plan.build() if people == len(annual_plan.build().people) else company(people)
    for method in ("hierarchy", "default"):
        measured = plan(problem, method=method, time_limit_seconds=seconds)
        year, summary, teams = measured.response.plan, measured.summary, defaultdict(set)
        for row in (row for row in year.bookings if row.person):
            teams[row.project, row.task].add(row.person)
        has_bound = summary.HasField("bound")
        yield [
            f"{people:,}",
            f"{sum(len(project.tasks) for project in problem.projects):,}",
            method,
            f"{year.staffed_profit:,.0f}" if year.HasField("staffed_profit") else "no plan",
            len(year.open_positions),
            f"{summary.bound:,.0f}" if has_bound else "",
            f"{year.gap_of_revenue:.1%}" if has_bound else "",
            max(map(len, teams.values()), default=0),
            f"{measured.seconds:.1f}",
            f"{measured.megabytes:,.0f}",
        ]
