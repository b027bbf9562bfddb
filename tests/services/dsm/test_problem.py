import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.generators.dsm import random_problem
from orgplan.errors import InvalidInputError
from orgplan.v1.common_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL
from orgplan_services.dsm.convergence import endless_loop
from tests.services.dsm.reference import MARKS, SIMPLE, problem_of
from tests.support.in_process import solve


def faults(problem):
    with pytest.raises(InvalidInputError) as caught:
        solve("dsm", problem)
    return {violation.field: violation.description for violation in caught.value.violations}


def test_every_fault_is_named_with_its_task():
    found = faults(
        {
            "tasks": [{"id": "a", "duration": -1}, {"id": "a"}, {"id": "b", "duration_deviation": "NaN"}],
            "rework": [{"after": "a", "repeat": "ghost", "probability": 1.5}, {"after": "b", "repeat": "a"}],
            "precedences": [{"predecessor": "b", "successor": "b"}],
            "pins": [
                {"task": "a", "position": 9},
                {"task": "a", "position": 1},
                {"task": "b", "position": 1},
            ],
            "starting_plan": {"sequence": ["phantom"]},
        }
    )
    named = {
        "tasks[0].duration": "'a'",
        "tasks[1].id": "'a'",
        "tasks[2].duration_deviation": "'b'",
        "rework[0].repeat": "'ghost'",
        "rework[0].probability": "'a'",
        "rework[1].probability": "'b'",
        "precedences[0]": "'b'",
        "pins[0].position": "'a'",
        "pins[2].position": "'a'",
        "starting_plan.sequence[0]": "'phantom'",
    }
    assert set(found) == {f"problem.{path}" for path in named}
    assert all(name in found[f"problem.{path}"] for path, name in named.items())


def test_links_that_add_up_to_over_one_are_accepted_if_the_rework_ends():
    links = {("a", "b"): 0.9, ("a", "c"): 0.9, ("b", "a"): 0.3, ("c", "a"): 0.3}
    assert solve("dsm", problem_of(dict.fromkeys("abc", 1), links)).summary.status == STATUS_OPTIMAL


def test_an_endless_loop_is_picked_out_of_a_large_block():
    problem = random_problem(120, 5, seed=0, most_rework=0.5)
    for after, repeat in [("T7", "T90"), ("T90", "T40"), ("T40", "T7")]:
        problem.rework.add(after=after, repeat=repeat, probability=1)
    assert "loop through 'T7' → 'T90' → 'T40' never ends" in faults(problem)["problem.rework"]


def test_what_counts_as_endless_depends_on_the_objective():
    ring = problem_of(dict.fromkeys("abc", 1), {("a", "b"): 1, ("b", "c"): 1, ("c", "a"): 1})
    assert "never ends" in faults(ring)["problem.rework"]
    assert solve("dsm", {**ring, "objective": MARKS}).summary.objective == 1
    assert solve("dsm", {**ring, "objective": SIMPLE}).summary.objective == 4
    pair = problem_of(dict.fromkeys("abc", 1), {("b", "c"): 1, ("c", "b"): 1}, objective=SIMPLE)
    assert "'b' → 'c'" in faults(pair)["problem.rework"]


@given(st.integers(0, 10_000), st.integers(1, 70), st.sampled_from([0.9, 0.999, 1.001, 1.5]))
def test_a_loop_is_found_exactly_when_the_spectral_radius_reaches_one(seed, size, radius):
    def radius_of(links):
        return np.abs(np.linalg.eigvals(links)).max()

    random = np.random.default_rng(seed)
    links = random.random((size, size)) * (random.random((size, size)) < 0.2) + 0.01 * np.eye(size)
    links *= radius / radius_of(links)
    loop = endless_loop(links)
    assert (loop is None) == (radius < 1)
    assert loop is None or radius_of(links[np.ix_(loop, loop)]) > 1 - 1e-9


def test_circular_precedences_are_named():
    circle = [{"predecessor": a, "successor": b} for a, b in ("ab", "bc", "ca", "cd")]
    found = faults(problem_of(dict.fromkeys("abcd", 1), {}, precedences=circle))
    assert "tasks 'a', 'b', 'c' must" in found["problem.precedences"]


def test_pins_that_leave_no_room_are_proved_infeasible():
    before = [{"predecessor": name, "successor": "c"} for name in "ab"]
    problem = problem_of(
        dict.fromkeys("abcd", 1), {}, precedences=before, pins=[{"task": "c", "position": 2}]
    )
    summary = solve("dsm", problem).summary
    assert summary.status == STATUS_INFEASIBLE
    assert summary.conflicts[0].ids == ["a", "b"]


def test_too_many_tasks_are_refused():
    assert "limit of 2,000" in faults({"tasks": [{"id": str(task)} for task in range(2001)]})["problem.tasks"]
