import psplib
import pytest

from orgplan.v1.evpp_pb2 import LINK_TYPE_FINISH_START, LINK_TYPE_START_START, EvppProblem
from tests.sdk.files.making import durations_of, links_of, load, refusal, warned

FOUR_DAY_WEEK = "".join(f"(0||{day}()((0||0(f|18:00|s|08:00)())))" for day in (2, 3, 4, 5))
XER = """ERMHDR|20.12
%T|PROJECT
%F|proj_id|proj_short_name|clndr_id|plan_start_date
%R|1|Mill|9|2030-01-07 00:00
%R|2|Yard|9|2030-01-07 00:00
%T|CALENDAR
%F|clndr_id|day_hr_cnt|clndr_data
%R|9|10|CALENDAR_DATA
%T|RSRC
%F|rsrc_id|rsrc_name|rsrc_type
%R|5|Fitter|RT_Labor
%T|RSRCRATE
%F|rsrc_id|max_qty_per_hr
%R|5|3
%T|TASK
%F|task_id|proj_id|clndr_id|task_type|task_code|task_name|target_drtn_hr_cnt|cstr_type|cstr_date
%R|11|1|9|TT_Task|A1|Étude ""one""|25
%R|12|1|9|TT_FinMile|A2|Done|0|CS_MSOA|2030-01-14 08:00
%R|13|1|9|TT_LOE|A3|Oversee|99
%R|21|2|9|TT_Task|A1|Pave|10
%T|TASKPRED
%F|task_id|pred_task_id|pred_type|lag_hr_cnt
%R|12|11|PR_SS|5
%R|21|12|PR_FS|0
%T|TASKRSRC
%F|task_id|rsrc_id|target_qty_per_hr
%R|11|5|1,5
%T|PROJCOST
%F|cost_item_id
%R|1
%E
""".replace("|", "\t").replace("CALENDAR_DATA", f"{FOUR_DAY_WEEK}(0||Exceptions()((0||0(d|47491)())))")

PSPLIB = """****
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      2      0       8       1       8
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------------------------
  1      1     0       0    0
  2      1     8       4    1
  3      1     5       0    2
  4      1     0       0    0
****
RESOURCEAVAILABILITIES:
  R 1  R 2
    6    2
****
"""


def test_primavera():
    loaded = load(EvppProblem, {"site.xer": XER.encode("cp1252")})
    mill, yard = loaded.message.projects
    assert (durations_of(mill), durations_of(yard)) == ({"A1": 2.5, "A2": 0}, {"A1": 1})
    assert (mill.tasks[0].name, mill.tasks[0].efforts[0].curve[0].headcount) == ('Étude "one"', 1.5)
    assert mill.tasks[1].release == 3  # A four-day week, less the holiday on 8 January.
    assert links_of(mill) == {("A1", "A2", LINK_TYPE_START_START, 0.5)}
    assert [(each.predecessor, each.successor_project) for each in loaded.message.project_links] == [
        ("A2", "Yard")
    ]
    assert loaded.message.skills[0].max_headcount == 3
    assert warned(loaded, "'A3'")
    assert warned(loaded, "'PROJCOST'")


def test_psplib_agrees_with_the_psplib_package(tmp_path):
    (tmp_path / "a.sm").write_text(PSPLIB)
    theirs, ours = psplib.parse(tmp_path / "a.sm"), load(EvppProblem, {"a.sm": PSPLIB}).message
    assert [each.max_headcount for each in ours.skills] == [each.capacity for each in theirs.resources]
    (project,) = ours.projects
    for number, (task, job) in enumerate(zip(project.tasks, theirs.activities, strict=True), start=1):
        demands = {f"R{n}": units for n, units in enumerate(job.modes[0].demands, start=1) if units}
        assert {each.skill: each.curve[0].headcount for each in task.efforts} == demands
        assert durations_of(project)[task.id] == job.modes[0].duration
        assert [
            int(each.successor) - 1 for each in project.links if each.predecessor == str(number)
        ] == job.successors


def test_a_job_shop_is_one_project_on_machines_of_size_one():
    problem = load(EvppProblem, {"shop.txt": "# two jobs\n2 2\n0 3 1 2\n1 4  0 1\n"}).message
    (project,) = problem.projects
    assert durations_of(project) == {"J1-1": 3, "J1-2": 2, "J2-1": 4, "J2-2": 1}
    assert [each.efforts[0].skill for each in project.tasks] == ["M0", "M1", "M1", "M0"]
    assert links_of(project) == {(f"J{n}-1", f"J{n}-2", LINK_TYPE_FINISH_START, 0) for n in (1, 2)}
    assert (problem.horizon, [each.max_headcount for each in problem.skills]) == (10, [1, 1])


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("a.xer", XER.replace("\t25", "\tlong"), "line 17: target_drtn_hr_cnt must be a number"),
        ("a.xer", XER.replace("Pave", "Pa\nve"), "line 21: is no row of TASK"),
        ("a.sm", PSPLIB.replace("2        1          1", "2        3          1"), "single-mode"),
        ("a.sm", PSPLIB.replace("8       4    1", "8       4"), "line 17: must have 5 numbers"),
        ("a.sm", PSPLIB[:400], "not a whole PSPLIB file"),
        ("a.txt", "2 2\n0 3 1 2\n", "promises 2 jobs"),
        ("a.txt", "1 2\n0 3 7 2\n", "line 2: must be pairs"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_name_the_line(name, text, fault):
    assert fault in refusal(EvppProblem, {name: text})
