import pytest

from benchmarks.generators.evpp import like_murray
from orgplan.examples import example
from orgplan.messages import to_dict
from tests.services.evpp.portfolios import (
    chain,
    portfolio,
    project,
    project_in,
    solved,
    staffing_in,
    task,
    task_in,
)


def test_one_more_person_is_worth_the_delay_that_they_remove():
    response = solved(
        portfolio(
            project("A", {0: 40, 20: 0}, task("a", (3, 1)), task("b", (4, 1)), task("c", (1, 1), skill="Y")),
            skills={"X": {"salary": 1, "max_headcount": 1}, "Y": {"salary": 1}},
        )
    )
    assert staffing_in(response, "X").value_of_one_more == pytest.approx(2 * 3)
    assert staffing_in(response, "Y").HasField("value_of_one_more")
    assert staffing_in(response, "Y").value_of_one_more == 0
    assert staffing_in(response, "X").idle_share == pytest.approx(1 - 7 / 20)
    assert project_in(response, "A").delay_cost == pytest.approx(2)


def test_slack_follows_links_and_people():
    response = solved(
        portfolio(
            project(
                "A", {0: 40, 20: 0}, task("a", (3, 1)), task("b", (4, 1), skill="Y"), links=chain("a", "b")
            ),
            project("B", {12: 5, 20: 0}, task("c", (2, 1)), task("d", (1, 1), skill="Y", deadline=3)),
            skills={"X": {"max_headcount": 1}, "Y": {"max_headcount": 1}},
        )
    )
    assert {name: task_in(response, name).slack for name in "abcd"} == pytest.approx(
        {"a": 0, "b": 0, "c": 7, "d": 2}
    )
    assert [task_in(response, name).critical for name in "abcd"] == [True, True, False, False]


def test_a_short_branch_has_slack_while_revenue_is_falling():
    response = solved(
        portfolio(project("A", {0: 40, 20: 0}, task("a", (5, 1)), task("b", (2, 1))), skills={"X": {}})
    )
    assert (task_in(response, "a").slack, task_in(response, "b").slack) == (0, 3)


def test_a_project_that_cannot_run_has_no_price():
    late = project("A", {0: 9}, task("a", (5, 1)), optional=True, deadline=4)
    assert not project_in(solved(portfolio(late)), "A").HasField("revenue_to_select")


def test_a_large_portfolio_prices_a_project_near_the_cost_of_its_work():
    problem = like_murray(20)
    unpaid = problem.projects[5]  # Due by half time, when nobody is idle.
    unpaid.optional, unpaid.revenue[0].value = True, 0.0
    salaries = sum(task.efforts[0].curve[2].duration for task in unpaid.tasks) / problem.horizon
    assert 0.7 * salaries < project_in(solved(problem, 300), unpaid.id).revenue_to_select < 2.5 * salaries


def test_the_stated_revenue_brings_a_project_in():
    problem = to_dict(example("evpp"))
    (left_out,) = [row for row in solved(problem, 600).plan.projects if not row.selected]
    for point in next(row for row in problem["projects"] if row["id"] == left_out.id)["revenue"]:
        point["value"] += 1.05 * left_out.revenue_to_select
    assert project_in(solved(problem, 600), left_out.id).selected
