import pytest

from orgplan.errors import InvalidInputError
from tests.services.scheduling.cases import activity, one_coder, person, project
from tests.support.in_process import solve


def faults(problem):
    with pytest.raises(InvalidInputError) as caught:
        solve("scheduling", problem)
    return {
        violation.field.removeprefix("problem."): violation.description
        for violation in caught.value.violations
    }


def test_every_fault_is_named_with_its_owner():
    build = activity("build", (3, 1), code=[1, -2], art=[1])
    problem = one_coder(project("shop", build, min_internal_ratio=-1, budget="NaN"), external_cost=-5)
    problem["people"] += [person("coder", [1]), person("tester", [1, -1], test=1, code=0)]
    owners = {
        "skills[0].external_cost": "skill 'code'",
        "people[1].id": "duplicate id 'coder'",
        "people[2].efficiency['code']": "person 'tester'",
        "people[2].efficiency['test']": "unknown skill 'test' (person 'tester')",
        "people[2].regular_capacity[1]": "person 'tester'",
        "projects[0].min_internal_ratio": "project 'shop'",
        "projects[0].budget": "project 'shop'",
        "projects[0].activities[0].max_lag": "activity 'build' of project 'shop'",
        "projects[0].activities[0].demands[0].work[1]": "skill 'code' in activity 'build'",
        "projects[0].activities[0].demands[1].skill": "unknown skill 'art'",
        "projects[0].activities[0].demands[1].work": "each of the 2 periods",
    }
    found = faults(problem)
    assert found.keys() == owners.keys()
    assert [field for field, owner in owners.items() if owner not in found[field]] == []


def test_a_horizon_beyond_the_limit_is_refused_unless_a_pin_holds_it():
    endless = activity(lags=(0, 2**31 - 1), code=[1])
    assert "project 'p'" in faults(one_coder(project("p", endless)))["projects[0].activities[0].max_lag"]
    assert (
        solve("scheduling", one_coder(project("p", endless | {"pinned_start": 7}))).plan.starts[0].period == 7
    )


def test_a_plan_too_large_to_write_is_refused():
    problem = one_coder(project("p", activity(lags=(0, 1900), code=[1])))
    problem["people"] = [person(f"coder-{n}", [1], code=1) for n in range(300)]
    assert "exceed the limit" in faults(problem)["people"]
