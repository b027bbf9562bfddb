"""EVPP: plan quality over seeds, the paper's method, scale, and what each option adds."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

from benchmarks import harness
from benchmarks.generators.evpp import OPTIONS, like_murray, murray, tangled, with_options, with_staff
from orgplan.v1.evpp_pb2 import EvppProblem

SEEDS = 5
OPTION_SEEDS, OPTION_SECONDS = 3, 3


def run() -> Iterator[str]:
    yield _beside_the_paper()
    yield _over_seeds()
    yield _at_scale()
    yield _options()


def _figure(summary: Any, field: str) -> str:
    return f"{getattr(summary, field):.3f}" if summary.HasField(field) else "none"


def _summaries(problem: EvppProblem, seeds: int, seconds: float) -> list[Any]:
    return [harness.solve(problem, time_limit_seconds=seconds, seed=seed).summary for seed in range(seeds)]


def _spread(summaries: list[Any]) -> list[str]:
    """The worst, mean and best profit, and the tightest bound."""
    if not all(summary.HasField("objective") for summary in summaries):
        return ["no plan for some seed", "", "", ""]
    profits = [summary.objective for summary in summaries]
    bound = min(summary.bound for summary in summaries if summary.HasField("bound"))
    return [f"{figure:.3f}" for figure in (min(profits), mean(profits), max(profits), bound)]


def _beside_the_paper() -> str:
    rows = [["Murray (2004), as published", "6.77", "10.89", "8,040"]]
    for method in ("murray", "default"):
        summary = harness.solve(murray(), time_limit_seconds=10, method=method).summary
        final = summary.objective - 1e-6
        reached = next(p for p in summary.history if p.HasField("objective") and p.objective >= final)
        figures = (_figure(summary, "objective"), _figure(summary, "bound"), f"{reached.elapsed_seconds:.1f}")
        rows.append([f"`--method {method}`", *figures])
    caption = "The paper's test case (10 projects, 50 tasks), with a limit of 10 s for each of our methods."
    return harness.table(caption, ["Method", "Profit", "Bound", "Seconds to that profit"], rows)


def _over_seeds() -> str:
    cases = (
        ("The paper's case", murray(), 5),
        ("200 tasks like the paper's", like_murray(40), 3),
    )
    rows = [
        [name, seconds, *_spread(_summaries(problem, SEEDS, seconds))] for name, problem, seconds in cases
    ]
    caption = f"Profit of the default method over {SEEDS} seeds. The larger portfolio is invented."
    return harness.table(caption, ["Portfolio", "Limit (s)", "Worst", "Mean", "Best", "Bound"], rows)


def _at_scale() -> str:
    rows = []
    for name, problem in (("Like the paper's", like_murray(400)), ("Multi-skill, with caps", tangled(200))):
        measured = harness.solve(problem, time_limit_seconds=9)
        summary = measured.summary
        first = next((f"{p.elapsed_seconds:.2f}" for p in summary.history if p.HasField("objective")), "none")
        figures = (_figure(summary, "objective"), _figure(summary, "bound"))
        rows.append([name, *figures, first, f"{measured.seconds:.1f}", f"{measured.megabytes:.0f}"])
    caption = "Invented portfolios of 2,000 tasks with a limit of 9 s. The reply includes the reasons."
    return harness.table(
        caption, ["Portfolio", "Profit", "Bound", "First plan (s)", "Reply (s)", "Peak MB"], rows
    )


def _options() -> str:
    base = like_murray(40)
    cases = [
        ("None", base),
        *((option.capitalize(), with_options(base, [option])) for option in OPTIONS),
        ("All four", with_options(base, OPTIONS)),
        ("All four, whole people and current staff", with_staff(with_options(base, OPTIONS), 6)),
    ]
    results = {name: _summaries(problem, OPTION_SEEDS, OPTION_SECONDS) for name, problem in cases}
    means = {name: mean(summary.objective for summary in summaries) for name, summaries in results.items()}
    rows = [[name, *_spread(results[name]), f"{means[name] - means['None']:+.2f}"] for name in results]
    caption = (
        f"What each option adds to an invented portfolio of 40 projects and 200 tasks: profit over "
        f"{OPTION_SEEDS} seeds at {OPTION_SECONDS} s. The four options only add choices; "
        "the last row also adds rules and costs."
    )
    return harness.table(caption, ["Options", "Worst", "Mean", "Best", "Bound", "Mean gain"], rows)
