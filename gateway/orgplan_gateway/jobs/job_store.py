"""What a tenant can do with a job. Each function is one transaction."""

import sqlalchemy as sa

from orgplan.errors import Code, InvalidInputError, OrgplanError
from orgplan.pipelines import planner_named
from orgplan.v1 import jobs_pb2 as pb
from orgplan_gateway.jobs import admission, tables
from orgplan_gateway.jobs.admission import Submitter
from orgplan_gateway.jobs.finishing import finish
from orgplan_gateway.jobs.records import check_format, find, job_message, page, parts_named
from orgplan_gateway.jobs.tables import batches, jobs

_INSERT = jobs.insert().returning(jobs)


def submit(
    connection: sa.Connection,
    submitter: Submitter,
    submission: pb.JobServiceSubmitRequest,
    request: pb.JobRequest,
) -> pb.Job:
    new = admission.queued_row(submitter, admission.new_row(submitter, submission), request)
    if (row := admission.earlier_submission(connection, jobs, new)) is None:
        admission.make_room(connection, submitter, 1)
        row = connection.execute(_INSERT, new).one()
        admission.enqueue(connection, submitter, [(new, request)])
    return job_message(row)


def get(connection: sa.Connection, tenant: str, job_id: str, *, include_request: bool = False) -> pb.Job:
    row = find(connection, jobs, tenant, job_id)
    check_format(row)
    job = job_message(row)
    for name, wanted in {tables.RESULT: row.result_bytes, tables.REQUEST: include_request}.items():
        if wanted and (data := parts_named(connection, name, [job_id]).get(job_id)):
            getattr(job, name).MergeFromString(data)
    return job


def list_page(
    connection: sa.Connection, tenant: str, request: pb.JobServiceListRequest
) -> pb.JobServiceListResponse:
    if request.batch_id:
        batch = find(connection, batches, tenant, request.batch_id)
        query, order = jobs.select().where(jobs.c.batch_id == batch.id), jobs.c.position
    else:
        query, order = jobs.select().where(jobs.c.tenant == tenant, jobs.c.batch_id.is_(None)), jobs.c.id
    if request.state not in pb.JobState.values():
        raise InvalidInputError.at("state", f"unknown state {request.state}")
    if request.state:
        query = query.where(jobs.c.state == request.state)
    if request.kind:
        query = query.where(jobs.c.kind == planner_named(request.kind.replace("_", "-")).name)
    rows, token = page(connection, query, request, order)
    return pb.JobServiceListResponse(jobs=map(job_message, rows), next_page_token=token)


def cancel(connection: sa.Connection, tenant: str, job_id: str) -> list[str]:
    """Gives the job's id if it was in the queue. A worker that has the job notices by itself."""
    row = find(connection, jobs, tenant, job_id)
    cancelled = finish(connection, row, pb.JOB_STATE_CANCELLED, pb.Job())
    return [job_id] if cancelled and row.state == pb.JOB_STATE_QUEUED else []


def stop(connection: sa.Connection, tenant: str, job_id: str) -> list[str]:
    if not find(connection, jobs, tenant, job_id).attempts:
        return cancel(connection, tenant, job_id)
    unfinished = jobs.update().where(jobs.c.id == job_id, jobs.c.state.in_(tables.UNFINISHED))
    connection.execute(unfinished, {"stop_requested": True})
    return []


def delete(connection: sa.Connection, tenant: str, job_id: str) -> list[str]:
    row = find(connection, jobs, tenant, job_id)
    if row.batch_id:
        raise OrgplanError(Code.FAILED_PRECONDITION, f"This job goes only with its batch, {row.batch_id}.")
    connection.execute(jobs.delete().where(jobs.c.id == job_id))
    return [job_id] if row.state == pb.JOB_STATE_QUEUED else []


def get_without_result(connection: sa.Connection, tenant: str, job_id: str) -> pb.Job:
    return job_message(find(connection, jobs, tenant, job_id))
