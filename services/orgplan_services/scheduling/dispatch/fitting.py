"""Profiles from past projects."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from orgplan.v1 import dispatch_pb2 as pb
from orgplan.validation import MAX_ID_LENGTH, Checker
from orgplan_services.runtime.budget import Budget
from orgplan_services.scheduling.dispatch.learning import Tally, learn
from orgplan_services.scheduling.dispatch.profile import (
    MAX_PROFILES,
    MAX_STEPS,
    Profile,
    read_profiles,
    write_profile,
)

MAX_HISTORIES = 100_000


def fit_profiles(
    request: pb.DispatchServiceFitProfilesRequest, _budget: Budget
) -> pb.DispatchServiceFitProfilesResponse:
    smoothing = request.smoothing if request.HasField("smoothing") else 1.0
    histories = defaultdict(list)
    with Checker() as check:
        check.limit("histories", len(request.histories), MAX_HISTORIES, "histories")
        check.number("smoothing", smoothing, minimum=0)
        check.ids("histories", (history.id for history in request.histories))
        profiles = read_profiles(request.profiles, check)
        for index, history in enumerate(request.histories):
            _check_history(history, f"histories[{index}]", check)
            histories[history.profile].append(history)
        check.limit("histories", len(histories.keys() | profiles.keys()), MAX_PROFILES, "profiles")
        for name, own in histories.items():
            ends = name in profiles or not all(history.unfinished for history in own)
            check.require(ends, "histories", f"profile {name[:80]!r} needs a finished history, or a prior")
    for name, own in histories.items():
        prior = profiles.get(name) or _vague_prior(name, own, smoothing)
        profiles[name] = learn(prior, _tally(own, len(prior.completion)))
    return pb.DispatchServiceFitProfilesResponse(profiles=map(write_profile, profiles.values()))


def _check_history(history: pb.DispatchHistory, path: str, check: Checker) -> None:
    owner = f"history {history.id!r}"
    named = history.profile.strip() and len(history.profile) <= MAX_ID_LENGTH
    check.require(named, f"{path}.profile", f"must be an id of 1 to {MAX_ID_LENGTH} characters", of=owner)
    check.number(f"{path}.working_periods", history.working_periods, minimum=1, maximum=MAX_STEPS, of=owner)
    check.number(f"{path}.hold_periods", history.hold_periods, minimum=0, of=owner)
    last = history.working_periods - (not history.unfinished)
    check.numbers(f"{path}.holds_after", history.holds_after, minimum=1, maximum=last, of=owner)
    distinct = len(set(history.holds_after)) == len(history.holds_after)
    check.require(distinct, f"{path}.holds_after", "names a period twice", of=owner)
    explained = history.holds_after or not history.hold_periods
    check.require(explained, f"{path}.holds_after", "must say when the hold periods began", of=owner)


def _tally(histories: Sequence[pb.DispatchHistory], steps: int) -> Tally:
    """Periods beyond the last step count towards it, because it repeats."""
    tally = Tally.empty(steps)
    for history in histories:
        periods = history.working_periods
        tally.worked[:periods] += 1
        tally.worked[-1] += max(0, periods - steps)
        tally.completed[min(periods, steps) - 1] += not history.unfinished
        for period in history.holds_after:
            tally.paused[min(period, steps) - 1] += 1
        tally.periods_held += history.hold_periods
        tally.holds_ended += len(history.holds_after)
    return tally


def _vague_prior(name: str, histories: Sequence[pb.DispatchHistory], weight: float) -> Profile:
    """The overall rates, in every period up to the longest finished history."""
    steps = max(history.working_periods for history in histories if not history.unfinished)
    overall = _tally(histories, 1)
    completion, hold = (
        np.full(steps, seen[0] / overall.worked[0]) for seen in (overall.completed, overall.paused)
    )
    return Profile(name, completion, hold, np.full(steps, weight), hold_length=1.0, hold_length_evidence=0.0)
