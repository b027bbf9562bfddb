"""Qualification: the paper's costs, the default beside plain random starts, and a large company."""

from benchmarks import harness
from benchmarks.generators.qualification import PAPER, paper_instance, uniform_company, varied_company
from orgplan.v1.common_pb2 import STOP_REASON_TIME_LIMIT


def run():
    yield _paper()
    yield _against_random_starts()
    yield _large_company()


def _paper():
    rows = []
    for number, (*_, printed) in enumerate(PAPER, 1):
        summary = harness.solve(paper_instance(number), iteration_limit=10).summary
        cost, seconds = summary.objective, summary.elapsed_seconds
        rows.append([number, f"{printed:,}", f"{cost:,.0f}", f"{summary.gap:.1%}", f"{seconds:.2f}"])
    return harness.table(
        "The sixteen instances of Heimerl's table 4.3, with an iteration limit of 10 on one thread.",
        ["Instance", "Printed cost", "Cost", "Gap to the bound", "Seconds"],
        rows,
    )


def _against_random_starts():
    rows = []
    for name, problem in {
        "100 novices, 50 skills, 6 periods": uniform_company(100, 50, 6, seed=5),
        "100 novices, 20 skills, 6 periods": uniform_company(100, 20, 6, seed=6),
        "16 varied people, 8 skills, 12 periods, targets": varied_company(16, 8, 12, seed=7),
    }.items():
        plain = harness.solve(problem, method="random_starts", time_limit_seconds=15).summary
        default = harness.solve(problem, time_limit_seconds=plain.elapsed_seconds).summary
        level = plain.objective * (1 + 1e-7)
        drew_level = next(
            (
                f"{point.elapsed_seconds:.1f}"
                for point in default.history
                if point.HasField("objective") and point.objective <= level
            ),
            "never",
        )
        rows.append(
            [
                name,
                f"{plain.elapsed_seconds:.1f}",
                f"{plain.objective:,.0f}"
                + (" (cut off)" if plain.stop_reason == STOP_REASON_TIME_LIMIT else ""),
                f"{default.objective:,.0f}",
                drew_level,
                f"{default.gap:.1%}",
            ]
        )
    return harness.table(
        "The best of 50 plain random IPOPT starts (15 s at most), then the default with the same time. "
        "Both use every processor.",
        ["Company", "Seconds", "50 random starts", "Default", "Seconds to draw level", "Gap to the bound"],
        rows,
    )


def _large_company():
    measured = harness.solve(varied_company(1000, 100, 12, seed=1), time_limit_seconds=25)
    summary = measured.summary
    plans = [point for point in summary.history if point.HasField("objective")]
    close = next(point for point in plans if point.objective <= 1.001 * summary.objective)
    row = [
        f"{plans[0].elapsed_seconds:.1f}",
        f"{close.elapsed_seconds:.1f}",
        f"{measured.seconds:.1f}",
        f"{summary.objective:,.0f}",
        f"{summary.gap:.1%}",
        f"{measured.megabytes:.0f}",
    ]
    return harness.table(
        "1,000 people with three of 100 skills each, 12 periods and 50 targets, with a time limit of 25 s.",
        ["First plan (s)", "Within 0.1% of the last (s)", "Reply (s)", "Cost", "Gap to the bound", "Peak MB"],
        [row],
    )
