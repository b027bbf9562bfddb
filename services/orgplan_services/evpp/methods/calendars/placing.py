"""Calendar arithmetic and a resource profile in continuous time, for schedule generation and sliding."""

import math
from typing import cast

import numpy as np

from orgplan_services.evpp.methods.calendars.network import Network, Profile
from orgplan_services.runtime.arrays import Bools, Floats
from orgplan_services.runtime.kernels import inlined, internal_kernel

# Columns of the breaks, as NumPy integers: numba compiles a kernel anew for each plain constant.
_BY_START, _BY_WORK = (cast(int, column) for column in np.array([0, 2]))
# A share of the capacity that may be overdrawn by rounding, within what the evaluator allows.
_OVERDRAFT = 5e-7
# Times closer than this share of the tolerance differ by rounding alone.
ROUNDING = 1e-3


@internal_kernel
def _last_break(network: Network, calendar: int, column: int, value: float) -> int:
    """The calendar's last break whose entry in this column is at most the value; -1 if there is none."""
    low, high = network.first_break[calendar], network.first_break[calendar + 1]
    while low < high:
        middle = (low + high) >> 1
        if network.breaks[middle, column] <= value:
            low = middle + 1
        else:
            high = middle
    return int(low - 1 if low > network.first_break[calendar] else -1)


@internal_kernel
def worked_by(network: Network, calendar: int, time: float) -> float:
    last = _last_break(network, calendar, _BY_START, time) if calendar else -1
    return time if last < 0 else float(network.breaks[last, 2] + max(time - network.breaks[last, 1], 0.0))


@internal_kernel
def _time_at(network: Network, calendar: int, worked: float, side: float) -> float:
    """When so much has been worked: before a break there if `side` is -1, and after it if 1."""
    last = _last_break(network, calendar, _BY_WORK, worked + side * network.tolerance) if calendar else -1
    return worked if last < 0 else float(network.breaks[last, 1] + max(worked - network.breaks[last, 2], 0.0))


@internal_kernel
def ready(network: Network, node: int, earliest: Floats, times: Floats, runs: Bools) -> tuple[float, float]:
    """The earliest start and the earliest finish that its own limits and the awaited nodes allow."""
    start, finish = earliest[node, 0], earliest[node, 1]
    for link in range(network.first_link[node], network.first_link[node + 1]):
        awaited, calendar, lag = network.links[link, 0], network.links[link, 3], network.lag[link]
        if runs[awaited]:
            time = times[awaited, network.links[link, 1]]
            if lag:
                time = _time_at(
                    network, calendar, worked_by(network, calendar, time) + lag, -math.copysign(1.0, lag)
                )
            if network.links[link, 2]:
                finish = max(finish, time)
            else:
                start = max(start, time)
    return start, finish


@internal_kernel
def in_working_time(
    network: Network, node: int, start: float, finish: float, pin: float
) -> tuple[float, float]:
    """The node's first start and finish from these on. A start at its pin stands even in a break."""
    calendar, duration = network.calendar[node], network.duration[node]
    if duration == 0:
        start = max(start, finish)
    worked = worked_by(network, calendar, start)
    needed = worked_by(network, calendar, finish) - duration
    if needed > worked + ROUNDING * network.tolerance:
        worked, pin = needed, -math.inf
    stands = network.pinned[node] and start <= pin + network.tolerance
    if not stands and (
        network.opens_work[node]
        or _time_at(network, calendar, worked, -1.0) < start - network.tolerance
        or duration > 0
    ):
        start = max(start, _time_at(network, calendar, worked, 1.0))
    return start, max(start, _time_at(network, calendar, worked + duration, -1.0))


@internal_kernel
def step_at(profile: Profile, skill: int, time: float) -> int:
    low, high = profile.first[skill] + 1, profile.first[skill] + profile.steps[skill]
    while low < high:
        middle = (low + high) >> 1
        if profile.time[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return int(low - 1)


@inlined
def _shift_right(values: Floats) -> None:
    """Unsigned indices let the compiler move many values at once."""
    for index in range(len(values) - 1, 0, -1):
        values[np.uint64(index)] = values[np.uint64(index - 1)]


@internal_kernel
def _step_from(profile: Profile, skill: int, time: float) -> int:
    step = step_at(profile, skill, time)
    if profile.time[step] == time:
        return step
    end = profile.first[skill] + profile.steps[skill] + 1
    _shift_right(profile.time[step:end])
    _shift_right(profile.used[step:end])
    profile.time[step + 1] = time
    profile.steps[skill] += 1
    return step + 1


@internal_kernel
def _use(profile: Profile, skill: int, start: float, finish: float, people: float) -> None:
    first = _step_from(profile, skill, start)
    for step in range(np.uint64(first), np.uint64(_step_from(profile, skill, finish))):
        profile.used[step] += people


@internal_kernel
def book(network: Network, profile: Profile, node: int, times: Floats, sign: float) -> None:
    for need in range(network.first_need[node], network.first_need[node + 1]):
        _use(profile, network.skill[need], times[node, 0], times[node, 1], sign * network.need[need])


@internal_kernel
def clear(network: Network, profile: Profile) -> None:
    """Leaves the absences alone in the profile."""
    for skill in range(len(profile.steps)):
        first = profile.first[skill]
        profile.steps[skill], profile.time[first], profile.used[first] = 1, -math.inf, 0.0
    away = network.absences
    for row in range(len(away)):
        _use(profile, int(away[row, 0]), away[row, 1], away[row, 2], away[row, 3])


@internal_kernel
def room_for(network: Network, capacity: Floats, need: int) -> float:
    """How many others may be at work beside this need. A team above the capacity works alone."""
    return float(max(capacity[network.skill[need]] * (1 + _OVERDRAFT) - network.need[need], 1e-9))
