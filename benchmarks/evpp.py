"""EVPP: plan quality over seeds, the paper's method, gaps, scale, and what each option adds."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

from benchmarks import harness
from benchmarks.generators.evpp import (
    OPTIONS,
    like_murray,
    murray,
    tangled,
    with_fixed_staff,
    with_options,
    with_rigid_tasks,
    with_staff,
)
from orgplan.examples import example
from orgplan.v1.evpp_pb2 import EvppProblem

SEEDS = 3
OPTION_SEEDS, OPTION_SECONDS = 4, 3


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
    """The worst, mean and best profit, the tightest bound, and its gap to the mean."""
    if not all(summary.HasField("objective") for summary in summaries):
        return ["no plan for some seed", "", "", "", ""]
    profits = [summary.objective for summary in summaries]
    bound = min(summary.bound for summary in summaries if summary.HasField("bound"))
    figures = (min(profits), mean(profits), max(profits), bound)
    return [*(f"{figure:.3f}" for figure in figures), f"{bound / mean(profits) - 1:.1%}"]


def _beside_the_paper() -> str:
    rows = [["Murray (2004), as published", "6.77", "10.89", "8,040"]]
    for method in ("murray", "default"):
        summary = harness.solve(murray(), time_limit_seconds=10, method=method).summary
        final = summary.objective - 1e-6
        reached = next(p for p in summary.history if p.HasField("objective") and p.objective >= final)
        figures = (_figure(summary, "objective"), _figure(summary, "bound"), f"{reached.elapsed_seconds:.1f}")
        rows.append([f"`--method {method}`", *figures])
    caption = (
        "Our reconstruction of the paper's test case (10 projects, 50 tasks), with a limit of 10 s for each "
        "of our methods. One project's work differs from the paper's by 1, and the half-person point of the "
        "curves is ours, so the first row is for a close problem, not the same one."
    )
    return harness.table(caption, ["Method", "Profit", "Bound", "Seconds to that profit"], rows)


def _over_seeds() -> str:
    cases = (
        ("The example", example("evpp"), 2),
        ("The paper's case, reconstructed", murray(), 5),
        ("The same with every option, in whole people", with_staff(with_options(murray(), OPTIONS), 2), 10),
        ("200 tasks like the paper's", like_murray(40), 3),
        ("The same", like_murray(40), 30),
    )
    rows = [
        [name, seconds, *_spread(_summaries(problem, SEEDS, seconds))] for name, problem, seconds in cases
    ]
    caption = f"Profit of the default method over {SEEDS} seeds. The larger portfolio is invented."
    return harness.table(caption, ["Portfolio", "Limit (s)", "Worst", "Mean", "Best", "Bound", "Gap"], rows)


def _overbooked(projects: int) -> EvppProblem:
    """The staff could do at most four fifths of the work."""
    return with_options(with_fixed_staff(with_rigid_tasks(tangled(projects, spare=0.8))), ["selection"])


def _at_scale() -> str:
    rows = []
    for name, problem, seconds in (
        ("2,000 tasks like the paper's", like_murray(400), 9),
        ("2,000 tasks, multi-skill, with caps", tangled(200), 9),
        ("The same, with caps a fifth above the mean demand", tangled(200, spare=1.2), 9),
        ("2,000 rigid tasks, multi-skill, with caps", with_rigid_tasks(tangled(200)), 9),
        ("2,000 rigid tasks, to be selected for a fixed staff", _overbooked(200), 9),
        ("10,000 tasks like the paper's", like_murray(2000), 2),
        ("10,000 tasks, multi-skill, with caps", tangled(1000), 2),
        ("The same", tangled(1000), 9),
    ):
        measured = harness.solve(problem, time_limit_seconds=seconds)
        summary = measured.summary
        first = next((f"{p.elapsed_seconds:.2f}" for p in summary.history if p.HasField("objective")), "none")
        figures = (_figure(summary, "objective"), _figure(summary, "bound"), f"{summary.gap:.1%}")
        rows.append([name, seconds, *figures, first, f"{measured.seconds:.1f}", f"{measured.megabytes:.0f}"])
    caption = "Large invented portfolios. The reply includes the reasons."
    return harness.table(
        caption,
        ["Portfolio", "Limit (s)", "Profit", "Bound", "Gap", "First plan (s)", "Reply (s)", "Peak MB"],
        rows,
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
    return harness.table(caption, ["Options", "Worst", "Mean", "Best", "Bound", "Gap", "Mean gain"], rows)
