"""Changes to problems and differences between plans, without a solver."""

import pytest

from orgplan import files
from orgplan.errors import InvalidInputError
from orgplan.jobs import job_request, unwrap
from orgplan.messages import from_dict, to_dict
from orgplan.pipelines import PLANNERS
from orgplan.scenarios import compare, members_of
from orgplan.scenarios.decisions import DECISIONS
from orgplan.v1 import jobs_pb2 as pb
from orgplan.v1.evpp_pb2 import EvppProblem
from orgplan.v1.scheduling_pb2 import SchedulingProblem

EFFORT = {"skill": "c]x.y", "curve": [{"duration": 1, "headcount": 2}, {"duration": 2, "headcount": 1}]}
PORTFOLIO = {
    "horizon": 12,
    "skills": [{"id": "web dev", "salary": 100}, {"id": "c]x.y", "salary": 50, "max_headcount": 4}],
    "projects": [
        {"id": "A", "tasks": [{"id": "7", "efforts": [EFFORT]}, {"id": "0", "max_interruptions": 3}]}
    ],
}
BASE = from_dict(PORTFOLIO, EvppProblem)


def one_scenario(*changes):
    return from_dict({"scenarios": [{"name": "s", "changes": list(changes)}]}, pb.ScenarioSet)


def changed(*changes, base=BASE):
    unchanged, variant = members_of(job_request(base), one_scenario(*changes))
    assert unwrap(unchanged.request)[1].problem == base
    return unwrap(variant.request)[1].problem


def faults(scenarios):
    with pytest.raises(InvalidInputError) as raised:
        members_of(job_request(BASE), scenarios)
    return {each.field: each.description for each in raised.value.violations}


def test_each_edit_changes_what_it_names_and_nothing_else():
    expected = EvppProblem()
    expected.CopyFrom(BASE)
    expected.whole_people = True
    expected.skills[0].salary, expected.skills[1].salary = 210, 100
    expected.skills[1].ClearField("max_headcount")
    expected.skills.add(id="new", salary=1)
    expected.projects[0].deadline = 0
    expected.projects[0].tasks[1].max_interruptions = 5
    del expected.projects[0].tasks[0].efforts[0].curve[1]
    assert expected == changed(
        {"path": "wholePeople", "set": True},
        {"path": "skills[*].salary", "multiply": 2},
        {"path": "skills[web dev].salary", "add": 10},
        {"path": 'skills["c]x.y"].max_headcount', "remove": True},
        {"path": "skills", "append": {"id": "new", "salary": 1}},
        {"path": "projects[0].deadline", "set": 0},
        {"path": "projects[A].tasks[0].max_interruptions", "multiply": 1.5},
        {"path": 'projects[A].tasks[7].efforts["c]x.y"].curve[1]', "remove": True},
    )
    assert not changed({"path": "skills[*]", "remove": True}).skills


def test_words_in_yaml_take_the_type_of_the_field_that_they_change():
    text = """scenarios: [{name: s, changes: [
        {path: whole_people, set: yes}, {path: horizon, set: 1e2},
        {path: projects, append: {id: 007, optional: true, tasks: [{id: no, max_interruptions: 2}]}}]}]"""
    scenarios = files.read(pb.ScenarioSet, [files.Source("s.yaml", text.encode())]).message
    problem = members_of(job_request(BASE), scenarios)[1].request.evpp.problem
    assert (problem.whole_people, problem.horizon) == (True, 100)
    added = {"id": "007", "optional": True, "tasks": [{"id": "no", "max_interruptions": 2}]}
    assert problem.projects[1] == EvppProblem(projects=[added]).projects[0]


def test_maps_and_lists_of_numbers_can_be_changed():
    base = SchedulingProblem(people=[{"id": "p", "efficiency": {"a": 1, "b": 2}, "regular_capacity": [4, 6]}])
    [person] = changed(
        {"path": "people[p].efficiency[*]", "multiply": 2},
        {"path": "people[p].efficiency[a]", "remove": True},
        {"path": "people[p].efficiency[c]", "set": 0.5},
        {"path": "people[p].regular_capacity[1]", "add": -1},
        {"path": "people[p].overtime_capacity", "set": [1, 2]},
        base=base,
    ).people
    assert dict(person.efficiency) == {"b": 4, "c": 0.5}
    assert (person.regular_capacity, person.overtime_capacity) == ([4, 5], [1, 2])


BAD_CHANGES = [
    ({"path": "skills[web dev].salry", "set": 1}, "did you mean 'salary'"),
    ({"path": "skills[ops].salary", "set": 1}, "no entry 'ops'"),
    ({"path": "projects[A].tasks[1].release", "set": 1}, "no entry '1'"),
    ({"path": "skills.salary", "set": 1}, "name an entry"),
    ({"path": "horizon[0]", "set": 1}, "not a list"),
    ({"path": "horizon.days", "set": 1}, "has no fields"),
    ({"path": "skills[", "set": 1}, "cannot read"),
    ({"path": 'skills["\\ud800"]', "remove": True}, "cannot read"),
    ({"path": "", "set": 1}, "characters"),
    ({"path": "horizon", "set": "long"}, "must be a finite number"),
    ({"path": "horizon", "multiply": 1e308}, "finite"),
    ({"path": "horizon", "append": 1}, "only a list"),
    ({"path": "horizon"}, "needs one of"),
    ({"path": "skills[0].id", "add": 1}, "not a number"),
    ({"path": "skills[0].max_headcount", "add": 1}, "no value to start from"),
    ({"path": "projects[A].tasks[0].max_interruptions", "add": 0.5}, "whole number"),
]


def test_every_change_that_cannot_be_made_is_named():
    found = faults(one_scenario(*(change for change, _ in BAD_CHANGES)))
    for index, (_, words) in enumerate(BAD_CHANGES):
        assert words in found[f"scenarios[0].changes[{index}]"]


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({}, "scenarios"),
        ({"scenarios": [{"name": "base"}]}, "scenarios[0].name"),
        ({"scenarios": [{"name": "a"}, {"name": "a"}]}, "scenarios[1].name"),
        ({"scenarios": [{"name": "a"}]}, "scenarios[0].changes"),
        ({"sweep": {"path": "horizon", "values": [1, 1]}}, "sweep.values"),
        ({"sweep": {"path": "horizon", "values": [float("nan")]}}, "sweep.values"),
        ({"sweep": {"path": "horizon", "values": range(201)}}, "scenarios"),
        ({"sweep": {"path": "skills", "values": [1]}}, "sweep"),
    ],
)
def test_a_bad_set_is_refused(given, field):
    assert field in faults(pb.ScenarioSet(**given))


def test_a_sweep_is_one_scenario_a_value():
    sweep = pb.ScenarioSet(sweep={"path": "skills[web dev].salary", "values": [90, 110.5]})
    members = members_of(job_request(BASE, {"seed": 4}), sweep)
    assert [(each.name, each.request.evpp.problem.skills[0].salary) for each in members] == [
        ("base", 100),
        ("salary = 90", 90),
        ("salary = 110.5", 110.5),
    ]
    assert {each.request.evpp.options.seed for each in members} == {4}


@pytest.mark.parametrize("planner", PLANNERS.values(), ids=list(PLANNERS))
def test_every_plans_decisions_are_fields_of_it(planner):
    plan = planner.rpc.descriptor.output_type.fields_by_name["plan"].message_type
    for path in DECISIONS[plan.name]:
        message = plan
        for name in path.split("."):
            message = message.fields_by_name[name].message_type
        assert message is None or message.name in DECISIONS


def solved(kind, plan=None, **summary):
    result = from_dict({kind: {"summary": summary, "plan": plan}}, pb.JobResult)
    return pb.Job(kind=kind.replace("_", "-"), state=pb.JOB_STATE_SUCCEEDED, result=result)


def compared(*jobs):
    return compare(pb.ScenarioSet(sweep={"path": "x", "values": range(1, len(jobs))}), jobs)


def differences(kind, before, after):
    found = compared(solved(kind, before, objective=1), solved(kind, after, objective=1)).differences
    return [(each.path, each.before, each.after, to_dict(each).get("change")) for each in found]


def test_differences_hold_decisions_and_no_reasons():
    before = {
        "headcounts": [{"skill": "web", "headcount": 2, "cost": 200}, {"skill": "ops", "headcount": 1}],
        "projects": [{"id": "A", "selected": True, "finish": 6}, {"id": "B", "finish": 0}],
    }
    after = {
        "headcounts": [
            {"skill": "ops", "headcount": 1 + 1e-9},
            {"skill": "web", "headcount": 3, "cost": 300},
        ],
        "projects": [{"id": "A", "selected": False}, {"id": "B", "finish": 3}],
    }
    expected = [
        ("projects[A].selected", "yes", "no", None),
        ("headcounts[web].headcount", "2", "3", 1),
        ("projects[A].finish", "6", "", None),
    ]
    assert differences("evpp", before, after) == expected
    within = differences("annual_plan", {"portfolio": before}, {"portfolio": after})
    assert within == [(f"portfolio.{path}", *rest) for path, *rest in expected]


def test_rows_without_ids_are_matched_by_what_they_are_about():
    start = {"project": "P", "activity": "a"}
    work = {**start, "skill": "s", "period": 2, "regular_work": 5}
    before = {"starts": [{**start, "period": 2}], "assignments": [{**work, "person": "backend-1"}]}
    after = {"starts": [{**start, "period": 1}], "assignments": [{**work, "person": "backend-2"}]}
    assert differences("scheduling", before, after) == [
        ("starts[P,a].period", "2", "1", -1),
        ("assignments[P,a,s,2,backend-1].regular_work", "5", "", -5),
        ("assignments[P,a,s,2,backend-2].regular_work", "", "5", 5),
    ]


def test_the_same_teams_under_other_labels_are_no_change():
    def teams(*groups):
        return {
            "groups": [
                {"id": f"g{n}", "item_ids": list(items), "staff": [len(items)]}
                for n, items in enumerate(groups)
            ]
        }

    assert differences("grouping", teams("abc", "de"), teams("ed", "abc")) == []
    assert [path for path, *_ in differences("grouping", teams("abc", "de"), teams("cde", "ab"))] == [
        "groups[g0].staff[0]",
        "groups[g1].staff[0]",
        "groups[g0].item_ids[c]",
        "groups[g1].item_ids[c]",
    ]


@pytest.mark.parametrize(("kind", "sign"), [("dsm", 1), ("evpp", -1)])
def test_a_change_is_proved_only_when_a_plan_beats_the_others_bound(kind, sign):
    spans = [(10, 8), (7, None), (9, 8.5), (12, 11), (12, 9), (12, None), (10, 10)]
    jobs = [solved(kind, objective=sign * value, bound=bound and sign * bound) for value, bound in spans]
    outcomes = compared(*jobs).outcomes[1:]
    assert [each.change_proved for each in outcomes] == [True, False, True, False, False, False]
    assert [sign * each.objective_change for each in outcomes] == [-3, -1, 2, 2, 2, 0]


def test_a_scenario_without_a_plan_says_why_and_long_differences_are_cut():
    order = [str(task) for task in range(300)]
    comparison = compared(
        solved("dsm", {"sequence": order}, objective=1),
        solved("dsm", status="STATUS_INFEASIBLE", conflicts=[{"message": "Too late."}]),
        pb.Job(state=pb.JOB_STATE_FAILED, error={"message": "Crashed."}),
        pb.Job(state=pb.JOB_STATE_QUEUED),
        solved("dsm", {"sequence": order[::-1]}, objective=2),
    )
    assert [each.reason for each in comparison.outcomes] == ["", "Too late.", "Crashed.", "", ""]
    assert [each.HasField("objective_change") for each in comparison.outcomes] == [False] * 4 + [True]
    assert (comparison.outcomes[4].difference_count, len(comparison.differences)) == (300, 200)
