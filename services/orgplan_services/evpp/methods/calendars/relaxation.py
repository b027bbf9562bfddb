"""The critical path method's forward pass on calendars, and the bound and proofs that follow from it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.data.working_time import ALWAYS
from orgplan_services.evpp.methods.calendars.energetic import least_finishes
from orgplan_services.evpp.methods.calendars.network import FINISH, START, RigidWork
from orgplan_services.evpp.methods.calendars.serial_sgs import generate
from orgplan_services.evpp.methods.preprocessing.selection import Selection
from orgplan_services.evpp.methods.preprocessing.windows import find_windows
from orgplan_services.evpp.methods.preprocessing.work import Workload, between, work_bound
from orgplan_services.runtime.arrays import Floats, total_by


class EarlyDates:
    """No plan of a rigid problem runs a task before its `start` and `finish` here."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.selection = problem, Selection.of(problem.projects)
        before, after = (
            problem.tasks.project[task] for task in (problem.links.predecessor, problem.links.successor)
        )
        work = RigidWork.of(problem.with_links((before == after) | self.selection.must_run[before]))
        times, unlimited = np.zeros((len(work.task), 2)), np.full(len(problem.skills), np.inf)
        everything = np.ones(len(work.task), dtype=np.bool_)
        generate(
            work.forward,
            work.forward.order,
            everything,
            work.earliest,
            unlimited,
            work.new_profile(),
            times,
            unlimited.copy(),
        )
        self.start, self.finish, self._team = times[:, START], times[:, FINISH], work.team

    @cached_property
    def project_finish(self) -> Floats:
        """No project ends sooner, by its links or by the work of a capped skill."""
        finish = least_finishes(self.problem, self._team, self.start)
        np.maximum.at(finish, self.problem.tasks.project, self.finish)
        return finish

    @cached_property
    def best_revenue(self) -> Floats:
        projects = self.problem.projects
        return between(
            projects.timely_revenue, np.minimum(self.project_finish, projects.deadline), projects.deadline
        ).highest

    @cached_property
    def least_lateness_cost(self) -> Floats:
        """By project."""
        problem, due = self.problem, self.problem.due
        cost = due.cost * np.maximum(self.finish - due.time, 0.0) if due else np.zeros(len(self.finish))
        return total_by(problem.tasks.project, cost, len(problem.projects))

    @cached_property
    def dated_bound(self) -> float:
        """Every project is as early as it likes, with no more people than must be employed."""
        problem, selection, tasks = self.problem, self.selection, self.problem.tasks
        quality_loss = total_by(
            tasks.project, (1 - problem.highest_quality) * tasks.quality_loss, len(problem.projects)
        )
        margin = self.best_revenue - self.least_lateness_cost - quality_loss
        earned = margin[selection.must_run | (selection.may_run & (margin > 0))].sum()
        return float(earned - problem.skills.cost(problem.headcount_floor).sum())

    def bound(self) -> float:
        windows = find_windows(self.without_calendars())
        if self.problem.projects.timely_revenue.rises.any() or not windows.selection.possible:
            return self.dated_bound
        lateness = float(self.least_lateness_cost[self.selection.must_run].sum())
        return min(self.dated_bound, work_bound(Workload(windows)) - lateness)

    def without_calendars(self) -> Problem:
        """A relaxation: each task starts where it really does, and works through its breaks."""
        problem, tasks, links, calendars = (
            self.problem,
            self.problem.tasks,
            self.problem.links,
            self.problem.calendars,
        )
        assert calendars is not None
        shortened = calendars.of_task != ALWAYS
        weakened = (calendars.of_link != ALWAYS) & (links.lag < links.max_overlap)
        relaxed = replace(
            tasks,
            release=self.start,
            deadline=np.fmin(tasks.deadline, tasks.pinned_finish),
            pinned_finish=np.where(shortened, np.nan, tasks.pinned_finish),
        )
        kept = problem.with_links(~weakened & ~(links.to_finish & shortened[links.successor]))
        return replace(kept, tasks=relaxed, calendars=None)
