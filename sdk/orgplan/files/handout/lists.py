"""A plan as lists for people: names and dates, in the order in which a manager asks for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from orgplan.clock import Clock
from orgplan.files.handout import names
from orgplan.outline import OUTSIDE, Outline, Task
from orgplan.v1.revision_pb2 import Decision
from orgplan.words import enum_words, figure_or_estimate, team_part
from orgplan.workload import Weeks, assignments_of

_NOTHING = 1e-6


class Share(float):
    """A fraction, to be shown as a percentage."""


Value = str | float | date | None


@dataclass
class Sheet:
    name: str
    columns: Sequence[str | date]
    rows: list[list[Value]]
    key_columns: int = 1  # Those that stay in sight when the rest scrolls.
    totals: set[int] = field(default_factory=set)  # The rows that sum up those below them.
    grid_from: int | None = None  # The first of the narrow columns, one for each week.

    def without_blank_columns(self) -> "Sheet":
        used = [n for n in range(len(self.columns)) if any(row[n] not in (None, "") for row in self.rows)]
        rows = [[row[n] for n in used] for row in self.rows]
        return Sheet(self.name, [self.columns[n] for n in used], rows, self.key_columns)


def projects(outline: Outline, plan: Any) -> Sheet:
    clock = outline.clock
    why_not = reasons_to_leave_out(plan)
    earns = any(project.revenue > 0 for project in outline.running)  # Else it only scores an early finish.
    rows: list[list[Value]] = [
        [
            project.name,
            "run",
            *_span(clock, project.start, project.finish),
            _finish(clock, project.deadline),
            project.revenue or None if earns else None,
            _work(outline, *project.tasks.values()),
            None,
        ]
        for project in outline.running
    ]
    rows += [
        [
            project.name,
            "leave out",
            None,
            None,
            _finish(clock, project.deadline),
            None,
            None,
            why_not.get(name),
        ]
        for name, project in outline.projects.items()
        if not project.runs
    ]
    columns = ["Project", "Decision", "Start", "Finish", "Deadline", "Revenue", _work_heading(outline), "Why"]
    return Sheet(names.PROJECTS, columns, rows).without_blank_columns()


def reasons_to_leave_out(plan: Any) -> dict[str, str]:
    """By project."""
    reasons = {each.project: each.description for each in getattr(plan, "left_out", ())}
    for project in getattr(plan, "projects", ()):
        if not project.selected and (needed := figure_or_estimate(project, "revenue_to_select")):
            reasons[project.id] = f"More revenue that would bring {project.name or project.id} in: {needed}."
    return reasons


def tasks(outline: Outline) -> Sheet:
    clock = outline.clock
    rows: list[list[Value]] = [
        [
            outline.projects[task.project].name,
            task.name,
            task.id if task.id != task.name else None,
            *_span(clock, task.start, task.finish),
            _length(clock, task.start, task.finish),
            _people(task),
            _work(outline, task),
            _finish(clock, task.due),
            None if task.due is None else _length(clock, task.due, max(task.due, task.finish)) or None,
            None if task.slack is None else _length(clock, task.finish, task.finish + task.slack),
            ", ".join(task.predecessors),
        ]
        for task in outline.tasks
    ]
    unit = "working days" if clock.dates else clock.unit
    columns = ["Project", "Task", "Id", "Start", "Finish", f"Duration ({unit})", "People"]
    columns += [_work_heading(outline), "Due", f"Late ({unit})", f"May slip ({unit})", "After"]
    return Sheet(names.TASKS, columns, rows, key_columns=2).without_blank_columns()


def people_by_week(outline: Outline) -> Sheet:
    """Each person's time, then their tasks. A week in which they are not there at all says so."""
    weeks = Weeks(outline)
    sheet = Sheet(names.PEOPLE, ["Person", "Project", "Task", *map(_heading, weeks.labels)], [], 3, set(), 3)

    def cells(times: dict[int, float]) -> list[Value]:
        return [outline.amount(times[n]) if times.get(n) else None for n in range(len(weeks.labels))]

    for person, booked in outline.stints_by_person().items():
        total = cells(weeks.spread(stint for _, stint in booked))
        for column, time in weeks.spread(outline.availability.get(person, ())).items():
            total[column] = total[column] or ("away" if time <= 0 else None)
        sheet.totals.add(len(sheet.rows))
        sheet.rows.append(
            [person or "Bought in", "All projects", f"{outline.work_unit.capitalize()} booked", *total]
        )
        own = {(task.project, task.id): task for task, _ in booked}
        for task in sorted(own.values(), key=lambda each: each.start):
            times = weeks.spread(stint for stint in task.stints if stint.person == person)
            sheet.rows.append(
                [person or "Bought in", outline.projects[task.project].name, task.name, *cells(times)]
            )
    return sheet


def workload(outline: Outline) -> Sheet:
    rows: list[list[Value]] = [
        [
            "Bought in" if person == OUTSIDE else person,
            outline.projects[each.task.project].name,
            each.task.name,
            *_span(outline.clock, each.start, each.finish),
            outline.amount(each.time),
        ]
        for person, own in assignments_of(outline).items()
        for each in own
    ]
    return Sheet(
        names.WORKLOAD, ["Person", "Project", "Task", "From", "To", outline.work_unit.capitalize()], rows
    )


def hiring(outline: Outline, plan: Any, problem: Any) -> Sheet:
    if not hasattr(plan, "open_positions"):
        return _headcounts(plan)
    lead_times = {skill.id: skill.hire_lead_time for skill in problem.skills} if problem else {}

    def recruit_by(position: Any) -> Value:
        if position.skill in lead_times:
            return _start(outline.clock, position.start - lead_times[position.skill])
        return position.recruit_date or None

    rows: list[list[Value]] = [
        [
            each.id,
            each.skill,
            recruit_by(each),
            _start(outline.clock, each.start),
            Share(each.load) if each.HasField("load") else None,
            each.cost or None,
            each.description,
        ]
        for each in sorted(plan.open_positions, key=lambda each: each.start)
    ]
    columns = ["Position", "Skill", "Start recruiting", "First day" if outline.clock.dates else "Start"]
    return Sheet(names.HIRING, [*columns, "Load", "Cost", "Why"], rows).without_blank_columns()


def changes(plan: Any) -> Sheet:
    rows: list[list[Value]] = [
        [
            enum_words(Decision.Name(each.decision), "DECISION_")
            if each.decision in Decision.values()
            else "",
            each.description,
            each.project,
            ", ".join(each.people),
        ]
        for each in getattr(plan, "changes", ())
    ]
    return Sheet(
        names.CHANGES, ["Sort", "Change", "Project", "People affected"], rows
    ).without_blank_columns()


def all_lists(outline: Outline, plan: Any, problem: Any) -> Iterator[Sheet]:
    has_people = any(task.stints for task in outline.tasks)
    sheets = [changes(plan), projects(outline, plan), tasks(outline)]
    sheets += [people_by_week(outline), workload(outline)] if has_people else []
    return (sheet for sheet in (*sheets, hiring(outline, plan, problem)) if sheet.rows)


def _headcounts(plan: Any) -> Sheet:
    """Where people have no price, a headcount is only the peak of the work, and no decision."""
    rows: list[list[Value]] = [
        [
            each.skill,
            each.headcount,
            each.change or None,
            Share(each.idle_share),
            each.cost,
            figure_or_estimate(each, "value_of_one_more"),
        ]
        for each in getattr(plan, "headcounts", ())
        if each.cost
    ]
    return Sheet(
        names.HIRING, ["Skill", "People", "Change", "Idle", "Cost", "Worth of one more"], rows
    ).without_blank_columns()


def _people(task: Task) -> str:
    team = (team_part(skill, count) for skill, count in task.team.items())
    return ", ".join(task.people or team)


def _work(outline: Outline, *of: Task) -> float | None:
    return outline.amount(sum(stint.work for task in of for stint in task.stints)) or None


def _work_heading(outline: Outline) -> str:
    return "Work (days)" if outline.counts_in_days else "Work"


def _heading(label: date | int) -> str | date:
    return label if isinstance(label, date) else str(label)


def _length(clock: Clock, start: float, finish: float) -> float:
    length = clock.working_days(start, finish)
    return length if length > _NOTHING else 0.0


def _start(clock: Clock, time: float) -> Value:
    return clock.first_day(time) or time


def _finish(clock: Clock, time: float | None) -> Value:
    return None if time is None else clock.last_day(time) or time


def _span(clock: Clock, start: float, finish: float) -> tuple[Value, Value]:
    first, last = clock.first_day(start), clock.last_day(finish)
    return (min(first, last), last) if first and last else (start, finish)
