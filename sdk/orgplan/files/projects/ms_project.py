"""Reads MS Project's XML format, MSPDI."""

import re
from pathlib import PureWindowsPath
from xml.etree.ElementTree import Element

from orgplan.errors import InvalidInputError
from orgplan.files.projects.calendars import ms_project_calendar
from orgplan.files.projects.schedule import (
    Activity,
    Dependency,
    End,
    Limit,
    Notes,
    Reference,
    Schedule,
    dates,
    hours_a_day,
    moment_in,
    number_in,
    unique,
)
from orgplan.files.projects.xml_tree import is_set, parse_xml, text_at
from orgplan.files.source import MAX_NESTING, Source

LINK_ENDS = {
    "0": (End.FINISH, End.FINISH),
    "1": (End.FINISH, End.START),
    "2": (End.START, End.FINISH),
    "3": (End.START, End.START),
}
LAG_UNITS_AN_HOUR = 600  # Lags are in tenths of a minute.

_LIMITS = {  # By ConstraintType: the end, and whether the date is its earliest, its latest or both.
    "2": (End.START, (True, False)),
    "3": (End.FINISH, (True, False)),
    "4": (End.START, (True,)),
    "5": (End.START, (False,)),
    "6": (End.FINISH, (True,)),
    "7": (End.FINISH, (False,)),
}
_ELAPSED_FORMATS = {str(code + estimated) for code in (4, 6, 8, 10, 12) for estimated in (0, 32)}
_PERCENT_FORMATS = {"19", "20", "51", "52"}
_AMOUNT = r"(\d{1,12}(?:\.\d+)?)"
_DURATION = re.compile(rf"P(?:0Y)?(?:0M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?")


def read_schedules(source: Source, text: str, notes: Notes) -> list[Schedule]:
    project = parse_xml(text, source.name)
    if project.tag != "Project" or project.find("Tasks") is None:
        raise InvalidInputError.at(source.name, "is not MS Project XML: it has no <Project> with <Tasks>")
    return [_Reader(source, project, notes).read()]


class _Reader:
    def __init__(self, source: Source, project: Element, notes: Notes) -> None:
        self._project, self._notes, self._file = project, notes, source.name
        name = text_at(project, "Title") or re.sub(r"(?i)\.(xml|mpp)$", "", text_at(project, "Name"))
        self._schedule = Schedule(source.stem.casefold(), name or source.stem, source.name)
        self._hours_per_day = hours_a_day(self._number(project, "MinutesPerDay", source.name) / 60)
        self._activities: dict[str, Activity] = {}
        self._left_out: dict[str, Reference] = {}  # What links to a task that is not planned refer to.

    def read(self) -> Schedule:
        schedule, tasks = self._schedule, self._project.findall("Tasks/Task")
        starts = (
            text_at(self._project, "StartDate"),
            *sorted(filter(None, (text_at(t, "Start") for t in tasks))),
        )
        if start := moment_in(next(filter(None, starts), ""), self._file, "StartDate"):
            schedule.calendar = ms_project_calendar(
                self._project, start, self._hours_per_day, self._file, self._notes
            )
        schedule.status_date = moment_in(text_at(self._project, "StatusDate"), self._file, "StatusDate")
        if text_at(self._project, "ScheduleFromStart") == "0":
            self._note("is scheduled back from its finish, but is planned forward from its start")
        self._read_tasks(tasks)
        for task in tasks:
            for link in task.iterfind("PredecessorLink"):
                self._read_link(text_at(task, "UID"), link)
        self._read_assignments(self._read_resources())
        schedule.activities = list(self._activities.values())
        return schedule

    def _note(self, text: str, subject: str | None = None) -> None:
        self._notes.add(self._file, text, subject)

    def _number(self, element: Element, tag: str, place: str, default: float = 0.0) -> float:
        text = text_at(element, tag)
        return number_in(text, place, tag) if text else default

    def _hours(self, element: Element, tag: str, place: str) -> float | None:
        if not (text := text_at(element, tag)):
            return None
        if not (match := _DURATION.fullmatch(text)):
            raise InvalidInputError.at(place, f"{tag} must be a duration like PT8H0M0S, not {text!r:.60}")
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return days * self._hours_per_day + hours + minutes / 60 + seconds / 3600

    def _days(self, hours: float, format: str, subject: str) -> float:
        if hours and format in _ELAPSED_FORMATS:
            self._note("turned elapsed time into working days at the week's average", subject)
            hours *= (self._schedule.calendar.hours_per_week if self._schedule.calendar else 40) / (7 * 24)
        return hours / self._hours_per_day

    def _read_tasks(self, tasks: list[Element]) -> None:
        outline: list[tuple[float, Activity]] = []
        ids: dict[bool, set[str]] = {False: set(), True: set()}  # A summary row must not take a task's name.
        for task in tasks:
            uid, name, row = (text_at(task, tag) for tag in ("UID", "Name", "ID"))
            place = f"{self._file}, task {row or uid} {name!r:.60}"
            if self._is_left_out(task, uid, name):
                continue
            if uid in self._activities:
                raise InvalidInputError.at(place, f"has the UID {uid!r:.20} of an earlier task")
            level = self._number(task, "OutlineLevel", place, default=1)
            is_summary = is_set(task, "Summary") or (uid == "0" and not level)
            activity = Activity(uid, unique(name, ids[is_summary], row or uid), place, 0.0, alias=row)
            activity.name, activity.is_summary = name if name != activity.id else "", is_summary
            while outline and outline[-1][0] >= level:
                outline.pop()
            if outline:
                activity.summary, outline[-1][1].is_summary = outline[-1][1], True
            outline.append((level, activity))
            if len(outline) > MAX_NESTING:
                raise InvalidInputError.at(place, f"is nested more than {MAX_NESTING} levels deep")
            self._activities[uid] = activity
            self._read_times(task, activity)
            self._note_losses(task, activity)

    def _is_left_out(self, task: Element, uid: str, name: str) -> bool:
        if is_set(task, "IsNull") or (not name and not text_at(task, "Duration") and uid != "0"):
            return True
        if is_set(task, "ExternalTask"):
            self._note("left out tasks that belong to other projects", name)
        elif text_at(task, "Active") in ("0", "false"):
            self._note("left out inactive tasks", name)
        else:
            return False
        self._left_out[uid] = Reference(name, "")
        return True

    def _read_times(self, task: Element, activity: Activity) -> None:
        place, format = activity.place, text_at(task, "DurationFormat")
        tags = ("Start", "Finish", "ActualStart", "ActualFinish", "ConstraintDate", "Deadline")
        start, finish, begun, done, limit, deadline = (
            moment_in(text_at(task, tag), place, tag) for tag in tags
        )
        hours = self._hours(task, "Duration", place)
        if hours is None and start and finish and (calendar := self._schedule.calendar):
            hours = max(0.0, calendar.days_until(finish) - calendar.days_until(start)) * self._hours_per_day
        elif hours is None and not activity.is_summary and not is_set(task, "Milestone"):
            self._note("read tasks without a duration as milestones", activity.id)
        activity.duration = self._days(hours or 0.0, format, activity.id)
        share_done = self._number(task, "PercentComplete", place) / 100
        activity.scheduled = dates(start, finish)
        activity.actual = dates(
            begun or (start if share_done else None), done or (finish if share_done >= 1 else None)
        )
        if share_done or begun:
            left = self._hours(task, "RemainingDuration", place)
            activity.remaining = (
                activity.duration * (1 - share_done)
                if left is None
                else self._days(left, format, activity.id)
            )
        if limit and (constraint := _LIMITS.get(text_at(task, "ConstraintType"))):
            activity.limits += [Limit(constraint[0], is_earliest, limit) for is_earliest in constraint[1]]
        if deadline:
            activity.limits.append(Limit(End.FINISH, False, deadline))

    def _note_losses(self, task: Element, activity: Activity) -> None:
        own_calendar = text_at(task, "CalendarUID") not in ("", "-1", text_at(self._project, "CalendarUID"))
        losses = {
            "'as late as possible' is dropped": text_at(task, "ConstraintType") == "1",
            "manually scheduled tasks are free to move": is_set(task, "Manual") and not activity.is_summary,
            "dropped the calendars of single tasks": own_calendar,
            "dropped fixed costs": self._number(task, "FixedCost", activity.place),
            "dropped priorities": text_at(task, "Priority") not in ("", "500") and not activity.is_summary,
            "dropped notes and baselines": text_at(task, "Notes") or task.find("Baseline") is not None,
            "inserted projects count only as the rows in this file": is_set(task, "IsSubproject"),
        }
        for text in filter(losses.__getitem__, losses):
            self._note(text, activity.id)

    def _read_link(self, uid: str, link: Element) -> None:
        successor, other = self._activities.get(uid), text_at(link, "PredecessorUID")
        if successor is None:
            if uid in self._left_out:
                self._note("dropped the links to tasks that are left out", self._left_out[uid].key)
            return
        predecessor = self._left_out.get(other, Reference(other))
        if elsewhere := text_at(link, "CrossProjectName"):
            path = PureWindowsPath(elsewhere)
            predecessor = Reference(path.name, path.parent.stem.casefold())
        if (ends := LINK_ENDS.get(kind := text_at(link, "Type") or "1")) is None:
            raise InvalidInputError.at(
                successor.place, f"a link's Type must be 0, 1, 2 or 3, not {kind!r:.20}"
            )
        amount, format = self._number(link, "LinkLag", successor.place), text_at(link, "LagFormat")
        if format not in _PERCENT_FORMATS:
            lag = self._days(amount / LAG_UNITS_AN_HOUR, format, successor.id)
        elif other in self._activities:
            lag = amount / 100 * self._activities[other].duration
        else:
            lag = 0.0
            self._note("dropped percentage lags from tasks outside the project", successor.id)
        self._schedule.dependencies.append(
            Dependency(predecessor, Reference(uid), successor.place, ends, lag)
        )

    def _read_resources(self) -> dict[str, str | None]:
        """The skill of each resource's UID. None for those that take no time."""
        skills: dict[str, str | None] = {"0": None, "-65535": None, "-1": None}
        taken: set[str] = set()
        own_times = {
            text_at(each, "UID")
            for each in self._project.iterfind("Calendars/Calendar")
            if each.find("WeekDays/*") is not None
            or each.find("Exceptions/*") is not None
            or text_at(each, "BaseCalendarUID") != text_at(self._project, "CalendarUID")
        } - {text_at(self._project, "CalendarUID")}
        for resource in self._project.iterfind("Resources/Resource"):
            uid, name = text_at(resource, "UID"), text_at(resource, "Name")
            place = f"{self._file}, resource {name!r:.60}"
            skills[uid] = None
            if is_set(resource, "IsNull") or (uid in ("0", "-65535") and name in ("", "Unassigned")):
                continue
            if text_at(resource, "Type") not in ("", "1") or is_set(resource, "IsCostResource"):
                self._note("dropped material and cost resources", name)
                continue
            skills[uid] = skill = unique(name, taken, uid)
            self._schedule.capacities[skill] = self._number(resource, "MaxUnits", place, default=1.0)
            if self._number(resource, "StandardRate", place) or self._number(resource, "CostPerUse", place):
                self._note("dropped pay rates, since the aim is an early finish", skill)
            if (
                text_at(resource, "CalendarUID") in own_times
                or len(resource.findall("AvailabilityPeriods/*")) > 1
            ):
                self._note("dropped the calendars and changing availability of single resources", skill)
        return skills

    def _read_assignments(self, skills: dict[str, str | None]) -> None:
        for assignment in self._project.iterfind("Assignments/Assignment"):
            activity, uid = (
                self._activities.get(text_at(assignment, "TaskUID")),
                text_at(assignment, "ResourceUID"),
            )
            if activity and uid not in skills:
                self._note("dropped assignments of resources that the file lacks", activity.id)
            if activity is None or (skill := skills.get(uid)) is None:
                continue
            units = self._number(assignment, "Units", activity.place, default=1.0)
            activity.demands[skill] = activity.demands.get(skill, 0.0) + units
            work, full = (
                self._hours(assignment, "Work", activity.place),
                units * activity.duration * self._hours_per_day,
            )
            if work and abs(work - full) > 0.02 * full:
                self._note(
                    "resources are held for the whole task, though their work differs from that", activity.id
                )
