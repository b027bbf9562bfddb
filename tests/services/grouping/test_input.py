import pytest

from orgplan.errors import InvalidInputError
from tests.services.grouping.cases import plan_of, problem_of
from tests.support.in_process import call


def faults(rpc, **fields):
    with pytest.raises(InvalidInputError) as caught:
        call("grouping", rpc, **fields)
    return {fault.field: fault.description for fault in caught.value.violations}


def test_every_fault_is_named_at_once():
    problem = problem_of([[1, -2], [1], [1, "NaN"], [1, 1], [1, 1]], [1, -1], 10, 2, balance_tolerance=-1)
    problem["items"][0] |= {"family": "f", "pinned_group": "group-1"}
    problem["items"][1] |= {"family": "f", "pinned_group": "group-2"}
    problem["items"][2] |= {"pinned_group": "nowhere", "arrival": 10}
    problem["items"][3] |= {"rework_factor": 3}
    problem["items"][4] |= {"id": "i3"}
    problem["rework"] = [
        {"after": "s0", "back_to": "s1", "probability": 0.1},
        {"after": "s9", "back_to": "s0", "probability": 0.1},
        {"after": "s1", "back_to": "s0", "probability": 1},
    ]
    problem["current_staff"] = [{"stage": "s0", "group": "nobody", "people": -1}]
    problem["starting_plan"] = plan_of([0, 99])
    expected = {
        "stages[1].cost": "stage 's1'",
        "balance_tolerance": "at least 0",
        "items[0].hours[1]": "item 'i0', stage 's1'",
        "items[1].hours": "item 'i1'",
        "items[1].pinned_group": "item 'i0' pins family 'f'",
        "items[2].hours[1]": "finite",
        "items[2].pinned_group": "unknown group 'nowhere'",
        "items[2].arrival": "before the deadline",
        "items[3].rework_factor": "item 'i3'",
        "items[4].id": "duplicate id 'i3'",
        "rework[0].back_to": "comes later",
        "rework[1].after": "unknown stage 's9'",
        "rework": "stage 's1'",
        "current_staff[0].group": "unknown group 'nobody'",
        "current_staff[0].people": "at least 0",
        "starting_plan.groups[0].item_ids[1]": "unknown item 'i99'",
    }
    found = faults("Solve", problem=problem)
    assert set(found) == {f"problem.{path}" for path in expected}
    for path, words in expected.items():
        assert words in found[f"problem.{path}"]


@pytest.mark.parametrize(
    ("problem", "paths"),
    [
        ({}, {"stages", "deadline", "group_count"}),
        (problem_of([[1]], [1], 1, 2_000_000_000), {"group_count"}),
        (problem_of([[1]], [1] * 101, 1), {"stages"}),
        (problem_of([[1e15]], [1], 1e-300), {"deadline"}),
        (problem_of([[1]], [1], 1, 2, group_ids=["only"]), {"group_ids"}),
    ],
)
def test_missing_and_oversized_input(problem, paths):
    assert set(faults("Solve", problem=problem)) == {f"problem.{path}" for path in paths}


def test_the_steps_check_their_own_input():
    problem = problem_of([[1, 1]] * 2, [1, 1], 10, 2)
    assert set(
        faults("Simulate", problem=problem, plan=plan_of([0], [0], staff=[[1, 0]]), settings={"runs": 0})
    ) == {
        "settings.runs",
        "plan.groups[0].staff[1]",
        "plan.groups[1].staff",
        "plan.groups[1].item_ids[0]",
    }
    assert set(faults("SeparateLines", problem=problem, plan=plan_of([0]), options={"method": "guess"})) == {
        "options.method",
        "problem.current_staff",
        "plan.groups",
    }
    assert set(faults("Evaluate", problem=problem, plan=plan_of([0, 1]))) == {"plan.groups[0].staff"}
    assert set(faults("ComputeIndex", problem=problem_of([[1]] * 2001, [1], 10))) == {"problem.items"}
