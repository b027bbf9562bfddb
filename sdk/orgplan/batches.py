"""The members of a batch, from JSON Lines."""

import codecs
import re
from typing import Any

from orgplan.errors import InvalidInputError
from orgplan.jobs import error_message, field_of, unwrap
from orgplan.messages import from_dict, load_json
from orgplan.pipelines import Planner
from orgplan.v1 import jobs_pb2 as pb
from orgplan.validation import MAX_ID_LENGTH

MAX_BATCH_SIZE = 10_000

_LINE = re.compile(rb"\S[^\n]*")


def check_batch_size(field: str, size: int) -> None:
    if not 1 <= size <= MAX_BATCH_SIZE:
        raise InvalidInputError.at(field, f"a batch has from 1 to {MAX_BATCH_SIZE:,} members, not {size:,}")


def numbered_lines(data: bytes, source: str) -> list[tuple[int, bytes]]:
    """The lines that are not blank, counted from 1."""
    data = data.removeprefix(codecs.BOM_UTF8)
    lines, number, end = [], 1, 0
    for line in _LINE.finditer(data):
        number += data.count(b"\n", end, line.start())
        end = line.end()
        lines.append((number, line[0]))
        if len(lines) > MAX_BATCH_SIZE:
            raise InvalidInputError.at(source, f"a batch has at most {MAX_BATCH_SIZE:,} members")
    return lines


def member_from_line(line: bytes, name: str, planner: Planner | None = None) -> pb.BatchMember:
    """Reads `{"<kind>": {problem, options}}`, whose own "name" comes before the one given here.

    With a planner, `{problem, options}` or a bare problem will do too. A fault becomes the member's error.
    """
    member = pb.BatchMember(name=name[-MAX_ID_LENGTH:])
    try:
        data = load_json(line)
        if isinstance(data, dict) and isinstance(data.get("name"), str):
            member.name = data.pop("name").encode(errors="replace").decode()
        member.request.CopyFrom(_request_from(data, planner))
    except InvalidInputError as error:
        member.error.CopyFrom(error_message(error))
    return member


def _request_from(data: Any, planner: Planner | None) -> pb.JobRequest:
    if planner is not None and not (isinstance(data, dict) and field_of(planner) in data):
        data = data if isinstance(data, dict) and "problem" in data else {"problem": data}
        return pb.JobRequest(**{field_of(planner): from_dict(data, planner.rpc.request_type)})
    request = from_dict(data, pb.JobRequest)
    unwrap(request)
    return request
