"""The durations that a task may take, and the headcount curves of efforts that give `work` instead."""

import math
from collections.abc import Mapping
from itertools import pairwise

from orgplan.v1 import evpp_pb2 as pb
from orgplan_services.evpp.data.curves import Points, clipped

# Without `min_people`, a task may take this many times its shortest duration.
_DEFAULT_STRETCH = 3.0
# Between points whose durations differ by this factor, a chord overstates the work by at most 1.25%.
_LONGEST_STEP = 1.25
# Above this size, whole teams lie closer together than a curve needs points.
_LARGEST_EXACT_TEAM = 12

# By skill id; infinite without a cap.
Caps = Mapping[str, float]


def caps_of(message: pb.EvppProblem) -> Caps:
    caps = {row.id: row.max_headcount for row in message.skills if row.HasField("max_headcount")}
    whole = message.whole_people
    return {name: cap // 1 if whole and math.isfinite(cap) else cap for name, cap in caps.items()}


def max_people_of(effort: pb.EvppEffort) -> float:
    return effort.max_people if effort.HasField("max_people") else max(1.0, effort.min_people)


def duration_range(task: pb.EvppTask, caps: Caps) -> tuple[float, float]:
    """The durations that suit every one of the task's efforts."""
    least, limits, at_caps = 0.0, [], []
    for effort in task.efforts[:]:
        if curve := effort.curve:
            least = max(least, curve[0].duration)
            limits.append(curve[-1].duration)
        elif effort.work:
            least = max(least, effort.work / max_people_of(effort))
            if effort.HasField("min_people"):
                limits.append(effort.work / effort.min_people)
            else:
                at_caps.append(effort.work / (caps.get(effort.skill) or math.inf))
    if at_caps:
        limits.append(max(_DEFAULT_STRETCH * least, *at_caps))
    most = min(limits, default=0.0)
    # Curves that were computed apart may miss each other by rounding alone.
    return (most, most) if most < least <= most * (1 + 1e-12) else (least, most)


def curve_of(effort: pb.EvppEffort, least: float, most: float, caps: Caps) -> Points:
    """Headcount from the least duration to the most. Work is exact for whole teams and for one at the cap."""
    points = [(point.duration, point.headcount) for point in effort.curve[:]]
    if points or not effort.work:
        return clipped(points or [(0.0, 0.0)], least, most)
    teams = (0.5, *range(1, _LARGEST_EXACT_TEAM + 1), caps.get(effort.skill) or 1.0)
    exact = {effort.work / team for team in teams}
    inner = sorted(duration for duration in exact if least * (1 + 1e-9) < duration < most * (1 - 1e-9))
    durations = []
    for shorter, longer in pairwise((least, *inner, most)):
        steps = math.ceil(math.log(longer / shorter, _LONGEST_STEP) - 1e-9)
        durations += [shorter * (longer / shorter) ** (step / steps) for step in range(steps)]
    return [(duration, effort.work / duration) for duration in (*durations, most)]
