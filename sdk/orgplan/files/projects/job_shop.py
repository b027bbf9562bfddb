"""Reads job-shop text: the numbers of jobs and machines, then each job's pairs of machine and duration."""

import re

from orgplan.errors import InvalidInputError
from orgplan.files.projects.schedule import Activity, Dependency, Notes, Reference, Schedule
from orgplan.files.projects.whole_numbers import lines_of
from orgplan.files.source import Source


def read_schedules(source: Source, text: str, notes: Notes) -> list[Schedule]:
    lines = [line for line in lines_of(source, text) if line.text.strip("+-=* ")]
    top = next((index for index, line in enumerate(lines) if re.fullmatch(r"\d+\s+\d+", line.text)), None)
    if top is None:
        raise InvalidInputError.at(source.name, "has no line with the numbers of jobs and machines")
    for line in lines[:top]:
        notes.add(source.name, "ignored the lines above the numbers of jobs and machines", line.text)
    (job_count, machine_count), jobs = lines[top].numbers(2), lines[top + 1 :]
    schedule = Schedule(source.name, source.stem, source.name)
    machines = set()
    for job, line in enumerate(jobs, start=1):
        numbers = line.numbers()
        if len(numbers) % 2 or max(numbers[::2]) > machine_count:
            raise InvalidInputError.at(
                line.place, f"must be pairs of a machine, up to {machine_count}, and a duration"
            )
        if len(numbers) != 2 * machine_count:
            notes.add(source.name, "jobs whose number of steps is not the number of machines", f"J{job}")
        machines.update(numbers[::2])
        for step, (machine, duration) in enumerate(zip(numbers[::2], numbers[1::2], strict=True), start=1):
            key = f"J{job}-{step}"
            schedule.activities.append(Activity(key, key, line.place, duration, demands={f"M{machine}": 1.0}))
            if step > 1:
                schedule.dependencies.append(
                    Dependency(Reference(f"J{job}-{step - 1}"), Reference(key), line.place)
                )
    if len(jobs) != job_count:
        raise InvalidInputError.at(
            lines[top].place, f"promises {job_count} jobs, but {len(jobs)} lines follow"
        )
    schedule.capacities = {f"M{machine}": 1.0 for machine in sorted(machines)}
    return [schedule]
