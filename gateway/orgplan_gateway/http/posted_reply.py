"""A reply that a caller sends back to have it written as a file."""

from collections.abc import Iterator
from dataclasses import dataclass

from google.protobuf.message import Message

from orgplan.files import WorkCalendar
from orgplan.kinds import Kind
from orgplan.messages import from_dict, is_map, load_json
from orgplan.pipelines import Planner
from orgplan.validation import Checker
from orgplan_gateway.http.calendar_json import calendar_from_json

_FIELDS = ("problem", "reply", "calendar")
# Far above anything that a service sends, and far enough below overflow for a picture's sums.
_MAX_MAGNITUDE = 1e100


@dataclass(frozen=True)
class PostedReply:
    reply: Message
    problem: Message | None
    calendar: WorkCalendar | None


def read_posted_reply(planner: Planner, body: bytes) -> PostedReply:
    data = load_json(body)
    with Checker() as check:
        if check.require(isinstance(data, dict), "", "must be an object"):
            for name in sorted(data.keys() - set(_FIELDS)):
                check.fail(name[:80], f"unknown field; choose from {', '.join(_FIELDS)}")
            check.require(isinstance(data.get("reply"), dict), "reply", "is required, as an object")
    problem, reply, calendar = map(data.get, _FIELDS)
    rpc = planner.rpcs["Evaluate"] if isinstance(planner, Kind) and "evaluation" in reply else planner.rpc
    return PostedReply(
        _message(reply, rpc.response_type, "reply"),
        None if problem is None else _message(problem, planner.problem_type, "problem"),
        None if calendar is None else calendar_from_json(calendar),
    )


def _message(data: object, message_type: type[Message], root: str) -> Message:
    message = from_dict(data, message_type, root)
    with Checker() as check:
        for path, value in _wild_numbers(message, root):
            check.number(path, value, minimum=-_MAX_MAGNITUDE, maximum=_MAX_MAGNITUDE)
    return message


def _wild_numbers(message: Message, path: str) -> Iterator[tuple[str, float]]:
    for field, value in message.ListFields():
        items = value.items() if is_map(field) else enumerate(value) if field.is_repeated else [(None, value)]
        for key, item in items:
            if isinstance(item, Message) or (isinstance(item, float) and not abs(item) <= _MAX_MAGNITUDE):
                here = f"{path}.{field.name}" + ("" if key is None else f"[{key!r}]")
                yield from _wild_numbers(item, here) if isinstance(item, Message) else [(here, item)]
