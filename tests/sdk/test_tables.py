import pytest

from orgplan.errors import InvalidInputError
from orgplan.examples import example
from orgplan.tables import Table, tables_of
from orgplan.v1.common_pb2 import BrokenRule, Summary
from orgplan.v1.dsm_pb2 import DsmPlan, DsmServiceSolveResponse
from orgplan.v1.evpp_pb2 import EvppPlan, EvppProblem
from orgplan.v1.grouping_pb2 import GroupingPlan, GroupingProblem
from orgplan.v1.pipelines_pb2 import PipelineServiceOrganizeResponse
from orgplan.v1.scheduling_pb2 import SchedulingProblem


def by_name(message, **options):
    return {table.name: table for table in tables_of(message, **options)}


def test_nested_rows_start_with_their_owners_ids():
    task = {"id": "build", "efforts": [{"skill": "dev", "curve": [{"duration": 2, "headcount": 3}]}]}
    link = {"predecessor": "a", "successor": "b", "type": "LINK_TYPE_START_START"}
    tables = by_name(EvppProblem(projects=[{"id": "app", "tasks": [task], "links": [link]}]))
    assert tables["efforts"] == Table(
        "efforts", ["project", "task", "skill", "duration", "headcount"], [["app", "build", "dev", 2, 3]]
    )
    assert tables["links"].rows[0][:4] == ["app", "a", "b", "start start"]


def test_empty_tables_and_unset_columns_are_left_out():
    assert tables_of(EvppPlan()) == []
    (headcounts,) = tables_of(EvppPlan(headcounts=[{"skill": "dev"}]))
    assert "headcount" in headcounts.columns
    assert "value_of_one_more" not in headcounts.columns


def test_maps_and_lists_of_numbers_spread_over_columns():
    people = [
        {"id": "a", "efficiency": {"java": 1}, "regular_capacity": [20, 18]},
        {"id": "b", "efficiency": {"sql": 0.5}, "regular_capacity": [20]},
    ]
    table = by_name(SchedulingProblem(people=people))["people"]
    second = dict(zip(table.columns, table.rows[1], strict=True))
    assert (second["efficiency: java"], second["efficiency: sql"]) == (None, 0.5)
    assert (second["regular_capacity 1"], second["regular_capacity 2"]) == (20, None)


def test_a_reply_has_the_tables_of_its_plan_under_the_same_names():
    plan = DsmPlan(sequence=["b", "a"])
    summary = Summary(status="STATUS_OPTIMAL", conflicts=[BrokenRule(rule="pin", ids=["a", "b, c"])])
    tables = by_name(DsmServiceSolveResponse(summary=summary, plan=plan))
    assert tables["sequence"].rows == [[1, "b"], [2, "a"]]
    assert by_name(plan).items() <= tables.items()
    assert ["status", "optimal"] in tables["summary"].rows
    assert tables["conflicts"].rows == [["pin", 'a; "b, c"']]


def test_the_problem_names_the_stages_of_a_plan():
    plan = GroupingPlan(groups=[{"id": "g", "item_ids": ["x", "y"], "staff": [2, 1]}])
    tables = by_name(plan, problem=GroupingProblem(stages=[{"id": "design"}, {"id": "test"}]))
    assert tables["groups"].columns[:3] == ["id", "staff 1 (design)", "staff 2 (test)"]
    assert tables["item_ids"].rows == [["g", "x"], ["g", "y"]]


def test_a_starting_plan_keeps_apart_from_its_problem():
    problem = example("evpp")
    problem.starting_plan.projects.add(id="p").tasks.add(id="t")
    assert {"tasks", "starting_plan.tasks"} <= by_name(problem).keys()


def test_the_requests_of_a_pipeline_s_steps_are_not_tables():
    step = {"id": "group", "input": {"grouping": {"problem": example("grouping")}}}
    assert list(by_name(PipelineServiceOrganizeResponse(steps=[step]))) == ["steps"]


@pytest.mark.parametrize(
    ("people", "field"),
    [
        ([{"regular_capacity": [1] * 3000}] + [{}] * 2000, "regular_capacity"),
        ([{"efficiency": {f"skill-{number}": 1}} for number in range(2500)], "efficiency"),
    ],
)
def test_a_table_that_would_be_millions_of_empty_cells_is_refused(people, field):
    with pytest.raises(InvalidInputError, match=f"'people' would have .* columns of '{field}'"):
        tables_of(SchedulingProblem(people=people))
