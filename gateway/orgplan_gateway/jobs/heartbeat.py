"""Workers show that they live, and take over from those that do not. DBOS does neither by itself."""

import asyncio
import time

import sqlalchemy as sa
import structlog
from dbos import DBOS
from prometheus_client import Counter

from orgplan_gateway.jobs import claims
from orgplan_gateway.jobs.database import Database, DatabaseDownError, clock
from orgplan_gateway.jobs.tables import workers

_BEATS_PER_EXPIRY = 6

RECOVERED = Counter("orgplan_jobs_recovered", "Jobs that this worker queued again after their worker's end")

log = structlog.get_logger()


class Heartbeat:
    def __init__(self, worker_id: str, database: Database, expiry_seconds: float) -> None:
        self._worker_id = worker_id
        self._database = database
        self._expiry = expiry_seconds
        self._last_beat = self._steady_since = -float("inf")

    @property
    def is_beating(self) -> bool:
        return time.monotonic() - self._last_beat < self._expiry

    async def beat(self) -> None:
        await self._database.write(_renew, self._worker_id, self._expiry)
        now = time.monotonic()
        if now - self._last_beat > self._expiry / 2:
            self._steady_since = now
        self._last_beat = now

    async def keep_beating(self) -> None:
        while True:
            await asyncio.sleep(self._expiry / _BEATS_PER_EXPIRY)
            try:
                await self.beat()
            except DatabaseDownError as error:
                log.error("job store is down", reason=error.reason)
            except Exception:
                log.exception("the heartbeat was refused")

    async def keep_recovering(self) -> None:
        while True:
            try:
                await self._recover()
            except Exception as error:
                log.warning("could not look for dead workers", reason=repr(error))
            await asyncio.sleep(self._expiry / _BEATS_PER_EXPIRY)

    async def leave(self) -> None:
        """Without a row, the worker's jobs are recovered at the next look and not after an expiry."""
        await self._database.write(_leave, self._worker_id)

    async def _recover(self) -> None:
        # Owners first: a worker writes its row before it takes a job, so a new one is never taken for dead.
        pending = await DBOS.list_workflows_async(status="PENDING", load_input=False, load_output=False)
        owners = {workflow.executor_id for workflow in pending if workflow.executor_id}
        # After an outage everyone's row is stale, so the others get one expiry to renew theirs.
        if self.is_beating and self._last_beat - self._steady_since >= self._expiry:
            await self._database.write(_drop_expired)
        if dead := sorted(owners - await self._database.read(_listed) - {self._worker_id}):
            recovered = await DBOS.recover_workflows_async(dead)
            RECOVERED.inc(len(recovered))
            log.warning("recovered jobs", count=len(recovered), workers=dead)


def _renew(connection: sa.Connection, worker_id: str, expiry_seconds: float) -> None:
    expiry = {"expires_at": clock(connection) + expiry_seconds}
    if not connection.execute(workers.update().where(workers.c.id == worker_id).values(expiry)).rowcount:
        connection.execute(workers.insert().values(id=worker_id, **expiry))


def _drop_expired(connection: sa.Connection) -> None:
    connection.execute(workers.delete().where(workers.c.expires_at < clock(connection)))


def _listed(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(sa.select(workers.c.id)))


def _leave(connection: sa.Connection, worker_id: str) -> None:
    claims.put_back(connection, worker_id)
    connection.execute(workers.delete().where(workers.c.id == worker_id))
