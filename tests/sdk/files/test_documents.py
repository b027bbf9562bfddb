import pytest

from orgplan.v1.dsm_pb2 import DsmPlan, DsmProblem
from orgplan.v1.evpp_pb2 import EvppProblem
from tests.sdk.files.making import load, refusal, warned


def test_a_request_gives_its_problem_and_a_reply_its_plan():
    loaded = load(DsmProblem, {"a.json": '{"problem": {"deadline": 3}, "options": {"seed": 1}}'})
    assert loaded.message.deadline == 3
    assert warned(loaded, "options are ignored")
    assert load(DsmPlan, {"a.json": '{"summary": {}, "plan": {"sequence": ["a"]}}'}).message.sequence == ["a"]
    assert "holds no plan" in refusal(DsmPlan, {"a.json": '{"summary": {}}'})
    assert "optoins" in refusal(DsmProblem, {"a.json": '{"problem": {}, "optoins": {}}'})


@pytest.mark.parametrize("text", ['{"deadline": 3}', "# a comment\ndeadline: 3"])
def test_the_format_is_told_from_the_content(text):
    assert load(DsmProblem, {"upload": text.encode("utf-16")}).message.deadline == 3


def test_the_field_decides_what_a_yaml_word_means():
    text = """
    horizon: 1e2
    wholePeople: yes
    skills: [&first {id: no, salary: 5}, {<<: *first, id: 007}, {id: 2030-01-01, max_headcount: ~}]
    """
    skills = [{"id": "no", "salary": 5}, {"id": "007", "salary": 5}, {"id": "2030-01-01"}]
    assert load(EvppProblem, {"a.yml": text}).message == EvppProblem(
        horizon=100, whole_people=True, skills=skills
    )


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("deadline: 1\ndeadline: 2", "line 2: the key 'deadline' appears twice"),
        ("deadline: 1\n---\ndeadline: 2", "second document"),
        ("tasks: [", "not valid YAML"),
        ("tasks: &loop [*loop]", "unknown anchor"),
        ("tasks: [{id: a, duration: soon}]", "problem.tasks[0].duration"),
    ],
)
def test_yaml_faults(text, fault):
    assert fault in refusal(DsmProblem, {"a.yaml": text})


def test_files_that_cannot_be_used_say_why():
    assert "cannot combine" in refusal(DsmProblem, {"a.json": "{}", "b.json": "{}"})
    assert "save it as XML" in refusal(EvppProblem, {"a.mpp": b"\xd0\xcf\x11\xe0...."})
    assert "only evpp" in refusal(DsmProblem, {"a.xer": "ERMHDR"})


def test_an_option_without_effect_is_pointed_out():
    assert warned(load(DsmProblem, {"a.json": "{}"}, deadline="5"), "deadline is ignored")
