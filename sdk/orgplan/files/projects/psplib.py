"""Reads PSPLIB's single-mode files."""

import re
from collections import defaultdict

from orgplan.errors import InvalidInputError
from orgplan.files.projects.schedule import Activity, Dependency, Notes, Reference, Schedule
from orgplan.files.projects.whole_numbers import Line, lines_of
from orgplan.files.source import Source

_PROJECT, _LINKS, _JOBS, _CAPACITIES = (
    "PROJECT INFORMATION",
    "PRECEDENCE RELATIONS",
    "REQUESTS/DURATIONS",
    "AVAILABILITIES",
)


def read_schedules(source: Source, text: str, notes: Notes) -> list[Schedule]:
    headings, rows = _sections(source, text)
    resources = [
        kind + number for kind, number in re.findall(r"([RND])\s*(\d+)", headings[_CAPACITIES].upper())
    ]
    capacities = dict(zip(resources, rows[_CAPACITIES][0].numbers(len(resources)), strict=True))
    schedule = Schedule(source.name, source.stem, source.name)
    schedule.capacities = {name: units for name, units in capacities.items() if not name.startswith("N")}
    for name in sorted(capacities.keys() - schedule.capacities.keys()):
        notes.add(source.name, "dropped non-renewable resources, whose use no order changes", name)
    successors = dict(map(_successors, rows[_LINKS]))
    release = rows[_PROJECT][0].numbers(6)[2] if rows[_PROJECT] else 0
    for line in rows[_JOBS]:
        job, _, duration, *units = line.numbers(3 + len(resources))
        demands = {
            name: float(n)
            for name, n in zip(resources, units, strict=True)
            if n and name in schedule.capacities
        }
        schedule.activities.append(
            Activity(str(job), str(job), line.place, duration, demands=demands, release=release)
        )
    jobs = {int(activity.key) for activity in schedule.activities}
    if jobs != successors.keys() or not len(jobs) == len(rows[_JOBS]) == len(rows[_LINKS]):
        raise InvalidInputError.at(source.name, f"{_LINKS} and {_JOBS} must list the same jobs, each once")
    for line, (job, followers) in zip(rows[_LINKS], successors.items(), strict=True):
        if unknown := set(followers) - jobs:
            raise InvalidInputError.at(line.place, f"unknown successor {min(unknown)}")
        schedule.dependencies += [
            Dependency(Reference(str(job)), Reference(str(n)), line.place) for n in followers
        ]
    if rows[_PROJECT]:
        notes.add(
            source.name, "dropped the due date and the cost of lateness, since the aim is an early finish"
        )
    return [schedule]


def _sections(source: Source, text: str) -> tuple[dict[str, str], dict[str, list[Line]]]:
    """Each section's line of headings, and its rows of numbers."""
    headings: dict[str, str] = defaultdict(str)
    rows: dict[str, list[Line]] = defaultdict(list)
    section = ""
    for line in lines_of(source, text):
        words = " ".join(line.text.upper().split())
        if title := next((each for each in (_PROJECT, _LINKS, _JOBS, _CAPACITIES) if each in words), None):
            section = title
        elif line.text.startswith("*"):
            section = ""
        elif line.text[0].isdigit() or (section and rows[section]):
            rows[section].append(line)
        else:
            headings[section] += line.text
    for section in (_LINKS, _JOBS, _CAPACITIES):
        if not rows[section]:
            raise InvalidInputError.at(
                source.name, f"is not a whole PSPLIB file: it has no rows under {section}"
            )
    return headings, rows


def _successors(line: Line) -> tuple[int, list[int]]:
    numbers = line.numbers()
    job, modes, _, *followers = line.numbers(3 + numbers[2] if len(numbers) > 2 else 3)
    if modes != 1:
        raise InvalidInputError.at(
            line.place, f"job {job} has {modes} modes; only single-mode files can be read"
        )
    return job, followers
