"""What a tenant can do with a batch. Each function is one transaction."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import sqlalchemy as sa

from orgplan.errors import Code, InvalidInputError, OrgplanError
from orgplan.jobs import error_message
from orgplan.scenarios import compare
from orgplan.v1 import jobs_pb2 as pb
from orgplan_gateway.jobs import admission, finishing, records, tables
from orgplan_gateway.jobs.admission import Submitter
from orgplan_gateway.jobs.records import Row, find
from orgplan_gateway.jobs.tables import batches, jobs

# One event stays well within the 4 MiB that gRPC clients take by default, unless a single result is larger.
_EVENT_JOBS = 200
_EVENT_BYTES = 2**20


def submit(
    connection: sa.Connection,
    submitter: Submitter,
    submission: pb.BatchServiceSubmitRequest | pb.ScenarioServiceSubmitRequest,
    members: Sequence[pb.BatchMember],
    size: int,
    scenarios: pb.ScenarioSet | None = None,
) -> pb.Batch:
    new = admission.new_row(submitter, submission)
    if earlier := admission.earlier_submission(connection, batches, new):
        return _with_counts(connection, earlier.id)
    new |= {"size": size, "scenarios": None if scenarios is None else scenarios.SerializeToString()}
    _add(connection, submitter, connection.execute(batches.insert().returning(batches), new).one(), members)
    return _with_counts(connection, new["id"])


def extend(
    connection: sa.Connection, submitter: Submitter, request: pb.BatchServiceExtendRequest
) -> pb.Batch:
    batch = find(connection, batches, submitter.tenant, request.id, lock=True)
    start, end = request.position, request.position + len(request.members)
    if start > batch.received or end > batch.size:
        message = f"The batch has {batch.received:,} of its {batch.size:,} members, so it cannot take "
        raise OrgplanError(Code.FAILED_PRECONDITION, f"{message}{end - start:,} at position {start:,}.")
    repeated = sa.select(jobs.c.position, jobs.c.request_digest).where(
        jobs.c.batch_id == batch.id, jobs.c.position >= start, jobs.c.position < end
    )
    for position, digest in connection.execute(repeated).all():
        if digest != admission.digest_of(request.members[position - start]):
            raise OrgplanError(Code.ALREADY_EXISTS, f"The batch has another member at position {position:,}.")
    if end > batch.received:
        _add(connection, submitter, batch, request.members[batch.received - start :])
    return _with_counts(connection, batch.id)


def get(connection: sa.Connection, tenant: str, batch_id: str) -> pb.Batch:
    return _with_counts(connection, find(connection, batches, tenant, batch_id).id)


def list_page(
    connection: sa.Connection, tenant: str, request: pb.BatchServiceListRequest
) -> pb.BatchServiceListResponse:
    query = records.select_batches().where(batches.c.tenant == tenant)
    rows, token = records.page(connection, query, request, batches.c.id)
    return pb.BatchServiceListResponse(batches=map(records.batch_message, rows), next_page_token=token)


def news(connection: sa.Connection, tenant: str, batch_id: str, seen: int) -> pb.BatchServiceWatchResponse:
    """The counts, and the members that finished next after the first `seen`."""
    batch = get(connection, tenant, batch_id)
    last = min(seen + _EVENT_JOBS, records.finished_count(batch))
    if last <= seen:
        return pb.BatchServiceWatchResponse(batch=batch)
    query = jobs.select().where(jobs.c.batch_id == batch_id, jobs.c.finish_rank.between(seen + 1, last))
    rows = connection.execute(query.order_by(jobs.c.finish_rank)).all()
    fitting = sum(size <= _EVENT_BYTES for size in accumulate(r.result_bytes + len(r.report) for r in rows))
    return pb.BatchServiceWatchResponse(batch=batch, jobs=_with_results(connection, rows[: max(1, fitting)]))


def comparison(connection: sa.Connection, tenant: str, batch_id: str) -> pb.ScenarioComparison:
    batch = find(connection, batches, tenant, batch_id)
    if batch.scenarios is None:
        raise OrgplanError(Code.FAILED_PRECONDITION, "This batch is not a set of scenarios.")
    rows = connection.execute(
        jobs.select().where(jobs.c.batch_id == batch_id).order_by(jobs.c.position)
    ).all()
    one_at_a_time = (job for row in rows for job in _with_results(connection, [row]))
    return compare(pb.ScenarioSet.FromString(batch.scenarios), one_at_a_time)


def cancel(connection: sa.Connection, tenant: str, batch_id: str) -> list[str]:
    """Gives the ids of the members that were in the queue. Members that were yet to be sent are dropped."""
    batch = find(connection, batches, tenant, batch_id, lock=True)
    connection.execute(batches.update().where(batches.c.id == batch_id), {"size": batch.received})
    unfinished = _unfinished(connection, batch_id)
    finishing.cancel_members(connection, batch_id, [row.id for row in unfinished])
    return [row.id for row in unfinished if row.state == pb.JOB_STATE_QUEUED]


def delete(connection: sa.Connection, tenant: str, batch_id: str) -> list[str]:
    find(connection, batches, tenant, batch_id, lock=True)
    queued = [row.id for row in _unfinished(connection, batch_id) if row.state == pb.JOB_STATE_QUEUED]
    connection.execute(batches.delete().where(batches.c.id == batch_id))
    return queued


def _add(
    connection: sa.Connection, submitter: Submitter, batch: Row, members: Sequence[pb.BatchMember]
) -> None:
    rows, runnable, rank = [], [], records.finished_count(batch)
    for position, member in enumerate(members, start=batch.received):
        row = admission.new_row(submitter, member)
        row |= {
            "id": f"{batch.id}-{position}",
            "batch_id": batch.id,
            "position": position,
            "finish_rank": None,
        }
        try:
            row = admission.queued_row(submitter, row, member.request)
            runnable.append((row, member.request))
        except InvalidInputError as nothing_to_run:
            rank += 1
            error = member.error if member.HasField("error") else error_message(nothing_to_run)
            row |= _failed_on_arrival(submitter, error, rank)
        rows.append(row)
    admission.make_room(connection, submitter, len(runnable))
    if rows:
        connection.execute(jobs.insert(), rows)
    admission.enqueue(connection, submitter, runnable)
    connection.execute(
        batches.update().where(batches.c.id == batch.id), {"received": batch.received + len(rows)}
    )
    finishing.count_finished(connection, batch.id, pb.JOB_STATE_FAILED, len(rows) - len(runnable))


def _failed_on_arrival(submitter: Submitter, error: pb.JobError, rank: int) -> dict[str, Any]:
    return {
        "kind": "",
        "state": pb.JOB_STATE_FAILED,
        "headers": submitter.headers,
        "report": pb.Job(error=error).SerializeToString(),
        "finished_at": tables.now(),
        "finish_rank": rank,
    }


def _with_counts(connection: sa.Connection, batch_id: str) -> pb.Batch:
    row = connection.execute(records.select_batches().where(batches.c.id == batch_id)).first()
    if row is None:
        raise OrgplanError(Code.NOT_FOUND, f"The batch {batch_id} has just been deleted.")
    return records.batch_message(row)


def _unfinished(connection: sa.Connection, batch_id: str) -> Sequence[Row]:
    query = sa.select(jobs.c.id, jobs.c.state).where(
        jobs.c.batch_id == batch_id, jobs.c.state.in_(tables.UNFINISHED)
    )
    return connection.execute(query.order_by(jobs.c.position)).all()


def _with_results(connection: sa.Connection, rows: Sequence[Row]) -> Iterator[pb.Job]:
    results = records.parts_named(connection, tables.RESULT, [row.id for row in rows if row.result_bytes])
    for row in rows:
        records.check_format(row)
        job = records.job_message(row)
        if row.id in results:
            job.result.MergeFromString(results[row.id])
        yield job
