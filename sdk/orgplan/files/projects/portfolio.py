"""One evpp problem from the schedules of any number of project files."""

import math
from collections import Counter
from typing import Any

from orgplan.errors import InvalidInputError
from orgplan.files.loaded import Loaded
from orgplan.files.projects.outline import Link, links_between_tasks
from orgplan.files.projects.schedule import Activity, Notes, Schedule, unique
from orgplan.files.projects.timing import Timing, Window
from orgplan.v1.evpp_pb2 import EvppProblem, EvppProject

UNASSIGNED = (
    "(unassigned)"  # A task's duration lives in its efforts, so a task without people needs a skill too.
)

_MAX_NAME_LENGTH = 1000


def build(schedules: list[Schedule], notes: Notes, *, keeps_progress: bool) -> Loaded[EvppProblem]:
    timing = Timing(schedules, notes, keeps_progress=keeps_progress)
    links = timing.still_binding(links_between_tasks(schedules, notes))
    if not timing.windows:
        raise InvalidInputError.at(
            schedules[0].place if schedules else "", "; ".join(["has no task to plan", *notes.lines()])
        )
    problem = EvppProblem(horizon=_horizon(list(timing.windows.values()), links))
    loaded = Loaded(problem, calendar=timing.calendar)
    homes: dict[Activity, int] = {}
    ids: set[str] = set()
    for index, schedule in enumerate(schedules):
        project = problem.projects.add(id=unique(schedule.name, ids, str(index + 1)))
        project.revenue.add(time=0, value=0)
        project.revenue.add(time=problem.horizon, value=-problem.horizon)
        loaded.places[f"projects[{index}]"] = schedule.place
        for activity in schedule.activities:
            if window := timing.windows.get(activity):
                homes[activity] = index
                loaded.places[f"projects[{index}].tasks[{len(project.tasks)}]"] = activity.place
                _add_task(project, activity, window)
            elif activity.is_summary:
                _note_summary(schedule, activity, notes)
    for link in links:
        _add_link(loaded, link, homes[link.predecessor], homes[link.successor])
    _add_skills(problem, schedules, notes)
    unit = f"times are working days from {timing.calendar.start:%Y-%m-%d}; " if timing.calendar else ""
    aim = "no revenue is given, so the aim is an early finish, and profit is minus the finish time"
    loaded.warnings = [f"{unit}{aim}{'s added up' if len(schedules) > 1 else ''}", *notes.lines()]
    return loaded


def _horizon(windows: list[Window], links: list[Link]) -> float:
    """Enough to do every task in turn, with every wait."""
    waits: dict[Activity, float] = {}
    for link in links:
        waits[link.successor] = max(waits.get(link.successor, 0.0), link.lag)
    in_turn = sum(window.duration for window in windows) + sum(waits.values())
    return max(1, math.ceil(max(window.release for window in windows) + in_turn))


def _note_summary(schedule: Schedule, summary: Activity, notes: Notes) -> None:
    notes.add(
        schedule.place, "summary rows are not tasks; their links and dates pass to the tasks under them"
    )
    if summary.demands:
        notes.add(schedule.place, "dropped the resources of summary rows", summary.id)


def _add_task(project: EvppProject, activity: Activity, window: Window) -> None:
    task = project.tasks.add(
        id=activity.id, name=activity.name[:_MAX_NAME_LENGTH], release=_neat(window.release)
    )
    if window.deadline is not None:
        task.deadline = _neat(window.deadline)
    if window.duration:
        for skill, headcount in (activity.demands or {UNASSIGNED: 0.0}).items():
            task.efforts.add(skill=skill).curve.add(
                duration=_neat(window.duration), headcount=_neat(headcount)
            )


def _add_link(loaded: Loaded[EvppProblem], link: Link, before: int, after: int) -> None:
    problem = loaded.message
    fields: dict[str, Any] = {
        "predecessor": link.predecessor.id,
        "successor": link.successor.id,
        "lag": _neat(link.lag),
    }
    fields["type"] = f"LINK_TYPE_{link.ends[0].value}_{link.ends[1].value}"
    if before == after:
        loaded.places[f"projects[{after}].links[{len(problem.projects[after].links)}]"] = link.place
        problem.projects[after].links.add(**fields)
    else:
        loaded.places[f"project_links[{len(problem.project_links)}]"] = link.place
        ends = {
            "predecessor_project": problem.projects[before].id,
            "successor_project": problem.projects[after].id,
        }
        problem.project_links.add(**fields, **ends)


def _add_skills(problem: EvppProblem, schedules: list[Schedule], notes: Notes) -> None:
    """Resources of one name are one pool. A planner's file may ask more of a resource than it has."""
    capacities: dict[str, float] = {}
    for schedule in schedules:
        for name, units in schedule.capacities.items():
            capacities[name] = max(capacities.get(name, 0.0), math.inf if units is None else units)
    for name, count in Counter(name for schedule in schedules for name in schedule.capacities).items():
        if count > 1:
            notes.add("", "the projects share resources of the same name, each at its largest size", name)
    used = set()
    for schedule, project in zip(schedules, problem.projects, strict=True):
        for effort in (effort for task in project.tasks for effort in task.efforts):
            used.add(effort.skill)
            if effort.curve[0].headcount > _neat(capacities.setdefault(effort.skill, math.inf)):
                capacities[effort.skill] = effort.curve[0].headcount
                notes.add(
                    schedule.place, "raised the most units of resources to what one task needs", effort.skill
                )
    for name, units in capacities.items():
        if name not in used:
            notes.add("", "left out resources without work", name)
            continue
        problem.skills.add(id=name, max_headcount=None if units == math.inf else _neat(units))
        if units == math.inf and name != UNASSIGNED:
            notes.add("", "resources without a stated size have no limit", name)


def _neat(number: float) -> float:
    """Without the noise of unit conversions."""
    return float(f"{number:.12g}")
