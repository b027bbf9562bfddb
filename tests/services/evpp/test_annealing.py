"""The annealers and the linear program, without the exact methods that would cover for them."""

import math

import numpy as np
import pytest

from benchmarks.generators.evpp import (
    OPTIONS,
    like_murray,
    murray,
    tangled,
    with_fixed_staff,
    with_options,
    with_rigid_tasks,
    with_staff,
)
from orgplan_services.evpp.data.outcome import restaffed, staffed_plan
from orgplan_services.evpp.evaluate import evaluate
from orgplan_services.evpp.methods import annealing, bound
from orgplan_services.evpp.methods.annealing import list_search, timeline_search
from orgplan_services.evpp.methods.annealing.construction import hasty_activity_list, staffed_activity_list
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.repair import made_punctual
from orgplan_services.evpp.methods.timing.resource_flows import ResourceFlow, hold_cliques, hold_handovers
from orgplan_services.evpp.methods.timing.retiming import profit_of, retime
from orgplan_services.runtime.budget import Budget
from tests.services.evpp.bound.tiny import best_on_whole_times, in_other_units, read, run, tiny_portfolio
from tests.services.evpp.portfolios import link, portfolio, project, task
from tests.support import in_process


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    in_process.solve("evpp", {"horizon": 1})


@pytest.mark.parametrize("seed", range(30))
def test_small_mixed_cases_do_as_well_as_brute_force_on_a_grid(seed):
    problem, time, money = tiny_portfolio(seed), (1, 1e-3, 1e5)[seed % 3], (1, 1e6)[seed % 2]
    found = run(
        in_other_units(problem, time=time, money=money), annealing.improve, iteration_limit=100
    ).objective
    assert (-math.inf if found is None else found / money) >= best_on_whole_times(problem, 1500) - 1e-5


def test_our_reconstruction_of_murrays_case_earns_more_than_his_plan():
    """About half of these short runs do, so no single seed is relied on."""
    runs = (run(murray(), annealing.improve, iteration_limit=3000, seed=seed) for seed in range(6))
    assert any(search.objective > 6.77 for search in runs)


def launch(*tasks, **fields):
    """Earns 20, less 1 for each unit of time."""
    return project("A", {0: 20, 20: 0}, *tasks, **fields)


ONE_PERSON = {"X": {"max_headcount": 1}}
# The best profit without the option and with it, and the fields that turn it on.
USES = {
    # B earns 2 and needs 3 more people.
    "selection": (
        lambda **on: portfolio(
            project("A", {0: 9}, task("a", (20, 2))), project("B", {0: 2}, task("b", (20, 3)), **on)
        ),
        {"optional": True},
        (9 + 2 - 5, 9 - 2),
    ),
    # Half the quality saves 2 people and loses 0.5.
    "quality": (
        lambda **on: portfolio(launch(task("a", (5, 4), **on))),
        {"min_quality": 0.5, "quality_revenue_loss": 1},
        (15 - 4, 15 - 2 - 0.5),
    ),
    # An overlap of 2 earns 2, and adds a tenth to both teams.
    "fast-tracking": (
        lambda **on: portfolio(
            launch(task("a", (5, 1)), task("b", (5, 1), skill="Y"), links=[link("a", "b", **on)]),
            skills={"X": {"salary": 1}, "Y": {"salary": 1}},
        ),
        {"max_overlap": 2, "coordination": 0.1},
        (10 - 2, 12 - 2.2),
    ),
    # The long task works on both sides of the fixed one, and not only after it.
    "preemption": (
        lambda **on: portfolio(
            launch(task("a", (6, 1), **on), task("b", (2, 1), release=4, deadline=6)), skills=ONE_PERSON
        ),
        {"max_interruptions": 1},
        (20 - 12, 20 - 8),
    ),
}


@pytest.mark.parametrize("option", OPTIONS)
def test_each_option_is_used_where_it_pays(option):
    build, fields, profits = USES[option]
    found = [run(build(**on), annealing.improve, iteration_limit=100).objective for on in ({}, fields)]
    assert found == pytest.approx(profits)


@pytest.mark.parametrize("seed", range(3))
def test_hires_many_at_once_to_beat_a_cliff_in_revenue(seed):
    """One person of each skill earns nothing. Only six of each finish by 4."""
    tasks = [task(f"{skill}{n}", (2, 6), (4, 3), (12, 1), skill=skill) for skill in "XYZ" for n in range(2)]
    skills = {skill: {"salary": 1} for skill in "XYZ"}
    problem = portfolio(project("A", {4: 20, 4.1: 0}, *tasks), horizon=24, skills=skills, whole_people=True)
    assert run(problem, annealing.improve, iteration_limit=300, seed=seed).objective == pytest.approx(20 - 18)


def test_the_first_plans_keep_many_pins_that_other_work_would_take_the_place_of():
    away = [task(f"away {day}", (1, 1)) for day in range(20)]
    work = [task(f"work {number}", (2, 1), (3, 0.7)) for number in range(10)]
    pins = [{"project": "away", "task": f"away {day}", "finish": 4 * day + 1} for day in range(20)]
    projects = project("work", {0: 100, 100: 0}, *work), project("away", {0: 0}, *away)
    problem = portfolio(*projects, horizon=100, skills=ONE_PERSON, task_pins=pins)
    assert run(problem, annealing.first_plans, iteration_limit=10).objective == pytest.approx(100 - 39)


@pytest.mark.parametrize("seed", range(4))
def test_a_task_that_two_links_push_there_and_back_keeps_both(seed):
    """An earlier c squeezes a and pushes b, and then the start of a puts b back exactly where it was."""
    tasks = task("a", (1, 4), (2, 2), (4, 1)), task("b", (4, 1)), task("c", (1, 4), (2, 2), (4, 1))
    links = [link("a", "b", type="LINK_TYPE_START_START"), link("a", "c"), link("b", "c")]
    projects = [project(f"P{n}", {0: 9, 20: 0}, *tasks, links=links) for n in range(40)]
    problem = read(portfolio(*projects, horizon=20))
    context = SearchContext.of(problem)
    activity_list = staffed_activity_list(context, problem.projects.may_run, 2.0)
    budget, random = Budget(120, iteration_limit=200), np.random.default_rng(seed)
    plan = restaffed(problem, timeline_search.anneal(context, activity_list, budget, random).plan)
    assert not evaluate(problem, plan).broken_rules


def by_handovers(program):
    hold_handovers(program, ResourceFlow.of(program.outcome))


@pytest.mark.parametrize(
    "message",
    [with_staff(with_options(like_murray(12), OPTIONS), 3), with_options(tangled(5, spare=9), OPTIONS)],
    ids=["chains", "tangled"],
)
def test_a_relaxed_schedule_keeps_its_times_and_survives_each_translation(message):
    for skill in message.skills:
        skill.ClearField("max_headcount")
    problem = read(message)
    context, budget = SearchContext.of(problem), Budget(120, iteration_limit=200)
    activity_list = staffed_activity_list(context, problem.projects.may_run, 2.0)
    plan = restaffed(
        problem, timeline_search.anneal(context, activity_list, budget, np.random.default_rng(0), 0.01).plan
    )
    evaluation = evaluate(problem, plan)
    assert not evaluation.broken_rules
    assert plan.segments
    assert profit_of(problem, context.plan_of(context.activity_list_of(plan, waiting=True))) == pytest.approx(
        evaluation.objective
    )
    for hold in (hold_cliques, by_handovers):
        assert profit_of(problem, retime(problem, plan, budget, hold)) >= evaluation.objective - 1e-7


@pytest.mark.parametrize("hold", [hold_cliques, by_handovers])
@pytest.mark.parametrize(("whole_people", "headcount"), [(False, 2.4), (True, 3)])
def test_the_linear_program_shares_time_so_that_teams_are_equal(hold, whole_people, headcount):
    tasks = task("a", (2, 4), (7, 1)), task("b", (2, 4), (12, 1))
    problem = read(portfolio(project("A", {0: 9}, *tasks), horizon=12, whole_people=whole_people))
    rushed = staffed_plan(problem, problem.projects.must_run, np.array([0.0, 2.0]), np.array([2.0, 4.0]))
    assert retime(problem, rushed, Budget(120), hold).headcount[0] == pytest.approx(headcount)


def test_tight_caps_and_deadlines_are_met():
    message = tangled(6, spare=1.2)
    problem = read(message)
    assert run(message, annealing.first_plans, iteration_limit=100).best is None
    assert evaluate(problem, run(message, annealing.any_plan, iteration_limit=2000).best).feasible


@pytest.mark.parametrize(("projects", "seed"), [(40, 0), (40, 1), (200, 0)])
def test_a_large_portfolio_is_packed_under_tight_caps(projects, seed):
    """The people are busy for five sixths of the horizon, and no first plan is on time."""
    message = tangled(projects, seed, spare=1.2)
    assert run(message, annealing.first_plans, iteration_limit=100).best is None
    plan = run(message, annealing.any_plan, iteration_limit=1500).best
    assert evaluate(read(message), plan).feasible


def test_a_hundred_moves_a_task_bring_a_vast_portfolio_under_tight_caps_near_its_bound():
    message = tangled(1000, spare=1.2)
    profit = run(message, annealing.improve, iteration_limit=450).objective
    assert profit > 0.85 * run(message, bound.tighten, iteration_limit=1200).bound


@pytest.mark.parametrize("shape", [with_rigid_tasks, lambda message: message], ids=["rigid", "flexible"])
def test_a_fixed_staff_with_too_much_on_offer_is_filled_nearly_to_its_bound(shape):
    message = with_options(with_fixed_staff(shape(tangled(150, spare=0.8))), ["selection"])
    profit = run(message, annealing.improve, iteration_limit=600).objective
    assert profit > 0.83 * run(message, bound.tighten, iteration_limit=400).bound


def test_a_crowded_portfolio_of_rigid_tasks_ends_near_its_bound():
    message = with_rigid_tasks(tangled(150))
    summary = in_process.solve("evpp", message, iteration_limit=1000).summary
    assert summary.objective > 0.83 * summary.bound


@pytest.mark.parametrize(
    ("second_deadline", "optional", "runs"),
    [(8, False, [True, True]), (4, True, [True, False]), (4, False, None)],
    ids=["moved forward", "dropped", "hopeless"],
)
def test_a_late_list_is_repaired(second_deadline, optional, runs):
    """One person has two jobs of 4. The list begins with the second, and the first is due at 4."""
    urgent = project("A", {0: 9}, task("a", (4, 1)), deadline=4)
    other = project("B", {0: 1}, task("b", (4, 1)), deadline=second_deadline, optional=optional)
    context = SearchContext.of(read(portfolio(urgent, other, skills=ONE_PERSON)))
    late = hasty_activity_list(context, context.problem.projects.may_run)
    repaired = made_punctual(context, late, np.array([4.0, 0.0]), Budget(120))
    assert (repaired and repaired.selected.tolist()) == runs
    assert repaired is None or evaluate(context.problem, context.plan_of(repaired)).feasible


def test_a_list_that_cannot_be_staffed_is_given_up():
    """Its moves take no time, so they must not be taken for a measure of the speed."""
    context = SearchContext.of(read(portfolio(launch(task("a", (4, 2))))))
    short = hasty_activity_list(context, context.problem.projects.may_run)._replace(headcount=np.ones(1))
    best = list_search.anneal(context, short, Budget(60), np.random.default_rng(0)).best
    assert context.plan_of(best) is None
    assert context.list_speed.slowdown == 1
