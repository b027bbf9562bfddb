"""The one way in which a job reaches a final state, which keeps its batch's counts true."""

from collections.abc import Sequence
from functools import cache

import sqlalchemy as sa

from orgplan.v1 import jobs_pb2 as pb
from orgplan_gateway.jobs import tables
from orgplan_gateway.jobs.records import Row, finished_count
from orgplan_gateway.jobs.tables import batches, jobs, parts

_FINISH = jobs.update().where(
    jobs.c.id == sa.bindparam("job_id"), sa.or_(*(jobs.c.state == state for state in tables.UNFINISHED))
)
_DROP_CHECKPOINTS = parts.delete().where(
    parts.c.job_id == sa.bindparam("job"), parts.c.name != tables.REQUEST
)


def finish(
    connection: sa.Connection,
    job: Row,
    state: pb.JobState,
    report: pb.Job,
    result: pb.JobResult | None = None,
) -> bool:
    """The first to finish a job decides how. For any other, this undoes the whole transaction."""
    data = b"" if result is None else result.SerializeToString()
    values = {
        "job_id": job.id,
        "state": state,
        "report": report.SerializeToString(),
        "result_bytes": len(data),
        "finished_at": tables.now(),
        "finish_rank": count_finished(connection, job.batch_id, state, 1) if job.batch_id else None,
    }
    if not connection.execute(_FINISH, values).rowcount:
        connection.rollback()
        return False
    connection.execute(_DROP_CHECKPOINTS, {"job": job.id})
    if data:
        connection.execute(parts.insert(), {"job_id": job.id, "name": tables.RESULT, "data": data})
    return True


def cancel_members(connection: sa.Connection, batch_id: str, job_ids: Sequence[str]) -> None:
    """The batch must be locked, and these its unfinished members."""
    last = count_finished(connection, batch_id, pb.JOB_STATE_CANCELLED, len(job_ids))
    cancelled = {"state": pb.JOB_STATE_CANCELLED, "report": b"", "finished_at": tables.now()}
    ranked = enumerate(job_ids, start=(last or 0) - len(job_ids) + 1)
    if job_ids:
        connection.execute(
            _FINISH, [{**cancelled, "job_id": id_, "finish_rank": rank} for rank, id_ in ranked]
        )


def count_finished(connection: sa.Connection, batch_id: str, state: pb.JobState, count: int) -> int | None:
    """Adds to the batch's count of this state. Gives how many have now finished, unless it is gone."""
    values = {"batch_id": batch_id, "count": count, "now": tables.now()}
    finished: int | None = connection.scalar(_counting(state), values)
    return finished


@cache
def _counting(state: pb.JobState) -> sa.Executable:
    counter, count = batches.c[tables.COUNTERS[state]], sa.bindparam("count", type_=sa.Integer)
    finish_time = sa.case(
        (finished_count(batches.c) + count == batches.c.size, sa.bindparam("now", type_=sa.BigInteger))
    )
    return (
        batches.update()
        .where(batches.c.id == sa.bindparam("batch_id"))
        .values(
            {counter: counter + count, "finished_at": sa.func.coalesce(batches.c.finished_at, finish_time)}
        )
        .returning(finished_count(batches.c))
    )
