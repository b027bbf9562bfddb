"""The stored form of jobs. Messages are kept in protobuf's wire format, and times in microseconds."""

import secrets
import time

import sqlalchemy as sa

from orgplan.v1 import jobs_pb2 as pb

# Raise this when older code would misread what is stored, and keep reading every earlier version.
FORMAT_VERSION = 1

UNFINISHED = (pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING)
# The batch's column that counts each final state.
COUNTERS = {
    pb.JOB_STATE_SUCCEEDED: "succeeded",
    pb.JOB_STATE_FAILED: "failed",
    pb.JOB_STATE_CANCELLED: "cancelled",
}
# The names of a job's parts. The last two are checkpoints, and go when it finishes.
REQUEST, RESULT, BEST_SO_FAR, STEP = "request", "result", "best", "step/"

metadata = sa.MetaData()


def _counter(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, nullable=False, server_default="0")


def _submitted(name: str, *own: sa.schema.SchemaItem) -> sa.Table:
    """Users' text is stored as bytes or as a digest, since PostgreSQL's text cannot hold all of it."""
    return sa.Table(
        name,
        metadata,
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("tenant", sa.Text, nullable=False),
        sa.Column("format_version", sa.Integer, nullable=False),
        sa.Column("name", sa.LargeBinary, nullable=False),
        sa.Column("key_digest", sa.LargeBinary),
        sa.Column("request_digest", sa.LargeBinary, nullable=False),
        sa.Column("created_at", sa.BigInteger, nullable=False),
        sa.Column("finished_at", sa.BigInteger),
        _index(f"{name}_by_key", "tenant", "key_digest", where="key_digest IS NOT NULL", unique=True),
        *own,
    )


def _index(name: str, *columns: str, where: str, unique: bool = False) -> sa.Index:
    return sa.Index(
        name, *columns, unique=unique, postgresql_where=sa.text(where), sqlite_where=sa.text(where)
    )


formats = sa.Table("orgplan_format", metadata, sa.Column("version", sa.Integer, nullable=False))

batches = _submitted(
    "orgplan_batches",
    _counter("size"),
    _counter("received"),
    *map(_counter, COUNTERS.values()),
    sa.Column("scenarios", sa.LargeBinary),  # A ScenarioSet.
    sa.Index("orgplan_batches_by_tenant", "tenant", "id"),
)

jobs = _submitted(
    "orgplan_jobs",
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("state", sa.Integer, nullable=False),
    sa.Column("headers", sa.JSON, nullable=False),  # The request id and trace of its submission.
    sa.Column("report", sa.LargeBinary, nullable=False),  # A Job with summary, step, waiting_for and error.
    sa.Column("batch_id", sa.Text, sa.ForeignKey(batches.c.id, ondelete="CASCADE")),
    sa.Column("position", sa.Integer),
    sa.Column("finish_rank", sa.Integer),  # From 1, in the order in which a batch's members finished.
    sa.Column("started_at", sa.BigInteger),
    sa.Column("worker", sa.Text),
    sa.Column("stop_requested", sa.Boolean, nullable=False, server_default=sa.false()),
    _counter("attempts"),
    _counter("lost_workers"),
    _counter("result_bytes"),
    sa.Index("orgplan_jobs_by_state", "state", "tenant"),
    _index("orgplan_jobs_by_tenant", "tenant", "id", where="batch_id IS NULL"),
    _index("orgplan_jobs_by_finish", "finished_at", where="batch_id IS NULL AND finished_at IS NOT NULL"),
    _index("orgplan_jobs_by_position", "batch_id", "position", where="batch_id IS NOT NULL"),
    _index("orgplan_jobs_by_rank", "batch_id", "finish_rank", where="finish_rank IS NOT NULL"),
)

# Apart from the jobs, so that a change of state does not rewrite megabytes.
parts = sa.Table(
    "orgplan_job_parts",
    metadata,
    sa.Column("job_id", sa.Text, sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("data", sa.LargeBinary, nullable=False),
)

workers = sa.Table(
    "orgplan_workers",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("expires_at", sa.Double, nullable=False),  # In seconds, on the database's clock.
)


def now() -> int:
    return time.time_ns() // 1000


def new_id() -> str:
    """Ids sort by age, so that the last one of a page can name the next page."""
    return f"{now():014x}{secrets.token_hex(5)}"
