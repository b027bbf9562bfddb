"""The registry of pipelines."""

from dataclasses import dataclass
from functools import cached_property
from importlib import import_module

from google.protobuf.message import Message

from orgplan.errors import InvalidInputError
from orgplan.kinds import KINDS, Kind
from orgplan.rpc import Rpc, rpcs_of


@dataclass(frozen=True)
class Pipeline:
    """Like a kind, it takes `{problem, options}` and answers `{summary, plan}`, with its `steps`."""

    name: str
    title: str
    objective: str
    kinds: tuple[str, ...]
    maximises: bool = False

    @cached_property
    def rpc(self) -> Rpc:
        file = import_module("orgplan.v1.pipelines_pb2").DESCRIPTOR
        return rpcs_of(file.services_by_name["PipelineService"])[self.name.title().replace("-", "")]

    @property
    def problem_type(self) -> type[Message]:
        return self.rpc.request_field_type("problem")


PIPELINES = {
    pipeline.name: pipeline
    for pipeline in (
        Pipeline("organize", "Teams that meet a deadline", "staff cost", ("grouping",)),
        Pipeline(
            "staff-and-train",
            "A schedule with people who learn",
            "labour cost",
            ("scheduling", "qualification"),
        ),
        Pipeline(
            "annual-plan",
            "An organisation's year",
            "profit",
            ("dsm", "evpp", "scheduling", "qualification"),
            maximises=True,
        ),
    )
}

# Whatever answers a problem with a plan.
Planner = Kind | Pipeline
PLANNERS: dict[str, Planner] = {**KINDS, **PIPELINES}


def pipeline_named(name: str) -> Pipeline:
    if name not in PIPELINES:
        raise InvalidInputError.at(
            "pipeline", f"unknown pipeline {name!r}; choose from {', '.join(PIPELINES)}"
        )
    return PIPELINES[name]


def planner_named(name: str) -> Planner:
    if name not in PLANNERS:
        raise InvalidInputError.at("kind", f"unknown kind {name!r}; choose from {', '.join(PLANNERS)}")
    return PLANNERS[name]


def planner_of(problem: Message) -> Planner:
    """The kind or pipeline whose problem this is."""
    for planner in PLANNERS.values():
        if isinstance(problem, planner.problem_type):
            return planner
    raise TypeError(f"{problem.DESCRIPTOR.name} is not the problem of any kind or pipeline")
