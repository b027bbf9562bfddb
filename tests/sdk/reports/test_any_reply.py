"""Odd and large replies."""

import random
import re

import pytest

from orgplan import files
from orgplan.kinds import KINDS
from orgplan.messages import is_map
from orgplan.pipelines import PLANNERS
from orgplan.v1 import dsm_pb2, evpp_pb2, grouping_pb2, jobs_pb2, scheduling_pb2
from tests.sdk.reports.reading import Report

NAMES = ['"><script>alert(1)</script>', "</title><img src=x>", "a", "a", "b", ""]
NUMBERS = [0, 0, 1, 2, 2, 0.5, -3, 7.25, 1e-12, 1e-320, 1e15, 1e100, -1e100]
REPLIES = [
    *((each.rpc.response_type, each.problem_type) for each in PLANNERS.values()),
    *(
        (rpc.response_type, kind.problem_type)
        for kind in KINDS.values()
        for rpc in kind.rpcs.values()
        if rpc.name not in ("Solve", "StreamSolve")
    ),
    (jobs_pb2.ScenarioComparison, dsm_pb2.DsmProblem),
]


def scribble(message, draw):
    """Fills a message with values that need not agree with each other."""
    for field in message.DESCRIPTOR.fields:
        if is_map(field) or field.name in ("input", "starting_plan") or draw.random() < 0.15:
            continue
        for _ in range(draw.randint(1, 2) if field.is_repeated else 1):
            holder = getattr(message, field.name)
            if field.message_type:
                scribble(holder.add() if field.is_repeated else holder, draw)
            elif field.is_repeated:
                holder.append(value_for(field, draw))
            else:
                setattr(message, field.name, value_for(field, draw))
    return message


def value_for(field, draw):
    choices = {field.TYPE_STRING: NAMES, field.TYPE_DOUBLE: NUMBERS, field.TYPE_BOOL: [True, True, False]}
    return draw.choice(choices.get(field.type, [0, 1, 2, 3, 2**31 - 1]))


@pytest.mark.parametrize(("reply_type", "problem_type"), REPLIES, ids=lambda each: each.__name__)
def test_any_reply_gives_a_page_in_which_text_stays_text(reply_type, problem_type):
    for seed in range(8):
        draw = random.Random(seed)
        report = Report(scribble(reply_type(), draw), scribble(problem_type(), draw) if seed else None)
        nodes = list(report.root.iter())
        assert not {node.tag for node in nodes} & {"script", "img", "link", "a"}
        assert not {name for node in nodes for name in node.attrib} & {"src", "href", "style"}
        places = [node.get(name, "") for node in nodes for name in ("d", "x", "width", "cx", "cy")]
        assert not re.search("nan|inf", " ".join(places))


def test_many_tasks_become_a_row_for_each_project():
    tasks = [{"id": f"t{n}", "start": n, "finish": n + 1} for n in range(100)]
    projects = [{"id": f"p{n}", "selected": True, "finish": 100, "tasks": tasks} for n in range(50)]
    few, many = (
        Report(evpp_pb2.EvppPlan(projects=projects[:count])).tracks("Schedule and headcount")
        for count in (2, 50)
    )
    assert {"p1", "t99"} <= few.keys()
    assert {"p49", "t0"} & many.keys() == {"p49"}


def test_large_plans_stay_small_and_say_what_is_left_out():
    items = [{"id": f"g{g}", "staff": [1], "item_ids": [f"i{g}-{n}" for n in range(5000)]} for g in range(10)]
    page = files.render(grouping_pb2.GroupingPlan(groups=items), "html").decode()
    assert len(page) < 100_000
    assert "49,500 more rows are left out" in page

    loads = [
        {"person": f"p{person}", "period": period, "regular_time": person, "regular_capacity": 499}
        for person in range(500)
        for period in range(1, 53)
    ]
    report = Report(scheduling_pb2.SchedulingPlan(loads=loads))
    table = report.table("Load by person and period")
    assert (len(table), *table[:2]) == (501, ["All 500 people", *["50"] * 26], ["p499", *["100"] * 26])
    assert len(report.html) < 600_000
