"""Companies that can neither hire nor buy work."""

import random

import pytest

from benchmarks.generators import annual_plan as generated
from orgplan.messages import to_dict
from tests.services.annual.test_solve import company, falling, solve, task


# The best profits of many runs. Giving up a project that only just fits loses a tenth of the revenue.
@pytest.mark.parametrize(("seed", "best_known"), [(1, 575), (3, 387), (4, 812), (6, 323)])
def test_projects_that_only_just_fit_are_found(seed, best_known):
    response = solve(to_dict(generated.with_fixed_staff(generated.company(18, seed))), 900)
    assert response.summary.objective >= best_known - 0.07 * response.plan.revenue


@pytest.mark.parametrize("seed", range(6))
def test_one_more_person_adds_what_a_bottleneck_says(seed):
    draw = random.Random(seed)
    projects = [
        {"id": name, "revenue": falling(2000), "tasks": [task("t", *[draw.randint(2, 4)] * 2)]}
        for name in "PQR"
    ]
    before = solve(company(*projects))
    (row,) = before.plan.bottlenecks
    extra = {"id": "Bo", "start": (row.first_slice - 1) / 4, "finish": row.last_slice / 4}
    gain = solve(company(*projects, people=("Ann", extra))).summary.objective - before.summary.objective
    assert "or more" in row.description
    assert 0.8 * gain <= row.value_of_one_more <= 1.02 * gain
