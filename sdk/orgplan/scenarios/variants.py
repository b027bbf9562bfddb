"""From a base and its scenarios to the jobs that solve them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from orgplan.errors import InvalidInputError
from orgplan.jobs import unwrap
from orgplan.messages import MAX_MESSAGE_BYTES
from orgplan.options import check_options
from orgplan.scenarios.changes import apply_change, number_text
from orgplan.v1 import jobs_pb2 as pb
from orgplan.validation import Checker

BASE = "base"
MAX_SCENARIOS = 200
MAX_CHANGES = 1000


@dataclass(frozen=True)
class Variant:
    """`field` is where the request gives it."""

    scenario: pb.Scenario
    field: str
    swept_value: float | None = None


def variants_of(scenarios: pb.ScenarioSet) -> Iterator[Variant]:
    """The base, the named scenarios and then the sweep."""
    yield Variant(pb.Scenario(name=BASE), BASE)
    for index, scenario in enumerate(scenarios.scenarios):
        yield Variant(scenario, f"scenarios[{index}]")
    path = scenarios.sweep.path
    for value in scenarios.sweep.values:
        change = pb.ScenarioChange(path=path, set={"number_value": value})
        name = f"{path.rpartition('.')[2][-80:]} = {number_text(value)}"
        yield Variant(pb.Scenario(name=name, changes=[change]), "sweep", value)


def members_of(base: pb.JobRequest, scenarios: pb.ScenarioSet) -> list[pb.BatchMember]:
    """One for each variant, in the same order. Names every change that cannot be made."""
    _check(base, scenarios)
    members = []
    with Checker() as check:
        for variant in variants_of(scenarios):
            members.append(pb.BatchMember(name=variant.scenario.name, request=base))
            for index, change in enumerate(variant.scenario.changes):
                try:
                    apply_change(unwrap(members[-1].request)[1].problem, change)
                except InvalidInputError as error:
                    if variant.swept_value is not None:  # The other values would mostly say the same.
                        check.fail("sweep", error.message, of=f"path {change.path!r:.200}")
                        return []
                    owner = f"scenario {variant.scenario.name!r}, path {change.path!r:.200}"
                    check.fail(f"{variant.field}.changes[{index}]", error.message, of=owner)
                check.limit(variant.field, members[-1].ByteSize(), _room(scenarios), "bytes in one scenario")
    return members


def _count(scenarios: pb.ScenarioSet) -> int:
    return len(scenarios.scenarios) + len(scenarios.sweep.values)


def _room(scenarios: pb.ScenarioSet) -> int:
    return MAX_MESSAGE_BYTES // (1 + _count(scenarios))


def _check(base: pb.JobRequest, scenarios: pb.ScenarioSet) -> None:
    check_options(unwrap(base)[1].options)
    values = scenarios.sweep.values
    with Checker() as check:
        check.limit("scenarios", _count(scenarios), MAX_SCENARIOS, "scenarios")
        check.limit(
            "scenarios", sum(len(each.changes) for each in scenarios.scenarios), MAX_CHANGES, "changes"
        )
        check.limit(
            "base", base.ByteSize(), _room(scenarios), f"bytes for each of {_count(scenarios)} scenarios"
        )
        check.require(_count(scenarios), "scenarios", "give at least one scenario, or a sweep")
        check.require(values or not scenarios.sweep.path, "sweep.values", "must not be empty")
        check.require(len(set(values)) == len(values), "sweep.values", "must all be different")
        check.require(all(map(math.isfinite, values)), "sweep.values", "must be finite")
        check.ids("scenarios", (each.name for each in scenarios.scenarios), field="name")
        taken = {each.scenario.name for each in variants_of(pb.ScenarioSet(sweep=scenarios.sweep))}
        for index, scenario in enumerate(scenarios.scenarios):
            check.require(
                scenario.name not in taken, f"scenarios[{index}].name", f"{scenario.name!r} is taken"
            )
            check.require(scenario.changes, f"scenarios[{index}].changes", "must not be empty")
