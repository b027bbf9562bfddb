"""Planning again: history, progress, the price of change, and locks."""

import pytest

from benchmarks.generators.revisions import MONTHS, next_month, with_room
from orgplan.examples import example
from orgplan.messages import to_dict
from orgplan.v1 import common_pb2 as common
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
from tests.services.evpp.test_availability import times
from tests.services.evpp.test_validation import faults_of
from tests.services.evpp.test_working_times import on_weekdays
from tests.support.in_process import evaluate

SOONER_PAYS = {0: 400, 40: 0}


def two_projects(cap=2, **fields):
    """Planned as a 0-4, b 4-8, c 0-6 and d 6-8."""
    first = project("A", SOONER_PAYS, task("a", (4, 1)), task("b", (4, 1)), links=chain("a", "b"))
    second = project("B", SOONER_PAYS, task("c", (6, 1)), task("d", (2, 1)), links=chain("c", "d"))
    return portfolio(first, second, horizon=40, skills={"X": {"salary": 1, "max_headcount": cap}}, **fields)


@pytest.fixture(scope="module")
def earlier():
    return to_dict(solved(two_projects(), 30).plan)


def revised(problem, plan, iterations=20, **fields):
    """Every answer must also pass Evaluate, at the profit that it states."""
    problem = problem | {"starting_plan": plan, **fields}
    response = solved(problem, iterations)
    if response.HasField("plan"):
        evaluation = evaluate("evpp", problem, response.plan).evaluation
        assert (list(evaluation.broken_rules), evaluation.objective) == (
            [],
            pytest.approx(response.summary.objective),
        )
    return response


def progress(name, **fields):
    return {"project": "A" if name in "ab" else "B", "task": name, **fields}


def test_with_nothing_new_nothing_changes(earlier):
    response = revised(two_projects(), earlier, now=5)
    assert times(response, *"abcd") == [0, 4, 4, 8, 0, 6, 6, 8]
    assert not response.plan.changes
    assert response.plan.revision.previous_objective == response.summary.objective
    assert (response.plan.revision.change_cost, response.plan.revision.gain_if_change_were_free) == (0, 0)


def test_a_late_task_gains_work_and_what_waited_for_it_has_not_begun(earlier):
    response = revised(
        two_projects(),
        earlier,
        now=5,
        progress=[progress("a", remaining_work=2)],
        change_rules={"date_cost": 1},
    )
    assert times(response, *"abcd") == pytest.approx([0, 7, 7, 11, 0, 6, 6, 8])
    assert {row.task for row in response.plan.changes} == {"", "a", "b"}
    assert response.plan.revision.change_cost == pytest.approx(3 + 3)
    assert response.summary.objective == pytest.approx(290 + 320 - 2)
    assert not revised(two_projects(), to_dict(response.plan), now=6).plan.changes


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (progress("a", done=True), [0, 2]),
        (progress("a", done_share=0.25), [0, 5]),
        (progress("a", done_share=0), [2, 6]),
        (progress("a", remaining_work=6), [0, 8]),
    ],
)
def test_progress_decides_what_is_left(earlier, row, expected):
    assert times(revised(two_projects(), earlier, now=2, progress=[row]), "a") == pytest.approx(expected)


def test_a_leaver_leaves_the_past_alone_and_one_task_under_way_waits(earlier):
    response = revised(two_projects(cap=1), earlier, now=5)
    assert times(response, "a", "c") == pytest.approx([0, 4, 0, 6])
    assert [(row.start, row.finish) for row in task_in(response, "b").segments] in (
        [(4, 5), (6, 9)],
        [(4, 5), (8, 11)],
    )
    assert (staffing_in(response).headcount, task_in(response, "a").team[0].headcount) == (1, 1)
    assert not revised(two_projects(cap=1), to_dict(response.plan), now=7).plan.changes


def test_work_under_way_is_put_down_only_for_a_hard_rule():
    def problem(*urgent):
        return portfolio(project("A", {}, task("a", (6, 1))), *urgent, skills={"X": {"max_headcount": 1}})

    plan, rules = to_dict(solved(problem(), 20).plan), {"now": 2, "change_rules": {"weight": 0}}
    assert times(revised(problem(project("N", SOONER_PAYS, task("n", (1, 1)))), plan, **rules), "a", "n") == [
        0,
        6,
        6,
        7,
    ]
    assert times(
        revised(problem(project("N", {}, task("n", (1, 1)), deadline=3)), plan, **rules), "a", "n"
    ) == [0, 7, 2, 3]


def test_a_lag_from_a_start_in_the_past_counts_from_then():
    problem = portfolio(
        project(
            "A",
            SOONER_PAYS,
            task("a", (6, 1)),
            task("b", (4, 1)),
            links=[link("a", "b", "START_START", lag=5)],
        )
    )
    pins = [{"project": "A", "task": "a", "start": 1}]
    assert times(solved(problem | {"now": 3, "task_pins": pins}, 30), "a", "b") == pytest.approx(
        [1, 7, 6, 10]
    )


def test_progress_counts_in_working_time():
    problem = on_weekdays(task("a", (4, 1)), task("b", (2, 1)), links=chain("a", "b"))
    response = revised(
        problem, to_dict(solved(problem, 5).plan), now=4, progress=[progress("a", done_share=0.5)]
    )
    assert times(response, "a", "b") == [0, 8, 8, 10]


def test_evaluate_refuses_another_past(earlier):
    problem = two_projects(starting_plan=earlier, now=5)
    plan = solved(problem, 10).plan
    plan.projects[1].tasks[0].start = 1
    assert [row.rule for row in evaluate("evpp", problem, plan).evaluation.broken_rules] == ["history"]


@pytest.mark.parametrize(("date_cost", "moves"), [(1, True), (100, False)])
def test_a_gain_is_taken_only_if_it_pays_for_its_changes(date_cost, moves):
    plan = to_dict(solved(two_projects(cap=1), 30).plan)
    response = revised(two_projects(), plan, change_rules={"date_cost": date_cost, "hire_cost": 0})
    assert response.summary.objective == pytest.approx(638 if moves else 559)
    assert response.plan.revision.gain_if_change_were_free == pytest.approx(0 if moves else 79)


def test_without_change_rules_a_starting_plan_is_a_warm_start():
    response = revised(two_projects(), to_dict(solved(two_projects(cap=1), 30).plan))
    assert response.summary.objective == pytest.approx(638)
    assert response.plan.changes
    assert not response.plan.HasField("revision")


@pytest.mark.parametrize(
    ("rules", "duration", "runs"),
    [
        ({}, 2, True),
        ({"locks": [{"decision": "DECISION_DATES", "project": "A", "task": "a"}]}, 4, True),
        ({"locks": [{"decision": "DECISION_PEOPLE", "project": "A"}]}, 4, True),
        ({"locks": [{"decision": "DECISION_HIRES"}]}, 4, True),
        ({"locks": [{"decision": "DECISION_PROJECTS"}]}, 2, False),
        ({"person_cost": 50}, 4, True),
        ({"hire_cost": 50}, 4, True),
        ({"project_cost": 50}, 2, False),
    ],
)
def test_each_lock_and_price_holds_its_own_decision(rules, duration, runs):
    def problem(cap, value):
        side = project("B", {0: value}, task("b", (1, 1), release=10), optional=True)
        return portfolio(
            project("A", SOONER_PAYS, task("a", (2, 2), (4, 1))),
            side,
            skills={"X": {"salary": 1, "max_headcount": cap}},
        )

    free = dict.fromkeys(("date_cost", "project_cost", "hire_cost"), 0)
    response = revised(problem(2, 5), to_dict(solved(problem(1, -5), 20).plan), change_rules=free | rules)
    assert (task_in(response, "a").finish, project_in(response, "B").selected) == (
        pytest.approx(duration),
        runs,
    )


def test_a_project_that_can_no_longer_finish_is_dropped_and_keeps_its_finished_tasks():
    problem = two_projects()
    problem["projects"][0] |= {"optional": True, "deadline": 9}
    late = [progress("b", remaining_work=9)]
    dropped = project_in(revised(problem, to_dict(solved(problem, 30).plan), now=5, progress=late), "A")
    assert (dropped.selected, [(row.id, row.finish) for row in dropped.tasks]) == (False, [("a", 4)])


def test_a_conflict_speaks_of_the_present(earlier):
    problem = two_projects()
    problem["projects"][0]["deadline"] = 9
    summary = revised(problem, earlier, now=5, progress=[progress("b", remaining_work=9)]).summary
    assert summary.status == common.STATUS_INFEASIBLE
    assert {"now", "deadline"} <= {row.rule for row in summary.conflicts}


def test_an_earlier_plan_is_used_as_far_as_it_fits(earlier):
    problem = two_projects()
    problem["projects"][1] = project("B", SOONER_PAYS, task("c", (6, 1)), task("new", (1, 1)))
    response = revised(problem, earlier, now=2)
    assert times(response, "a", "b", "c", "new") == pytest.approx([0, 4, 4, 8, 0, 6, 6, 7])
    assert (
        "The starting plan names what is gone, and is used without it: task B/d." in response.summary.warnings
    )


def test_an_earlier_plan_keeps_its_dates_when_the_calendar_starts_later():
    plan = to_dict(solved(two_projects(calendar={"start_date": "2027-01-04"}), 30).plan)
    response = revised(two_projects(calendar={"start_date": "2027-01-06"}), plan, now=1)
    assert [task_in(response, name).finish_date for name in "abcd"] == [
        "2027-01-07",
        "2027-01-13",
        "2027-01-11",
        "2027-01-13",
    ]


@pytest.mark.parametrize(("raised_by", "changes"), [(0, False), (1, False), (5000, True)])
def test_only_news_changes_even_a_poor_plan(raised_by, changes):
    problem = to_dict(example("evpp"))
    plan = to_dict(solved(problem, 1).plan)
    problem["skills"][0]["salary"] += raised_by
    answer = revised(problem, plan, 30, change_rules={}).plan
    assert bool(answer.changes) == changes
    assert changes or answer.revision.gain_if_change_were_free > 0


def test_twelve_monthly_revisions_with_slips_and_a_leaver():
    def past(plan, now):
        tasks = [task for project in plan.projects if project.selected for task in project.tasks]
        return {(task.id, task.start, task.finish) for task in tasks if task.finish < now}

    problem = with_room(example("evpp"))
    plan = solved(problem, 100).plan
    for month in range(1, MONTHS + 1):
        before, then, problem = plan, problem.now, next_month(problem, plan, month)
        plan = revised(to_dict(problem), to_dict(before), 5).plan
        assert past(before, then) <= past(plan, problem.now)
        starts = {(project.id, task.id): task.start for project in before.projects for task in project.tasks}
        for row in plan.projects:
            assert all(
                task.start >= problem.now or task.start == starts[row.id, task.id] for task in row.tasks
            )


def test_faults_are_named():
    rows = [progress("a", done_share=2), progress("a", done=True, remaining_work=1), progress("z")]
    faults = faults_of(
        two_projects(now=41, progress=rows, change_rules={"weight": -1, "locks": [{"project": "Z"}]})
    )
    assert set(faults) == {
        "now",
        *(f"progress{path}" for path in ("[0].done_share", "[1]", "[1].done", "[2].task")),
        *(f"change_rules.{path}" for path in ("weight", "locks[0]", "locks[0].decision", "locks[0].project")),
    }
