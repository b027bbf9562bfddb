"""Builds a Problem from its message."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from orgplan.v1 import evpp_pb2 as pb
from orgplan.validation import Checker
from orgplan_services.evpp.data.availability import read_absences, read_calendars, with_work_above_caps
from orgplan_services.evpp.data.curves import Curves
from orgplan_services.evpp.data.earlier_plan import checksum_of
from orgplan_services.evpp.data.efforts import caps_of, curve_of, duration_range
from orgplan_services.evpp.data.problem import DueTimes, Efforts, Links, Problem, Projects, Skills, Tasks
from orgplan_services.evpp.data.revising import as_of_now
from orgplan_services.evpp.data.validation import TaskKey, all_links, check_problem, min_quality_of
from orgplan_services.runtime.arrays import Bools, Floats, Ints

_FROM_START = (pb.LINK_TYPE_START_START, pb.LINK_TYPE_START_FINISH)
_TO_FINISH = (pb.LINK_TYPE_FINISH_FINISH, pb.LINK_TYPE_START_FINISH)

_Ranges = list[tuple[float, float]]


def read_problem(message: pb.EvppProblem) -> Problem:
    with Checker("problem") as check:
        check_problem(message, check)
    keys = [(project.id, task.id) for project in message.projects for task in project.tasks]
    tasks = [task for project in message.projects for task in project.tasks]
    links = _links(message, {key: index for index, key in enumerate(keys)})
    caps = caps_of(message)
    durations = [duration_range(task, caps) for task in tasks]
    problem = Problem(
        horizon=message.horizon,
        whole_people=message.whole_people,
        skills=_skills(message),
        projects=_projects(message),
        tasks=_tasks(message, tasks, keys, durations),
        efforts=_efforts(message, tasks, durations),
        links=links,
        task_order=_task_order(len(tasks), links),
        absences=read_absences(message),
        due=_due_times(tasks),
        late_tasks=late if (late := _bools(task.as_late_as_possible for task in tasks)).any() else None,
        checksum=checksum_of(message),
        dates=message.calendar if message.HasField("calendar") else None,
    )
    if message.working_times:
        rows = [link for *_, link in all_links(message)]
        problem = replace(problem, calendars=read_calendars(message, problem, rows))
    return with_work_above_caps(message, as_of_now(message, problem))


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _bools(values: Iterable[bool]) -> Bools:
    return np.fromiter(values, np.bool_)


def _column(rows: Iterable[Any], field: str) -> Floats:
    return _floats(getattr(row, field) for row in rows)


def _optional_column(rows: Iterable[Any], field: str, default: float) -> Floats:
    return _floats(getattr(row, field) if row.HasField(field) else default for row in rows)


def _offsets(counts: Iterable[int]) -> Ints:
    return np.cumsum([0, *counts], dtype=np.int64)


def _skills(message: pb.EvppProblem) -> Skills:
    rows = message.skills
    return Skills(
        ids=[row.id for row in rows],
        salary=_column(rows, "salary"),
        min_headcount=_column(rows, "min_headcount"),
        max_headcount=_optional_column(rows, "max_headcount", math.inf),
        current_headcount=_column(rows, "current_headcount"),
        hiring_cost=_column(rows, "hiring_cost"),
        letting_go_cost=_column(rows, "letting_go_cost"),
    )


def _projects(message: pb.EvppProblem) -> Projects:
    rows = message.projects
    position = {row.id: index for index, row in enumerate(rows)}
    pinned = {pin.project: True for pin in message.task_pins}
    pinned |= {pin.project: pin.selected for pin in message.project_pins}

    def pairs(field: str) -> Ints:
        found = {(position[row.id], position[other]) for row in rows for other in getattr(row, field)}
        return np.array(sorted(found), dtype=np.int64).reshape(-1, 2)

    return Projects(
        ids=[row.id for row in rows],
        names=[row.name for row in rows],
        optional=_bools(row.optional for row in rows),
        must_run=_bools(pinned.get(row.id, not row.optional) for row in rows),
        may_run=_bools(pinned.get(row.id, True) for row in rows),
        deadline=np.minimum(_optional_column(rows, "deadline", math.inf), message.horizon),
        revenue=Curves.of([[(p.time, p.value) for p in row.revenue] or [(0.0, 0.0)] for row in rows]),
        has_revenue=_bools(bool(row.revenue) for row in rows),
        first_task=_offsets(len(row.tasks) for row in rows),
        requires=pairs("requires"),
        excludes=pairs("excludes"),
    )


def _tasks(
    message: pb.EvppProblem, rows: list[pb.EvppTask], keys: list[TaskKey], durations: _Ranges
) -> Tasks:
    pinned, free = {(pin.project, pin.task): pin for pin in message.task_pins}, pb.EvppTaskPin()
    pins = [pinned.get(key, free) for key in keys]
    return Tasks(
        ids=[row.id for row in rows],
        names=[row.name for row in rows],
        project=_ints(index for index, project in enumerate(message.projects) for _ in project.tasks),
        release=_column(rows, "release"),
        deadline=_optional_column(rows, "deadline", math.inf),
        min_duration=_floats(least for least, _ in durations),
        max_duration=_floats(most for _, most in durations),
        min_quality=_floats(map(min_quality_of, rows)),
        quality_loss=_column(rows, "quality_revenue_loss"),
        max_interruptions=_ints(row.max_interruptions for row in rows),
        pinned_start=_optional_column(pins, "start", math.nan),
        pinned_finish=_optional_column(pins, "finish", math.nan),
        pinned_quality=_optional_column(pins, "quality", math.nan),
        first_effort=_offsets(len(row.efforts) for row in rows),
    )


def _efforts(message: pb.EvppProblem, tasks: list[pb.EvppTask], durations: _Ranges) -> Efforts:
    position = {skill.id: index for index, skill in enumerate(message.skills)}
    rows = [(index, effort) for index, task in enumerate(tasks) for effort in task.efforts[:]]
    caps = caps_of(message)
    curves = [curve_of(effort, *durations[index], caps) for index, effort in rows]
    return Efforts(
        task=_ints(index for index, _ in rows),
        skill=_ints(position[effort.skill] for _, effort in rows),
        headcount=Curves.of(curves),
        exempt_team=np.full(len(curves), np.nan),
    )


def _due_times(tasks: list[pb.EvppTask]) -> DueTimes | None:
    time = _optional_column(tasks, "due", math.inf)
    return DueTimes(time, _optional_column(tasks, "lateness_cost", 1.0)) if np.isfinite(time).any() else None


def _links(message: pb.EvppProblem, position: Mapping[TaskKey, int]) -> Links:
    found = list(all_links(message))
    rows = [link for *_, link in found]
    return Links(
        predecessor=_ints(position[before] for before, _, _ in found),
        successor=_ints(position[after] for _, after, _ in found),
        from_finish=_bools(row.type not in _FROM_START for row in rows),
        to_finish=_bools(row.type in _TO_FINISH for row in rows),
        lag=_column(rows, "lag"),
        max_overlap=_column(rows, "max_overlap"),
        coordination=_column(rows, "coordination"),
    )


def _task_order(count: int, links: Links) -> Ints:
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from(zip(links.predecessor.tolist(), links.successor.tolist(), strict=True))
    return _ints(nx.topological_sort(graph))
