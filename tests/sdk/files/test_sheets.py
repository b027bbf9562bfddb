import datetime

import pytest

from orgplan.errors import InvalidInputError, Violation
from orgplan.files import read
from orgplan.v1.dsm_pb2 import DsmPlan, DsmProblem
from orgplan.v1.evpp_pb2 import LINK_TYPE_START_START, EvppProblem
from orgplan.v1.qualification_pb2 import QualificationProblem
from orgplan.v1.scheduling_pb2 import SchedulingProblem
from tests.sdk.files.making import load, refusal, warned, workbook

CLEAN = "id,duration\nDésign,1200.5\nBuild,3\n"
EXPECTED = DsmProblem(tasks=[{"id": "Désign", "duration": 1200.5}, {"id": "Build", "duration": 3}])

SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("é", "e\u0301"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": "id;duration\nDésign;1.200,5\nBuild;3\n",
    "spaces in numbers": "id;duration\nDésign;1\xa0200,5\nBuild;3\n",
    "thousands": 'id,duration\nDésign,"1,200.5"\nBuild,3e0\n',
    "separator line": "sep=;\nid;duration\nDésign;1200.5\nBuild;3",
    "other headings": " Duration (days) , TASK NAME\n1200.5, Désign \n3,Build\n",
    "title": "Tasks, as of May\n\n,id,duration,\n,Désign,1200.5,\n,,,\n,Build,3,\n,,,\n",
    "units and total": "id,duration\n,days\nDésign,1200.5\nBuild,3\nTotal,1203.5\n",
    "other column": "id,owner,duration\nDésign,me,1200.5\nBuild,,3\n",
}


@pytest.mark.parametrize("name", ["tasks.csv", "Export.CSV", "upload"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(way, name):
    assert load(DsmProblem, {name: SAVED_AS[way]}).message == EXPECTED


@pytest.mark.parametrize(
    ("way", "warning"),
    [
        ("cp1252", "read as cp1252"),
        ("title", "row 1"),
        ("units and total", "adds up"),
        ("other column", "'owner'"),
    ],
)
def test_what_is_assumed_or_dropped_is_told(way, warning):
    assert warned(load(DsmProblem, {"tasks.csv": SAVED_AS[way]}), warning)


def test_code_pages():
    assert load(DsmProblem, {"tasks.csv": "id\nСборка".encode("cp1251")}).message.tasks[0].id == "Сборка"
    chinese = {"tasks.csv": "id\n设计任务".encode("gbk")}
    assert "tasks.csv, line 2: is not Unicode" in refusal(DsmProblem, chinese)
    assert load(DsmProblem, chinese, encoding="gbk").message.tasks[0].id == "设计任务"
    assert "encoding: unknown" in refusal(DsmProblem, chinese, encoding="rot13")


def test_a_doubtful_number_is_settled_by_its_neighbours_or_the_user():
    def first(text, **options):
        return load(DsmProblem, {"tasks.csv": f"id;duration\n{text}"}, **options).message.tasks[0].duration

    assert "row 2, column B: '1,250' could have" in refusal(DsmProblem, {"tasks.csv": "id;duration\na;1,250"})
    assert first("a;1,250\nb;0,5") == first("a;1,250", decimal="comma") == first("a;1.250\nb;0.5") == 1.25
    assert first("a;1,250\nb;0.5") == first("a;1,250", decimal="point") == first("a;1.250\nb;0,5") == 1250


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("id,duration\na,1,5", "row 2, column C: '5' has no heading"),
        ("id,duraton\na,1", "did you mean 'duration'"),
        ("id,duration,Duration\na,1,2", "repeats column B"),
        ("id,duration\na,nan", "row 2, column B: duration must be a number"),
        ("id,duration\n,1", "row 2, column A: the task has no id"),
        ('id,duration\n"a,1\nb,2', "never closed"),
        ("duration\n1", "no column 'id'"),
        ("id,duration", "no data"),
        (" \n", "empty"),
    ],
)
def test_faults_name_their_place(text, fault):
    assert fault in refusal(DsmProblem, {"tasks.csv": text})


def test_every_bad_cell_of_a_workbook_is_named():
    rows = [
        ["id", "duration"],
        ["a", "#DIV/0!"],
        ["b", "=1+1"],
        ["c", datetime.date(2030, 1, 2)],
        ["d", "soon"],
    ]
    faults = refusal(DsmProblem, {"book.xlsx": workbook({"Tasks": rows})}).splitlines()
    causes = ["error #DIV/0!", "formula without a saved result", "date", "'soon'"]
    for row, (fault, cause) in enumerate(zip(faults, causes, strict=True), start=2):
        assert fault.startswith(f"book.xlsx, sheet 'Tasks', row {row}, column B")
        assert cause in fault


def test_a_forgotten_number_is_pointed_out():
    assert warned(
        load(DsmProblem, {"tasks.csv": "id,duration\na,1\nb,\nc,2"}), "row 3, column B: duration is empty"
    )


def test_a_workbook_as_a_planner_builds_it():
    sheets = {
        "Notes": [["Agreed in May"]],
        "Settings": [["Horizon", 12], ["Whole people", "yes"]],
        "Projects": [["Project"], ["app"]],
        "Tasks": [["Project", "Task"], ["app", 1], [None, 2]],
        "Links": [["Predecessor", "Successor", "Type"], [1, 2, "SS"]],
    }
    loaded = load(EvppProblem, {"a.xlsx": workbook(sheets, lambda book: book["Tasks"].merge_cells("A2:A3"))})
    link = {"predecessor": "1", "successor": "2", "type": LINK_TYPE_START_START}
    project = {"id": "app", "tasks": [{"id": "1"}, {"id": "2"}], "links": [link]}
    assert loaded.message == EvppProblem(horizon=12, whole_people=True, projects=[project])
    assert warned(loaded, "'Notes': ignored")


def test_rows_must_name_one_known_owner():
    tasks = {"tasks.csv": "project,id\nweb,a"}
    assert "tasks.csv, row 2: unknown project 'web'" in refusal(
        EvppProblem, {"projects.csv": "id\napp"} | tasks
    )
    assert "listed twice" in refusal(EvppProblem, {"projects.csv": "id\nweb\nweb"} | tasks)
    assert "needs a column 'project'" in refusal(
        EvppProblem, {"projects.csv": "id\na\nb", "tasks.csv": "id\nt"}
    )


def test_lists_and_maps():
    text = 'id,Efficiency: C++,regular capacity,overtime_capacity[2],Overtime capacity 1\np,90%,"20; 18",2,1'
    (person,) = load(SchedulingProblem, {"people.csv": text}).message.people
    assert (dict(person.efficiency), person.regular_capacity, person.overtime_capacity) == (
        {"C++": 0.9},
        [20, 18],
        [1, 2],
    )
    assert "demand 2 is empty" in refusal(
        QualificationProblem, {"skills.csv": "id,demand 1,demand 2,demand 3\ns,1,,3"}
    )


def test_an_edited_order_follows_its_positions():
    assert load(DsmPlan, {"order.csv": "position,task\n2,a\n1,b"}).message.sequence == ["b", "a"]


def test_a_folder_tells_which_files_it_ignores(tmp_path):
    (tmp_path / "Budget - tasks.csv").write_text(CLEAN, "utf-8")
    (tmp_path / "readme.txt").write_text("hello")
    loaded = read(DsmProblem, [tmp_path])
    assert loaded.message == EXPECTED
    assert warned(loaded, "'readme.txt'")


def test_a_service_s_complaint_gets_its_row():
    loaded = load(DsmProblem, {"a.xlsx": workbook({"tasks": [["Title"], [], ["id"], ["a"], ["b"]]})})
    paths = ["problem.tasks[1].duration", "options.seed", "plan.sequence[0]"]
    located = loaded.locate(InvalidInputError(Violation(path, "is wrong") for path in paths))
    assert [each.field for each in located.violations] == paths
    assert [each.description for each in located.violations] == [
        "is wrong [a.xlsx, sheet 'tasks', row 5]",
        "is wrong",
        "is wrong",
    ]
