import random

import pytest

from orgplan.examples import example
from tests.services.grouping.cases import plan_of, problem_of
from tests.support.in_process import call, solve


def simulate(problem, plan, *, options=None, **settings):
    options = {"time_limit_seconds": 120, **(options or {})}
    return call("grouping", "Simulate", problem=problem, plan=plan, options=options, settings=settings)


@pytest.mark.parametrize("seed", range(5))
def test_without_chance_it_is_a_flow_shop_in_order_of_total_time(seed):
    draw, staff = random.Random(seed), [2, 1, 3]
    hours = [[draw.uniform(1, 9) for _ in staff] for _ in range(20)]
    ends = [0] * len(staff)
    for row in sorted(hours, key=sum):
        for stage, people in enumerate(staff):
            ends[stage] = max(ends[stage], ends[stage - 1] if stage else 0) + row[stage] / people
    reply = simulate(problem_of(hours, [1, 1, 1], 50), plan_of(range(20), staff=[staff]))
    assert (reply.runs, reply.outcome.on_time_chance_high) == (1, 0)
    assert reply.outcome.mean_completion == pytest.approx(ends[-1])
    assert reply.outcome.overtime_fraction == pytest.approx(ends[-1] / 50 - 1)
    assert reply.outcome.overtime_hours == pytest.approx(6 * (ends[-1] - 50))
    assert sum(stage.critical_share for stage in reply.groups[0].stages) == pytest.approx(1)
    assert reply.groups[0].next_hire_stage == "s1"


def test_overtime_cannot_be_worked_before_an_item_arrives():
    problem = problem_of([[4], [1]], [1], 10)
    problem["items"][0]["arrival"] = 8
    reply = simulate(problem, plan_of([0, 1], staff=[[1]]))
    assert (reply.outcome.mean_completion, reply.groups[0].stages[0].load) == (12, 0.5)
    assert reply.outcome.overtime_fraction == pytest.approx(1, rel=1e-2)


def test_the_shortest_waiting_item_goes_next_and_nobody_is_interrupted():
    problem = problem_of([[10], [5], [1]], [1], 20)
    problem["items"][1]["arrival"], problem["items"][2]["arrival"] = 1, 2
    (stage,) = simulate(problem, plan_of([0, 1, 2], staff=[[1]])).groups[0].stages
    assert stage.mean_wait == pytest.approx((0 + 10 + 8) / 3)


def test_people_share_an_item_or_take_one_each():
    problem, plan = problem_of([[6], [6], [6]], [1], 10), plan_of([0, 1, 2], staff=[[2]])
    assert simulate(problem, plan).outcome.mean_completion == 9
    assert simulate(problem, plan, one_person_per_item=True).outcome.mean_completion == 12


def test_a_loop_gives_the_geometric_chance_in_each_group():
    # Two passes fit, so a group is on time with chance 1 - 0.5², and two independent groups with its square.
    problem = problem_of(
        [[1, 1]] * 2, [1, 1], 4, 2, rework=[{"after": "s1", "back_to": "s0", "probability": 0.5}]
    )
    reply = simulate(problem, plan_of([0], [1], staff=[[1, 1]] * 2), runs=3000)
    assert reply.outcome.on_time_chance == pytest.approx(0.75**2, abs=0.03)
    for group in reply.groups:
        outcome = group.outcome
        assert outcome.on_time_chance == pytest.approx(0.75, abs=0.03)
        assert outcome.on_time_chance_high - outcome.on_time_chance_low == pytest.approx(0.031, abs=0.002)
        assert (outcome.mean_completion, outcome.p90_completion) == (pytest.approx(4, abs=0.2), 8)
        assert outcome.overtime_fraction == pytest.approx(0.25, abs=0.04)


def test_varying_hours_keep_their_mean():
    outcome = simulate(
        problem_of([[10]], [1], 10), plan_of([0], staff=[[1]]), runs=3000, hours_variation=0.5
    ).outcome
    assert outcome.mean_completion == pytest.approx(10, rel=0.04)
    assert outcome.median_completion == pytest.approx(10 / 1.25**0.5, rel=0.04)


def test_groups_without_work_end_at_once():
    reply = simulate(problem_of([[0]], [1], 10, 2), plan_of([0], [], staff=[[1], [1]]), hours_variation=1)
    assert (reply.outcome.on_time_chance, reply.outcome.worst_completion) == (1, 0)


def test_draws_depend_on_the_seed_and_the_group_alone():
    problem = example("grouping")
    plan = solve("grouping", problem, iteration_limit=1, time_limit_seconds=120).plan
    whole = simulate(problem, plan, runs=10, options={"threads": 2})
    del plan.groups[0]
    assert (
        simulate(problem, plan, runs=10, options={"threads": 1}).groups[0].outcome == whole.groups[1].outcome
    )
    assert simulate(problem, plan, runs=10, options={"seed": 1}).groups[0].outcome != whole.groups[1].outcome


def test_following_the_hiring_advice_meets_the_deadline():
    problem = example("grouping")
    plan = solve("grouping", problem, iteration_limit=1, time_limit_seconds=120).plan
    del plan.groups[1:]
    staff, stages = plan.groups[0].staff, [stage.id for stage in problem.stages]
    enough = sum(staff)
    staff[:] = [1] * len(stages)
    while (group := simulate(problem, plan, runs=10).groups[0]).outcome.on_time_chance < 0.9:
        staff[stages.index(group.next_hire_stage)] += 1
        assert sum(staff) <= enough + 1


def test_a_short_time_limit_gives_fewer_runs_and_says_so():
    options = {"time_limit_seconds": 1e-9}
    reply = simulate(
        problem_of([[1]], [1], 10), plan_of([0], staff=[[1]]), options=options, hours_variation=1
    )
    assert (reply.runs, reply.warnings) == (1, ["The time limit allowed 1 of 200 runs."])
