import pytest

from orgplan.errors import InvalidInputError
from orgplan.v1.grouping_pb2 import GroupingProblem
from orgplan.v1.pipelines_pb2 import OrganizeProblem
from tests.sdk.files.making import load, refusal, warned, workbook

EXPECTED = GroupingProblem(
    stages=[{"id": "design", "cost": 1}, {"id": "test", "cost": 1}],
    items=[{"id": "login", "hours": [4, 2.5]}, {"id": "search", "hours": [0, 6]}],
    deadline=40,
    group_count=2,
)


@pytest.mark.parametrize(
    "text",
    [
        "item,design,test\nlogin,4,2.5\nsearch,,6",
        "Backlog\n\nFeature;design (h);test (h)\n;-;-\nlogin;4;2,5\nsearch;-;6",
        ",design,test,Total\nlogin,4,2.5,6.5\nsearch,0,6,6\nTotal,4,8.5,12.5",
        "id,notes,design,test\nlogin,urgent,4,2.5\nsearch,,0,6",
    ],
)
def test_one_table_with_the_rest_in_options(text):
    loaded = load(GroupingProblem, {"backlog.csv": text}, deadline="40", group_count="2")
    assert loaded.message == EXPECTED
    assert warned(loaded, "costs 1")


def test_one_table_with_everything_in_it():
    text = "Deadline,40\nGroup count,2\nitem,design,test,family\ncost,90,70\nlogin,4,2.5,web"
    problem = load(OrganizeProblem, {"backlog.csv": text}).message.work
    assert problem == GroupingProblem(
        stages=[{"id": "design", "cost": 90}, {"id": "test", "cost": 70}],
        items=[{"id": "login", "hours": [4, 2.5], "family": "web"}],
        deadline=40,
        group_count=2,
    )


def test_a_missing_deadline_is_not_invented():
    loaded = load(GroupingProblem, {"backlog.csv": "item,design\nlogin,4"})
    assert loaded.message.deadline == 0
    assert "--deadline" in str(loaded.locate(InvalidInputError.at("problem.deadline", "must be above 0")))


@pytest.mark.parametrize("headings", [["Test", "Design"], ["hours 1 (test)", "hours 2 (design)"]])
def test_columns_follow_the_names_on_the_stages_sheet(headings):
    sheets = {"stages": [["id"], ["design"], ["test"]], "items": [["id", *headings], ["login", 2.5, 4]]}
    assert load(GroupingProblem, {"a.xlsx": workbook(sheets)}).message.items[0].hours == [4, 2.5]


def test_a_bad_cell_is_named():
    assert "row 3, column C" in refusal(GroupingProblem, {"a.csv": "item,a,b\nx,1,2\ny,3,many"})
