"""What all runs of the annealing share, and what each returns."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orgplan.timeline import timeline_of
from orgplan.v1.calendar_pb2 import CALENDAR_UNIT_MONTH
from orgplan_services.runtime.arrays import Bools, Floats, Ints, total_by
from orgplan_services.scheduling.annual import tuning
from orgplan_services.scheduling.annual.data.problem import ChangePrices, Problem
from orgplan_services.scheduling.annual.evaluate import hire_counts, project_finishes
from orgplan_services.scheduling.annual.search.metropolis import Terms
from orgplan_services.scheduling.annual.search.moves import Neighbourhood
from orgplan_services.scheduling.annual.search.supply import Supply, merged_sources, with_free_work
from orgplan_services.scheduling.annual.search.windows import Windows
from orgplan_services.scheduling.indexing import boundaries, spread


@dataclass(frozen=True, eq=False)
class Schedule:
    """A plan without its bookings. Projects that are left out keep times, for when they are tried again."""

    selected: Bools
    times: Floats
    hires: Ints  # By skill and the slice in which they start.
    value: float = -np.inf  # What the search maximises; minus infinity unless it obeys every rule.
    profit: float = -np.inf  # With the cheapest bookings.

    @property
    def feasible(self) -> bool:
        return self.value > -np.inf

    @property
    def choice(self) -> bytes:
        """The same for schedules with the same projects and the same number of hires in each skill."""
        return np.append(self.selected, self.hires.sum(axis=1)).tobytes()


class SearchContext:
    """`urgency` multiplies the tie-breaks. Unless `exact`, similar people are averaged.

    `dear_work` is what scarce work is known to be worth, which the penalty for leaving it undone must pass.
    """

    def __init__(
        self,
        problem: Problem,
        windows: Windows,
        prices: ChangePrices,
        urgency: float = 1.0,
        *,
        exact: bool = True,
        dear_work: float = 0.0,
    ) -> None:
        self.problem, self.windows, self.prices = problem, windows, prices
        free = (windows.latest > windows.earliest)[:-1].reshape(-1, 2).any(axis=1)
        self.movable: Bools = free & windows.possible[problem.tasks.project]
        self.optional: Ints = np.flatnonzero(windows.possible & ~windows.must)
        self.space, self.terms = _neighbourhood(problem, windows), _terms(problem, prices, urgency)
        self.most_revenue = most_revenue(problem, windows)
        work, highest = problem.task_work, np.abs(self.most_revenue).sum()
        self.worth_of_work = max(problem.wage, highest / max(work.sum(), 1) / tuning.REVENUE_PER_WAGE)
        self.dear_work = max(self.worth_of_work, dear_work)
        self.stake = self.worth_of_work * (float(work[work > 0].mean()) if work.any() else 1.0)
        self.can_buy_all = bool(np.isfinite(problem.pool_price).all())
        self.has_hard_limits = problem.budget < np.inf or not self.can_buy_all
        self._sources = merged_sources(problem, exact=exact)
        self._supplies: dict[float, Supply] = {}

    @cached_property
    def earlier_hires(self) -> Ints:
        earlier = self.problem.earlier
        return (
            0 * self.problem.skills.hire_room if earlier is None else hire_counts(self.problem, earlier.plan)
        )

    def with_work_lent(self, work: Floats) -> "SearchContext":
        """The same with more work to be had for nothing, by cell and pool."""
        other = copy(self)
        other._sources, other._supplies = with_free_work(self.problem, self._sources, work), {}
        return other

    def supply(self, pressure: float) -> Supply:
        if pressure not in self._supplies:
            penalty = tuning.PENALTY * pressure * self.dear_work
            self._supplies[pressure] = Supply(self.problem, self._sources, penalty)
        return self._supplies[pressure]

    def price_of_choice(self, selected: Bools, hires: Ints) -> float:
        """Of the projects and hires that differ from the starting plan's."""
        if self.problem.earlier is None:
            return 0.0
        was, projects = self.earlier_hires, np.count_nonzero(selected != self.problem.earlier.plan.selected)
        changed = np.maximum(was.sum(axis=1), hires.sum(axis=1)).sum() - np.minimum(was, hires).sum()
        return float(self.prices.project * projects + self.prices.hire * changed)

    def with_project(self, selected: Bools, project: int) -> Bools:
        return np.asarray(selected & ~self.windows.clashes[project] | self.windows.brings[project])

    def without_project(self, selected: Bools, project: int) -> Bools:
        return np.asarray(selected & ~self.windows.brings[:, project])

    def nearest(self, selected: Bools, times: Floats, hires: Ints) -> Schedule:
        """As much of these decisions as the rules on projects and hires allow. Times may be NaN."""
        windows, skills, chosen = self.windows, self.problem.skills, self.windows.must
        for project in np.flatnonzero(selected & windows.possible).tolist():
            chosen = self.with_project(chosen, project)
        hires = np.minimum(hires, skills.hire_room)
        hires = np.diff(np.minimum(hires.cumsum(axis=1), skills.most_hires[:, None]), axis=1, prepend=0)
        lacking = np.maximum(skills.fewest_hires - hires.sum(axis=1), 0)
        more = np.minimum((skills.hire_room - hires).cumsum(axis=1), lacking[:, None])
        times = np.where(np.isnan(times), windows.earliest, times)
        return Schedule(chosen, times, hires + np.diff(more, axis=1, prepend=0))

    def earliest(self) -> Schedule:
        return self.nearest(self.windows.must, self.windows.earliest, 0 * self.earlier_hires)


def most_revenue(problem: Problem, windows: Windows) -> Floats:
    """By project: what it could earn with any number of people."""
    projects, most = problem.projects, []
    soonest, latest = project_finishes(problem, windows.earliest), project_finishes(problem, windows.latest)
    for project in range(len(projects.ids)):
        corners = projects.point_time[projects.first_point[project] : projects.first_point[project + 1]]
        most.append(projects.revenue_at(project, np.clip(corners, soonest[project], latest[project])).max())
    lateness = np.maximum(windows.earliest[1::2] - problem.tasks.due, 0) * problem.tasks.lateness_cost
    return np.asarray(np.array(most) - total_by(problem.tasks.project, lateness, len(most)))


def _grouped(group: Ints, groups: int, *columns: Floats | Ints) -> tuple[np.ndarray, ...]:
    """Where each group's rows begin, and the columns in that order."""
    order = np.argsort(group, kind="stable")
    return boundaries(group[order], groups), *(column[order] for column in columns)


def _neighbourhood(problem: Problem, windows: Windows) -> Neighbourhood:
    tasks, links, needs, projects = problem.tasks, problem.links, problem.needs, problem.projects
    count, events = len(tasks.ids), len(tasks.lower)
    starts, binds = 2 * np.arange(count), links.head < events - 1
    tail = np.concatenate([starts, starts + 1, links.tail[binds]])
    head = np.concatenate([starts + 1, starts, links.head[binds]])
    least = np.concatenate([tasks.shortest, -tasks.longest, (links.lag - links.max_overlap)[binds]])
    preferred = np.concatenate([tasks.longest, -tasks.longest, links.lag[binds]])
    first_arc, arc_to, arc_least, arc_preferred = _grouped(
        np.concatenate([tail, events + head]),
        2 * events,
        np.concatenate([head, tail]),
        np.tile(least, 2),
        np.tile(preferred, 2),
    )
    owner, time = _landmarks(problem)
    first_landmark, landmarks = _grouped(owner, count, time)
    first_rival, rivals = _grouped(needs.pool, len(problem.pools), needs.task)
    return Neighbourhood(
        np.stack([windows.latest, windows.earliest]),
        first_arc,
        arc_to,
        arc_least,
        arc_preferred,
        np.append(np.repeat(tasks.project, 2), len(projects.ids)),
        projects.first_task,
        first_landmark,
        landmarks,
        tasks.shortest,
        tasks.longest,
        needs.first,
        needs.pool,
        first_rival,
        rivals,
        float(problem.grid.per_period),
        float(problem.organisation.periods),
        _days_per_period(problem),
    )


def _days_per_period(problem: Problem) -> float:
    """0 without a calendar, or if it counts in months, whose days differ in number."""
    timeline = timeline_of(problem.organisation)
    return timeline.days_per_period if timeline and timeline.unit != CALENDAR_UNIT_MONTH else 0.0


def _final_tasks(problem: Problem) -> Ints:
    """Those that no task of their project is sure to outlast."""
    links, project = problem.links, problem.tasks.project
    outlasted = (links.tail == 2 * links.predecessor + 1) & (links.head // 2 == links.successor)
    outlasted &= (links.lag >= links.max_overlap) & (project[links.predecessor] == project[links.successor])
    return np.setdiff1d(np.arange(len(project)), links.predecessor[outlasted])


def _landmarks(problem: Problem) -> tuple[Ints, Floats]:
    """Task and time: earlier dates, the due time, the ends of long absences, and corners of the revenue."""
    tasks, projects = problem.tasks, problem.projects
    owners, times = [np.arange(len(tasks.ids))], [tasks.due]
    if problem.earlier is not None:
        owners, times = [*owners, np.repeat(owners[0], 2)], [*times, problem.earlier.plan.times[:-1]]
    cuts = np.setdiff1d(problem.grid.edges, problem.grid.slice_edges)
    if len(cuts) <= tuning.MOST_CUTS_AS_LANDMARKS:
        owners, times = [*owners, np.repeat(owners[0], len(cuts))], [*times, np.tile(cuts, len(tasks.ids))]
    final = _final_tasks(problem)
    row, point = spread(
        projects.first_point[tasks.project[final]], np.diff(projects.first_point)[tasks.project[final]]
    )
    owner, time = np.concatenate([*owners, final[row]]), np.concatenate([*times, projects.point_time[point]])
    return owner[np.isfinite(time)], time[np.isfinite(time)]


def _terms(problem: Problem, prices: ChangePrices, urgency: float) -> Terms:
    tasks, links, projects, wage = problem.tasks, problem.links, problem.projects, problem.wage
    final, (overlapping,) = _final_tasks(problem), np.nonzero(links.coordination)
    ends = np.concatenate([links.predecessor[overlapping], links.successor[overlapping]])
    first_final, finals = _grouped(tasks.project[final], len(projects.ids), final)
    first_overlap, overlaps = _grouped(ends, len(tasks.ids), np.tile(overlapping, 2))
    days = _days_per_period(problem)
    return Terms(
        projects.first_point,
        projects.point_time,
        projects.point_value,
        first_final,
        finals,
        tasks.due,
        tasks.lateness_cost,
        np.full(len(tasks.lower), np.nan) if problem.earlier is None else problem.earlier.plan.times,
        first_overlap,
        overlaps,
        float(prices.date),
        tuning.PROJECT_EARLINESS * wage * urgency,
        tuning.TASK_EARLINESS * wage * urgency,
        tuning.SLIVER,
        tuning.SLIVER_COST * wage / problem.grid.per_period,
        tuning.DURATION_COST * wage * urgency,
        days,
        tuning.PART_DAY_COST * wage * urgency / days if days else 0.0,
    )
