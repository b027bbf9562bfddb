import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from benchmarks.generators.qualification import paper_instance, varied_company
from orgplan.examples import example
from orgplan.v1 import common_pb2 as common
from tests.services.qualification.support import POWER, checked_cost, curve, one_person, solve


def cheapest_on_a_grid(target):
    """`one_person` over two periods, trying every split of the days in quarters."""

    def work_in(days, before):
        return brentq(
            lambda x: 0.8 * x + 10 * math.exp(-0.05 * before) * -math.expm1(-0.05 * x) - days, 0, 99
        )

    def total_work(first, second):
        return (done := work_in(first, 0)) + work_in(second, done)

    costs = []
    for first, second in product(np.linspace(0, 10, 41), repeat=2):
        dear, cheap = total_work(10 - first, 10 - second), total_work(first, second)
        if 1 / (0.5 * math.exp(-0.05 * cheap) + 0.8) >= target:
            costs.append(700 * (60 - dear) + 400 * (60 - cheap))
    return min(costs)


@pytest.mark.parametrize("target", [0, 0.85, 0.95])
def test_matches_a_grid_search(target):
    summary, grid = solve(one_person(target=target)).summary, cheapest_on_a_grid(target)
    assert summary.bound <= summary.objective <= grid * (1 + 1e-7)
    assert summary.objective == pytest.approx(grid, rel=2e-3)


@st.composite
def problems(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    def held(skill):
        shape = pick({}, {"learning_rate": 0}, {"learning_rate": 0.2}, {"curve": POWER, "learning_rate": 0.3})
        return curve(skill, experience=pick(0, 30), forgetting=[pick(0, 2, 12)], **shape)

    skills = [
        {
            "id": name,
            "external_cost": pick(600, 400, 0),
            "demand": [pick(12, 40, 0), pick(12, 5)],
            "target_rate": pick(0, 0.9, 1.7),
        }
        for name in "ab"
    ]
    people = [
        {"id": name, "cost": [pick(0, 300)], "capacity": [pick(10, 0), 15], "skills": [held("a"), held("b")]}
        for name in "xyz"[: pick(2, 3, 1)]
    ]
    return {"periods": pick(3, 1), "skills": skills, "people": people}


@given(problems())
def test_plans_obey_the_rules_and_random_starts_find_nothing_much_better(problem):
    reply = solve(problem, relative_gap=0)
    other = solve(problem, method="random_starts", seed=7, relative_gap=0)
    assert reply.HasField("plan") or not other.HasField("plan")
    if reply.HasField("plan"):
        assert reply.summary.objective == pytest.approx(checked_cost(problem, reply.plan), rel=1e-6)
    if other.HasField("plan"):
        assert reply.summary.bound <= other.summary.objective + 1e-6
        assert reply.summary.objective <= 1.01 * other.summary.objective + 1e-2


def test_static_efficiency_is_solved_to_optimality():
    summary = solve(one_person(learning_rate=0)).summary
    assert summary.status == common.STATUS_OPTIMAL
    assert summary.objective == pytest.approx(2 * (700 * (30 - 10 / 1.3) + 400 * 30))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("forgetting", [300, 1e6, 1e15])
def test_heavy_forgetting_does_not_overflow(forgetting):
    problem = paper_instance(9)
    problem.people[0].skills[1].forgetting[:] = problem.people[5].skills[0].forgetting[:] = [forgetting]
    reply = solve(problem)
    assert reply.summary.gap < 0.06
    assert all(0 <= rate < 2 for path in reply.plan.trajectories for rate in path.efficiency)
    assert reply.plan.trajectories[1].efficiency[-1] < 1e-9


@pytest.mark.parametrize(("work", "money"), [(1e-5, 1e9), (1e7, 1e-9)])
def test_units_do_not_matter(work, money):
    problem = paper_instance(7)
    for skill in problem.skills:
        skill.demand[0] *= work
        skill.target_rate *= work
        skill.external_cost *= money
    for held in (held for person in problem.people for held in person.skills):
        held.learning_potential /= work
        held.steady_time /= work
        held.learning_rate /= work
        held.forgetting[0] *= work
    assert solve(problem).summary.objective / work / money == pytest.approx(191_570, abs=1)


@pytest.mark.parametrize(
    ("problem", "cost"),
    [
        ({"periods": 1}, 0),
        ({"periods": 3, "skills": [{"id": "a", "external_cost_by_period": [1, 10], "demand": [2]}]}, 42),
        (
            {
                "periods": 2,
                "skills": [{"id": "a"}],
                "people": [{"id": "x", "skills": [curve("a")]}, {"id": "y"}],
            },
            0,
        ),
    ],
)
def test_empty_corners(problem, cost):
    summary = solve(problem).summary
    assert (summary.status, summary.objective) == (common.STATUS_OPTIMAL, cost)


def test_a_target_without_demand_is_met_by_practice_and_no_more():
    problem = one_person(target=0.9)
    problem["skills"][0]["demand"] = problem["skills"][1]["demand"] = [0]
    problem["people"][0]["cost"] = [100]
    outcome = solve(problem).plan.skills[1]
    assert outcome.practice_work == pytest.approx(-math.log((1 / 0.9 - 0.8) / 0.5) / 0.05, rel=1e-4)
    assert not outcome.HasField("internal_share")


def test_free_people_get_no_aimless_work():
    problem = paper_instance(1)
    for skill, demand in zip(problem.skills, (5, 5, 5, 80), strict=True):
        skill.demand[0] = demand
    assert [skill.practice_work for skill in solve(problem, relative_gap=0).plan.skills] == [0] * 4


def test_pins_and_outsourcing_limits_hold():
    problem = paper_instance(1)
    problem.skills[0].external_capacity.extend([45, 10])
    problem.pinned_assignments.add(person="person-6", skill="skill-3", period=2, work=7.5)
    problem.pinned_assignments.add(person="person-3", skill="skill-4", period=1, work=0)
    reply = solve(problem)
    assert reply.summary.objective == pytest.approx(checked_cost(problem, reply.plan))


def test_a_pin_that_only_fits_after_training():
    problem = one_person(periods=3)
    problem["pinned_assignments"] = [{"person": "solo", "skill": "cheap", "period": 3, "work": 9.5}]
    reply = solve(problem)
    assert reply.summary.objective == pytest.approx(checked_cost(problem, reply.plan))
    assert reply.plan.skills[1].internal_work > 15


def test_a_starting_plan_is_the_floor_even_without_time():
    problem = paper_instance(7)
    first = solve(problem)
    problem.starting_plan.CopyFrom(first.plan)
    assert solve(problem, time_limit_seconds=1e-6).summary.objective <= first.summary.objective


def test_a_broken_starting_plan_is_a_hint():
    problem = paper_instance(1)
    problem.starting_plan.assignments.add(person="person-1", skill="skill-1", period=1, work=500)
    summary = solve(problem).summary
    assert "only a hint" in summary.warnings[0]
    assert summary.objective < 160_000


def test_a_company_too_large_for_one_team():
    problem = varied_company(60, 12, 12, seed=3, power_share=0.2)
    problem.skills[0].external_capacity.append(0)
    reply = solve(problem, iteration_limit=1)
    assert reply.summary.objective == pytest.approx(checked_cost(problem, reply.plan))
    assert reply.summary.gap < 0.05
    priced = [skill for skill in reply.plan.skills if skill.marginal_target_cost > 0]
    assert priced
    assert all(skill.target_cost > 0 for skill in priced)


def test_the_example_has_targets_that_cost_something():
    problem = example("qualification")
    reply = solve(problem, iteration_limit=1)
    assert reply.summary.objective == pytest.approx(checked_cost(problem, reply.plan))
    assert sum(skill.target_cost > 0 for skill in reply.plan.skills) >= 2
