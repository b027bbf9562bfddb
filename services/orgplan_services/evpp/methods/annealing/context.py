"""What every run of an annealer starts from: the model, its scales, and activity lists to and from plans."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orgplan_services.evpp.data.outcome import Outcome, staffed_plan
from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList, new_activity_list, raise_keys
from orgplan_services.evpp.methods.annealing.choice_moves import set_selected
from orgplan_services.evpp.methods.annealing.model import UNLIMITED, Model, build_model, latest_times
from orgplan_services.evpp.methods.annealing.pacing import Speed
from orgplan_services.evpp.methods.annealing.resource_profile import new_profile
from orgplan_services.evpp.methods.annealing.serial_sgs import place_all
from orgplan_services.evpp.methods.preprocessing.windows import find_windows
from orgplan_services.evpp.methods.preprocessing.work import Workload
from orgplan_services.evpp.methods.timing.retiming import RetimingTime, retiming_effort
from orgplan_services.runtime.arrays import Bools, Floats, Ints, total_by


@dataclass(frozen=True)
class SearchContext:
    problem: Problem
    model: Model
    list_speed: Speed
    timeline_speed: Speed
    retiming: RetimingTime

    @classmethod
    def of(cls, problem: Problem) -> "SearchContext":
        moves, least, a_link, a_pair = tuning.LIST_SPEED
        size = least + len(problem.efforts) + a_link * len(problem.links) + a_pair * len(problem.efforts) ** 2
        speeds = Speed(moves / size), Speed(tuning.TIMELINE_SPEED)
        return cls(problem, build_model(problem), *speeds, RetimingTime(retiming_effort(problem)))

    def with_headcounts(self, fixed: Bools, headcount: Floats) -> "SearchContext":
        """The same, with these skills held at their headcounts."""
        skills = self.model.skills.copy()
        skills["floor"][fixed] = skills["cap"][fixed] = headcount[fixed]
        return replace(self, model=self.model._replace(skills=skills))

    def with_selection(self, fixed: Bools, selected: Bools) -> "SearchContext":
        """The same, with these projects held in or out."""
        projects = self.model.projects.copy()
        projects["must_run"][fixed] = projects["may_run"][fixed] = selected[fixed]
        return replace(self, model=self.model._replace(projects=projects))

    def with_due_times(self, due: Floats) -> "SearchContext":
        """The same, with each project late after its time."""
        tasks = self.model.tasks.copy()
        tasks["latest_finish"] = np.minimum(tasks["latest_finish"], due[tasks["project"]] - tasks["tail"])
        return replace(self, model=self.model._replace(tasks=tasks))

    @cached_property
    def unlimited(self) -> "SearchContext":
        """The same with as many people as any task could want."""
        skills = len(self.problem.skills)
        return self.with_headcounts(np.ones(skills, dtype=np.bool_), np.full(skills, UNLIMITED))

    @cached_property
    def earliest_finish(self) -> Floats:
        """By project, in any plan."""
        return Workload(find_windows(self.problem)).project_finish[0]

    @cached_property
    def served_projects(self) -> int:
        """How many projects compete, not counting those that only label tasks."""
        return len(np.unique(self.model.tasks["project"]))

    @cached_property
    def undecided(self) -> Ints:
        """The projects that may run or not."""
        return np.flatnonzero(self.model.projects["may_run"] & ~self.model.projects["must_run"])

    @cached_property
    def thrifty_duration(self) -> Floats:
        """Each task's shortest duration among those that need about the least work."""
        curves, efforts = self.problem.efforts.headcount, self.problem.efforts
        work = np.where(curves.x > 0, curves.x * curves.y, np.inf)
        least = np.minimum.reduceat(work, curves.first[:-1])
        shortest = np.minimum.reduceat(
            np.where(work <= tuning.THRIFTY_WORK * least[curves.owner], curves.x, np.inf), curves.first[:-1]
        )
        duration = np.zeros(len(self.problem.tasks))
        np.maximum.at(duration, efforts.task, shortest)
        return duration

    @cached_property
    def work(self) -> Floats:
        """By effort, at the thrifty duration."""
        duration = self.thrifty_duration[self.problem.efforts.task]
        return duration * self.problem.efforts.headcount.at(duration)

    def mean_demand(self, selected: Bools) -> Floats:
        """By skill, if the work were spread over the horizon."""
        problem, efforts = self.problem, self.problem.efforts
        runs = selected[problem.tasks.project[efforts.task]]
        return total_by(efforts.skill, self.work * runs, len(problem.skills)) / problem.horizon

    @cached_property
    def typical_team(self) -> Floats:
        """By skill."""
        curves, skill, skills = (
            self.problem.efforts.headcount,
            self.problem.efforts.skill,
            self.problem.skills,
        )
        teams = total_by(skill, (curves.lowest + curves.highest) / 2, len(skills))
        return np.where(teams > 0, teams / np.maximum(1, np.bincount(skill, minlength=len(skills))), 1.0)

    def teams_at_once(self, selected: Bools) -> Floats:
        """By skill, on average, and at least 1."""
        return np.maximum(1.0, self.mean_demand(selected) / self.typical_team)

    @cached_property
    def concurrency(self) -> float:
        """The teams of its skill that are at work beside a typical effort, if every project runs."""
        at_once = self.teams_at_once(self.model.projects["may_run"])[self.problem.efforts.skill]
        return float(np.exp(np.log(at_once).sum() / max(1, len(at_once))))

    @property
    def is_crowded(self) -> bool:
        """So many teams work at once that no single one matters much."""
        return self.concurrency >= tuning.CROWDED_TEAMS

    def smallest_headcounts(self, selected: Bools) -> Floats:
        """By skill: what the selected tasks need at their slowest, one at a time."""
        efforts, tasks = self.problem.efforts, self.model.tasks
        team = (
            efforts.headcount.at(tasks["max_duration"][efforts.task])
            * selected[tasks["project"][efforts.task]]
        )
        headcount = np.zeros(len(self.problem.skills))
        np.maximum.at(headcount, efforts.skill, team)
        return headcount

    def within_limits(self, headcount: Floats) -> Floats:
        whole = np.ceil(headcount * (1 - 1e-8)) if self.problem.whole_people else headcount
        limited: Floats = np.clip(whole, self.model.skills["floor"], self.model.skills["cap"])
        return limited

    @cached_property
    def temperature_scale(self) -> float:
        """About the money that hangs on where one task goes, if the tasks after it give way."""
        problem, projects = self.problem, self.problem.projects
        revenue = projects.timely_revenue
        sloped = np.flatnonzero(revenue.slope)
        time_sloped = total_by(
            revenue.owner[sloped], revenue.x[sloped + 1] - revenue.x[sloped], len(projects)
        )
        share_lost = problem.typical_duration / np.maximum(time_sloped, problem.typical_duration)
        delay = float((revenue.highest - revenue.lowest) @ share_lost) / max(1, self.served_projects)
        return self._at_least_choices(self._staff_cost_per_task + delay / 2)

    @cached_property
    def local_temperature_scale(self) -> float:
        """The same if the others stay put, which is far less where a project has many tasks."""
        revenue = self.problem.projects.timely_revenue
        staff, timing = tuning.LOCAL_SCALE_WEIGHTS
        at_risk = (revenue.highest - revenue.lowest).sum() / max(1, len(self.problem.tasks))
        return min(
            self.temperature_scale,
            self._at_least_choices(staff * self._staff_cost_per_task + timing * at_risk),
        )

    @cached_property
    def _staff_cost_per_task(self) -> float:
        problem, skills = self.problem, self.problem.skills
        cost = (skills.salary + skills.hiring_cost) @ self.mean_demand(problem.projects.may_run)
        return float(cost) / max(1, len(problem.tasks))

    def _at_least_choices(self, temperature_scale: float) -> float:
        """Even if time and people are free, selection and quality may change the profit."""
        projects, tasks = self.problem.projects, self.problem.tasks
        choices = np.abs(projects.timely_revenue.highest[projects.optional]).sum() + tasks.quality_loss.sum()
        return float(max(temperature_scale, tuning.CHOICE_SCALE_SHARE * choices / max(1, len(tasks)))) or 1.0

    def reselected(self, selected: Bools, project: int, value: bool) -> Bools | None:
        """With the project in or out, and what its rules demand; none if they cannot hold."""
        changed, scratch = selected.copy(), np.zeros(len(selected), dtype=np.int64)
        return changed if set_selected(self.model, changed, project, value, scratch) else None

    @cached_property
    def fewest_projects(self) -> Bools:
        """Those that must run and all that they require."""
        selected: Bools = self.model.projects["must_run"].copy()
        project, required = self.problem.projects.requires.T
        while len(missing := required[selected[project] & ~selected[required]]):
            selected[missing] = True
        return selected

    def selection_with(self, wanted: Ints) -> Bools:
        """Takes the wanted projects in turn, each unless the rules set it against one already taken."""
        selected, rules = self.fewest_projects.copy(), self.model.rules
        ruled = np.isin(wanted, (rules["project"], rules["other"]))
        selected[wanted[~ruled]] = True
        for project in wanted[ruled].tolist():
            more = self.reselected(selected, project, True)
            if more is not None and np.all(more >= selected):
                selected = more
        return selected

    @cached_property
    def urgency(self) -> Floats:
        """A key for a first order: the latest start, with pinned tasks before all."""
        problem = self.problem
        every = np.ones(len(problem.links), dtype=np.bool_)
        latest = latest_times(problem, problem.latest_start, problem.latest_finish, every)[0]
        pinned = ~np.isnan(problem.tasks.pinned_start)
        return np.where(pinned, latest - 2 * problem.horizon, latest)

    @cached_property
    def due(self) -> Floats:
        """By project: where its revenue begins to fall, or else its deadline."""
        curves, due = self.problem.projects.timely_revenue, self.problem.projects.deadline.copy()
        np.minimum.at(due, curves.owner[curves.slope < 0], curves.x[curves.slope < 0])
        return due

    @cached_property
    def priority(self) -> Floats:
        """Like `urgency`, but counted back from when each project is due."""
        problem = self.problem
        due, holds = self.due[self.model.tasks["project"]], np.ones(len(problem.links), dtype=np.bool_)
        start = latest_times(problem, due, due, holds)[1] - self.thrifty_duration
        key: Floats = np.minimum(self.urgency, start)
        return key

    def order_by(self, key: Floats) -> Ints:
        """Sorted by the key as far as the links allow."""
        order, key = self.problem.task_order, key.astype(np.float64)
        raise_keys(self.model, order, key)
        return order[np.argsort(key[order], kind="stable")]

    def activity_list_of(self, plan: Plan, *, waiting: bool = False) -> ActivityList:
        """A list that places tasks no later than the plan does, or with `waiting` at the very same times.

        The first may fail for tasks that are interrupted or overtake their predecessors, and the second
        for tasks that are interrupted more than once.
        """
        model, outcome = self.model, Outcome(self.problem, plan)
        runs = outcome.runs
        key = np.where(runs, plan.start, self.priority)
        if not waiting:
            key[list(plan.segments)] = [segments[-1][0] for segments in plan.segments.values()]
        duration = np.where(runs, plan.duration, self.thrifty_duration)
        activity_list = new_activity_list(model, self.order_by(key), duration, plan.selected, plan.headcount)
        tasks = activity_list.tasks
        tasks["quality"][runs] = np.clip(plan.quality, model.tasks["min_quality"], tasks["quality"])[runs]
        tasks["yields"] = ~runs
        gains = model.projects["gains_by_waiting"][model.tasks["project"]]
        tasks["finish_from"] = np.where(runs & (waiting | gains), plan.finish, 0.0)
        for task, segments in plan.segments.items():
            if model.tasks["breaks"][task] and duration[task] > 0:
                lengths = [finish - start for start, finish in segments]
                tasks["piece"][task] = max(1e-6, (lengths[0] if waiting else min(lengths)) / duration[task])
                tasks["start_from"][task] = plan.start[task] * waiting
        self.set_overlaps(activity_list, outcome.overlap[model.links["origin"]])
        return activity_list

    def set_overlaps(self, activity_list: ActivityList, overlap: Floats) -> None:
        links, count = self.model.links, len(activity_list.tasks)
        activity_list.overlap[:] = np.minimum(overlap, links["max_overlap"])
        added = links["coordination_rate"] * activity_list.overlap
        activity_list.tasks["coordination"] = 1 + sum(
            total_by(links[end], added, count) for end in ("predecessor", "successor")
        )

    def task_lateness(self, activity_list: ActivityList) -> Floats:
        """By task, as last placed; negative if it has time to spare."""
        facts, tasks = self.model.tasks, activity_list.tasks
        late: Floats = np.maximum(
            tasks["finish"] - facts["latest_finish"], tasks["start"] - facts["latest_start"]
        )
        return late

    def score(self, activity_list: ActivityList) -> tuple[float, float]:
        """Lateness and cost; both infinite if some task cannot be staffed. Also sets the list's times."""
        profile = new_profile(self.model)
        cost = place_all(self.model, activity_list, profile)
        return (float(profile.totals["lateness"][0]) if cost < math.inf else math.inf), cost

    def plan_of(self, activity_list: ActivityList) -> Plan | None:
        """The plan may be late. There is none if some task cannot be staffed."""
        profile, activity_list = new_profile(self.model), activity_list.copy()
        if place_all(self.model, activity_list, profile) == math.inf:
            return None
        tasks, first = activity_list.tasks, self.model.tasks["piece"]
        interrupted = np.flatnonzero(
            (tasks["pieces"] > 1) & activity_list.selected[self.problem.tasks.project]
        )
        segments = {
            t: profile.pieces[first[t] : first[t] + tasks["pieces"][t]].tolist() for t in interrupted.tolist()
        }
        start, finish, quality = (tasks[field].copy() for field in ("start", "finish", "quality"))
        return staffed_plan(self.problem, activity_list.selected, start, finish, quality, segments)
