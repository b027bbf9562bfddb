"""How pipelines, jobs and the command reach the kinds, wherever those run."""

import asyncio
from collections.abc import Callable
from typing import Any, Protocol

from google.protobuf.message import Message

from orgplan.kinds import Kind
from orgplan.v1 import common_pb2 as pb

ProgressListener = Callable[[Any], None]


class Services(Protocol):
    async def call(
        self,
        kind: Kind,
        rpc_name: str,
        request: Message,
        *,
        on_progress: ProgressListener | None = None,
        stop: asyncio.Event | None = None,
    ) -> Any:
        """The response of a unary RPC, or an OrgplanError. Cancelling the task frees the solver.

        For Solve, `on_progress` hears of each improvement as a solve response, and setting `stop` ends the
        search with the best plan so far. Given a `stop`, progress carries each new plan too.
        """


class BestSoFar:
    """Folds a solve's progress into the response to give if the solve ends without one."""

    def __init__(self, kind: Kind) -> None:
        self._response = kind.rpc.response_type()
        self._sign = -1 if kind.maximises else 1
        self._response.summary.status = pb.STATUS_NO_PLAN_FOUND
        self._plan: Message | None = None

    @property
    def has_plan(self) -> bool:
        return self._plan is not None

    def update(self, progress: Any) -> bool:
        """Says whether the progress is news. A solve that is sent again starts behind the first."""
        known, summary = self._response.summary, progress.summary
        if known.HasField("objective") and (
            not summary.HasField("objective")
            or self._sign * (summary.objective - known.objective) > 1e-8 * max(1, abs(known.objective))
        ):
            return False
        known.CopyFrom(summary)
        if progress.HasField("plan"):
            self._plan = progress.plan
        return True

    def response(self, stop_reason: pb.StopReason, warning: str = "") -> Any:
        response = type(self._response)(summary=self._response.summary, plan=self._plan)
        response.summary.stop_reason = stop_reason
        if warning:
            response.summary.warnings.append(warning)
        return response
