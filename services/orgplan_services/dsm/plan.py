"""An order with its reasons, from and to its message."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from orgplan.v1 import dsm_pb2 as pb
from orgplan.validation import Checker
from orgplan_services.dsm.graphs import members
from orgplan_services.dsm.problem import Problem, read_sequence
from orgplan_services.runtime.arrays import Floats, Ints


@dataclass(frozen=True)
class Spread:
    standard_deviation: float
    simulated_runs: int = 0
    p50: float | None = None
    p80: float | None = None
    p95: float | None = None
    deadline_probability: float | None = None


@dataclass(frozen=True)
class Saving:
    """What removing the link between two positions of the order would save."""

    after: int
    repeat: int
    saving: float


@dataclass(frozen=True)
class Reasons:
    """The arrays run by position."""

    stage_times: Floats
    expected_runs: Floats
    blocks: Ints
    feedback_marks: int
    listed_order_objective: float | None = None
    savings: Sequence[Saving] = ()
    spread: Spread | None = None


@dataclass(frozen=True)
class Plan:
    order: Ints
    reasons: Reasons | None = None


def read_plan(problem: Problem, message: pb.DsmPlan) -> Plan:
    with Checker("plan") as check:
        return Plan(read_sequence(message, {name: task for task, name in enumerate(problem.ids)}, check))


def write_plan(problem: Problem, plan: Plan) -> pb.DsmPlan:
    names = [problem.ids[task] for task in plan.order]
    if (reasons := plan.reasons) is None:
        return pb.DsmPlan(sequence=names)
    work: Floats = np.multiply(problem.durations[plan.order], reasons.expected_runs)
    return pb.DsmPlan(
        sequence=names,
        stages=[
            pb.DsmStage(
                task=name,
                position=position + 1,
                stage_time=reasons.stage_times[position],
                expected_runs=reasons.expected_runs[position],
                expected_work=work[position],
                block=f"B{reasons.blocks[position] + 1}",
            )
            for position, name in enumerate(names)
        ],
        blocks=[
            pb.DsmBlock(id=f"B{number}", task_ids=[names[position] for position in positions])
            for number, positions in enumerate(members(reasons.blocks), start=1)
        ],
        feedback_marks=reasons.feedback_marks,
        listed_order_objective=reasons.listed_order_objective,
        spread=pb.DsmSpread(**asdict(reasons.spread)) if reasons.spread else None,
        savings=[
            pb.DsmSaving(after=names[link.after], repeat=names[link.repeat], saving=link.saving)
            for link in reasons.savings
        ],
    )
