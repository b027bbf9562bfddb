import pytest

from benchmarks.generators.scheduling import serial_projects
from orgplan.v1.common_pb2 import STATUS_INFEASIBLE
from tests.services.scheduling.cases import activity, one_coder, project
from tests.support.in_process import solve

LATE_PIN = activity("b", (1, 2), code=[1]) | {"pinned_start": 9}
RIVALS = [project(name, activity(lags=(1, 2), code=[4])) for name in ("p", "q", "r")]


@pytest.mark.parametrize("method", ["default", "mip"])
@pytest.mark.parametrize(
    ("problem", "rule", "words"),
    [
        (
            one_coder(project("p", activity("a", (0, 1), code=[1]), LATE_PIN)),
            "pinned_start",
            ["'b'", "2 to 4"],
        ),
        (
            one_coder(project("p", activity(lags=(0, 4), code=[1, 8])), external_capacity=[2]),
            "coverage",
            ["'p'", "8 of 'code' in period 2", "supply 7"],
        ),
        (one_coder(*RIVALS, external_capacity=[0]), "coverage", ["project", "'code' in period"]),
        (one_coder(project("p", activity(code=[1, 4]), budget=49)), "budget", ["'p'", "'code' in period 2"]),
        (one_coder(project("p", activity(code=[1, 7]), budget=200)), "budget", ["'p'", "'code' in period 2"]),
        (
            one_coder(project("p", activity(code=[6, 20]), min_internal_ratio=1)),
            "internal_ratio",
            ["'p'", "'code' in period 2"],
        ),
    ],
)
def test_names_what_is_at_fault(problem, rule, words, method):
    summary = solve("scheduling", problem, method=method, time_limit_seconds=120).summary
    assert summary.status == STATUS_INFEASIBLE
    assert summary.conflicts[0].rule == rule
    assert [word for word in words if word not in summary.conflicts[0].message] == []


@pytest.mark.parametrize("rule", ["coverage", "internal_ratio"])
def test_an_overloaded_organisation_is_proved_infeasible_by_prices(rule):
    problem = serial_projects(40, 40, 6, workload=3, ratio=5 * (rule == "internal_ratio"))
    for skill in problem.skills if rule == "coverage" else ():
        skill.external_capacity.append(1)
    summary = solve("scheduling", problem, iteration_limit=1, time_limit_seconds=120).summary
    assert summary.status == STATUS_INFEASIBLE
    assert summary.conflicts[0].rule == rule
