"""What a worker stores about a job that it has. Each function is one transaction."""

from collections.abc import Mapping
from dataclasses import dataclass

import sqlalchemy as sa

from orgplan.v1 import jobs_pb2 as pb
from orgplan_gateway.jobs import tables
from orgplan_gateway.jobs.records import Row
from orgplan_gateway.jobs.tables import jobs, parts

_THE_JOB = jobs.c.id == sa.bindparam("job_id")
_RUNNING = jobs.c.state == pb.JOB_STATE_RUNNING
_REQUEST = sa.select(parts.c.data).where(
    parts.c.job_id == sa.bindparam("job_id"), parts.c.name == tables.REQUEST
)
_TAKE = (
    jobs.update()
    .where(_THE_JOB, sa.or_(_RUNNING, jobs.c.state == pb.JOB_STATE_QUEUED))
    .values(
        state=pb.JOB_STATE_RUNNING,
        attempts=jobs.c.attempts + 1,
        # A worker that leaves in good order puts its jobs back, so one that is still running lost its worker.
        lost_workers=jobs.c.lost_workers + sa.case((_RUNNING, 1), else_=0),
        started_at=sa.func.coalesce(jobs.c.started_at, sa.bindparam("now", type_=sa.BigInteger)),
    )
    .returning(jobs, _REQUEST.scalar_subquery().label("request"))
)
_ORDERS = sa.select(jobs.c.state, jobs.c.stop_requested).where(_THE_JOB)


@dataclass(frozen=True)
class Claim:
    """A job's row as this attempt found it, with its `request`, and earlier attempts' checkpoints."""

    job: Row
    checkpoints: Mapping[str, bytes]

    @property
    def still_held(self) -> sa.ColumnElement[bool]:
        """A worker that was taken for dead may still be solving, and must not mix in its checkpoints."""
        return sa.and_(jobs.c.id == self.job.id, _RUNNING, jobs.c.attempts == self.job.attempts)


def take(connection: sa.Connection, job_id: str, worker_id: str) -> Claim | None:
    """None for a job that has finished or is gone."""
    row = connection.execute(_TAKE, {"job_id": job_id, "worker": worker_id, "now": tables.now()}).first()
    if row is None:
        return None
    if row.attempts == 1:
        return Claim(row, {})
    saved = parts.select().where(parts.c.job_id == job_id, parts.c.name != tables.REQUEST)
    return Claim(row, {part.name: part.data for part in connection.execute(saved)})


def put_back(connection: sa.Connection, worker_id: str, job_id: str | None = None) -> None:
    """One job, or all that the worker has."""
    held = jobs.update().where(_RUNNING, jobs.c.worker == worker_id)
    connection.execute(held.where(jobs.c.id == job_id) if job_id else held, {"state": pb.JOB_STATE_QUEUED})


def save(connection: sa.Connection, claim: Claim, report: bytes, checkpoints: Mapping[str, bytes]) -> None:
    if connection.execute(jobs.update().where(claim.still_held), {"report": report}).rowcount:
        for name, data in checkpoints.items():
            connection.execute(parts.delete().where(parts.c.job_id == claim.job.id, parts.c.name == name))
            connection.execute(parts.insert(), {"job_id": claim.job.id, "name": name, "data": data})


def orders(connection: sa.Connection, job_id: str) -> Row | None:
    """The job's `state` and `stop_requested`, unless it is gone."""
    return connection.execute(_ORDERS, {"job_id": job_id}).first()
