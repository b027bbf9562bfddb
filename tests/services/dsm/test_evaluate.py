import math

import numpy as np
import pytest

from orgplan.errors import InvalidInputError
from tests.services.dsm.reference import (
    EXPECTED,
    MARKS,
    SIMPLE,
    TWO_TASKS,
    arrays,
    cost,
    problem_of,
    runs_by_stage,
    small_problem,
)
from tests.support.in_process import evaluate, solve


def listed(problem):
    order = [task["id"] for task in problem["tasks"]]
    return order, evaluate("dsm", problem, {"sequence": order})


@pytest.mark.parametrize("objective", [EXPECTED, SIMPLE])
@pytest.mark.parametrize("size", [1, 4, 9, 55])
def test_stage_times_and_runs_agree_with_one_system_a_stage(objective, size):
    problem = small_problem(size, size, objective=objective)
    order, reply = listed(problem)
    runs, (durations, _) = np.array(runs_by_stage(problem, order)), arrays(problem, order)
    assert [stage.stage_time for stage in reply.plan.stages] == pytest.approx(runs @ durations)
    assert [stage.expected_runs for stage in reply.plan.stages] == pytest.approx(runs.sum(axis=0))
    total = reply.evaluation.objective
    assert sum(stage.expected_work for stage in reply.plan.stages) == pytest.approx(total)
    assert sum(part.value for part in reply.evaluation.breakdown) == pytest.approx(total)


@pytest.mark.parametrize("objective", [EXPECTED, SIMPLE, MARKS])
def test_savings_are_the_largest_falls_from_removing_one_dependency(objective):
    problem = small_problem(2, 9, objective=objective)
    if objective == SIMPLE:
        problem["rework"] = [row for row in problem["rework"] if row["after"] != row["repeat"]]
    order, reply = listed(problem)
    falls = {
        (row["after"], row["repeat"]): reply.evaluation.objective
        - cost({**problem, "rework": [other for other in problem["rework"] if other is not row]}, order)
        for row in problem["rework"]
    }
    largest = sorted((fall for fall in falls.values() if fall > 1e-12), reverse=True)[:20]
    assert [link.saving for link in reply.plan.savings] == pytest.approx(largest)
    assert [falls[link.after, link.repeat] for link in reply.plan.savings] == pytest.approx(largest)


def test_a_task_that_repeats_itself_has_a_geometric_spread():
    _, reply = listed(problem_of({"a": 2}, {("a", "a"): 0.4}, deadline=4))
    spread = reply.plan.spread
    assert spread.standard_deviation == pytest.approx(2 * math.sqrt(0.4) / 0.6)
    assert (spread.p50, spread.p80, spread.p95) == (2, 4, 8)
    assert spread.deadline_probability == pytest.approx(1 - 0.4**2, abs=0.01)


def simulate(problem, order, count):
    """The process as the docs tell it, one run of a task at a time."""
    random = np.random.default_rng(1)
    durations, links = arrays(problem, order)
    deviations = [task.get("duration_deviation", 0) for task in problem["tasks"]]
    summed = links.cumsum(axis=1)
    times = np.zeros(count)
    for run, stage in np.ndindex(count, len(order)):
        pending = [stage]
        while pending:
            task = pending.pop()
            mean, deviation = durations[task], deviations[task]
            times[run] += random.gamma((mean / deviation) ** 2, deviation**2 / mean) if deviation else mean
            if summed[task, -1] <= 1:
                repeats = [np.searchsorted(summed[task], random.random())]
            else:
                repeats = np.flatnonzero(random.random(len(order)) < links[task])
            pending += [other for other in repeats if other <= stage]
    return times


@pytest.mark.parametrize("strongest", [0.3, 0.9], ids=["one repeat at a time", "links that add up to over 1"])
def test_mean_and_spread_agree_with_a_separate_simulation(strongest):
    links = {("c", "a"): strongest, ("c", "b"): 0.6, ("a", "b"): 0.2, ("b", "a"): 0.3, ("a", "c"): 0.2}
    problem = problem_of({"a": 5, "b": 3, "c": 4}, links, deadline=25)
    problem["tasks"][0]["duration_deviation"] = 2
    order, reply = listed(problem)
    times, spread = simulate(problem, order, 12_000), reply.plan.spread
    assert reply.evaluation.objective == pytest.approx(times.mean(), rel=0.02)
    assert spread.standard_deviation == pytest.approx(times.std(), rel=0.04)
    assert [spread.p50, spread.p80, spread.p95] == pytest.approx(
        np.quantile(times, [0.5, 0.8, 0.95]), rel=0.04
    )
    assert spread.deadline_probability == pytest.approx(np.mean(times <= 25), abs=0.02)


def test_the_simulation_follows_the_seed():
    problem = {"tasks": [{"id": "a", "duration": 5, "duration_deviation": 1}]}
    medians = [solve("dsm", problem, seed=seed).plan.spread.p50 for seed in (1, 1, 2)]
    assert medians[0] == medians[1] != medians[2]


def test_a_nearly_endless_loop_gets_a_deviation_and_no_simulation():
    _, reply = listed(problem_of({"a": 1}, {("a", "a"): 1 - 1e-8}))
    assert reply.plan.spread.standard_deviation == pytest.approx(1e8, rel=1e-3)
    assert not reply.plan.spread.HasField("p50")


def test_broken_pins_and_precedences_are_named():
    rules = {"pins": [{"task": "1", "position": 2}], "precedences": [{"predecessor": "2", "successor": "1"}]}
    evaluation = listed({**TWO_TASKS, **rules})[1].evaluation
    assert [(rule.rule, rule.ids) for rule in evaluation.broken_rules] == [
        ("pin", ["1"]),
        ("precedence", ["2", "1"]),
    ]
    assert evaluation.objective == pytest.approx(3 + (4 + 0.6 * 3) / (1 - 0.24))


def test_an_order_must_hold_each_task_once():
    evaluation = evaluate("dsm", TWO_TASKS, {"sequence": ["1", "1"]}).evaluation
    assert [rule.ids for rule in evaluation.broken_rules] == [["1"], ["2"]]
    assert not evaluation.HasField("objective")
    with pytest.raises(InvalidInputError, match=r"plan.sequence\[1\]: unknown task '3'"):
        evaluate("dsm", TWO_TASKS, {"sequence": ["1", "3"]})
