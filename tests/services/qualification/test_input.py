"""Reading problems, and scoring plans that users bring."""

import math

import pytest

from orgplan.errors import InvalidInputError
from orgplan.examples import example
from tests.services.qualification.support import POWER, arrays_of, curve, message_of, one_person
from tests.support.in_process import evaluate, solve


def faults(action):
    with pytest.raises(InvalidInputError) as raised:
        action()
    return {fault.field: fault.description for fault in raised.value.violations}


def row(skill, period, work, person="solo"):
    return {"person": person, "skill": skill, "period": period, "work": work}


def test_every_fault_is_named_with_its_owner():
    problem = one_person()
    problem["skills"][1]["demand"] = [3, -1]
    held = [
        curve("dear", steady_time=0),
        curve("dear"),
        curve("nope"),
        curve("cheap", curve=POWER, learning_rate=1),
    ]
    problem["people"] += [{"id": "second", "skills": held}, {"id": "third"}, {"id": "third"}]
    problem["pinned_assignments"] = [
        row("dear", 1, 1),
        row("dear", 1, 2),
        row("dear", 3, 1),
        row("dear", 1, 1, "third"),
    ]
    problem["starting_plan"] = {"assignments": [row("dear", 1, 1, "ghost")]}
    message = message_of(problem)
    message.people[0].capacity[0] = math.nan
    expected = {
        "skills[1].demand[1]": "skill 'cheap'",
        "people[0].capacity[0]": "person 'solo'",
        "people[1].skills[0].steady_time": "person 'second', skill 'dear'",
        "people[1].skills[1].skill": "duplicate id 'dear'",
        "people[1].skills[2].skill": "unknown skill 'nope' (person 'second')",
        "people[1].skills[3].learning_rate": "at most 0.9",
        "people[3].id": "duplicate id 'third'",
        "pinned_assignments[1]": "pinned twice",
        "pinned_assignments[2].period": "at most 2",
        "pinned_assignments[3].skill": "'third' lacks the skill 'dear'",
        "starting_plan.assignments[0].person": "unknown person 'ghost'",
    }
    found = faults(lambda: arrays_of(message))
    assert set(found) == {f"problem.{field}" for field in expected}
    assert all(text in found[f"problem.{field}"] for field, text in expected.items())


@pytest.mark.parametrize("periods", [0, -3, 2**31 - 1])
def test_periods_out_of_range(periods):
    assert list(faults(lambda: arrays_of(one_person(periods=periods)))) == ["problem.periods"]


def test_size_is_refused_before_anything_is_built():
    problem = {"periods": 260, "people": [{"id": str(index)} for index in range(2000)]}
    assert "exceed the limit of 500,000" in faults(lambda: arrays_of(problem))["problem.people"]


def test_a_plan_with_bad_rows():
    plan = {"assignments": [row("dear", 1, -1)], "outsourced": [{"skill": "nope", "period": 0}]}
    assert set(faults(lambda: evaluate("qualification", one_person(), plan))) == {
        "plan.assignments[0].work",
        "plan.outsourced[0].skill",
        "plan.outsourced[0].period",
    }


def test_each_family_of_rules_is_reported():
    problem = one_person(periods=1, target=1) | {"pinned_assignments": [row("cheap", 1, 1)]}
    problem["skills"][1]["external_capacity"] = [5]
    plan = {"assignments": [row("dear", 1, 20)], "outsourced": [{"skill": "cheap", "period": 1, "work": 30}]}
    evaluation = evaluate("qualification", problem, plan).evaluation
    assert [(rule.rule, list(rule.ids)) for rule in evaluation.broken_rules] == [
        ("capacity", ["solo"]),
        ("demand", ["dear"]),
        ("external_capacity", ["cheap"]),
        ("target_rate", ["cheap"]),
        ("pinned_assignment", ["solo", "cheap"]),
    ]


def test_trajectories_and_outcomes_of_a_worked_plan():
    problem = one_person(experience=4, forgetting=[4, 10])
    problem["people"][0]["cost"] = [100]
    reply = evaluate(
        "qualification", problem, {"assignments": [row("dear", 1, 2), row("dear", 1, 4), row("cheap", 1, 2)]}
    )
    time = sum(0.8 * work + 10 * (1 - math.exp(-0.05 * work)) for work in (6, 2))
    path, skill, person = reply.plan.trajectories[0], reply.plan.skills[0], reply.plan.people[0]
    assert reply.evaluation.objective == pytest.approx(100 * time)
    assert [path.initial_experience, *path.experience] == [4, 6, -4]
    rates = [1 / (0.5 * math.exp(-0.05 * experience) + 0.8) for experience in (4, 6, -4)]
    assert [path.initial_efficiency, *path.efficiency] == pytest.approx(rates)
    assert (skill.initial_rate, skill.final_rate, skill.internal_share) == pytest.approx(
        (rates[0], rates[2], 0.1)
    )
    assert (person.utilisation, person.specialisation) == pytest.approx((time / 20, 0.5))
    assert reply.plan.company_specialisation == pytest.approx(0.5)


def test_a_vanishing_external_capacity_does_not_crash_ipopt():
    problem = example("qualification")
    problem.skills[0].external_capacity[:] = [1e-300]
    reply = solve("qualification", problem, iteration_limit=1, time_limit_seconds=120)
    assert evaluate("qualification", problem, reply.plan).evaluation.feasible
