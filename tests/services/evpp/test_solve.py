import json
from pathlib import Path

import pytest

from benchmarks.generators.evpp import like_murray
from orgplan.examples import example
from orgplan.v1.common_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL
from tests.services.evpp.portfolios import portfolio, project, solved, task
from tests.support.in_process import evaluate


@pytest.mark.parametrize(
    ("problem", "profit"),
    [
        ({"horizon": 1}, 0),
        (portfolio(skills={"X": {"salary": 2, "min_headcount": 1}}), -2),
        (portfolio(project("A", {0: 3}), project("B", {0: -1}, optional=True)), 3),
        ({"horizon": 5, "projects": [project("A", {0: 5, 5: 0}, task("gate", release=2))]}, 3),
        (portfolio(project("A", {0: 20, 20: 0}, task("instant", (0, 7)), task("wait", (4, 0)))), 16),
        (portfolio(project("A", {0: 0, 20: 20}, task("late", (1, 1)))), 19),
        (portfolio(project("A", {0: 9, 9: 0}, task("a", (1, 1)), task("b", (2, 1))), horizon=1e9), 5),
    ],
)
def test_edge_cases_are_solved_and_proved(problem, profit):
    summary = solved(problem).summary
    assert summary.objective == pytest.approx(profit)
    assert summary.status == STATUS_OPTIMAL


@pytest.mark.parametrize("field", ["hiring_cost", "letting_go_cost"])
@pytest.mark.parametrize("cost", [1e9, 1e15])
def test_a_prohibitive_cost_leaves_the_bound_true(field, cost):
    problem = example("evpp")
    setattr(problem.skills[0], field, cost)
    # A known plan earns 4,143 with this skill's present headcount, so it pays neither cost.
    assert solved(problem, 20).summary.bound >= 4143


def test_an_impossible_deadline_is_named():
    summary = solved(portfolio(project("A", {0: 1}, task("a", (5, 1)), deadline=4))).summary
    assert summary.status == STATUS_INFEASIBLE
    assert "deadline" in [conflict.rule for conflict in summary.conflicts]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_gives_one_plan(threads):
    first, second = (solved(like_murray(5), 150, seed=7, threads=threads) for _ in range(2))
    assert first.plan == second.plan


def test_a_plan_scores_the_same_when_brought_back_and_is_never_lost_as_a_start():
    problem = like_murray(6)
    good = solved(problem, 400)
    assert evaluate("evpp", problem, good.plan).evaluation.objective == pytest.approx(good.summary.objective)
    problem.starting_plan.CopyFrom(good.plan)
    assert solved(problem, 1, seed=1).summary.objective >= good.summary.objective - 1e-8


def test_the_problem_in_the_manual_has_the_stated_answer():
    page = (Path(__file__).parents[3] / "docs" / "evpp.md").read_text(encoding="utf-8")
    response = solved(json.loads(page.split("```json")[1].split("```")[0]))
    assert response.summary.objective == pytest.approx(600)
    assert (response.plan.headcounts[0].headcount, response.plan.projects[0].finish) == pytest.approx((2, 6))
