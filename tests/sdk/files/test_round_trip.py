import io

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from orgplan.examples import example, example_names
from orgplan.files import read, render, write
from orgplan.kinds import KINDS
from orgplan.messages import is_map
from orgplan.tables.layout import layout_of
from orgplan.v1 import pipelines_pb2
from orgplan.v1.dsm_pb2 import DsmProblem
from tests.sdk.files.making import load, saved, unzipped

AWKWARD = ["=1+1", "'=x", "-", "@a", " padded ", "007", "1e3", "no", "a;b", "a, b", 'say "x"', '"q"', '" q"']
AWKWARD += [
    "two\nlines",
    "\r",
    "_x0041_",
    "<r>x</r>",
    "#N/A",
    "é",
    "e\u0301",
    "日本",
    "id",
    "a: b",
    "(x)",
    "\0",
]
PROBLEMS = [kind.problem_type for kind in KINDS.values()]
PROBLEMS += [
    pipelines_pb2.OrganizeProblem,
    pipelines_pb2.StaffAndTrainProblem,
    pipelines_pb2.AnnualPlanProblem,
]
REPLIES = [kind.rpcs["Solve"].response_type for kind in KINDS.values()]
REPLIES += [
    pipelines_pb2.PipelineServiceOrganizeResponse,
    pipelines_pb2.PipelineServiceStaffAndTrainResponse,
    pipelines_pb2.PipelineServiceAnnualPlanResponse,
]


def populate(message, random, key=None):
    """Sets most fields. Rows get distinct keys, as in any valid message."""

    def value(field):
        if field.enum_type is not None:
            return random.choice(field.enum_type.values).number
        choices = {
            field.TYPE_STRING: AWKWARD,
            field.TYPE_BOOL: [False, True],
            field.TYPE_DOUBLE: [0.0, 1.234, -2.5, 0.1 + 0.2, 1e-300, 1e22, random.random()],
        }
        return random.choice(choices.get(field.type, [0, 1, 2_000_000_000]))

    for field in message.DESCRIPTOR.fields:
        is_key = key is not None and field is message.DESCRIPTOR.fields[0] and field.type == field.TYPE_STRING
        if is_key and not field.is_repeated:
            setattr(message, field.name, key)
        elif field.name == "steps" or random.random() < 0.2:
            continue
        elif is_map(field):
            inner = field.message_type.fields_by_name["value"]
            getattr(message, field.name).update({name: value(inner) for name in random.sample(AWKWARD, 2)})
        elif field.message_type is not None and field.is_repeated:
            for name in random.sample(AWKWARD, random.randint(1, 2)):
                populate(getattr(message, field.name).add(), random, name)
        elif field.message_type is not None:
            getattr(message, field.name).SetInParent()
            populate(getattr(message, field.name), random)
        elif field.is_repeated:
            getattr(message, field.name).extend(value(field) for _ in range(random.randint(1, 3)))
        else:
            setattr(message, field.name, value(field))
    return message


def one_hour_a_stage(message):
    work = getattr(message, "work", message)
    for item in getattr(work, "items", ()):
        item.hours[:] = [1.5] * len(work.stages)
    return message


@pytest.mark.parametrize("ending", ["yaml", "xlsx", "csv", ""])
@pytest.mark.parametrize("name", example_names())
def test_every_example_comes_back_as_written(name, ending, tmp_path):
    problem, path = example(name), tmp_path / f"problem.{ending}".rstrip(".")
    write(problem, path)
    loaded = read(type(problem), [path])
    assert loaded.message == problem
    assert [warning for warning in loaded.warnings if "read together with" not in warning] == []


@pytest.mark.parametrize("problem_type", PROBLEMS, ids=lambda each: each.DESCRIPTOR.name)
@settings(max_examples=5, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(random=st.randoms(use_true_random=True))
def test_any_problem_comes_back_as_written(problem_type, random):
    problem = one_hour_a_stage(populate(problem_type(), random))
    for format, name in (("xlsx", "a.xlsx"), ("csv", "a.zip"), ("yaml", "a.yaml")):
        assert load(problem_type, {name: render(problem, format)}).message == problem


@pytest.mark.parametrize("reply_type", REPLIES, ids=lambda each: each.DESCRIPTOR.name)
@settings(max_examples=4, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(random=st.randoms(use_true_random=True))
def test_the_plan_of_any_reply_can_be_read_back(reply_type, random):
    reply = reply_type()
    populate(reply.summary, random)
    populate(reply.plan, random).SetInParent()
    for format, name in (("xlsx", "a.xlsx"), ("csv", "a.zip"), ("json", "a.json")):
        loaded = load(type(reply.plan), {name: render(reply, format)})
        assert loaded.message == reply.plan
        assert loaded.warnings == []


@pytest.mark.parametrize("message_type", PROBLEMS + REPLIES, ids=lambda each: each.DESCRIPTOR.name)
def test_every_table_has_a_name_that_excel_accepts(message_type):
    names = [table.name for table in layout_of(message_type.DESCRIPTOR).walk()]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= 31


@pytest.mark.parametrize("name", example_names())
def test_a_template_explains_every_column(name):
    book = openpyxl.load_workbook(io.BytesIO(render(example(name), "xlsx")))
    guide = list(book["guide"].values)
    assert {sheet for sheet, _, _ in guide[1:] if sheet} == set(book.sheetnames) - {"guide"}
    assert all(meaning for _, _, meaning in guide)


def test_a_template_can_be_edited_in_another_program():
    book = openpyxl.load_workbook(io.BytesIO(render(example("dsm"), "xlsx")))
    assert "mean time" in book["tasks"]["B1"].comment.text
    book["tasks"].append(["launch", 2.5])
    book["pins"].append(["launch", 3])
    problem = load(DsmProblem, {"edited.xlsx": saved(book)}).message
    assert (problem.tasks[-1].id, problem.tasks[-1].duration, problem.pins[-1].position) == ("launch", 2.5, 3)


def test_text_that_looks_like_a_formula_stays_text():
    names = ["=SUM(A1)", "+1", "-1", "@x", "{=1}", "a;=1"]
    problem = DsmProblem(tasks=[{"id": name} for name in names])
    sheet = openpyxl.load_workbook(io.BytesIO(render(problem, "xlsx")))["tasks"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(name, "s") for name in names]
    lines = unzipped(render(problem, "csv"))["tasks.csv"].decode("utf-8-sig").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["'=SUM(A1)", "'+1", "'-1", "'@x", "{=1}", '"a;=1"']
