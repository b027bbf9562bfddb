"""What evpp, scheduling and annual plans have in common: projects, dated tasks, people and hires.

Comparisons, reports and workbooks read a plan through this, so each is written once for all three.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from orgplan.clock import Clock

OUTSIDE = ""  # In place of a person, for work that is bought.


@dataclass(frozen=True)
class Stint:
    """One person's work on one task within one slice or period."""

    person: str
    start: float
    finish: float
    work: float
    time: float  # What the work takes of this person.


class Availability(NamedTuple):
    """A person's regular time within one slice or period."""

    start: float
    finish: float
    time: float


@dataclass
class Task:
    project: str
    id: str
    name: str
    start: float
    finish: float
    stints: list[Stint] = field(default_factory=list)
    team: dict[str, float] = field(default_factory=dict)  # People by skill.
    slack: float | None = None
    due: float | None = None
    predecessors: list[str] = field(default_factory=list)

    @property
    def work_by_person(self) -> dict[str, float]:
        """The most work first."""
        work: dict[str, float] = defaultdict(float)
        for stint in self.stints:
            work[stint.person] += stint.work
        return dict(sorted(work.items(), key=lambda item: (-round(item[1], 9), item[0])))

    @property
    def people(self) -> list[str]:
        return [person or "bought in" for person in self.work_by_person]


@dataclass
class Project:
    id: str
    name: str
    runs: bool
    start: float
    finish: float
    revenue: float = 0.0
    tasks: dict[str, Task] = field(default_factory=dict)
    deadline: float | None = None
    is_late: bool = False  # Then `revenue` is less the cost of its late tasks.


@dataclass
class Outline:
    clock: Clock
    projects: dict[str, Project]
    headcounts: dict[str, float] = field(default_factory=dict)
    hire_starts: dict[str, list[float]] = field(default_factory=dict)  # By skill, earliest first.
    availability: dict[str, list[Availability]] = field(default_factory=dict)  # By person.
    counts_in_days: bool = False  # Whether work is people × time, which a calendar turns into days.

    @property
    def running(self) -> list[Project]:
        chosen = (project for project in self.projects.values() if project.runs)
        return sorted(chosen, key=lambda project: (project.start, project.finish))

    @property
    def tasks(self) -> Iterator[Task]:
        """By project, and within it by time."""
        for project in self.running:
            yield from sorted(project.tasks.values(), key=lambda task: (task.start, task.finish))

    @property
    def finish(self) -> float:
        return max((project.finish for project in self.running), default=0.0)

    @property
    def work_unit(self) -> str:
        return "days" if self.counts_in_days else "work"

    def amount(self, time: float) -> float:
        """Someone's time, in `work_unit`."""
        return self.clock.days(time) if self.counts_in_days else time

    def stints_by_person(self) -> dict[str, list[tuple[Task, Stint]]]:
        """Everybody, also those without work."""
        found: dict[str, list[tuple[Task, Stint]]] = {person: [] for person in self.availability}
        for task in self.tasks:
            for stint in task.stints:
                found.setdefault(stint.person, []).append((task, stint))
        return found


def outline_of(plan: Any, problem: Any = None) -> Outline | None:
    """None for a plan that has no projects in time. The problem adds deadlines, links and durations."""
    if plan.DESCRIPTOR.name == "StaffAndTrainPlan":
        return _scheduling(plan.schedule, problem and problem.projects)
    read = _READERS.get(plan.DESCRIPTOR.name)
    return read(plan, problem) if read else None


def _evpp(plan: Any, problem: Any) -> Outline:
    headcounts = {row.skill: row.headcount for row in plan.headcounts}
    return Outline(Clock.of(plan, problem), _portfolio(plan, problem), headcounts)


def _portfolio(plan: Any, problem: Any) -> dict[str, Project]:
    projects = {}
    for each in plan.projects:
        tasks = {task.id: _task(each.id, task) for task in each.tasks}
        projects[each.id] = _project(each.id, each.name, each.selected, tasks, each.revenue)
        projects[each.id].is_late = any(task.lateness > 0 for task in each.tasks)
    for asked in problem.projects if problem else ():
        if project := projects.get(asked.id):
            project.deadline = asked.deadline if asked.HasField("deadline") else None
            for task in asked.tasks:
                if task.id in project.tasks and task.HasField("due"):
                    project.tasks[task.id].due = task.due
            for link in asked.links:
                if link.successor in project.tasks and link.predecessor in project.tasks:
                    project.tasks[link.successor].predecessors.append(project.tasks[link.predecessor].name)
    return projects


def _task(project: str, planned: Any) -> Task:
    team = {each.skill: each.headcount for each in planned.team}
    slack = planned.slack if planned.HasField("slack") else None
    return Task(
        project, planned.id, planned.name or planned.id, planned.start, planned.finish, [], team, slack
    )


def _project(id: str, name: str, runs: bool, tasks: dict[str, Task], revenue: float = 0.0) -> Project:
    start = min((task.start for task in tasks.values()), default=0.0)
    finish = max((task.finish for task in tasks.values()), default=0.0)
    return Project(id, name or id, runs, start, finish, revenue, tasks if runs else {})


def _annual(plan: Any, problem: Any) -> Outline:
    outline = Outline(Clock.of(plan, problem, unit="periods"), _portfolio(plan.portfolio, problem))
    outline.counts_in_days = outline.clock.dates is not None
    efficiency = {person.id: person.efficiency for person in problem.people} if problem else {}
    of_hires = {skill.id: skill.hire_efficiency for skill in problem.skills} if problem else {}
    for position in sorted(plan.open_positions, key=lambda each: each.start):
        outline.hire_starts.setdefault(position.skill, []).append(position.start)
        efficiency[position.id] = of_hires
    slices = max(1, plan.slices_per_period)
    for row in plan.bookings:
        work = row.regular_work + row.overtime_work
        time = work / (efficiency.get(row.person, {}).get(row.skill) or 1)
        stint = Stint(row.person, (row.slice - 1) / slices, row.slice / slices, work, time)
        _book(outline, row.project, row.task, stint)
    for load in plan.person_loads:
        outline.availability[load.person] = [
            Availability(index / slices, (index + 1) / slices, time)
            for index, time in enumerate(load.capacity)
        ]
    if not plan.bookings and not plan.person_loads:
        _book_periods(outline, plan.staffing, efficiency)
    return outline


def _scheduling(plan: Any, problem: Any) -> Outline:
    length: dict[tuple[str, str], float] = {}
    last: dict[tuple[str, str], int] = defaultdict(int)
    for project in problem.projects if problem else ():
        length |= {(project.id, each.id): each.duration for each in project.activities}
    for row in (*plan.assignments, *plan.outsourced):
        last[row.project, row.activity] = max(last[row.project, row.activity], row.period)
    tasks: dict[str, dict[str, Task]] = defaultdict(dict)
    for row in plan.starts:
        key, start = (row.project, row.activity), row.period - 1
        length |= {key: row.duration} if row.HasField("duration") else {}
        finish = start + length[key] if key in length else max(start, last[key])
        tasks[row.project][row.activity] = Task(*key, row.activity, start, finish)
    projects = {name: _project(name, name, True, own) for name, own in tasks.items()}
    outline = Outline(Clock.of(plan, problem, unit="periods"), projects)
    _book_periods(outline, plan, {each.id: each.efficiency for each in problem.people} if problem else {})
    return outline


def _book_periods(outline: Outline, staffing: Any, efficiency: Mapping[str, Mapping[str, float]]) -> None:
    for row in staffing.assignments:
        work = row.regular_work + row.overtime_work
        time = work / (efficiency.get(row.person, {}).get(row.skill) or 1)
        _book(outline, row.project, row.activity, Stint(row.person, row.period - 1, row.period, work, time))
    for row in staffing.outsourced:
        _book(
            outline, row.project, row.activity, Stint(OUTSIDE, row.period - 1, row.period, row.work, row.work)
        )
    for load in staffing.loads:
        free = Availability(load.period - 1, load.period, load.regular_capacity)
        outline.availability.setdefault(load.person, []).append(free)


def _book(outline: Outline, project: str, task_id: str, stint: Stint) -> None:
    task = outline.projects[project].tasks.get(task_id) if project in outline.projects else None
    if task and stint.work > 0:
        if task.start < stint.finish and stint.start < task.finish:
            stint = replace(stint, start=max(stint.start, task.start), finish=min(stint.finish, task.finish))
        task.stints.append(stint)


_READERS: dict[str, Callable[[Any, Any], Outline]] = {
    "EvppPlan": _evpp,
    "AnnualPlan": _annual,
    "SchedulingPlan": _scheduling,
}
