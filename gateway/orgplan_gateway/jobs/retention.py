"""Forgets what finished long ago, and tidies DBOS's own tables."""

import asyncio

import sqlalchemy as sa
import structlog
from dbos import DBOS

from orgplan_gateway.jobs import tables
from orgplan_gateway.jobs.database import Database
from orgplan_gateway.jobs.records import finished_count
from orgplan_gateway.jobs.tables import batches, jobs

_SWEEP_EVERY_SECONDS = 60.0
_ROWS_AT_ONCE = 500

log = structlog.get_logger()


async def keep_sweeping(database: Database, retention_days: float) -> None:
    retention_seconds = retention_days * 86_400
    while True:
        cutoff = tables.now() - round(retention_seconds * 1e6)
        try:
            while await database.write(_forget_some, cutoff):
                pass
            await _forget_workflows()
        except Exception as error:
            log.warning("could not remove old jobs", reason=repr(error))
        await asyncio.sleep(min(_SWEEP_EVERY_SECONDS, max(1.0, retention_seconds)))


def _forget_some(connection: sa.Connection, cutoff: int) -> bool:
    """In small transactions, which keep no submission waiting. A batch goes whole."""
    old_jobs = sa.select(jobs.c.id).where(jobs.c.batch_id.is_(None), jobs.c.finished_at < cutoff)
    abandoned = sa.and_(  # Its submitter never sent the rest.
        batches.c.finished_at.is_(None),
        batches.c.created_at < cutoff,
        finished_count(batches.c) == batches.c.received,
    )
    old_batches = sa.select(batches.c.id).where(sa.or_(batches.c.finished_at < cutoff, abandoned))
    return bool(
        connection.execute(jobs.delete().where(jobs.c.id.in_(old_jobs.limit(_ROWS_AT_ONCE)))).rowcount
        or connection.execute(batches.delete().where(batches.c.id.in_(old_batches.limit(1)))).rowcount
    )


async def _forget_workflows() -> None:
    """A workflow that has ended holds nothing that its job does not."""
    while ended := await DBOS.list_workflows_async(
        status=["SUCCESS", "CANCELLED"], limit=_ROWS_AT_ONCE, load_input=False, load_output=False
    ):
        await DBOS.delete_workflows_async([workflow.workflow_id for workflow in ended])
        if len(ended) < _ROWS_AT_ONCE:
            return
