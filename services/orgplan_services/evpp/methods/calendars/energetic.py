"""Energetic reasoning in working time: how soon a capped skill can have done a project's work.

A task holds its people through its breaks, so demand stays under the cap when both are integrated over the
working time of any calendar, here called the clock. The clock of most of a skill's work says the most.
"""

import numpy as np

from orgplan_services.evpp.data.problem import Problem
from orgplan_services.evpp.data.working_time import Breaks, Calendars
from orgplan_services.evpp.methods.calendars import tuning
from orgplan_services.runtime.arrays import Floats, Ints, total_by


def least_finishes(problem: Problem, team: Floats, earliest_start: Floats) -> Floats:
    """By project, if it had every skill to itself. `team` is by effort, and `earliest_start` by task."""
    calendars = problem.calendars or Calendars.always(len(problem.tasks), len(problem.links))
    efforts, finish = problem.efforts, np.zeros(len(problem.projects))
    work, cap = team * problem.tasks.min_duration[efforts.task], problem.headcount_cap
    load = total_by(efforts.skill, work, len(cap)) / np.where(cap > 0, cap, np.inf)
    breaks_left = tuning.ENERGETIC_BREAKS
    for skill in np.argsort(-load)[: min(np.count_nonzero(load), tuning.ENERGETIC_SKILLS)].tolist():
        rows = np.flatnonzero((efforts.skill == skill) & (work > 0))
        task = efforts.task[rows]
        used, calendar = np.unique(calendars.of_task[task], return_inverse=True)
        breaks = [calendars.breaks[each] for each in used]
        for busiest in np.argsort(-np.bincount(calendar, work[rows]))[: tuning.ENERGETIC_CLOCKS]:
            clock, held = breaks[busiest], np.zeros(len(task))
            breaks_left -= sum(len(clock.start) + len(own.start) for own in breaks)
            if breaks_left < 0:
                return finish
            for index, own in enumerate(breaks):
                duration = problem.tasks.min_duration[task[calendar == index]]
                held[calendar == index] = _least_on_clock(clock, own, duration, problem.horizon)
            supply = _Supply(problem, skill, clock)
            due = _energy_due(problem.tasks.project[task], supply.by(earliest_start[task]), team[rows] * held)
            np.maximum.at(finish, problem.tasks.project[task], supply.time_of(due))
    return finish


def _least_on_clock(clock: Breaks, own: Breaks, duration: Floats, horizon: float) -> Floats:
    """The clock's time that passes, at least, while tasks work so long on their own calendar.

    At any rate, that is rate × duration less the deepest fall of (clock's time − rate × own time).
    """
    edges = np.concatenate(([0.0, horizon], clock.start, clock.finish, own.start, own.finish))
    edges = np.sort(edges[(edges >= 0) & (edges <= horizon)])
    on_clock, worked = clock.worked_by(edges), own.worked_by(edges)
    mean_rate = np.ptp(on_clock) / max(np.ptp(worked), duration.max())
    rate = np.append(1.0, mean_rate * np.array(tuning.ENERGETIC_RATES))[:, None]
    lead = on_clock - rate * worked
    fall = (np.maximum.accumulate(lead, axis=1) - lead).max(axis=1, keepdims=True)
    return np.asarray((rate * duration - fall).max(axis=0).clip(0))


def _energy_due(project: Ints, supplied_before: Floats, energy: Floats) -> Floats:
    """By task: the supply before it can start, plus the energy of its project that can start no sooner."""
    order = np.lexsort((-supplied_before, project))
    total = np.append(0.0, np.cumsum(energy[order]))
    later = np.empty(len(order))
    later[order] = total[1:] - total[np.searchsorted(project[order], project[order])]
    return np.where(later > 0, supplied_before + later, 0.0)


class _Supply:
    """A skill's cap less its absences, integrated over the clock's time from 0."""

    def __init__(self, problem: Problem, skill: int, clock: Breaks) -> None:
        away, cap = problem.away[problem.away.skill == skill], problem.headcount_cap[skill]
        self._clock, self._tolerance = clock, problem.time_tolerance
        changes = np.stack((away.start, away.finish), axis=1).ravel()
        self._worked = clock.worked_by(np.concatenate(([0.0], changes, [problem.horizon])))
        people = np.full(len(self._worked) - 1, cap)
        people[1::2] -= away.people
        self._total = np.append(0.0, np.cumsum(people * np.diff(self._worked)))
        self._people, self._dust = people, cap * self._tolerance

    def by(self, time: Floats) -> Floats:
        return np.asarray(np.interp(self._clock.worked_by(time), self._worked, self._total))

    def time_of(self, energy: Floats) -> Floats:
        """The first time with so much supplied; 0 for none, and the horizon's working time for too much."""
        energy = np.minimum(energy, self._total[-1])
        # Rounding must not carry the answer over an absence or a break.
        step = np.searchsorted(self._total, energy - self._dust) - 1
        real, step = step >= 0, step.clip(0)
        more = np.divide(energy - self._total[step], self._people[step], out=np.zeros(len(step)), where=real)
        worked = np.minimum(self._worked[step] + more, self._worked[step + 1])
        return np.where(real, self._clock.time_at(worked, np.full(len(step), -self._tolerance)), 0.0)
