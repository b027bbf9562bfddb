"""The runtime's results as the messages of common.proto."""

import math
from typing import Any

from orgplan.v1 import common_pb2 as pb
from orgplan_services.runtime.budget import Budget
from orgplan_services.runtime.evaluation import BrokenRule, Evaluation
from orgplan_services.runtime.search import Search

_MAX_HISTORY = 200


def broken_rule_message(rule: BrokenRule) -> pb.BrokenRule:
    return pb.BrokenRule(rule=rule.rule, ids=rule.ids, message=rule.message)


def evaluation_message(evaluation: Evaluation) -> pb.Evaluation:
    parts = evaluation.breakdown.items()
    return pb.Evaluation(
        feasible=evaluation.feasible,
        objective=evaluation.objective if math.isfinite(evaluation.objective) else None,
        breakdown=[pb.ObjectivePart(name=name, value=value) for name, value in parts if math.isfinite(value)],
        broken_rules=map(broken_rule_message, evaluation.broken_rules),
    )


def running_summary(search: Search[Any]) -> pb.Summary:
    return pb.Summary(
        status=_status(search),
        objective=search.objective,
        bound=None if search.infeasible else search.bound,
        gap=search.gap,
        method=search.method,
        elapsed_seconds=search.budget.elapsed,
        warnings=search.warnings,
        conflicts=map(broken_rule_message, search.conflicts if search.best is None else ()),
    )


def stop_reason_of(search: Search[Any], budget: Budget) -> pb.StopReason:
    """Why a method has returned. `budget` is the request's, which a proof does not end."""
    if search.settled:
        return pb.STOP_REASON_PROVED
    if budget.should_stop():
        return pb.STOP_REASON_INTERRUPTED
    return pb.STOP_REASON_TIME_LIMIT if budget.expired else pb.STOP_REASON_METHOD_FINISHED


def final_summary(search: Search[Any], stop_reason: pb.StopReason) -> pb.Summary:
    summary = running_summary(search)
    summary.stop_reason = stop_reason
    stride = max(1, math.ceil(len(search.history) / _MAX_HISTORY))
    for elapsed, objective, bound in reversed(search.history[::-stride]):
        summary.history.add(elapsed_seconds=elapsed, objective=objective, bound=bound)
    return summary


def _status(search: Search[Any]) -> pb.Status:
    if search.best is None:
        return pb.STATUS_INFEASIBLE if search.infeasible else pb.STATUS_NO_PLAN_FOUND
    return pb.STATUS_OPTIMAL if search.optimal else pb.STATUS_FEASIBLE
