import pytest

from orgplan.changes import changes_between
from orgplan.errors import InvalidInputError
from orgplan.v1 import revision_pb2 as pb
from orgplan.v1.dsm_pb2 import DsmPlan
from orgplan.v1.evpp_pb2 import EvppPlan
from orgplan.v1.pipelines_pb2 import AnnualPlan
from orgplan.v1.scheduling_pb2 import SchedulingPlan

WEEKS = {"start_date": "2027-01-04", "period_unit": "CALENDAR_UNIT_WEEK"}


def project(name, revenue, **tasks):
    rows = [{"id": task, "start": start, "finish": finish} for task, (start, finish) in tasks.items()]
    return {"id": name, "selected": bool(tasks), "revenue": revenue, "tasks": rows}


def booking(person, task, week, work=1):
    return {"person": person, "project": "App", "task": task, "slice": week, "regular_work": work}


def year(projects, bookings=(), hires=(), calendar=WEEKS):
    return AnnualPlan(
        portfolio={"projects": projects},
        bookings=bookings,
        open_positions=[{"skill": skill, "start": start} for skill, start in hires],
        slices_per_period=1,
        calendar=calendar,
    )


def test_changes_come_largest_first_with_their_dates_money_and_people():
    before = year(
        [project("App", 900, Build=(0, 2), Test=(2, 3)), project("Site", 50, Draw=(0, 1))],
        [booking("Ana", "Build", 1), booking("Ana", "Build", 2), booking("Bo", "Test", 3)],
    )
    after = year(
        [project("App", 800, Build=(0, 2), Test=(4, 5)), project("Site", 0)],
        [booking("Ana", "Build", 1), booking("Cy", "Build", 2), booking("Bo", "Test", 5)],
        hires=[("qa", 4)],
    )
    changes = changes_between(before, after)
    assert [change.description for change in changes] == [
        "Site is dropped (revenue −50).",
        "Hire 1 person in qa, not 0.",
        "App finishes 10 working days later: 5 Feb 2027 in place of 22 Jan 2027 (revenue −100).",
        "Test (App) runs 1 Feb to 5 Feb 2027, not 18 Jan to 22 Jan 2027.",
        "Build (App) changes hands: Cy joins; Ana does less.",
    ]
    assert [(change.money, change.delay) for change in changes[:3]] == [(-50, 0), (0, 0), (-100, 2)]
    assert [list(change.people) for change in changes[3:]] == [["Bo"], ["Cy", "Ana"]]
    assert changes_between(after, after) == []


def test_plans_that_count_from_different_days_are_compared_by_date():
    before = year([project("App", 0, Build=(1, 2))])
    same_week = year([project("App", 0, Build=(0, 1))], calendar=WEEKS | {"start_date": "2027-01-11"})
    assert changes_between(before, same_week) == []


def test_a_headcount_and_a_new_task_are_named():
    before = EvppPlan(headcounts=[{"skill": "dev", "headcount": 2}], projects=[project("P", 0, A=(0, 9))])
    after = EvppPlan(
        headcounts=[{"skill": "dev", "headcount": 3}], projects=[project("P", 0, A=(0, 9), B=(1, 2))]
    )
    assert [change.description for change in changes_between(before, after)] == [
        "The headcount of dev goes from 2 to 3.",
        "B (P) is new: 1 to 2.",
    ]


def test_work_that_goes_outside_changes_hands():
    place = {"project": "P", "activity": "A", "period": 1}
    before = SchedulingPlan(starts=[place], assignments=[place | {"person": "Ana", "regular_work": 5}])
    after = SchedulingPlan(starts=[place], outsourced=[place | {"work": 5}])
    (change,) = changes_between(before, after)
    assert change.decision == pb.DECISION_PEOPLE
    assert change.description == "A (P) changes hands: a supplier joins; Ana leaves."


def test_other_kinds_list_their_decisions_and_two_kinds_are_refused():
    changes = changes_between(DsmPlan(sequence="abc"), DsmPlan(sequence="cab"))
    assert changes[0].description == "Sequence[c].position goes from 3 to 1."
    assert len(changes) == 3
    with pytest.raises(InvalidInputError, match="one kind"):
        changes_between(DsmPlan(), EvppPlan())


def test_the_cost_of_a_late_task_is_not_called_lost_revenue():
    late = project("App", -6, Build=(0, 8))
    late["tasks"][0]["lateness"] = 3
    (finish, _) = changes_between(
        EvppPlan(projects=[project("App", 0, Build=(0, 5))]), EvppPlan(projects=[late])
    )
    assert finish.description.endswith("(revenue less the cost of lateness −6).")
