"""What levelling did to a schedule from MS Project or P6."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from orgplan.clock import day_in_words
from orgplan.files.options import ReadOptions
from orgplan.files.projects.levelling import Levelling, Move, levelling_of
from orgplan.files.source import Source
from orgplan.reports.page import Listing, Section
from orgplan.tables import Cell
from orgplan.v1.evpp_pb2 import EvppPlan


def levelling_section(sources: Sequence[Source], plan: EvppPlan, options: ReadOptions) -> Section | None:
    """None unless the plan came from such files."""
    levelling = levelling_of(sources, plan, options)
    return section_of(levelling, plan) if levelling else None


def section_of(levelling: Levelling, plan: EvppPlan) -> Section:
    finishes = Listing(
        ["Project", "Finish before", "Finish after", "Working days later"],
        [
            [each.project, _day(each.before), _day(each.after), round(each.delay, 2)]
            for each in levelling.finishes
        ],
    )
    lead = f"{levelling.sentence()} The dates before are the schedule's own, with no limit on resources."
    blocks = [finishes, _late_tasks(plan), _resources(levelling.moves), _moves(levelling)]
    return Section("What levelling did", lead, blocks)


def _late_tasks(plan: EvppPlan) -> Listing:
    late = [(project, task) for project in plan.projects for task in project.tasks if task.lateness > 1e-6]
    rows: list[list[Cell]] = [
        [
            project.id,
            _label(task.id, task.name),
            _day(date.fromisoformat(task.finish_date[:10])),
            task.lateness,
        ]
        for project, task in sorted(late, key=lambda pair: -pair[1].lateness)
        if task.finish_date
    ]
    return Listing(["Project", "Task", "Finish", "Working days late"], rows, "Tasks that miss their date")


def _resources(moves: list[Move]) -> Listing:
    caused = defaultdict(list)
    for move in moves:
        for name in dict.fromkeys((*move.waits_for, *move.is_slowed_by)):
            caused[name].append(move.delay)
    ranked = sorted(caused.items(), key=lambda item: -len(item[1]))
    rows: list[list[Cell]] = [[name, len(delays), round(max(delays), 2)] for name, delays in ranked]
    columns = ["Resource", "Tasks that it holds up", "Longest delay, in working days"]
    return Listing(columns, rows, "For whom tasks moved")


def _moves(levelling: Levelling) -> Listing:
    rows = [
        [
            move.project if len(levelling.finishes) > 1 else None,
            _label(move.task, move.name),
            _span(move.before),
            _span(move.after),
            round(move.delay, 2),
            _reason(move),
        ]
        for move in levelling.moves
    ]
    return Listing(
        ["Project", "Task", "Before", "After", "Working days later", "Why"], rows, "Tasks that moved"
    )


def _reason(move: Move) -> str:
    reasons = {
        "waits for": ", ".join(move.waits_for),
        "takes longer for lack of": ", ".join(move.is_slowed_by),
        "follows": move.follows,
    }
    return "; ".join(f"{words} {names}" for words, names in reasons.items() if names)


def _label(code: str, name: str) -> str:
    return code if not name or code.startswith(name) else f"{code} {name}"


def _span(days: tuple[date, date]) -> str:
    return " to ".join(map(_day, dict.fromkeys(days)))


def _day(day: date) -> str:
    return day_in_words(day).replace(" ", "\N{NO-BREAK SPACE}")
