"""An evpp plan along the axis of time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from orgplan import clock as clocks
from orgplan.reports.axis import Axis
from orgplan.reports.charts import MAX_BAR_ROWS, Arrow, Bars, Mark, Profile, Row, Span, Tone
from orgplan.reports.time_axis import time_axis
from orgplan.v1 import evpp_pb2 as pb
from orgplan.words import brief, joined, percent, team_part

MAX_PROFILES = 40

_TaskKey = tuple[str, str]  # The ids of a project and its task.

_MAX_ARROWS = 4  # Into one task; the latest, which hold it back.
_LEGEND = {
    "dark": "project",
    "main": "task without slack",
    "soft": "task that may slip",
    "muted": "slack or a break",
    "diamond": "milestone",
    "tick": "deadline or due date",
    "arrow": "waits for",
    "now": "today",
    "area": "people at work",
    "limit": "people employed",
}


@dataclass(frozen=True)
class Clock(clocks.Clock):
    """A clock that can also draw its axis."""

    def axis(self, end: float) -> Axis:
        return time_axis(self, end)


def project_chart(problem: pb.EvppProblem, plan: pb.EvppPlan, clock: Clock) -> Bars:
    axis, deadlines = _axis(problem, plan, clock), _deadlines(problem)
    rows = [
        Row(
            project.name or project.id,
            [Span(project.start, project.finish, "main", clock.span(project.start, project.finish))],
            _deadline_marks(deadlines.get(project.id), axis, clock),
            brief(project.revenue) if project.revenue else "",
            beside=clock.span(project.start, project.finish) if clock.dates else "",
        )
        for project in _running(plan)
    ]
    rows += [
        Row(each.name or each.id, note="left out", style="faint")
        for each in plan.projects
        if not each.selected
    ]
    return Bars(
        axis,
        rows,
        {"tick": "deadline", "now": "today"},
        "points" if problem.revenue_in_points else "revenue",
        now=problem.now,
    )


def task_chart(
    problem: pb.EvppProblem, plan: pb.EvppPlan, clock: Clock, crews: Mapping[_TaskKey, str] | None = None
) -> Bars:
    """Where the tasks of several projects would not fit, each project has one row. `crews` names people."""
    axis, deadlines, projects = _axis(problem, plan, clock), _deadlines(problem), _running(plan)
    shows_tasks = len(projects) == 1 or sum(1 + len(each.tasks) for each in projects) <= MAX_BAR_ROWS
    due = {(p.id, task.id): task.due for p in problem.projects for task in p.tasks if task.HasField("due")}
    rows: list[Row] = []
    placed: dict[_TaskKey, tuple[int, pb.EvppPlannedTask]] = {}
    for project in projects:
        dates = clock.span(project.start, project.finish)
        span = Span(project.start, project.finish, "dark", dates, thin=shows_tasks)
        marks = _deadline_marks(deadlines.get(project.id), axis, clock)
        name, finish = project.name or project.id, clock.finish(project.finish)
        rows.append(Row(name, [span], marks, finish, "heading" if shows_tasks else "plain"))
        for task in sorted(project.tasks, key=lambda task: (task.start, task.finish)) if shows_tasks else ():
            key, row = (project.id, task.id), _task_row(task, axis, clock)
            placed[key] = len(rows), task
            marks = [*row.marks, *_deadline_marks(due.get(key), axis, clock)]
            rows.append(replace(row, marks=marks, beside=(crews or {}).get(key) or _team(task)))
    for index, arrows in _arrows(problem, placed).items():
        rows[index] = replace(rows[index], arrows=arrows)
    knows_slack = any(task.HasField("slack") for project in projects for task in project.tasks)
    legend = _LEGEND if knows_slack else _LEGEND | {"soft": "task"}
    return Bars(axis, rows, legend, "finish", list(_profiles(plan))[:MAX_PROFILES], problem.now)


def _arrows(
    problem: pb.EvppProblem, placed: Mapping[_TaskKey, tuple[int, pb.EvppPlannedTask]]
) -> dict[int, Sequence[Arrow]]:
    links = [((p.id, k.predecessor), (p.id, k.successor), k.type) for p in problem.projects for k in p.links]
    links += [
        ((k.predecessor_project, k.predecessor), (k.successor_project, k.successor), k.type)
        for k in problem.project_links
    ]
    arrows = defaultdict(list)
    for first, second, kind in links:
        if first in placed and second in placed and placed[first][0] < MAX_BAR_ROWS:
            (above, before), (index, after) = placed[first], placed[second]
            from_start = kind in (pb.LINK_TYPE_START_START, pb.LINK_TYPE_START_FINISH)
            to_finish = kind in (pb.LINK_TYPE_FINISH_FINISH, pb.LINK_TYPE_START_FINISH)
            ends = before.start if from_start else before.finish, after.finish if to_finish else after.start
            arrows[index].append(Arrow(index - above, *ends))
    return {
        index: sorted(each, key=lambda arrow: -arrow.start)[:_MAX_ARROWS] for index, each in arrows.items()
    }


def _team(task: pb.EvppPlannedTask) -> str:
    return joined([team_part(each.skill, each.headcount) for each in task.team], most=3)


def _running(plan: pb.EvppPlan) -> list[pb.EvppPlannedProject]:
    return sorted(
        (each for each in plan.projects if each.selected), key=lambda each: (each.start, each.finish)
    )


def _axis(problem: pb.EvppProblem, plan: pb.EvppPlan, clock: Clock) -> Axis:
    """Ends at the horizon, unless that would leave most of the chart empty."""
    end = max((task.finish for project in plan.projects for task in project.tasks), default=0)
    return clock.axis(problem.horizon if end <= problem.horizon <= 1.5 * end else end)


def _deadlines(problem: pb.EvppProblem) -> dict[str, float]:
    return {project.id: project.deadline for project in problem.projects if project.HasField("deadline")}


def _deadline_marks(deadline: float | None, axis: Axis, clock: Clock) -> list[Mark]:
    if deadline is None or deadline > axis.high:
        return []
    return [Mark(deadline, tip=f"deadline {clock.finish(deadline)}")]


def _stretches(task: pb.EvppPlannedTask) -> list[tuple[float, float]]:
    return [(each.start, each.finish) for each in task.segments] or [(task.start, task.finish)]


def _task_row(task: pb.EvppPlannedTask, axis: Axis, clock: Clock) -> Row:
    name, finish = task.name or task.id, clock.finish(task.finish)
    if task.finish <= task.start:
        return Row(name, marks=[Mark(task.start, "diamond", finish)], note=finish, style="member")
    facts = [clock.span(task.start, task.finish)]
    facts += [f"{brief(each.headcount)} {each.skill}" for each in task.team[:8]]
    if task.HasField("quality") and task.quality < 1 - 1e-6:
        name += f" (quality {percent(task.quality)})"
    tone: Tone = "main" if task.critical else "soft"
    spans = [Span(start, end, tone, ", ".join(facts)) for start, end in _stretches(task)]
    if task.slack > 1e-6 or task.segments:
        reach = min(axis.high, task.finish + task.slack)
        spans.insert(0, Span(task.start, reach, "muted", f"slack {clock.duration(task.slack)}", thin=True))
    return Row(name, spans, note=finish, style="member")


def _profiles(plan: pb.EvppPlan) -> Iterator[Row]:
    changes: dict[str, dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for task in (task for project in _running(plan) for task in project.tasks):
        for start, finish in _stretches(task):
            for team in task.team:
                # Rounding makes one task's finish meet the next one's start, so that no false peak shows.
                changes[team.skill][float(f"{start:.7g}")] += team.headcount
                changes[team.skill][float(f"{finish:.7g}")] -= team.headcount
    for row in plan.headcounts:
        times = sorted(changes[row.skill])
        levels = list(accumulate(changes[row.skill][time] for time in times))
        if levels and max(levels) > 1e-9:
            profile = Profile(list(zip(times, levels, strict=True)), row.headcount)
            yield Row(row.skill, note=f"{brief(row.headcount)} employed", profile=profile, style="heading")
