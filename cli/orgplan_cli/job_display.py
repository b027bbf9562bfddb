"""Jobs, batches and comparisons at the terminal."""

import json
import sys
from collections.abc import Iterable
from datetime import UTC

from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from orgplan.messages import to_dict
from orgplan.tables import Cell, Table
from orgplan.v1 import common_pb2
from orgplan.v1 import jobs_pb2 as pb
from orgplan_cli.display import figures, show_table
from orgplan_cli.terminal import plain, stdout

_DIFFERENCES_SHOWN = 12


def json_line(message: Message) -> bytes:
    return json.dumps(to_dict(message)).encode() + b"\n"


def print_json_lines(messages: Iterable[Message]) -> None:
    sys.stdout.buffer.writelines(map(json_line, messages))


def state_word(state: pb.JobState) -> str:
    return pb.JobState.Name(state).removeprefix("JOB_STATE_").lower()


def status_word(status: common_pb2.Status) -> str:
    return common_pb2.Status.Name(status).removeprefix("STATUS_").replace("_", " ").lower() if status else ""


def job_line(job: pb.Job) -> str:
    waiting = f"waiting for {job.waiting_for}" if job.waiting_for else ""
    return ": ".join(filter(None, [state_word(job.state), job.step, waiting or figures("best", job.summary)]))


def batch_line(batch: pb.Batch) -> str:
    counts = (f"{getattr(batch, name):,} {name}" for name in _COUNTS if getattr(batch, name))
    return f"{batch.size:,} member{'' if batch.size == 1 else 's'}: {', '.join(counts) or 'none sent yet'}"


_COUNTS = ("succeeded", "failed", "cancelled", "running", "queued")


def show_jobs(jobs: Iterable[pb.Job]) -> None:
    rows: list[list[Cell]] = [
        [
            job.id,
            job.name,
            job.kind,
            state_word(job.state),
            _local_time(job.create_time),
            job.summary.objective if job.summary.HasField("objective") else None,
            job.error.message or job.waiting_for or status_word(job.summary.status),
        ]
        for job in jobs
    ]
    _show("jobs", ["id", "name", "kind", "state", "submitted", "objective", "outcome"], rows)


def show_batches(batches: Iterable[pb.Batch]) -> None:
    rows: list[list[Cell]] = [
        [
            each.id,
            each.name,
            _local_time(each.create_time),
            each.size,
            *(getattr(each, name) for name in _COUNTS),
        ]
        for each in batches
    ]
    _show("batches", ["id", "name", "submitted", "size", *_COUNTS], rows)


def show_comparison(comparison: pb.ScenarioComparison) -> None:
    """The table comes last, where the eye is when the output ends."""
    for outcome in comparison.outcomes:
        own = [each for each in comparison.differences if each.scenario == outcome.name]
        rows: list[list[Cell]] = [[each.path, each.before, each.after] for each in own[:_DIFFERENCES_SHOWN]]
        if outcome.difference_count > len(rows):
            rows.append([f"… and {outcome.difference_count - len(rows):,} more", None, None])
        if rows:
            stdout.print(plain(f"{outcome.name}: {outcome.changes}", "dim"), soft_wrap=True)
            show_table(Table("what changed", ["in the plan", "base", outcome.name], rows))
    columns = ["scenario", "outcome", comparison.objective_name, "bound", "change", "proved", "differences"]
    _show("scenarios", [*columns, "reason"], list(map(_outcome_row, comparison.outcomes)))


def _outcome_row(outcome: pb.ScenarioOutcome) -> list[Cell]:
    compared = outcome.HasField("objective_change")
    return [
        outcome.name,
        status_word(outcome.status) or state_word(outcome.state),
        outcome.objective if outcome.HasField("objective") else None,
        outcome.bound if outcome.HasField("bound") else None,
        outcome.objective_change if compared else None,
        outcome.change_proved if outcome.objective_change else None,
        outcome.difference_count if compared else None,
        outcome.reason,
    ]


def _show(name: str, columns: list[str], rows: list[list[Cell]]) -> None:
    if rows:
        show_table(Table(name, columns, rows), max_rows=None)
    else:
        stdout.print(f"No {name}.")


def _local_time(time: Timestamp) -> str:
    return f"{time.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M:%S}"
