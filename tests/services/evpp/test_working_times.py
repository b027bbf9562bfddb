"""Working times, against dates worked out by counting whole days."""

import random
from itertools import product

import pytest

from orgplan.errors import InvalidInputError
from orgplan.messages import from_dict, to_dict
from orgplan.v1 import common_pb2 as common
from orgplan.v1.evpp_pb2 import EvppProblem
from orgplan_services.evpp.data.reading import read_problem
from orgplan_services.evpp.methods.calendars.relaxation import EarlyDates
from tests.services.evpp.portfolios import chain, link, portfolio, project, solved, task
from tests.services.evpp.test_availability import times
from tests.services.evpp.test_validation import faults_of
from tests.support.in_process import evaluate

WEEKDAYS = {"id": "week", "breaks": [{"start": 7 * week + 5, "finish": 7 * week + 7} for week in range(6)]}
KINDS = ("FINISH_START", "START_START", "FINISH_FINISH", "START_FINISH")


def on_weekdays(*tasks, links=(), skills=None, **fields):
    skills = skills or {"X": {"working_time": "week"}, "Y": {}}
    return portfolio(
        project("A", {}, *tasks, links=list(links)),
        horizon=40,
        skills=skills,
        working_times=[WEEKDAYS],
        **fields,
    )


def test_a_task_and_a_lag_skip_the_weekend_but_elapsed_time_does_not():
    links = [link("a", "b", lag=4, lag_working_time="week"), link("a", "c", lag=4), link("a", "d", lag=4)]
    tasks = task("a", (6, 1)), task("b", (1, 1)), task("c", (1, 1)), task("d", (1, 1), skill="Y")
    response = solved(on_weekdays(*tasks, links=links), 5)
    assert times(response, *"abcd") == [0, 8, 14, 15, 14, 15, 12, 13]


def test_slack_counts_working_time():
    tasks = task("a", (4, 1), deadline=9), task("b", (5, 1), deadline=7)
    assert [row.slack for row in solved(on_weekdays(*tasks), 5).plan.projects[0].tasks] == [3, 0]


def test_a_milestone_waits_for_monday_only_if_it_marks_a_start():
    tasks = (
        task("a", (5, 1)),
        task("end", working_time="week"),
        task("go", working_time="week", marks_start=True),
    )
    response = solved(on_weekdays(*tasks, links=[*chain("a", "end"), *chain("a", "go")]), 5)
    assert times(response, "end", "go") == [5, 5, 7, 7]


def test_a_finish_that_is_linked_into_a_break_lies_before_it():
    tasks = task("a", (6, 1), skill="Y"), task("b", (2, 1))
    assert times(solved(on_weekdays(*tasks, links=[link("a", "b", "FINISH_FINISH")]), 5), "b") == [3, 5]


@pytest.mark.parametrize(
    ("start", "finish", "rule"),
    [(0, 7, "working_time"), (6, 12, "working_time"), (3, 8, "duration"), (3, 10, None)],
)
def test_evaluate_holds_a_task_to_its_working_time(start, finish, rule):
    plan = {
        "headcounts": [{"skill": "X", "headcount": 1}],
        "projects": [{"id": "A", "selected": True, "tasks": [{"id": "a", "start": start, "finish": finish}]}],
    }
    broken = evaluate("evpp", on_weekdays(task("a", (5, 1))), plan).evaluation.broken_rules
    assert [row.rule for row in broken] == ([rule] if rule else [])


def test_what_cannot_honour_working_times_is_refused():
    faults = faults_of(on_weekdays(task("a", (5, 1)), task("b", (1, 2), (2, 1), skill="Y")))
    assert "has a choice of duration" in faults["projects[0].tasks[1]"]
    with pytest.raises(InvalidInputError, match="cannot honour working times"):
        solved(on_weekdays(task("a", (5, 1))), method="murray")


def test_a_conflict_names_the_working_time():
    summary = solved(on_weekdays(task("a", (6, 1), deadline=7)), 20).summary
    assert summary.status == common.STATUS_INFEASIBLE
    assert {row.rule for row in summary.conflicts} == {"no_plan", "mandatory", "working_time", "deadline"}


class Days:
    """A random problem in whole days, and its best profit by trying every start."""

    HORIZON = 14

    def __init__(self, seed, count):
        draw = random.Random(seed)
        self.off = {name: set(draw.sample(range(1, self.HORIZON), 4)) for name in "uv"} | {"": set()}
        self.away, self.cap, self.salary = draw.randrange(8), draw.choice((2, 3)), draw.choice((0, 0, 1.5))
        self.tasks = [
            (draw.randint(0, 3), draw.randint(1, 2), draw.choice(["u", "v", ""]), draw.randint(2, 9))
            for _ in range(count)
        ]
        pairs = [(a, b) for a in range(count) for b in range(a + 1, count) if draw.random() < 0.4]
        self.links = [
            (a, b, draw.choice(KINDS), draw.randint(-2, 2), draw.choice(["u", "v", ""])) for a, b in pairs
        ]

    def problem(self):
        tasks = [
            task(str(index), (duration, team), working_time=calendar, due=due, lateness_cost=2)
            for index, (duration, team, calendar, due) in enumerate(self.tasks)
        ]
        links = [
            link(str(a), str(b), kind, lag=lag, lag_working_time=name) for a, b, kind, lag, name in self.links
        ]
        skill = {
            "salary": self.salary,
            "max_headcount": self.cap,
            "absences": [{"start": self.away, "finish": self.away + 2}],
        }
        return portfolio(
            project("A", {0: self.HORIZON, self.HORIZON: 0}, *tasks, links=links),
            horizon=self.HORIZON,
            skills={"X": skill},
            working_times=[
                {"id": name, "breaks": [{"start": day, "finish": day + 1} for day in sorted(self.off[name])]}
                for name in "uv"
            ],
        )

    def after(self, calendar, time, days):
        while days:
            step = 1 if days > 0 else -1
            days -= step * (min(time, time + step) not in self.off[calendar])
            time += step
        return time

    def placements(self, duration, calendar):
        off = self.off[calendar]
        starts = [
            day for day in range(self.HORIZON + 1) if day not in off or (not duration and day - 1 not in off)
        ]
        return [
            (start, finish)
            for start in starts
            if (finish := self.after(calendar, start, duration)) <= self.HORIZON
        ]

    def keeps_links(self, spans):
        for a, b, kind, lag, calendar in self.links:
            needed, to_finish = (
                self.after(calendar, spans[a][kind.startswith("FINISH")], lag),
                kind.endswith("FINISH"),
            )
            idle = self.off[self.tasks[b][2]] if to_finish and self.tasks[b][0] else set()
            if set(range(spans[b][to_finish], needed)) - idle:
                return False
        return True

    def profit(self, spans):
        at_work = [
            [
                team
                for (_, team, *_), (start, finish) in zip(self.tasks, spans, strict=True)
                if start <= day < finish
            ]
            for day in range(self.HORIZON)
        ]
        peak = max(sum(teams) + (self.away <= day < self.away + 2) for day, teams in enumerate(at_work))
        late = sum(max(0, finish - due) for (*_, due), (_, finish) in zip(self.tasks, spans, strict=True))
        return (
            self.HORIZON - max(finish for _, finish in spans) - 2 * late - self.salary * peak
            if peak <= self.cap
            else None
        )

    def best(self):
        every = product(*(self.placements(duration, calendar) for duration, _, calendar, _ in self.tasks))
        profits = (self.profit(spans) for spans in every if self.keeps_links(spans))
        return max((profit for profit in profits if profit is not None), default=None)


@pytest.mark.parametrize("seed", range(18))
def test_plans_and_proofs_agree_with_trying_every_start(seed):
    days = Days(seed, 4 if seed % 3 == 0 else 3)
    response, best = solved(days.problem(), 30), days.best()
    if best is None:
        assert response.summary.status == common.STATUS_INFEASIBLE
        return
    spans = [(round(row.start), round(row.finish)) for row in response.plan.projects[0].tasks]
    assert days.keeps_links(spans)
    assert (days.profit(spans), response.summary.objective, response.summary.bound) == pytest.approx(
        (best,) * 3, abs=1e-3
    )
    assert evaluate("evpp", days.problem(), to_dict(response.plan)).evaluation.feasible


def least_finish(problem):
    early = EarlyDates(read_problem(from_dict(problem, EvppProblem)))
    return early.project_finish[0], early.finish.max()


def test_the_bound_counts_weekends_and_leave():
    one = {"working_time": "week", "max_headcount": 1}
    tasks = [task(str(index), (1, 1)) for index in range(10)]
    assert least_finish(on_weekdays(*tasks, skills={"X": one})) == (12, 1)
    away = one | {"absences": [{"start": 4, "finish": 8}]}
    assert least_finish(on_weekdays(*tasks, skills={"X": away})) == (16, 1)


def test_no_plan_ends_before_the_bound_from_work():
    stronger = 0
    for seed in range(60):
        days = Days(seed, 3)
        every = product(*(days.placements(duration, calendar) for duration, _, calendar, _ in days.tasks))
        plans = [spans for spans in every if days.keeps_links(spans) and days.profit(spans) is not None]
        by_work, by_links = least_finish(days.problem())
        assert all(max(finish for _, finish in spans) >= by_work - 1e-9 for spans in plans)
        stronger += bool(plans) and by_work > by_links
    assert stronger >= 5
