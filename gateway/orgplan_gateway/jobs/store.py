"""The database as the gateway uses it: opened in the background, measured, and never waited for long."""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Any, ParamSpec, TypeVar, cast

import sqlalchemy as sa
import structlog
from prometheus_client import Gauge

from orgplan.errors import OrgplanError
from orgplan.tasks import running
from orgplan.v1 import jobs_pb2 as pb
from orgplan_gateway.jobs import tables
from orgplan_gateway.jobs.database import Database, DatabaseDownError, Work, clock
from orgplan_gateway.jobs.queue import JobQueue, adopt_dbos_logs
from orgplan_gateway.jobs.tables import jobs, workers
from orgplan_gateway.settings import JobSettings

P = ParamSpec("P")
T = TypeVar("T")

_LOOK_EVERY_SECONDS = 1.0
# A server that is silent for this long counts as down, although it refuses nothing.
_SILENCE_SECONDS = 4.0
_OPENING_SECONDS = 30.0

QUEUE_DEPTH = Gauge("orgplan_job_queue_depth", "Jobs that wait for a worker, of all tenants")
QUEUE_AGE = Gauge("orgplan_job_queue_age_seconds", "Age of the oldest job that waits for a worker")
RUNNING = Gauge("orgplan_jobs_running", "Jobs that a live worker has")
STORE_UP = Gauge("orgplan_job_store_up", "1 while the job store answers; at 0 the job gauges are stale")

log = structlog.get_logger()


class Store:
    def __init__(self, database: Database) -> None:
        self.queue = JobQueue(database)
        self._database = database
        self._first_look = asyncio.Event()
        self._opened = False
        self._down: asyncio.Future[str] = asyncio.get_running_loop().create_future()

    async def read(self, work: Work[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        return await self._unless_down(lambda: self._database.read(work, *args, **kwargs))

    async def write(self, work: Work[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        return await self._unless_down(lambda: self._database.write(work, *args, **kwargs))

    async def withdraw(self, job_ids: Sequence[str]) -> None:
        """Only a saving: a worker that takes a finished job drops it."""
        if job_ids:
            with suppress(DatabaseDownError):
                await self.read(lambda _: self.queue.withdraw(job_ids))

    async def keep_watch(self) -> None:
        while True:
            try:
                await self._look()
                self._note("")
            except OrgplanError as error:
                self._note(getattr(error, "reason", error.message))
            except Exception as error:
                self._note(repr(error))
            await asyncio.sleep(_LOOK_EVERY_SECONDS / (4 if self._down.done() else 1))

    async def _look(self) -> None:
        if not self._opened:
            await self._timing(self._database.open(), _OPENING_SECONDS)
            self._opened = True
        # In a thread apart, so that a long line of requests is not taken for silence.
        await self._timing(asyncio.to_thread(self._database.transact, _measure), _SILENCE_SECONDS)

    async def _timing(self, question: Coroutine[Any, Any, None], seconds: float) -> None:
        async with running(question) as answer:
            await asyncio.wait([answer], timeout=seconds)
            if not answer.done():
                self._note("it does not answer")
            await answer

    def _note(self, trouble: str) -> None:
        if trouble and not self._down.done():
            log.error("job store is down", reason=trouble)
            self._down.set_result(trouble)
        elif self._down.done() and not trouble:
            log.info("job store is back")
            self._down = asyncio.get_running_loop().create_future()
        STORE_UP.set(not trouble)
        self._first_look.set()

    async def _unless_down(self, ask: Callable[[], asyncio.Future[T]]) -> T:
        await self._first_look.wait()
        if not (down := self._down).done():
            answer: asyncio.Future[Any] = ask()
            try:
                await asyncio.wait({answer, down}, return_when=asyncio.FIRST_COMPLETED)
                if answer.done():
                    return cast(T, answer.result())
            finally:
                answer.cancel()
        raise DatabaseDownError(down.result())


@asynccontextmanager
async def job_store(settings: JobSettings) -> AsyncIterator[Store]:
    adopt_dbos_logs()
    database = Database(settings)
    store = Store(database)
    try:
        async with running(store.keep_watch()):
            yield store
    finally:
        database.close()


def _measure(connection: sa.Connection) -> None:
    """The jobs of a dead worker count as waiting, or workers that were scaled to none would never return."""
    alive = sa.select(workers.c.id).where(workers.c.expires_at > clock(connection))
    taken = sa.and_(jobs.c.state == pb.JOB_STATE_RUNNING, jobs.c.worker.in_(alive))
    query = sa.select(
        sa.func.count().filter(taken),
        sa.func.count().filter(~taken),
        sa.func.min(jobs.c.created_at).filter(~taken),
    )
    in_hand, waiting, oldest = connection.execute(query.where(jobs.c.state.in_(tables.UNFINISHED))).one()
    RUNNING.set(in_hand)
    QUEUE_DEPTH.set(waiting)
    QUEUE_AGE.set(max(0, tables.now() - oldest) / 1e6 if waiting else 0)
