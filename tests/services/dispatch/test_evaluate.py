import pytest

from orgplan.errors import InvalidInputError
from tests.services.dispatch.reference import BISHOP, named, pairs, project
from tests.support.in_process import evaluate, solve

FIRM = {
    "resources": [{"id": "both", "rates": {"a": 1, "b": 2}}, {"id": "one", "rates": {"a": 1}}],
    "projects": [
        project("two-step", 60, 10, 2, ("a", 2), ("b", 2)),
        project("short", 30, 0, 9, ("a", 1)),
        project("held", 30, 0, 9, ("a", 1), on_hold=True),
    ],
}
FIRST, SECOND, SHORT = ("two-step", 0, "both", 0, 2), ("two-step", 1, "both", 2, 3), ("short", 0, "one", 0, 1)


def plan_of(*rows):
    return {
        "work": [
            dict(zip(("project", "phase", "resource", "start", "finish"), row, strict=True)) for row in rows
        ]
    }


def test_a_projection_is_scored_and_gets_its_assignments():
    reply = evaluate("dispatch", FIRM, plan_of(FIRST, SECOND, SHORT))
    assert reply.evaluation.feasible
    assert reply.evaluation.objective == pytest.approx((60 - 10) / 3 + 30)
    assert named(reply.plan.assignments) == {("both", "two-step"), ("one", "short")}


@pytest.mark.parametrize(
    ("rule", "ids", "rows"),
    [
        ("each_phase_once", ["short"], [FIRST, SECOND]),
        ("each_phase_once", ["short"], [FIRST, SECOND, SHORT, ("short", 1, "one", 1, 2)]),
        ("on_hold", ["held"], [FIRST, SECOND, SHORT, ("held", 0, "one", 1, 2)]),
        ("capability", ["two-step", "one"], [FIRST, ("two-step", 1, "one", 2, 3), SHORT]),
        ("duration", ["short"], [FIRST, SECOND, ("short", 0, "one", 0, 0.5)]),
        ("idling", ["short", "one"], [FIRST, SECOND, ("short", 0, "one", 0.5, 1.5)]),
        ("idling", ["short", "one"], [FIRST, SECOND, ("short", 0, "both", 3, 4)]),
        ("idling", ["two-step", "both"], [FIRST, ("two-step", 1, "both", 2.1, 3.1), SHORT]),
        ("overlap", ["two-step", "both"], [FIRST, SECOND, ("short", 0, "both", 0, 1)]),
        (
            "phase_order",
            ["two-step"],
            [("two-step", 0, "one", 0, 2), ("two-step", 1, "both", 1, 2), ("short", 0, "both", 0, 1)],
        ),
    ],
)
def test_each_broken_rule_is_named(rule, ids, rows):
    broken = evaluate("dispatch", FIRM, plan_of(*rows)).evaluation.broken_rules
    assert [(each.rule, each.ids) for each in broken] == [(rule, ids)]


def test_owners_and_pins_are_checked():
    projects = [FIRM["projects"][0], {**FIRM["projects"][1], "owner": "both"}]
    firm = {**FIRM, "projects": projects, "pins": pairs(("one", "two-step"))}
    broken = evaluate("dispatch", firm, plan_of(FIRST, SECOND, SHORT)).evaluation.broken_rules
    assert [each.rule for each in broken] == ["ownership", "pin"]


@pytest.mark.parametrize(
    ("first", "second", "profit"),
    [("P1", "P2", 86.92), ("P1", "P3", 92.88), ("P3", "P1", 89.6), ("P3", "P2", 89.6)],
)
def test_assignments_alone_get_their_best_projection(first, second, profit):
    """The options of Bishop's table 6.3."""
    evaluation = evaluate(
        "dispatch", BISHOP, {"assignments": pairs(("R1", first), ("R2", second))}
    ).evaluation
    assert evaluation.feasible
    assert evaluation.objective == pytest.approx(profit, abs=0.005)


@pytest.mark.parametrize(
    "assignments", [[("R2", "P1")], [("R1", "P2"), ("R2", "P1")]], ids=["idle", "unable"]
)
def test_assignments_that_break_the_rules_name_the_resource(assignments):
    broken = evaluate("dispatch", BISHOP, {"assignments": pairs(*assignments)}).evaluation.broken_rules
    assert {(each.rule, each.ids[0]) for each in broken} == {("assignment", "R1")}


def test_every_fault_in_a_problem_is_named_with_its_owner():
    mixed = {"task_type": "a", "work": 1, "profile": "slow"}
    firm = {
        "resources": [{"id": "ann", "rates": {"a": 0}, "interruption": 1}, {"id": "ann"}],
        "projects": [
            project("idle", -1, 0, 0, ("a", 0), owner="nobody"),
            {"id": "odd", "phases": [mixed, {"task_type": "", "profile": "lost"}]},
            project("other", 1, 0, 0, ("b", 1)),
        ],
        "profiles": [{"id": "slow", "completion_probabilities": [0.8, 0], "hold_probabilities": [0.3]}],
        "pins": pairs(("ann", "other"), ("ghost", "odd")),
    }
    expected = {
        "resources[0].rates['a']": "ann",
        "resources[0].interruption": "ann",
        "resources[1].id": "ann",
        "projects[0].revenue": "idle",
        "projects[0].phases": "idle",
        "projects[0].owner": "nobody",
        "projects[1].phases[0]": "odd",
        "projects[1].phases[1].task_type": "odd",
        "projects[1].phases[1].profile": "lost",
        "profiles[0].completion_probabilities": "slow",
        "profiles[0].hold_probabilities": "slow",
        "pins[0]": "other",
        "pins[1].resource": "ghost",
    }
    with pytest.raises(InvalidInputError) as caught:
        solve("dispatch", firm)
    found = {fault.field.removeprefix("problem."): fault.description for fault in caught.value.violations}
    assert found.keys() == expected.keys()
    assert all(repr(name) in found[path] for path, name in expected.items())
