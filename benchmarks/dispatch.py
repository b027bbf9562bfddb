"""The dispatch kind: the default method beside the priority rules, from a small firm to a large one."""

from collections.abc import Iterator

from benchmarks import harness
from benchmarks.generators.dispatch import random_firm
from orgplan.v1.common_pb2 import STATUS_OPTIMAL

SECONDS = 4


def run() -> Iterator[str]:
    yield harness.table(
        "Profit per period for random firms with one to three phases a project, on one thread with a limit "
        f"of {SECONDS} s. Seconds run from request to reply and include the alternatives.",
        [
            "Projects",
            "People",
            "FCFS",
            "SPT",
            "Slack",
            "Critical ratio",
            "Default",
            "Gap to bound",
            "Seconds",
            "Peak MB",
        ],
        [_row(projects, people) for projects, people in ((6, 3), (12, 4), (40, 10), (200, 40))],
    )


def _row(projects: int, people: int) -> list[object]:
    measured = harness.solve(random_firm(projects, people, seed=1), time_limit_seconds=SECONDS, threads=1)
    summary = measured.summary
    return [
        projects,
        people,
        *(f"{rule.profit:,.1f}" for rule in measured.response.plan.rules),
        f"{summary.objective:,.1f}",
        "optimal" if summary.status == STATUS_OPTIMAL else f"{summary.gap:.1%}",
        f"{measured.seconds:.2f}",
        f"{measured.megabytes:.0f}",
    ]
