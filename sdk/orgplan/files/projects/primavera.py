"""Reads Primavera P6's XER format: tables of tab-separated rows."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from orgplan.errors import InvalidInputError
from orgplan.files.projects.calendars import primavera_calendar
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
from orgplan.files.source import Source
from orgplan.tables.spelling import tidy

MAX_LINES = 2_000_000

_ENDS = {"S": End.START, "F": End.FINISH}
_LIMITS = {  # The end, and whether the date is its earliest, its latest or both.
    "CS_MSO": (End.START, (True, False)),
    "CS_MANDSTART": (End.START, (True, False)),
    "CS_MSOA": (End.START, (True,)),
    "CS_MSOB": (End.START, (False,)),
    "CS_MEO": (End.FINISH, (True, False)),
    "CS_MANDFIN": (End.FINISH, (True, False)),
    "CS_MEOA": (End.FINISH, (True,)),
    "CS_MEOB": (End.FINISH, (False,)),
}
_READ_TABLES = (
    "PROJECT",
    "CALENDAR",
    "TASK",
    "TASKPRED",
    "RSRC",
    "RSRCRATE",
    "ROLES",
    "ROLERATE",
    "TASKRSRC",
)
_SETTINGS_TABLES = ("CURRTYPE", "OBS", "FINTMPL", "UDFTYPE", "COSTTYPE", "UMEASURE")


@dataclass(frozen=True)
class _Row:
    place: str
    fields: dict[str, str]

    def __getitem__(self, name: str) -> str:
        return tidy(self.fields.get(name, "")).replace('""', '"')

    def number(self, name: str, default: float = 0.0) -> float:
        return number_in(self[name], self.place, name) if self[name] else default

    def moment(self, name: str) -> datetime | None:
        return moment_in(self[name], self.place, name)


def read_schedules(source: Source, text: str, notes: Notes) -> list[Schedule]:
    tables = _tables(source.name, text, notes)
    if not tables["TASK"]:
        raise InvalidInputError.at(
            source.name, "is not a Primavera XER file with activities: it has no TASK rows"
        )
    return _Reader(source, tables, notes).read()


def _tables(file: str, text: str, notes: Notes) -> dict[str, list[_Row]]:
    if text.count("\n") > MAX_LINES:
        raise InvalidInputError.at(file, f"has more than {MAX_LINES:,} lines")
    tables: dict[str, list[_Row]] = defaultdict(list)
    table, names, has_end = "", list[str](), False
    for number, line in enumerate(text.split("\n"), start=1):
        mark, *values = line.lstrip().split("\t")
        if mark == "%T":
            table, names = "".join(values).strip(), []
        elif mark == "%F":
            names = [name.strip() for name in values]
        elif mark == "%R" and table in _READ_TABLES:
            if "".join(values[len(names) :]).strip():
                raise InvalidInputError.at(
                    f"{file}, line {number}", f"has more values than {table} has fields"
                )
            tables[table].append(_Row(f"{file}, line {number}", dict(zip(names, values, strict=False))))
        elif mark == "%R" and table not in _SETTINGS_TABLES:
            notes.add(file, "dropped the tables", table)
        elif mark.strip() == "%E":
            has_end = True
        elif line.strip() and table in ("TASK", "TASKPRED", "TASKRSRC"):
            raise InvalidInputError.at(
                f"{file}, line {number}", f"is no row of {table}; is a row broken in two?"
            )
    if not has_end:
        notes.add(file, "has no closing %E, so it may be cut short")
    return tables


class _Reader:
    def __init__(self, source: Source, tables: dict[str, list[_Row]], notes: Notes) -> None:
        self._source, self._tables, self._notes = source, tables, notes
        self._calendars = {row["clndr_id"]: row for row in tables["CALENDAR"]}
        self._projects = {row["proj_id"]: row for row in tables["PROJECT"]}
        self._schedules: dict[str, Schedule] = {}
        self._activities: dict[str, tuple[Schedule, Activity, float]] = {}  # With its hours a day.
        self._ids: dict[str, set[str]] = defaultdict(set)

    def read(self) -> list[Schedule]:
        for row in self._tables["TASK"]:
            self._read_task(row)
        for row in self._tables["TASKPRED"]:
            self._read_link(row)
        self._read_assignments()
        return list(self._schedules.values())

    def _note(self, text: str, subject: str) -> None:
        self._notes.add(self._source.name, text, subject)

    def _hours_per_day(self, row: _Row) -> float:
        calendar = self._calendars.get(row["clndr_id"])
        return hours_a_day(calendar.number("day_hr_cnt") if calendar else 0.0)

    def _new_schedule(self, key: str, project: _Row) -> Schedule:
        schedule = Schedule(key, project["proj_short_name"] or self._source.stem, self._source.name)
        if project["export_flag"] == "N":
            self._note("holds only the linked activities of projects that were not exported", schedule.name)
        schedule.status_date = project.moment("last_recalc_date")
        if start := project.moment("plan_start_date") or schedule.status_date:
            data = (
                self._calendars[project["clndr_id"]]["clndr_data"]
                if project["clndr_id"] in self._calendars
                else ""
            )
            schedule.calendar = primavera_calendar(data, start, self._hours_per_day(project))
        return schedule

    def _read_task(self, row: _Row) -> None:
        key, code = row["proj_id"], row["task_code"] or row["task_name"]
        project = self._projects.get(key, _Row(row.place, {}))
        if project["orig_proj_id"]:
            self._note("left out baselines", project["proj_short_name"])
            return
        if row["task_type"] in ("TT_LOE", "TT_WBS"):
            self._note("left out level-of-effort and summary activities, which follow the others", code)
            return
        if row["task_id"] in self._activities:
            raise InvalidInputError.at(row.place, f"has the task_id {row['task_id']!r:.20} of an earlier row")
        if key not in self._schedules:
            self._schedules[key] = self._new_schedule(key, project)
        hours = self._hours_per_day(row)
        duration = row.number("target_drtn_hr_cnt", row.number("remain_drtn_hr_cnt")) / hours
        activity = Activity(row["task_id"], unique(code, self._ids[key], row["task_id"]), row.place, duration)
        activity.name = row["task_name"]
        activity.remaining = row.number("remain_drtn_hr_cnt", duration * hours) / hours
        activity.scheduled = dates(row.moment("early_start_date"), row.moment("early_end_date"))
        activity.actual = dates(row.moment("act_start_date"), row.moment("act_end_date"))
        self._read_limits(row, project, activity)
        if row["clndr_id"] != project["clndr_id"] and project["clndr_id"]:
            self._note(
                "activities on other calendars keep their days, but work on the project's", activity.id
            )
        self._schedules[key].activities.append(activity)
        self._activities[activity.key] = self._schedules[key], activity, hours

    def _read_limits(self, row: _Row, project: _Row, activity: Activity) -> None:
        for suffix in ("", "2"):
            kind, moment = row[f"cstr_type{suffix}"], row.moment(f"cstr_date{suffix}")
            if moment and kind in _LIMITS:
                activity.limits += [
                    Limit(_LIMITS[kind][0], is_earliest, moment) for is_earliest in _LIMITS[kind][1]
                ]
            elif kind:
                self._note(f"dropped the constraint {kind:.20}", activity.id)
        if must_finish := project.moment("plan_end_date"):
            activity.limits.append(Limit(End.FINISH, False, must_finish))

    def _read_link(self, row: _Row) -> None:
        kind = (row["pred_type"] or "PR_FS").removeprefix("PR_")[:2]
        if len(kind) != 2 or not set(kind) <= _ENDS.keys():
            raise InvalidInputError.at(row.place, f"unknown pred_type {row['pred_type']!r:.20}")
        before, after = self._activities.get(row["pred_task_id"]), self._activities.get(row["task_id"])
        if known := before or after:
            predecessor = Reference(row["pred_task_id"], before[0].key if before else row["pred_proj_id"])
            successor = Reference(row["task_id"], after[0].key if after else row["proj_id"])
            ends, lag = (_ENDS[kind[0]], _ENDS[kind[1]]), row.number("lag_hr_cnt") / known[2]
            known[0].dependencies.append(Dependency(predecessor, successor, row.place, ends, lag))

    def _skills(self) -> dict[tuple[str, str], tuple[str, float | None] | None]:
        """Each resource's and role's name and most units, at its latest rate. None for materials."""
        skills: dict[tuple[str, str], tuple[str, float | None] | None] = {}
        taken: set[str] = set()
        for kind, table, rate_table in (("rsrc", "RSRC", "RSRCRATE"), ("role", "ROLES", "ROLERATE")):
            rates = defaultdict(list)
            for rate in sorted(self._tables[rate_table], key=lambda rate: rate["start_date"]):
                rates[rate[f"{kind}_id"]].append(rate)
            for row in self._tables[table]:
                key = row[f"{kind}_id"]
                name = unique(row[f"{kind}_name"] or row[f"{kind}_short_name"], taken, key)
                units = [rate.number("max_qty_per_hr") for rate in rates[key] if rate["max_qty_per_hr"]]
                skills[kind, key] = (
                    None if row["rsrc_type"] == "RT_Mat" else (name, units[-1] if units else None)
                )
                if row["rsrc_type"] == "RT_Mat":
                    self._note("dropped material resources", name)
                elif any(rate.number("cost_per_qty") for rate in rates[key]):
                    self._note("dropped pay rates, since the aim is an early finish", name)
                calendar = self._calendars.get(row["clndr_id"])
                is_shared = any(project["clndr_id"] == row["clndr_id"] for project in self._projects.values())
                if len(set(units)) > 1 or (calendar and calendar["clndr_data"] and not is_shared):
                    self._note("dropped the calendars and changing availability of single resources", name)
        return skills

    def _read_assignments(self) -> None:
        skills = self._skills()
        for row in self._tables["TASKRSRC"]:
            if row["task_id"] not in self._activities:
                continue
            schedule, activity, hours = self._activities[row["task_id"]]
            key = ("rsrc", row["rsrc_id"]) if row["rsrc_id"] else ("role", row["role_id"])
            if key not in skills:
                self._note("dropped assignments of resources that the file lacks", activity.id)
            elif skill := skills[key]:
                spread = row.number("target_qty") / (activity.duration * hours) if activity.duration else 0.0
                name, schedule.capacities[skill[0]] = skill
                activity.demands[name] = activity.demands.get(name, 0.0) + row.number(
                    "target_qty_per_hr", spread
                )
                if row.number("target_lag_drtn_hr_cnt") or row["curv_id"]:
                    self._note(
                        "resources are held evenly for the whole activity, without lags or curves",
                        activity.id,
                    )
