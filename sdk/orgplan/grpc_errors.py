"""OrgplanError to and from a gRPC status with google.rpc details."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

from orgplan.errors import Code, InvalidInputError, OrgplanError, Violation

# gRPC clients refuse trailers over 8 KiB by default. One that allows more says so with this header.
LARGE_ERRORS_HEADER = "orgplan-large-errors"
MAX_METADATA_BYTES = 4 * 2**20
_SMALL_DETAIL_BYTES = 4000
_MESSAGE_BYTES = 700
_DETAILS_KEY = "grpc-status-details-bin"


def to_status(error: OrgplanError, *, large: bool) -> tuple[grpc.StatusCode, str, tuple[tuple[str, bytes]]]:
    """The arguments of a server's `abort`."""
    message = error.message.encode()[:_MESSAGE_BYTES].decode(errors="ignore")
    status = status_pb2.Status(code=error.code.number, message=message)
    if error.violations:
        faults = error_details_pb2.BadRequest()
        for fault in _fitting(error.violations, MAX_METADATA_BYTES // 2 if large else _SMALL_DETAIL_BYTES):
            faults.field_violations.add(field=fault.field, description=fault.description)
        status.details.add().Pack(faults)
    if error.retry_after_seconds is not None:
        delay = timedelta(seconds=error.retry_after_seconds)
        status.details.add().Pack(error_details_pb2.RetryInfo(retry_delay=delay))
    return grpc.StatusCode[error.code.name], message, ((_DETAILS_KEY, status.SerializeToString()),)


def from_rpc_error(error: Any) -> OrgplanError:
    """Takes the error of a blocking or an asyncio call."""
    trailers = {key: value for key, value in error.trailing_metadata() or ()}  # noqa: C416 (not a mapping)
    faults, retry = error_details_pb2.BadRequest(), error_details_pb2.RetryInfo()
    retry_after = None
    for detail in status_pb2.Status.FromString(trailers.get(_DETAILS_KEY, b"")).details:
        if not detail.Unpack(faults) and detail.Unpack(retry):
            retry_after = retry.retry_delay.ToTimedelta().total_seconds()
    if faults.field_violations:
        return InvalidInputError(Violation(each.field, each.description) for each in faults.field_violations)
    return OrgplanError(Code[error.code().name], error.details() or "", retry_after_seconds=retry_after)


def _fitting(violations: Sequence[Violation], room: int) -> Sequence[Violation]:
    for count, violation in enumerate(violations):
        room -= len(str(violation).encode()) + 8
        if room < 0:
            note = f"{len(violations) - count} more faults; the header {LARGE_ERRORS_HEADER} asks for all"
            return [*violations[:count], Violation("", note)]
    return violations
