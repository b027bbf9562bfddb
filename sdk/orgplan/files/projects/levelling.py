"""What levelling did to the schedules in project files: what moved, by how much, and for whom."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from orgplan.clock import day_in_words
from orgplan.files.options import ReadOptions
from orgplan.files.projects.capacity import ResourceProfile
from orgplan.files.projects.model import Model
from orgplan.files.projects.network import TOLERANCE, Span
from orgplan.files.projects.reading import dated_files, model_of
from orgplan.files.projects.rescheduling import Rescheduled, reschedule
from orgplan.files.source import Source
from orgplan.v1.evpp_pb2 import EvppPlan
from orgplan.work_calendar import HOUR, moment_of


@dataclass(frozen=True)
class Move:
    """A task whose dates differ from those that its tool gives before levelling."""

    project: str
    task: str
    name: str
    before: tuple[date, date]
    after: tuple[date, date]
    delay: float  # Of its finish, in working days on its own calendar.
    waits_for: tuple[str, ...]  # The resources that had no room for it earlier.
    is_slowed_by: tuple[str, ...]  # Those of which it has less than the file asks for.
    follows: str  # The predecessor that moved it, if no resource did.


@dataclass(frozen=True)
class ProjectFinish:
    project: str
    before: date
    after: date
    delay: float  # In working days on the project's calendar.


@dataclass(frozen=True)
class Levelling:
    finishes: list[ProjectFinish]
    moves: list[Move]  # Largest first.
    task_count: int

    def sentence(self) -> str:
        before, after = (max(getattr(each, when) for each in self.finishes) for when in ("before", "after"))
        if not self.moves:
            return f"Levelling moved no task, and the finish stays {day_in_words(after)}."
        finish = f"moves from {day_in_words(before)} to" if before != after else "stays"
        tasks = f"{len(self.moves):,} of {self.task_count:,} task{'s' * (self.task_count > 1)}"
        return f"Levelling moved {tasks}, and the finish {finish} {day_in_words(after)}."


def levelling_of(sources: Sequence[Source], plan: EvppPlan, options: ReadOptions) -> Levelling | None:
    """None without a plan, or unless it came from MS Project's or P6's files."""
    if not (files := dated_files(sources)) or not any(project.tasks for project in plan.projects):
        return None
    model = model_of(files, options)
    if not model.has_dates:
        return None
    rows = reschedule(model, plan)
    causes = _Causes(model, rows)
    moves = [causes.move(row) for row in rows if causes.has_moved(row)]
    return Levelling(_finishes(model, rows), sorted(moves, key=lambda move: -abs(move.delay)), len(rows))


def _finishes(model: Model, rows: list[Rescheduled]) -> list[ProjectFinish]:
    finishes = []
    for schedule in model.schedules:
        if own := [row for row in rows if row.job.schedule is schedule]:
            before = max((model.early[row.job] for row in own), key=lambda span: span.finish)
            after = max((row.span for row in own), key=lambda span: span.finish)
            calendar = schedule.calendar or model.axis
            delay = calendar.days_at(after.finish) - calendar.days_at(before.finish)
            finishes.append(
                ProjectFinish(model.project_ids[schedule], _days(before)[1], _days(after)[1], delay)
            )
    return finishes


class _Causes:
    def __init__(self, model: Model, rows: list[Rescheduled]) -> None:
        self._model, self._dates = model, {row.job: row.span for row in rows}
        self._profiles = {name: ResourceProfile(capacity) for name, capacity in model.capacities.items()}
        for row in rows:
            for name, units in self._limited(row).items():
                self._profiles[name].take(row.span, units)

    def has_moved(self, row: Rescheduled) -> bool:
        time = row.job.duration.stints[0].time
        shifts = (time.work_between(*pair) for pair in zip(self._model.early[row.job], row.span, strict=True))
        return any(abs(shift) > TOLERANCE for shift in shifts)

    def move(self, row: Rescheduled) -> Move:
        job, model = row.job, self._model
        early, time = model.early[job], job.duration.stints[0].time
        hours = (job.schedule.calendar or model.axis).hours_per_day
        waits_for = self._short_resources(row)
        slowed = tuple(name for name in self._limited(row) if row.scale != 1 and self._slows(row, name))
        driver = max(job.predecessors, key=lambda k: k.earliest(self._dates[k.predecessor]), default=None)
        follows = driver.predecessor.activity.id if driver and row.unheld_start > early.start else ""
        return Move(
            *model.key_of(job),
            job.activity.name,
            _days(early),
            _days(row.span),
            time.work_between(early.finish, row.span.finish) / HOUR / hours,
            waits_for,
            slowed,
            "" if waits_for else follows,
        )

    def _limited(self, row: Rescheduled) -> dict[str, float]:
        demands = self._model.loads[row.job].demands
        return {name: units for name, units in demands.items() if units and name in self._profiles}

    def _short_resources(self, row: Rescheduled) -> tuple[str, ...]:
        """Those that are booked or away at some time from when the task could have started to its start."""
        if row.span.start - row.unheld_start <= TOLERANCE:
            return ()
        wait = Span(row.unheld_start, row.span.start)
        return tuple(
            name
            for name, units in self._limited(row).items()
            if self._profiles[name].next_try(wait, units) is not None or self._is_away(name, wait)
        )

    def _slows(self, row: Rescheduled, name: str) -> bool:
        return row.job.demands[name] > self._model.capacities[name].lasting or self._is_away(name, row.span)

    def _is_away(self, name: str, span: Span) -> bool:
        calendar, (first, last) = self._model.capacities[name].calendar, _days(span)
        days_off = (day for day, shifts in calendar.exceptions.items() if not shifts) if calendar else ()
        return any(first <= day <= last for day in days_off)


def _days(span: Span) -> tuple[date, date]:
    """The first and the last day of work."""
    return moment_of(span.start).date(), moment_of(max(span.start, span.finish - 1)).date()
