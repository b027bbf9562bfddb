import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.evaluation import BrokenRule, Evaluation
from orgplan_services.runtime.search import FalseProofError, Search


def search_over_numbers(*, maximises=False, **budget):
    """A plan is its own objective, and a negative one breaks a rule."""

    def evaluate(plan):
        return Evaluation(plan, broken_rules=[BrokenRule("sign", "It is negative.")] if plan < 0 else [])

    return Search(Budget(1000, **budget), evaluate, maximises=maximises)


@given(st.lists(st.integers(-5, 50)), st.booleans())
def test_the_best_plan_that_obeys_the_rules_is_kept(plans, maximises):
    search = search_over_numbers(maximises=maximises)
    for plan in plans:
        search.offer(plan)
    assert search.best == (max if maximises else min)((plan for plan in plans if plan >= 0), default=None)


def test_a_plan_without_a_finite_value_is_refused():
    assert not search_over_numbers().offer(math.inf)


@pytest.mark.parametrize(("maximises", "loose", "tight"), [(False, 90, 96), (True, 110, 104)])
def test_a_bound_within_the_gap_ends_the_search(maximises, loose, tight):
    search = search_over_numbers(maximises=maximises, relative_gap=0.05)
    phase = search.budget.share(0.5)
    search.offer(100)
    search.prove_bound(loose)
    assert (search.gap, search.optimal, phase.expired) == (pytest.approx(0.1), False, False)
    search.prove_bound(tight)
    search.prove_bound(loose)
    assert (search.bound, search.optimal, phase.expired) == (tight, True, True)


def test_a_bound_just_past_the_plan_is_rounding_and_one_far_past_is_false():
    search = search_over_numbers()
    search.offer(100)
    search.prove_bound(100.00001)
    assert search.bound == 100
    with pytest.raises(FalseProofError):
        search.prove_bound(101)
    assert (search.bound, search.best) == (None, 100)


def test_a_plan_refutes_a_claim_of_infeasibility():
    search = search_over_numbers()
    search.prove_infeasible([])
    with pytest.raises(FalseProofError):
        search.offer(1)
    assert not search.infeasible


def test_a_broken_starting_plan_gives_a_warning():
    search = search_over_numbers()
    assert not search.offer_start(-1)
    assert "It is negative." in search.warnings[0]


def test_under_an_iteration_limit_the_clock_does_not_pace_the_search():
    phase = Budget(1000, iteration_limit=100).share(0.25, at_most=0)
    assert [phase.progress(steps) for steps in (0, 5, 25, 99)] == [0, 0.2, 1, 1]
