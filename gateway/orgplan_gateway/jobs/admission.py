"""What a new job or batch must pass: its idempotency key, and its tenant's limit on queued jobs."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from google.protobuf.message import Message

from orgplan.errors import Code, OrgplanError
from orgplan.jobs import unwrap
from orgplan.v1 import jobs_pb2 as pb
from orgplan.validation import MAX_ID_LENGTH, Checker
from orgplan_gateway.jobs import tables
from orgplan_gateway.jobs.database import take_turn
from orgplan_gateway.jobs.queue import JobQueue
from orgplan_gateway.jobs.records import Row
from orgplan_gateway.jobs.tables import jobs, parts

# With this much room left, single jobs need not wait for each other to be counted.
_AMPLE_ROOM = 200
_RETRY_AFTER_SECONDS = 5

_COUNT_QUEUED = sa.select(sa.func.count()).where(
    jobs.c.state == pb.JOB_STATE_QUEUED, jobs.c.tenant == sa.bindparam("tenant")
)


@dataclass(frozen=True)
class Submitter:
    tenant: str
    queue_limit: int | None
    headers: Mapping[str, str]
    queue: JobQueue


def check_labels(request: Any) -> None:
    with Checker() as check:
        for field in ("name", "idempotency_key"):
            fits = len(getattr(request, field)) <= MAX_ID_LENGTH
            check.require(fits, field, f"must have at most {MAX_ID_LENGTH} characters")


def digest_of(message: Message) -> bytes:
    return hashlib.sha256(message.SerializeToString(deterministic=True)).digest()


def new_row(submitter: Submitter, request: Any) -> dict[str, Any]:
    """The columns that jobs and batches share, for a submit request or a batch's member."""
    key = getattr(request, "idempotency_key", "")
    return {
        "id": tables.new_id(),
        "tenant": submitter.tenant,
        "format_version": tables.FORMAT_VERSION,
        "name": request.name[:MAX_ID_LENGTH].encode(),
        "key_digest": hashlib.sha256(key.encode()).digest() if key else None,
        "request_digest": digest_of(request),
        "created_at": tables.now(),
        "finished_at": None,
    }


def earlier_submission(connection: sa.Connection, table: sa.Table, new: Mapping[str, Any]) -> Row | None:
    if new["key_digest"] is None:
        return None
    take_turn(connection, f"key/{new['tenant']}/{new['key_digest'].hex()}")
    same_key = table.select().where(table.c.tenant == new["tenant"], table.c.key_digest == new["key_digest"])
    row = connection.execute(same_key).first()
    if row is not None and row.request_digest != new["request_digest"]:
        raise OrgplanError(
            Code.ALREADY_EXISTS, f"This idempotency key was used for another request: {row.id}."
        )
    return row


def queued_row(submitter: Submitter, row: Mapping[str, Any], request: pb.JobRequest) -> dict[str, Any]:
    kind = unwrap(request)[0].name
    return {**row, "kind": kind, "state": pb.JOB_STATE_QUEUED, "headers": submitter.headers, "report": b""}


def make_room(connection: sa.Connection, submitter: Submitter, adding: int) -> None:
    if (limit := submitter.queue_limit) is None or not adding:
        return
    tenant = {"tenant": submitter.tenant}
    if adding == 1 and connection.execute(_COUNT_QUEUED, tenant).scalar_one() + _AMPLE_ROOM < limit:
        return
    take_turn(connection, f"queue/{submitter.tenant}")
    if (queued := connection.execute(_COUNT_QUEUED, tenant).scalar_one()) + adding > limit:
        message = (
            f"This key may have {limit:,} jobs queued; it has {queued:,}, and this would add {adding:,}."
        )
        raise OrgplanError(Code.RESOURCE_EXHAUSTED, message, retry_after_seconds=_RETRY_AFTER_SECONDS)


def enqueue(
    connection: sa.Connection, submitter: Submitter, stored: Sequence[tuple[Mapping[str, Any], pb.JobRequest]]
) -> None:
    """For rows that are already inserted, each with its request."""
    requests = [
        {"job_id": row["id"], "name": tables.REQUEST, "data": request.SerializeToString()}
        for row, request in stored
    ]
    if requests:
        connection.execute(parts.insert(), requests)
    for row, _ in stored:
        submitter.queue.add(connection, row["id"], row["kind"], row.get("position"))
