"""The database as the gateway uses it: opened in the background, measured, and never waited for long."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from typing import ParamSpec, TypeVar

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
        self._trouble = ""
        self._silent: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    async def read(self, work: Work[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        await self._check()
        return await self._unless_silent(self._database.read(work, *args, **kwargs))

    async def write(self, work: Work[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        await self._check()
        return await self._unless_silent(self._database.write(work, *args, **kwargs))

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
            await asyncio.sleep(_LOOK_EVERY_SECONDS)

    async def _look(self) -> None:
        if not self._opened:
            await self._timing(asyncio.ensure_future(self._database.open()), _OPENING_SECONDS)
            self._opened = True
        # In a thread apart, so that a long line of requests is not taken for silence.
        measuring = asyncio.to_thread(self._database.transact, _measure)
        await self._timing(asyncio.ensure_future(measuring), _SILENCE_SECONDS)

    async def _timing(self, answer: asyncio.Future[None], seconds: float) -> None:
        await asyncio.wait([answer], timeout=seconds)
        if not answer.done():
            self._note("it does not answer")
            self._silent.set_result(None)
            await asyncio.wait([answer])
            self._silent = asyncio.get_running_loop().create_future()
        answer.result()

    def _note(self, trouble: str) -> None:
        if trouble and not self._trouble:
            log.error("job store is down", reason=trouble)
        elif self._trouble and not trouble:
            log.info("job store is back")
        self._trouble = trouble
        STORE_UP.set(not trouble)
        self._first_look.set()

    async def _check(self) -> None:
        await self._first_look.wait()
        if not self._opened or self._silent.done():
            raise DatabaseDownError(self._trouble)

    async def _unless_silent(self, answer: asyncio.Future[T]) -> T:
        either: list[asyncio.Future[T] | asyncio.Future[None]] = [answer, self._silent]
        try:
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if not answer.done():
                raise DatabaseDownError(self._trouble)
            return answer.result()
        finally:
            answer.cancel()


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
