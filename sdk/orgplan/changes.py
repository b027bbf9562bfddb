"""What differs between two plans, in a planner's words."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from google.protobuf.message import Message

from orgplan.errors import InvalidInputError
from orgplan.outline import OUTSIDE, Outline, Project, Task, outline_of
from orgplan.v1 import revision_pb2 as pb
from orgplan.words import brief, capitalised, joined, number, people, signed

_TIME_TOLERANCE = 1e-6  # Of the plan's length.
_HEADCOUNT_TOLERANCE = 1e-4
_SHIFTED_SHARE = 0.05  # Less of a task's work than this, passed among the same people, is no news.

_SUBJECTS = {
    pb.DECISION_PROJECTS: "in projects",
    pb.DECISION_HIRES: "in hiring",
    pb.DECISION_DATES: "in dates",
    pb.DECISION_PEOPLE: "in people",
}

_Sized = tuple[tuple[float, ...], pb.PlanChange]


def changes_between(before: Message, after: Message) -> list[pb.PlanChange]:
    """The differences between two plans of one kind, largest first.

    Projects that are dropped or added lead, then hires, project finishes, task dates and people. Plans with
    different calendars are compared by their dates.
    """
    if before.DESCRIPTOR is not after.DESCRIPTOR:
        names = f"{before.DESCRIPTOR.name} and {after.DESCRIPTOR.name}"
        raise InvalidInputError.at("plan", f"only plans of one kind can be compared, not {names}")
    old, new = outline_of(before), outline_of(after)
    if old is None or new is None:
        return _other_changes(before, after)
    pair = _Comparison(old, new, _conversion(before, after, old, new))
    groups = (pair.selection(), pair.staff(), pair.finishes(), pair.dates(), pair.people())
    return [change for group in groups for _, change in sorted(group, key=lambda each: each[0], reverse=True)]


def comparison_of(before: Message, after: Message) -> pb.PlanComparison:
    """Of two plans of one kind, each by itself or in its reply."""
    return pb.PlanComparison(
        objective_before=_objective_of(before),
        objective_after=_objective_of(after),
        changes=changes_between(getattr(before, "plan", before), getattr(after, "plan", after)),
    )


def _objective_of(message: Any) -> float | None:
    """What a reply states, or what a plan's own figures add up to."""
    for holder, name in (("summary", "objective"), ("evaluation", "objective"), ("", "staffed_profit")):
        if hasattr(part := getattr(message, holder, message), name):
            return float(getattr(part, name)) if part.HasField(name) else None
    if message.DESCRIPTOR.name == "EvppPlan":
        return float(
            sum(each.revenue for each in message.projects) - sum(each.cost for each in message.headcounts)
        )
    if message.DESCRIPTOR.name == "SchedulingPlan" and message.HasField("costs"):
        return float(message.costs.regular + message.costs.overtime + message.costs.external)
    return None


def objective_in_words(name: str, comparison: pb.PlanComparison) -> list[str]:
    if not (comparison.HasField("objective_before") and comparison.HasField("objective_after")):
        return []
    before, after = comparison.objective_before, comparison.objective_after
    if number(before) == number(after):
        return [f"The {name} stays at {number(before)}."]
    return [f"The {name} goes from {number(before)} to {number(after)} ({signed(after - before)})."]


def in_brief(changes: Sequence[pb.PlanChange]) -> str:
    """Such as `1 in the choice of projects and 7 in dates`."""
    counts = Counter(change.decision for change in changes)
    return joined([f"{counts[each]:,} {words}" for each, words in _SUBJECTS.items() if counts[each]])


def revision_in_words(plan: Any, objective_name: str, objective: float | None) -> list[str]:
    """What planning again did to the objective, and what keeping to the earlier plan costs."""
    revision: pb.Revision = plan.revision
    if objective is not None and hasattr(plan, "costs"):  # Scheduling's objective holds the price of change.
        objective -= plan.costs.changes
    before = revision.previous_objective if revision.HasField("previous_objective") else None
    said = objective_in_words(
        objective_name, pb.PlanComparison(objective_before=before, objective_after=objective)
    )
    if revision.HasField("gain_if_change_were_free"):
        gain = number(revision.gain_if_change_were_free)
        found = "no better plan was found" if gain == "0" else f"it would be better by about {gain}"
        said.append(f"With change free of cost, {found}.")
    return said


def _conversion(before: Any, after: Any, old: Outline, new: Outline) -> Callable[[float, bool], float]:
    """From the earlier plan's times to the later one's."""
    source, target = old.clock.dates, new.clock.dates
    if source is None or target is None or getattr(before, "calendar", 0) == getattr(after, "calendar", 1):
        return lambda time, _: time
    return lambda time, is_finish: target.time_at(source.moment_at(time, is_finish))


class _Comparison:
    def __init__(self, old: Outline, new: Outline, convert: Callable[[float, bool], float]) -> None:
        self._old, self._new, self._convert = old, new, convert
        self._clock = new.clock
        # An earlier plan without a calendar counts in the later one's periods.
        self._old_clock = old.clock if old.clock.dates else new.clock
        self._tolerance = _TIME_TOLERANCE * max(1.0, new.finish)
        self._kept = [
            (old.projects[each.id], each)
            for each in new.running
            if each.id in old.projects and old.projects[each.id].runs
        ]

    def selection(self) -> Iterator[_Sized]:
        kept = {project.id for project, _ in self._kept}
        for outline, sign in ((self._old, -1), (self._new, 1)):
            for project in (each for each in outline.running if each.id not in kept):
                finish = self._clock.finish(project.finish)
                verdict = "is dropped" if sign < 0 else f"is added, to finish {self._at} {finish}"
                worth = _worth(sign * project.revenue, project)
                crew = {person for task in project.tasks.values() for person in task.work_by_person}
                change = pb.PlanChange(
                    decision=pb.DECISION_PROJECTS,
                    description=f"{project.name} {verdict}{worth}.",
                    project=project.id,
                    people=sorted(crew - {OUTSIDE}),
                    money=sign * project.revenue or None,
                )
                yield (abs(project.revenue), len(project.tasks)), change

    def staff(self) -> Iterator[_Sized]:
        for skill in self._old.headcounts | self._new.headcounts:
            was, now = self._old.headcounts.get(skill, 0.0), self._new.headcounts.get(skill, 0.0)
            if abs(now - was) > _HEADCOUNT_TOLERANCE * max(1.0, was):
                text = f"The headcount of {skill} goes from {number(was)} to {number(now)}."
                yield (abs(now - was), 0), pb.PlanChange(decision=pb.DECISION_HIRES, description=text)
        for skill in self._old.hire_starts | self._new.hire_starts:
            before, after = self._old.hire_starts.get(skill, []), self._new.hire_starts.get(skill, [])
            if len(before) != len(after):
                text = f"Hire {people(len(after)) if after else 'nobody'} in {skill}, not {len(before)}."
                size = abs(len(after) - len(before))
                yield (size, 0), pb.PlanChange(decision=pb.DECISION_HIRES, description=text)
                continue
            for was, now in zip(before, after, strict=True):
                if delay := self._delay(was, now, is_finish=False):
                    start = f"{self._at} {self._clock.start(now)}"
                    text = f"A hire in {skill} starts {self._shift(delay)}, {start}."
                    change = pb.PlanChange(decision=pb.DECISION_HIRES, description=text, delay=delay)
                    yield (0, abs(delay)), change

    def finishes(self) -> Iterator[_Sized]:
        for old, new in self._kept:
            if delay := self._delay(old.finish, new.finish, is_finish=True):
                money = round(new.revenue - old.revenue, 9)
                dates = f"{self._clock.finish(new.finish)} in place of {self._old_clock.finish(old.finish)}"
                worth = _worth(money, old, new)
                change = pb.PlanChange(
                    decision=pb.DECISION_DATES,
                    description=f"{new.name} finishes {self._shift(delay)}: {dates}{worth}.",
                    project=new.id,
                    delay=delay,
                    money=money or None,
                )
                yield (abs(money), abs(delay)), change

    def dates(self) -> Iterator[_Sized]:
        for project, old, new in self._task_pairs():
            task = new or old
            assert task is not None
            delay, size = None, task.finish - task.start
            if old is None:
                text = f"is new: {self._clock.span(task.start, task.finish)}"
            elif new is None:
                text = "is gone"
            else:
                delay = self._delay(old.finish, new.finish, is_finish=True)
                if not (size := max(abs(delay), abs(self._delay(old.start, new.start, is_finish=False)))):
                    continue
                now, was = (
                    self._clock.span(new.start, new.finish),
                    self._old_clock.span(old.start, old.finish),
                )
                text = f"moves by less than a day, within {now}" if now == was else f"runs {now}, not {was}"
            change = _task_change(pb.DECISION_DATES, project, task, f"{text}.", list(task.work_by_person))
            if delay is not None:
                change.delay = delay
            yield (size,), change

    def people(self) -> Iterator[_Sized]:
        for project, old, new in self._task_pairs():
            if old is None or new is None or not old.stints or not new.stints:
                continue
            was, now = _shares(old), _shares(new)
            moved = {person: now.get(person, 0.0) - was.get(person, 0.0) for person in was | now}
            stay = [person for person in now if person in was]
            parts = {
                ("joins", "join"): [person for person in now if person not in was],
                ("leaves", "leave"): [person for person in was if person not in now],
                ("does more", "do more"): [person for person in stay if moved[person] > _SHIFTED_SHARE],
                ("does less", "do less"): [person for person in stay if moved[person] < -_SHIFTED_SHARE],
            }
            said = [
                f"{joined([name or 'a supplier' for name in names], most=4)} {verbs[len(names) > 1]}"
                for verbs, names in parts.items()
                if names
            ]
            if said:
                involved = [name for names in parts.values() for name in names]
                text = f"changes hands: {'; '.join(said)}."
                work = sum(map(abs, moved.values())) * sum(new.work_by_person.values())
                yield (work,), _task_change(pb.DECISION_PEOPLE, project, new, text, involved)

    def _task_pairs(self) -> Iterator[tuple[Project, Task | None, Task | None]]:
        for old, new in self._kept:
            for name in new.tasks | old.tasks:
                yield new, old.tasks.get(name), new.tasks.get(name)

    @property
    def _at(self) -> str:
        return "on" if self._clock.dates else "at"

    def _delay(self, was: float, now: float, *, is_finish: bool) -> float:
        delay = now - self._convert(was, is_finish)
        return delay if abs(delay) > self._tolerance else 0.0

    def _shift(self, delay: float) -> str:
        return f"{self._clock.duration(abs(delay))} {'later' if delay > 0 else 'sooner'}"


def _worth(money: float, *versions: Project) -> str:
    name = "revenue less the cost of lateness" if any(each.is_late for each in versions) else "revenue"
    return f" ({name} {signed(money)})" if money else ""


def _shares(task: Task) -> dict[str, float]:
    work = task.work_by_person
    total = sum(work.values())
    return {person: amount / total for person, amount in work.items()}


def _task_change(
    decision: pb.Decision, project: Project, task: Task, text: str, involved: list[str]
) -> pb.PlanChange:
    return pb.PlanChange(
        decision=decision,
        description=f"{task.name} ({project.name}) {text}",
        project=project.id,
        task=task.id,
        people=[person for person in involved if person != OUTSIDE],
    )


def _other_changes(before: Message, after: Message) -> list[pb.PlanChange]:
    """For orders, teams and assignments without projects: each decision that differs, by its path."""
    from orgplan.scenarios.decisions import differences

    decision = pb.DECISION_DATES if before.DESCRIPTOR.name == "DsmPlan" else pb.DECISION_PEOPLE

    def said(value: Any) -> str:
        return "none" if value is None else brief(value) if isinstance(value, float) else str(value)

    return [
        pb.PlanChange(
            decision=decision,
            description=f"{capitalised(each.path)} goes from {said(each.before)} to {said(each.after)}.",
        )
        for each in sorted(differences(before, after), key=lambda each: -abs(each.change or 0))
    ]
