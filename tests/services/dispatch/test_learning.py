import numpy as np
import pytest

from orgplan.errors import InvalidInputError
from orgplan.examples import example
from tests.services.dispatch.reference import BISHOP, project
from tests.support.in_process import call, solve

PRIOR = {"id": "it", "completion_probabilities": [0.2, 0.5], "hold_probabilities": [0.1], "evidence": [4]}


def fit(*histories, **fields):
    rows = [{"id": str(number), "profile": "it", **row} for number, row in enumerate(histories)]
    return call("dispatch", "FitProfiles", histories=rows, **fields).profiles[0]


def update(problem, *observations, **fields):
    return call("dispatch", "Update", problem=problem, observations=list(observations), **fields)


def test_plain_frequencies_count_unfinished_phases_as_survivors():
    profile = fit(
        {"working_periods": 1},
        {"working_periods": 2, "holds_after": [1], "hold_periods": 5},
        {"working_periods": 2},
        {"working_periods": 3, "unfinished": True, "holds_after": [2], "hold_periods": 1},
        smoothing=0,
    )
    assert profile.completion_probabilities == pytest.approx([1 / 4, 2 / 4])
    assert profile.hold_probabilities == pytest.approx([1 / 4, 1 / 4])
    assert (profile.hold_length, profile.evidence) == (3, [4, 4])


def test_fitting_recovers_the_profile_behind_simulated_histories():
    random, completion, hold = np.random.default_rng(0), [0.1, 0.5, 1.0], [0.3, 0.1, 0.0]
    histories = []
    for _ in range(2000):
        drawn = random.random(3)
        periods = 1 + int(np.argmax(drawn < completion))
        holds = [step + 1 for step in range(periods - 1) if drawn[step] > 1 - hold[step]]
        held = float(random.geometric(1 / 4, len(holds)).sum())
        histories.append({"working_periods": periods, "holds_after": holds, "hold_periods": held})
    profile = fit(*histories)
    assert profile.completion_probabilities == pytest.approx(completion, abs=0.03)
    assert profile.hold_probabilities == pytest.approx(hold, abs=0.03)
    assert profile.hold_length == pytest.approx(4, rel=0.1)


def test_updating_period_by_period_equals_fitting_the_whole_history():
    problem = {
        "resources": [{"id": "R", "rates": {"a": 1}}],
        "projects": [{"id": "P", "phases": [{"task_type": "a", "profile": "it"}]}],
        "profiles": [PRIOR],
    }
    worked = {"project": "P", "resource": "R"}
    for seen in (
        [{**worked, "on_hold": True}],
        [],
        [{"project": "P"}],
        [worked],
        [{**worked, "phase_complete": True}],
    ):
        reply = update(problem, *seen)
        problem = reply.problem
    assert (reply.completed_projects, list(problem.projects)) == (["P"], [])
    fitted = fit({"working_periods": 3, "holds_after": [1], "hold_periods": 2}, profiles=[PRIOR])
    for profile in (problem.profiles[0], fitted):
        assert profile.completion_probabilities == pytest.approx([0.8 / 5, 3 / 6])
        assert profile.hold_probabilities == pytest.approx([1.4 / 5, 0.4 / 6])
        assert profile.hold_length == pytest.approx(12 / 11)


def test_the_skill_is_the_posterior_mean_found_by_bayes_rule_on_a_grid():
    skills = np.linspace(1e-4, 8, 200_000)
    prior, likelihood = skills ** (10 * 1.2 - 1) * np.exp(-10 * skills), skills**2 * np.exp(-skills)
    reply = update(BISHOP, {"project": "P3", "resource": "R2", "work_done": 2})
    rates = reply.problem.resources[1].rates
    assert rates["T1"] == pytest.approx(np.average(skills, weights=prior * likelihood), rel=1e-4)
    assert rates["T2"] == 1


def test_interruptions_lower_every_rate_and_leave_the_skill_alone():
    seen = {"project": "P3", "resource": "R2", "work_done": 0.6, "interruption": 0.5}
    estimates = update(BISHOP, seen).rates
    assert [each.skill for each in estimates] == pytest.approx([1.2, 1.0])
    assert [each.rate for each in estimates] == pytest.approx([1.2 * (1 - 0.5 / 11), 1 - 0.5 / 11])


def test_a_short_memory_follows_a_change_sooner():
    def rate_after_learning(memory):
        problem = {
            "resources": [{"id": "R", "rates": {"a": 0.5}}],
            "projects": [project("P", 1, 0, 0, ("a", 99))],
        }
        for _ in range(20):
            seen = {"project": "P", "resource": "R", "work_done": 1.5, "effort": 1.25}
            problem = update(problem, seen, memory=memory).problem
        return problem.resources[0].rates["a"]

    assert 0.5 < rate_after_learning(1) < rate_after_learning(0.7) == pytest.approx(1.5, abs=0.01)


def test_the_next_period_has_new_owners_dates_and_work():
    seen = [{"project": "P1", "resource": "R1"}, {"project": "P3", "resource": "R2", "work_done": 9}]
    projects = update(BISHOP, *seen).problem.projects
    assert [(row.owner, row.due) for row in projects] == [("R1", 7), ("", 5), ("R2", 3)]
    assert [row.phases[0].work for row in projects] == pytest.approx([2.1, 3, 0.25])


def test_solving_and_updating_in_turn_finishes_the_example():
    problem, completed = example("dispatch"), []
    problem.projects[-1].on_hold = False
    for _ in range(40):
        phases = {row.id: row.phases[0] for row in problem.projects}
        seen = [
            {
                "project": row.project,
                "resource": row.resource,
                "phase_complete": phases[row.project].work <= 1,
            }
            for row in solve("dispatch", problem, iteration_limit=5).plan.assignments
        ]
        reply = update(problem, *seen)
        problem, completed = reply.problem, [*completed, *reply.completed_projects]
    assert sorted(completed) == sorted(row.id for row in example("dispatch").projects)


def test_bad_observations_are_named():
    seen = [
        {"project": "P2", "resource": "R1"},
        {"project": "P1", "resource": "R1", "interruption": 2},
        {"project": "P9"},
        {"project": "P3", "work_done": 1},
    ]
    with pytest.raises(InvalidInputError) as caught:
        update(BISHOP, *seen)
    assert [fault.field.removeprefix("observations") for fault in caught.value.violations] == [
        "[0].resource",
        "[1].interruption",
        "[1].time_spent",
        "[2].project",
        "[3].resource",
    ]


@pytest.mark.parametrize(
    ("history", "complaint"),
    [
        ({"working_periods": 0}, "working_periods: must be at least 1"),
        ({"working_periods": 2, "holds_after": [2]}, r"holds_after\[0\]: must be at most 1"),
        ({"working_periods": 2, "hold_periods": 1}, "must say when"),
        ({"working_periods": 2, "unfinished": True}, "profile 'it' needs a finished history"),
    ],
)
def test_bad_histories_are_named(history, complaint):
    with pytest.raises(InvalidInputError, match=complaint):
        fit(history)
