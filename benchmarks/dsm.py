"""The DSM kind: the paper's experiment, proofs for coupled tasks, and large matrices."""

import asyncio
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import mean

from benchmarks import harness
from benchmarks.generators.dsm import marks_problem, paper_experiment, random_problem
from orgplan.kinds import KINDS
from orgplan.v1.common_pb2 import STATUS_OPTIMAL, SolveOptions, Summary
from orgplan.v1.dsm_pb2 import DsmProblem, DsmServiceSolveRequest
from orgplan_services.runtime.local import LocalServices

# Banerjee, Carrillo and Paul, table 3: mean SEPT gap and SEPTR gap in percent, and CPLEX's minutes.
PAPER = {
    (6, 0.33): (12.10, 1.74, 0.031),
    (6, 0.67): (6.85, 0.89, 0.044),
    (6, 1.0): (5.12, 0.00, 0.055),
    (9, 0.33): (10.78, 2.85, 18.887),
    (9, 0.67): (8.10, 1.53, 35.968),
    (9, 1.0): (4.91, 0.00, 56.575),
}
MIP_SECONDS = 3
MIP_SAMPLES = {6: 2, 9: 1}


def run() -> Iterator[str]:
    yield harness.table(
        "The paper's experiment on 480 matrices drawn by its recipe, 80 a row. Gaps are the mean excess over "
        "the proved optimum, with the paper's in brackets. The exact method's time is the mean over all 80 "
        "and includes the reasons. The paper's MIP runs in HiGHS on the first two matrices of 6 tasks and "
        f"the first one of 9, for at most {MIP_SECONDS} s each.",
        ["Tasks", "Density", "SEPT gap", "SEPTR gap", "Proved", "Exact", "MIP", "Paper's MIP in CPLEX"],
        asyncio.run(_paper_rows()),
    )
    yield harness.table(
        "The default method on one thread, with a limit of 8.5 s for 25 and 1,000 tasks and 3 s otherwise. "
        "Each task sends work back to the given number of others. Seconds run from request to reply.",
        [
            "Problem",
            "Largest block",
            "Objective",
            "Below SEPTR",
            "Gap to bound",
            "Status",
            "Seconds",
            "Peak MB",
        ],
        _size_rows(),
    )


async def _paper_rows() -> list[list[object]]:
    rows: list[list[object]] = []
    async with LocalServices() as services:
        for (size, density), (paper_sept, paper_septr, paper_minutes) in PAPER.items():
            problems = list(paper_experiment(size, density))
            exact = await _solve_all(services, problems, "exact")
            sept, septr = [
                _mean_gap(await _solve_all(services, problems, rule), exact) for rule in ("sept", "septr")
            ]
            mip = await _solve_all(services, islice(problems, MIP_SAMPLES[size]), "mip")
            unproved = sum(summary.status != STATUS_OPTIMAL for summary in mip)
            rows.append(
                [
                    size,
                    density,
                    f"{sept:.2%} ({paper_sept:.2f}%)",
                    f"{septr:.2%} ({paper_septr:.2f}%)",
                    sum(summary.status == STATUS_OPTIMAL for summary in exact),
                    f"{1000 * mean(summary.elapsed_seconds for summary in exact):.1f} ms",
                    f"{mean(summary.elapsed_seconds for summary in mip):.2f} s"
                    + (f", {unproved} of {len(mip)} unproved" if unproved else ""),
                    f"{60 * paper_minutes:,.0f} s",
                ]
            )
    return rows


async def _solve_all(services: LocalServices, problems: Iterable[DsmProblem], method: str) -> list[Summary]:
    options = SolveOptions(method=method, threads=1, time_limit_seconds=MIP_SECONDS, relative_gap=1e-6)
    requests = (DsmServiceSolveRequest(problem=problem, options=options) for problem in problems)
    return [(await services.call(KINDS["dsm"], "Solve", request)).summary for request in requests]


def _mean_gap(summaries: list[Summary], best: list[Summary]) -> float:
    return mean(found.objective / least.objective - 1 for found, least in zip(summaries, best, strict=True))


def _size_rows() -> list[list[object]]:
    cases = [
        ("25 tasks, 8 links each", random_problem(25, 8, seed=1), 8.5),
        ("60 tasks, 6 links each", random_problem(60, 6, seed=1), 3),
        ("200 tasks, 6 links each", random_problem(200, 6, seed=1), 3),
        ("1,000 tasks, 6 links each", random_problem(1000, 6, seed=1), 8.5),
        ("60 tasks, 3 marks each", marks_problem(60, 3, seed=1), 3),
    ]
    by_rule = asyncio.run(_by_septr([problem for _, problem, _ in cases]))
    return [_size_row(*case, rule) for case, rule in zip(cases, by_rule, strict=True)]


async def _by_septr(problems: list[DsmProblem]) -> list[Summary]:
    async with LocalServices() as services:
        return await _solve_all(services, problems, "septr")


def _size_row(name: str, problem: DsmProblem, seconds: float, by_rule: Summary) -> list[object]:
    measured = harness.solve(problem, time_limit_seconds=seconds, threads=1)
    summary = measured.summary
    return [
        name,
        max(len(block.task_ids) for block in measured.response.plan.blocks),
        f"{summary.objective:,.2f}",
        f"{1 - summary.objective / by_rule.objective:.1%}",
        f"{summary.gap:.1%}",
        "optimal" if summary.status == STATUS_OPTIMAL else "feasible",
        f"{measured.seconds:.1f}",
        f"{measured.megabytes:.0f}",
    ]
