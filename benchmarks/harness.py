"""Measures a request in a real solver process, as a user's would run."""

import asyncio
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from google.protobuf.message import Message

from orgplan.kinds import KINDS, kind_of
from orgplan.v1.common_pb2 import SolveOptions
from orgplan_services.runtime.local import LocalServices


@dataclass(frozen=True)
class Measured:
    """Seconds run from sending the request to a warm process until its reply; memory is the peak."""

    response: Any
    seconds: float
    megabytes: float

    @property
    def summary(self) -> Any:
        return self.response.summary


def call(kind: str, rpc: str, request: Message) -> Measured:
    """Each call gets a new process, so that its peak memory is its own."""

    async def measure() -> Measured:
        async with LocalServices() as services:
            pool = await services.pool_for(KINDS[kind])
            began = time.perf_counter()
            response = await services.call(KINDS[kind], rpc, request)
            return Measured(response, time.perf_counter() - began, pool.peak_memory_bytes / 1e6)

    return asyncio.run(measure())


def solve(problem: Message, **options: Any) -> Measured:
    kind = kind_of(problem)
    request = kind.rpcs["Solve"].request_type(problem=problem, options=SolveOptions(**options))
    return call(kind.name, "Solve", request)


def table(caption: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Markdown. The caption says how the figures were made."""
    lines = [headers, ["---"] * len(headers), *rows]
    return caption + "\n\n" + "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
