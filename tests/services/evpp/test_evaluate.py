import pytest

from tests.services.evpp.portfolios import chain, link, portfolio, project, task
from tests.support.in_process import evaluate


def planned(name, **times):
    rows = [
        {"id": key, **(t if isinstance(t, dict) else {"start": t[0], "finish": t[1]})}
        for key, t in times.items()
    ]
    return {"id": name, "selected": True, "tasks": rows}


def plan(*projects, **headcounts):
    rows = [{"skill": skill, "headcount": people} for skill, people in headcounts.items()]
    return {"projects": list(projects), "headcounts": rows}


def rules_broken(problem, given):
    return [rule.rule for rule in evaluate("evpp", problem, given).evaluation.broken_rules]


def test_profit_is_revenue_less_quality_salaries_and_turnover():
    problem = portfolio(
        project(
            "A",
            {4: 100, 14: 0},
            task("a", (2, 4), (6, 2), min_quality=0.5, quality_revenue_loss=10),
            task("b", (3, 1), skill="Y"),
            links=[link("a", "b", max_overlap=2, coordination=0.4)],
        ),
        skills={
            "X": {"salary": 2, "current_headcount": 1, "hiring_cost": 3},
            "Y": {"salary": 1, "current_headcount": 4, "letting_go_cost": 0.5},
        },
    )
    given = plan(planned("A", a={"start": 0, "finish": 4, "quality": 0.8}, b=(3, 6)), X=3, Y=2)
    response = evaluate("evpp", problem, given)
    assert response.evaluation.feasible
    assert {part.name: part.value for part in response.evaluation.breakdown} == pytest.approx(
        {"revenue": 80, "salaries": -8, "lowered quality": -2, "hiring": -6, "letting go": -1}
    )
    assert response.evaluation.objective == pytest.approx(63)
    (row,) = response.plan.projects
    assert [t.team[0].headcount for t in row.tasks] == pytest.approx([3 * 0.8 * 1.2, 1.2])
    assert (row.finish, row.revenue, row.delay_cost, row.time_to_deadline) == pytest.approx((6, 78, 10, 14))
    assert response.plan.headcounts[1].idle_share == pytest.approx(1 - 3.6 / 40)


TWO_TASKS = portfolio(
    project(
        "A",
        {0: 1},
        task("a", (2, 2), (4, 1), release=1, deadline=8, max_interruptions=1),
        task("b", (1, 1)),
        links=chain("a", "b"),
        deadline=10,
    ),
    skills={"X": {"min_headcount": 1, "max_headcount": 3}},
    whole_people=True,
)


def pieces(*spans):
    return {
        "start": spans[0][0],
        "finish": spans[-1][1],
        "segments": [{"start": a, "finish": b} for a, b in spans],
    }


@pytest.mark.parametrize(
    ("a", "b", "people", "broken"),
    [
        ((1, 3), (3, 4), 2, []),
        (pieces((1, 2), (5, 8)), (8, 9), 1, []),
        ((0, 2), (3, 4), 2, ["release"]),
        ((7, 9), (9, 10), 2, ["deadline"]),
        ((1, 3), (10, 11), 2, ["deadline"]),
        ((1, 6), (6, 7), 2, ["duration"]),
        ((1, 3), (2, 3), 3, ["link"]),
        ((1, 3), (3, 4), 1, ["headcount"]),
        ((1, 3), (3, 4), 4, ["max_headcount"]),
        ((1, 3), (3, 4), 2.5, ["whole_people"]),
        ((1, 3), (3, 4), 0, ["headcount", "min_headcount"]),
        ({"start": 1, "finish": 3, "quality": 0.9}, (3, 4), 2, ["quality"]),
        (pieces((1, 2), (3, 4), (5, 6)), (6, 7), 2, ["interruptions"]),
        (pieces((1, 2), (3, 4)) | {"finish": 5}, (6, 7), 2, ["segments"]),
    ],
)
def test_each_rule_on_tasks_and_people(a, b, people, broken):
    assert rules_broken(TWO_TASKS, plan(planned("A", a=a, b=b), X=people)) == broken


@pytest.mark.parametrize(
    ("kind", "earliest"), [("FINISH_START", 6), ("START_START", 4), ("FINISH_FINISH", 5), ("START_FINISH", 3)]
)
def test_each_link_type_with_a_negative_lag(kind, earliest):
    problem = portfolio(
        project("A", {}, task("a", (2, 1)), task("b", (1, 1)), links=[link("a", "b", kind, lag=-1)])
    )
    for start, broken in ((earliest, []), (earliest - 0.01, ["link"])):
        assert rules_broken(problem, plan(planned("A", a=(5, 7), b=(start, start + 1)), X=2)) == broken


def test_rules_on_selection_and_pins():
    problem = portfolio(
        project("A", {}),
        project("B", {}, task("b"), task("c"), optional=True, requires=["A"], excludes=["C"]),
        project("C", {}, optional=True),
        project_pins=[{"project": "C", "selected": False}],
        task_pins=[{"project": "B", "task": "b", "start": 1}],
    )
    broken = rules_broken(problem, plan(planned("B", b=(2, 2)), planned("C")))
    assert broken == ["mandatory", "pin", "requires", "excludes", "missing_task", "pin"]
