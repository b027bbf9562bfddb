"""Warm solver processes behind a bounded queue."""

import asyncio
import time
from collections import deque
from collections.abc import Sequence
from typing import Any, Self

import structlog
from google.protobuf.message import Message
from opentelemetry import trace

from orgplan.errors import Code, OrgplanError
from orgplan.kinds import Kind
from orgplan.services import ProgressListener
from orgplan_services.runtime import metrics, wire
from orgplan_services.runtime.machine import available_cpus
from orgplan_services.runtime.solver_process import SOLVER_COMMAND, SolverProcess
from orgplan_services.runtime.supervision import Supervision

_RETRY_START_SECONDS = 1.0

log = structlog.get_logger()
tracer = trace.get_tracer("orgplan")


class SolverPool:
    """Keeps `size` processes alive for some kinds. Use as an async context manager; it is a `Services`."""

    def __init__(
        self,
        kinds: Sequence[Kind],
        *,
        size: int,
        queue_limit: int,
        memory_cap_bytes: int,
        command: Sequence[str] = SOLVER_COMMAND,
    ) -> None:
        self.processes: set[SolverProcess] = set()
        self.peak_memory_bytes = 0
        self._kinds = [kind.name for kind in kinds]
        self._size = size
        self._queue_limit = queue_limit
        self._memory_cap_bytes = memory_cap_bytes
        self._command = command
        self._cpus = available_cpus()
        self._idle: list[SolverProcess] = []
        self._waiting: deque[tuple[float, asyncio.Future[SolverProcess]]] = deque()
        self._running: set[Supervision] = set()
        self._chores: set[asyncio.Task[None]] = set()
        self._first_start: asyncio.Future[None] | None = None
        self._hurrying = False

    async def __aenter__(self) -> Self:
        self._chores = {asyncio.create_task(self._keep_one_process()) for _ in range(self._size)}
        self._first_start = asyncio.get_running_loop().create_future()
        return self

    async def __aexit__(self, *_: object) -> None:
        for chore in self._chores:
            chore.cancel()
        await asyncio.gather(*self._chores, return_exceptions=True)

    async def warm(self) -> None:
        """Waits until the first process is ready, or has failed to start."""
        assert self._first_start is not None
        await asyncio.shield(self._first_start)

    @property
    def busy(self) -> int:
        return len(self._running)

    @property
    def queue_depth(self) -> int:
        return len(self._waiting)

    @property
    def queue_age_seconds(self) -> float:
        return time.monotonic() - self._waiting[0][0] if self._waiting else 0.0

    def hurry(self) -> None:
        """For a shutdown: running solves return their best plans, and waiting callers are sent elsewhere."""
        self._hurrying = True
        self._dismiss_waiting("The service is shutting down.")
        for supervision in self._running:
            supervision.interrupt()

    async def call(
        self,
        kind: Kind,
        rpc_name: str,
        request: Message,
        *,
        on_progress: ProgressListener | None = None,
        stop: asyncio.Event | None = None,
    ) -> Any:
        process = await self._acquire()
        supervision = Supervision(process, kind, rpc_name, self._memory_cap_bytes)
        self._running.add(supervision)
        cpus = max(1, self._cpus // min(self._size, self.busy + self.queue_depth))
        try:
            with tracer.start_as_current_span(f"solver {kind.name}", attributes={"process.pid": process.pid}):
                response = await supervision.run(request, cpus, on_progress, stop)
        finally:
            # Apart from the caller's task, which may be cancelled.
            chore = asyncio.create_task(self._reclaim(process, supervision))
            self._chores.add(chore)
            chore.add_done_callback(self._chores.discard)
            self.peak_memory_bytes = max(self.peak_memory_bytes, supervision.peak_memory_bytes)
        await asyncio.shield(chore)
        if rpc_name == "Solve":
            metrics.record_solve(kind.name, response.summary)
        return response

    async def _acquire(self) -> SolverProcess:
        if self._hurrying:
            raise OrgplanError(Code.UNAVAILABLE, "The service is shutting down.")
        while self._idle:
            if (process := self._idle.pop()).alive:
                return process
        if self.busy + self.queue_depth >= self._size + self._queue_limit:
            message = f"Every solver is busy and the queue of {self._queue_limit} is full; try again."
            raise OrgplanError(Code.RESOURCE_EXHAUSTED, message, retry_after_seconds=1)
        turn: asyncio.Future[SolverProcess] = asyncio.get_running_loop().create_future()
        place = (time.monotonic(), turn)
        self._waiting.append(place)
        try:
            return await turn
        except asyncio.CancelledError:
            if place in self._waiting:
                self._waiting.remove(place)
            elif not turn.cancelled() and turn.exception() is None:
                self._release(turn.result())
            raise

    def _release(self, process: SolverProcess) -> None:
        while self._waiting:
            if not (turn := self._waiting.popleft()[1]).done():
                turn.set_result(process)
                return
        self._idle.append(process)

    def _dismiss_waiting(self, message: str) -> None:
        while self._waiting:
            if not (turn := self._waiting.popleft()[1]).done():
                turn.set_exception(OrgplanError(Code.UNAVAILABLE, message))

    async def _reclaim(self, process: SolverProcess, supervision: Supervision) -> None:
        await supervision.settle()
        self._running.discard(supervision)
        if supervision.peak_memory_bytes > self._memory_cap_bytes / 2:
            process.kill("recycle")  # The allocator may keep that memory, at the next request's cost.
        if process.alive:
            self._release(process)

    async def _keep_one_process(self) -> None:
        while True:
            process = await SolverProcess.spawn(self._command, self._kinds)
            try:
                started = isinstance(await process.reports.get(), wire.Ready)
                self._note_start(process, started)
                status = await process.ended()
            finally:
                self.processes.discard(process)
                process.kill("shutdown")
                await process.ended()
            reason = process.ending if started else "start"
            metrics.RESTARTS.labels(reason).inc()
            log.warning("replacing a solver process", reason=reason, exit_status=status)
            if not started:
                await asyncio.sleep(_RETRY_START_SECONDS)

    def _note_start(self, process: SolverProcess, started: bool) -> None:
        if started:
            self.processes.add(process)
            self._release(process)
        elif not self.processes:
            self._dismiss_waiting("No solver process could start; the log says why.")
        if self._first_start is not None and not self._first_start.done():
            self._first_start.set_result(None)
