"""The DBOS queue, which holds one workflow for each unfinished job, under the job's id."""

import logging
import time
from collections.abc import Sequence

import sqlalchemy as sa
from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions

from orgplan.kinds import KINDS
from orgplan_gateway.jobs.database import Database

APPLICATION = "orgplan"
# Fixed for good: a worker takes only the workflows of its own version, so a change would strand jobs.
APPLICATION_VERSION = "1"
QUEUE = "jobs"
WORKFLOW = "run_job"
BATCH_LANE = "/batches"

_POLL_SECONDS = 0.1
_QUIET_SECONDS = 5.0


class JobQueue:
    def __init__(self, database: Database) -> None:
        self._client = DBOSClient(
            system_database_engine=database.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def register(self, slots: int) -> None:
        self._client.register_queue(
            QUEUE,
            partition_worker_concurrency=slots,
            polling_interval_sec=_POLL_SECONDS,
            on_conflict="always_update",
        )

    def add(self, connection: sa.Connection, job_id: str, kind: str, position: int | None) -> None:
        """Within the transaction that stores the job, so that neither exists without the other.

        Each lane has slots of its own, so a batch holds up no single job, and a service that is down
        no other service's. With the position as priority, a small batch overtakes a large one.
        """
        service = KINDS[kind].host if kind in KINDS else "pipelines"
        lane = service if position is None else service + BATCH_LANE
        options: EnqueueOptions = {
            "queue_name": QUEUE,
            "workflow_name": WORKFLOW,
            "workflow_id": job_id,
            "app_version": APPLICATION_VERSION,
            "queue_partition_key": lane,
            "priority": 1 + (position or 0),
        }
        self._client.enqueue_in_transaction(connection, options, job_id, lane)

    def withdraw(self, job_ids: Sequence[str]) -> None:
        """Spares the workers the taking of jobs that were cancelled in the queue."""
        waiting = self._client.list_workflows(
            workflow_ids=list(job_ids), status="ENQUEUED", load_input=False, load_output=False
        )
        self._client.cancel_workflows([workflow.workflow_id for workflow in waiting])


class _Unrepeated(logging.Filter):
    """Through an outage DBOS would give the same warning at every poll."""

    def __init__(self) -> None:
        super().__init__()
        self._last_seen: dict[tuple[str, int], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        place, now = (record.pathname, record.lineno), time.monotonic()
        if record.levelno == logging.WARNING and now < self._last_seen.get(place, 0) + _QUIET_SECONDS:
            return False
        self._last_seen[place] = now
        return True


def adopt_dbos_logs() -> None:
    """Sends them through our JSON log."""
    logger = logging.getLogger("dbos")
    logger.handlers, logger.filters, logger.propagate = [logging.NullHandler()], [_Unrepeated()], True
    logger.setLevel(logging.WARNING)
