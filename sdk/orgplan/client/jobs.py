"""Jobs, batches and scenarios. Once a watch or an upload has begun, it rides out a gateway's restart."""

import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sized
from contextlib import closing
from typing import Any, Unpack

from google.protobuf.message import Message

from orgplan.batches import MAX_BATCH_SIZE, check_batch_size
from orgplan.client.transport import Options, Transport
from orgplan.errors import Code, InvalidInputError, OrgplanError
from orgplan.jobs import FINAL_STATES, error_from, field_of, job_request, unwrap
from orgplan.pipelines import planner_of
from orgplan.rpc import rpc_taking
from orgplan.v1 import jobs_pb2 as pb

_OUTAGE_SECONDS = 300.0
_PASSING = (Code.UNAVAILABLE, Code.CANCELLED, Code.RESOURCE_EXHAUSTED)
_PAGE_SIZE = 200
_MEMBERS_AT_ONCE = 250
_BYTES_AT_ONCE = 2 * 2**20


class _Patience:
    """Waits through what passes by itself, but only after the server has been heard once."""

    def __init__(self, *, heard: bool = False) -> None:
        self._heard = heard
        self._failing_since: float | None = None

    def heard(self) -> None:
        self._heard, self._failing_since = True, None

    def wait_or_raise(self, error: OrgplanError) -> None:
        if not self._heard or error.code not in _PASSING:
            raise error
        self._failing_since = self._failing_since or time.monotonic()
        if time.monotonic() - self._failing_since > _OUTAGE_SECONDS:
            raise error
        time.sleep(error.retry_after_seconds or 0.5)


class _Calls:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def _call(self, request: Message) -> Any:
        return self._transport.call(rpc_taking(request), request)

    def _pages(self, request: pb.JobServiceListRequest | pb.BatchServiceListRequest) -> Iterator[Any]:
        request.page_size = _PAGE_SIZE
        while True:
            yield (page := self._call(request))
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def _events(self, request: Message) -> Generator[Any, None, None]:
        """Sends the request again, as it then stands, whenever the stream breaks or ends."""
        patience = _Patience()
        while True:
            try:
                with closing(self._transport.stream(rpc_taking(request), request)) as events:
                    for event in events:
                        patience.heard()
                        yield event
            except OrgplanError as error:
                patience.wait_or_raise(error)


class JobClient(_Calls):
    def submit(
        self, problem: Message, *, name: str = "", idempotency_key: str = "", **options: Unpack[Options]
    ) -> pb.Job:
        """The problem of any kind or pipeline."""
        planner = planner_of(problem)
        wrapped = {field_of(planner): planner.rpc.request_type(problem=problem, options=options)}
        return self._job(pb.JobServiceSubmitRequest(name=name, idempotency_key=idempotency_key, **wrapped))

    def get(self, job_id: str, *, include_request: bool = False) -> pb.Job:
        return self._job(pb.JobServiceGetRequest(id=job_id, include_request=include_request))

    def list(
        self, *, state: pb.JobState | None = None, kind: str = "", batch_id: str = ""
    ) -> Iterator[pb.Job]:
        """Single jobs, newest first, or a batch's members in their order. Fetches pages as it goes."""
        for page in self._pages(pb.JobServiceListRequest(state=state, kind=kind, batch_id=batch_id)):
            yield from page.jobs

    def watch(self, job_id: str) -> Generator[pb.Job, None, None]:
        """The job now and after each change. The last has finished."""
        with closing(self._events(pb.JobServiceWatchRequest(id=job_id))) as events:
            for event in events:
                yield event.job
                if event.job.state in FINAL_STATES:
                    return

    def wait(self, job_id: str) -> pb.Job:
        """The job when it has finished, in whichever state."""
        return deque(self.watch(job_id), maxlen=1)[0]

    def result(self, job_id: str) -> Any:
        """Waits, and gives what a direct solve or run would: its response, or its error."""
        job = self.wait(job_id)
        if job.state == pb.JOB_STATE_CANCELLED:
            raise OrgplanError(Code.CANCELLED, f"The job {job_id} was cancelled.")
        if job.state == pb.JOB_STATE_FAILED:
            raise error_from(job.error)
        return unwrap(job.result)[1]

    def cancel(self, job_id: str) -> pb.Job:
        return self._job(pb.JobServiceCancelRequest(id=job_id))

    def stop(self, job_id: str) -> pb.Job:
        """Asks for the best plan so far; `result` then gives it."""
        return self._job(pb.JobServiceStopRequest(id=job_id))

    def delete(self, job_id: str) -> None:
        self._call(pb.JobServiceDeleteRequest(id=job_id))

    def _job(self, request: Message) -> pb.Job:
        job: pb.Job = self._call(request).job
        return job


class BatchClient(_Calls):
    def submit(
        self,
        members: Iterable[Message],
        *,
        size: int | None = None,
        name: str = "",
        idempotency_key: str = "",
        **options: Unpack[Options],
    ) -> pb.Batch:
        """Each member is a problem or a BatchMember, whose own options come before these.

        They are sent in pieces; with their `size`, an iterator is never held whole.
        """
        if size is None:
            members = members if isinstance(members, Sized) else list(members)
            size = len(members)
        check_batch_size("members", size)
        pieces = _pieces(_member(each, options) for each in members)
        first = next(pieces, [])
        batch = self._batch(
            pb.BatchServiceSubmitRequest(members=first, size=size, name=name, idempotency_key=idempotency_key)
        )
        sent = len(first)
        for piece in pieces:
            batch = self._extend(pb.BatchServiceExtendRequest(id=batch.id, position=sent, members=piece))
            sent += len(piece)
        if sent < size:
            raise InvalidInputError.at("size", f"the batch {batch.id} got {sent:,} of its {size:,} members")
        return batch

    def get(self, batch_id: str) -> pb.Batch:
        return self._batch(pb.BatchServiceGetRequest(id=batch_id))

    def list(self) -> Iterator[pb.Batch]:
        for page in self._pages(pb.BatchServiceListRequest()):
            yield from page.batches

    def watch(self, batch_id: str, *, skip: int = 0) -> Generator[pb.BatchServiceWatchResponse, None, None]:
        """The counts, with each member exactly once as it finishes."""
        request = pb.BatchServiceWatchRequest(id=batch_id, skip=skip)
        with closing(self._events(request)) as events:
            for event in events:
                request.skip += len(event.jobs)
                yield event
                if event.batch.finished and request.skip >= event.batch.size:
                    return

    def results(self, batch_id: str) -> Iterator[pb.Job]:
        """The members, in the order in which they finish."""
        for event in self.watch(batch_id):
            yield from event.jobs

    def cancel(self, batch_id: str) -> pb.Batch:
        return self._batch(pb.BatchServiceCancelRequest(id=batch_id))

    def delete(self, batch_id: str) -> None:
        self._call(pb.BatchServiceDeleteRequest(id=batch_id))

    def _batch(self, request: Message) -> pb.Batch:
        batch: pb.Batch = self._call(request).batch
        return batch

    def _extend(self, request: pb.BatchServiceExtendRequest) -> pb.Batch:
        patience = _Patience(heard=True)
        while True:
            try:
                return self._batch(request)
            except OrgplanError as error:
                try:
                    patience.wait_or_raise(error)
                except OrgplanError:
                    note = f"The batch {request.id} has only its first {request.position:,} members."
                    raise OrgplanError(error.code, f"{error.message} {note}") from None


class ScenarioClient(_Calls):
    def submit(
        self,
        problem: Message,
        scenarios: pb.ScenarioSet,
        *,
        name: str = "",
        idempotency_key: str = "",
        **options: Unpack[Options],
    ) -> pb.Batch:
        request = pb.ScenarioServiceSubmitRequest(
            base=job_request(problem, options),
            scenarios=scenarios.scenarios,
            sweep=scenarios.sweep if scenarios.HasField("sweep") else None,
            name=name,
            idempotency_key=idempotency_key,
        )
        batch: pb.Batch = self._call(request).batch
        return batch

    def compare(self, batch_id: str, *, wait: bool = True) -> pb.ScenarioComparison:
        if wait:
            deque(BatchClient(self._transport).watch(batch_id, skip=MAX_BATCH_SIZE), maxlen=0)
        comparison: pb.ScenarioComparison = self._call(
            pb.ScenarioServiceCompareRequest(id=batch_id)
        ).comparison
        return comparison


def _member(given: Message, options: Options) -> pb.BatchMember:
    if not isinstance(given, pb.BatchMember):
        return pb.BatchMember(request=job_request(given, options))
    member = pb.BatchMember()
    if given.request.WhichOneof("kind"):
        planner = unwrap(given.request)[0]
        member.request.CopyFrom(job_request(planner.problem_type(), options))
    member.MergeFrom(given)
    return member


def _pieces(members: Iterable[pb.BatchMember]) -> Iterator[list[pb.BatchMember]]:
    piece: list[pb.BatchMember] = []
    size = 0
    for member in members:
        if piece and (len(piece) == _MEMBERS_AT_ONCE or size + member.ByteSize() > _BYTES_AT_ONCE):
            yield piece
            piece, size = [], 0
        piece.append(member)
        size += member.ByteSize()
    if piece:
        yield piece
