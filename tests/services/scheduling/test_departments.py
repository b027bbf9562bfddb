import pytest

from orgplan.errors import InvalidInputError
from orgplan.v1.common_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL
from tests.services.scheduling.cases import activity, one_coder, person, project
from tests.support.in_process import call


def compare(problem):
    return call("scheduling", "CompareDepartments", problem=problem, options={"time_limit_seconds": 120})


def two_departments(quiet_work, **contractors):
    busy = project("shop", activity(code=[8]), department="busy")
    problem = one_coder(busy, project("wiki", activity(code=[quiet_work]), department="quiet"), **contractors)
    problem["people"] = [person(name, [5], 10, code=1) | {"department": name} for name in ("busy", "quiet")]
    return problem


def test_central_planning_lends_idle_people():
    answer = compare(two_departments(1))
    assert [(row.id, row.summary.objective) for row in answer.departments] == [("busy", 350), ("quiet", 10)]
    assert (answer.summary.status, answer.summary.objective) == (STATUS_OPTIMAL, pytest.approx(90))
    assert (answer.departmental_cost, answer.saving, answer.saving_fraction) == pytest.approx(
        (360, 270, 0.75)
    )


def test_departments_share_scarce_contractors():
    answer = compare(two_departments(7, external_capacity=[4]))
    assert [row.summary.status for row in answer.departments] == [STATUS_OPTIMAL, STATUS_INFEASIBLE]
    assert not answer.HasField("saving")


def test_a_department_may_fail_where_the_whole_succeeds():
    answer = compare(two_departments(1, external_capacity=[0]))
    assert "'shop'" in answer.departments[0].summary.conflicts[0].message
    assert answer.summary.objective == pytest.approx(90)
    assert not answer.HasField("departmental_cost")


def test_everybody_needs_a_department():
    with pytest.raises(InvalidInputError, match=r"(?s)people\[0\].department.*'coder'.*project 'p'"):
        compare(one_coder(project("p")))
