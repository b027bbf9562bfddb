"""Each option on a case small enough to work out on paper; docs/evpp.md shows the same ones."""

import pytest

from orgplan.messages import to_dict
from orgplan.v1.common_pb2 import STATUS_OPTIMAL
from tests.services.evpp.portfolios import (
    chain,
    link,
    portfolio,
    project,
    project_in,
    solved,
    staffing_in,
    task,
    task_in,
)


def test_a_project_that_does_not_pay_is_left_out_and_priced():
    response = solved(
        portfolio(
            project("A", {0: 9}, task("a", (20, 2)), optional=True),
            project("B", {0: 2}, task("b", (20, 3)), optional=True),
        )
    )
    assert response.summary.objective == pytest.approx(7)
    assert not project_in(response, "B").selected
    assert project_in(response, "B").revenue_to_select == pytest.approx(1)


@pytest.mark.parametrize(("rule", "profit", "runs"), [("requires", 6, "AB"), ("excludes", 7, "A")])
def test_rules_between_projects(rule, profit, runs):
    other = 2 if rule == "requires" else 8
    response = solved(
        portfolio(
            project("A", {0: 9}, task("a", (20, 2)), optional=True, **{rule: ["B"]}),
            project("B", {0: other}, task("b", (20, 3)), optional=True),
        )
    )
    assert response.summary.objective == pytest.approx(profit)
    assert "".join(row.id for row in response.plan.projects if row.selected) == runs


@pytest.mark.parametrize(("revenue", "start"), [(9, 5), (1, 0)])
def test_a_link_between_projects_holds_only_if_both_run(revenue, start):
    cross = {"predecessor_project": "A", "predecessor": "a", "successor_project": "B", "successor": "b"}
    response = solved(
        portfolio(
            project("A", {0: revenue}, task("a", (5, 1)), optional=True),
            project("B", {0: 20, 20: 0}, task("b", (2, 1))),
            project_links=[cross],
        )
    )
    assert task_in(response, "b").start == pytest.approx(start)


def test_quality_drops_just_enough_to_fit_the_cap():
    lowered = task("a", (10, 4), min_quality=0.5, quality_revenue_loss=8)
    response = solved(
        portfolio(project("A", {0: 10}, lowered), skills={"X": {"salary": 1, "max_headcount": 3}})
    )
    assert task_in(response, "a").quality == pytest.approx(0.75)
    assert response.summary.objective == pytest.approx(5)


def test_fast_tracking_stops_where_revenue_stops_rising():
    response = solved(
        portfolio(
            project(
                "A",
                {13: 20, 20: 13},
                task("a", (8, 2)),
                task("b", (8, 2), skill="Y"),
                links=[link("a", "b", max_overlap=4, coordination=0.2)],
            ),
            skills={"X": {"salary": 1}, "Y": {"salary": 1}},
        )
    )
    assert task_in(response, "b").start == pytest.approx(5)
    assert response.summary.objective == pytest.approx(20 - 2 * 2.3)


def test_an_urgent_task_interrupts_a_long_one():
    response = solved(
        portfolio(
            project("A", {0: 5}, task("long", (17, 1), max_interruptions=1)),
            project("B", {0: 5}, task("urgent", (3, 1), release=6, deadline=9)),
        )
    )
    assert [(s.start, s.finish) for s in task_in(response, "long").segments] == [(0, 6), (9, 20)]
    assert response.summary.objective == pytest.approx(9)


@pytest.mark.parametrize(
    ("whole", "terms", "headcount"),
    [
        (False, {}, 1.5),
        (True, {}, 2),
        (True, {"min_headcount": 2.5}, 3),
        (True, {"current_headcount": 4, "letting_go_cost": 0.5}, 2),
        (True, {"current_headcount": 4, "letting_go_cost": 1.5}, 4),
    ],
)
def test_whole_people_and_the_staff_already_employed(whole, terms, headcount):
    only = project("A", {0: 10}, task("a", (10, 3), (20, 1.5)))
    response = solved(portfolio(only, skills={"X": {"salary": 1, **terms}}, whole_people=whole))
    assert staffing_in(response).headcount == pytest.approx(headcount)


@pytest.mark.parametrize(("hiring_cost", "headcount"), [(0.5, 3), (2, 2)])
def test_hiring_cost_decides_whether_to_hurry(hiring_cost, headcount):
    only = project("A", {10: 13, 20: 10}, task("a", (10, 3), (20, 1.5)))
    terms = {"salary": 1, "current_headcount": 2, "hiring_cost": hiring_cost}
    assert staffing_in(solved(portfolio(only, skills={"X": terms}))).headcount == pytest.approx(headcount)


def test_curves_may_bend_both_ways():
    season = project(
        "A", {0: 0, 6: 8, 8: 2, 14: 9, 20: 0}, task("a", (2, 6), (3, 2), (9, 1.9), (10, 1), (12, 3))
    )
    response = solved(portfolio(season))
    assert (task_in(response, "a").start, task_in(response, "a").finish) == pytest.approx((4, 14))
    assert response.summary.objective == pytest.approx(8)


def test_pins_hold_against_profit():
    response = solved(
        portfolio(
            project("A", {0: 20, 20: 0}, task("a", (2, 2), (4, 1), min_quality=0.5), task("b", (3, 1))),
            project("B", {0: 50}, optional=True),
            project("C", {0: -1}, optional=True),
            task_pins=[{"project": "A", "task": "a", "start": 5, "finish": 8, "quality": 0.8}],
            project_pins=[{"project": "B", "selected": False}, {"project": "C", "selected": True}],
        )
    )
    pinned = task_in(response, "a")
    assert (pinned.start, pinned.finish, pinned.quality) == (5, 8, 0.8)
    assert response.summary.objective == pytest.approx(12 - 1 - 1.2)
    assert response.summary.status == STATUS_OPTIMAL


def test_a_project_without_revenue_finishes_as_early_as_profit_allows():
    response = solved(
        portfolio(
            project("paid", {4: 10, 20: 0}, task("p", (4, 1))),
            project(
                "chore", {}, task("a", (2, 2), (8, 0.5)), task("b", (2, 2), (8, 0.5)), links=chain("a", "b")
            ),
            skills={"X": {"salary": 1, "min_headcount": 2}},
        )
    )
    assert response.summary.objective == pytest.approx(8)
    assert project_in(response, "chore").finish == pytest.approx(8)


def test_with_nothing_at_stake_the_staff_still_hurries():
    tasks = [task(name, (duration, 1)) for name, duration in zip("abcde", (3, 3, 2, 2, 2), strict=True)]
    response = solved(portfolio(project("A", {}, *tasks), skills={"X": {"max_headcount": 2}}))
    assert (response.summary.objective, response.summary.status) == (0, STATUS_OPTIMAL)
    assert project_in(response, "A").finish == pytest.approx(6)


def test_a_starting_plan_that_misses_a_new_task_is_a_hint():
    before = project("A", {0: 20, 20: 0}, task("a", (2, 1)))
    after = before | {"tasks": [*before["tasks"], task("b", (3, 1))]}
    response = solved(portfolio(after, starting_plan=to_dict(solved(portfolio(before)).plan)))
    assert response.summary.objective == pytest.approx(15)
    assert "A/b is missing" in response.summary.warnings[0]
