import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orgplan.errors import InvalidInputError
from orgplan.examples import example, example_names
from orgplan.messages import from_bytes, from_dict, from_json, to_json
from orgplan.pipelines import PLANNERS
from orgplan.v1.evpp_pb2 import EvppProblem
from orgplan.v1.scheduling_pb2 import SchedulingProblem
from orgplan.validation import MAX_VIOLATIONS, Checker


def faults_of(data, message_type=EvppProblem):
    with pytest.raises(InvalidInputError) as raised:
        from_dict(data, message_type, "problem")
    return {each.field: each.description for each in raised.value.violations}


def test_every_kind_and_pipeline_has_an_example_that_survives_json():
    assert set(example_names()) == set(PLANNERS)
    for name, planner in PLANNERS.items():
        assert from_json(to_json(example(name)), planner.problem_type) == example(name)


def test_faults_name_their_path_their_owner_and_what_is_wanted():
    link = {"predecessor": "a", "type": "FS"}
    faults = faults_of(
        {"horizon": True, "skills": {}, "projects": [{"id": "P", "deadline": float("nan"), "links": [link]}]}
    )
    assert faults.keys() == {
        "problem.horizon",
        "problem.skills",
        "problem.projects[0].deadline",
        "problem.projects[0].links[0].type",
    }
    assert faults["problem.projects[0].deadline"] == "must be a finite number, not nan (id 'P')"
    assert "LINK_TYPE_FINISH_START" in faults["problem.projects[0].links[0].type"]


def test_a_bad_value_in_a_map_is_named_by_its_key():
    faults = faults_of({"people": [{"efficiency": {"sql": "high"}}]}, SchedulingProblem)
    assert list(faults) == ["problem.people[0].efficiency['sql']"]


def test_a_field_in_both_spellings_is_refused():
    assert list(faults_of({"whole_people": True, "wholePeople": False})) == ["problem.whole_people"]


def test_unknown_fields_on_the_wire_are_refused():
    problem = EvppProblem(skills=[{"id": "a"}, {"id": "b"}])
    problem.skills[1].MergeFromString(b"\xf8\x07\x01")
    with pytest.raises(InvalidInputError, match=r"skills\[1\]: unknown field number 127"):
        from_bytes(problem.SerializeToString(), EvppProblem)


KEYS = st.sampled_from(
    [
        "people",
        "id",
        "efficiency",
        "regular_capacity",
        "projects",
        "activities",
        "duration",
        "budget",
        "\ud800",
    ]
)
LEAVES = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from([10**400, "", "1", "é", "\ud800"])
)


@settings(max_examples=300)
@given(
    st.recursive(
        LEAVES,
        lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
        max_leaves=6,
    )
)
def test_any_json_gives_a_message_or_printable_faults(value):
    for data in (
        value,
        {"people": [value]},
        {"people": [{"efficiency": value}]},
        {"projects": [{"activities": [value]}]},
    ):
        try:
            outcome = from_dict(data, SchedulingProblem).SerializeToString()
        except InvalidInputError as error:
            outcome = error.message.encode()
        assert isinstance(outcome, bytes)


def test_the_checker_collects_faults_and_stops_at_a_thousand():
    check = Checker("problem")
    assert check.ids("tasks", ["a", "b", "a", " "]) == {"a": 0, "b": 1, " ": 3}
    assert check.reference("links[0].successor", "c", {"a": 0}, "task") == -1
    assert [each.field for each in check.violations] == [
        "problem.tasks[2].id",
        "problem.tasks[3].id",
        "problem.links[0].successor",
    ]
    with pytest.raises(InvalidInputError) as raised:
        check.numbers("hours", [-1.0] * 5000, minimum=0)
    assert len(raised.value.violations) == MAX_VIOLATIONS + 1
