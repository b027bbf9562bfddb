"""Makes one change to a problem, and says it in words."""

import json
import math
from typing import Any

from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from orgplan.errors import InvalidInputError
from orgplan.messages import from_dict, is_map
from orgplan.scenarios.paths import Place, places
from orgplan.tables.spelling import TRUTHS
from orgplan.v1.jobs_pb2 import ScenarioChange

_MAX_WORDS_LENGTH = 120


def apply_change(problem: Message, change: ScenarioChange) -> None:
    edit = change.WhichOneof("edit")
    if edit is None or (edit == "remove" and not change.remove):
        raise InvalidInputError.at("", "needs one of set, multiply, add, append or remove")
    # Backwards, so that removing a row does not move the next.
    for place in reversed(places(problem, change.path)):
        if edit == "remove":
            _remove(place)
        elif edit == "append":
            _append(place, _plain(change.append))
        else:
            _put(place, _plain(change.set) if edit == "set" else _recalculated(place, change))


def in_words(change: ScenarioChange) -> str:
    match change.WhichOneof("edit"):
        case "set":
            return f"{change.path} = {_shown(change.set)}"
        case "multiply":
            return f"{change.path} × {number_text(change.multiply)}"
        case "add":
            return f"{change.path} {'−' if change.add < 0 else '+'} {number_text(abs(change.add))}"
        case "append":
            return f"{change.path} gains {_shown(change.append)}"
    return f"without {change.path}"


def number_text(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def _plain(value: Message) -> Any:
    try:
        return json_format.MessageToDict(value)
    except (json_format.Error, ValueError):
        raise InvalidInputError.at("", "numbers must be finite") from None


def _shown(value: Message) -> str:
    plain = _plain(value)
    if isinstance(plain, float):
        return number_text(plain)
    text = plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False, sort_keys=True)
    return text if len(text) <= _MAX_WORDS_LENGTH else text[:_MAX_WORDS_LENGTH] + "…"


def _recalculated(place: Place, change: ScenarioChange) -> float:
    if not place.is_set:
        raise InvalidInputError.at("", f"{place.field.name} has no value to start from; set one instead")
    old = place.value
    if type(old) not in (int, float) or place.field.enum_type is not None:
        hint = "" if place.is_single else f"; {place.field.name}[*] names each entry"
        raise InvalidInputError.at("", f"{place.field.name} is not a number{hint}")
    new: float = old * change.multiply if change.HasField("multiply") else old + change.add
    if not math.isfinite(new):
        raise InvalidInputError.at("", f"{place.field.name} would not be a finite number")
    return math.floor(new + 0.5) if isinstance(old, int) and change.HasField("multiply") else new


def _holding(place: Place, value: Any) -> Any:
    """A message like the place's owner with this one field, checked as any input is."""
    return from_dict({place.field.name: _with_truths(value, place.field)}, type(place.owner))


def _with_truths(value: Any, field: FieldDescriptor | None) -> Any:
    """YAML's words arrive as text, since only the path tells their type. Numbers parse from text as it is."""
    if field is not None and isinstance(value, list):
        return [_with_truths(each, field) for each in value]
    if field is not None and field.message_type is not None and isinstance(value, dict):
        fields = {**field.message_type.fields_by_camelcase_name, **field.message_type.fields_by_name}
        return {name: _with_truths(each, fields.get(name)) for name, each in value.items()}
    if field is not None and field.type == field.TYPE_BOOL and isinstance(value, str):
        return TRUTHS.get(value.lower(), value)
    return value


def _put(place: Place, value: Any) -> None:
    if place.key is None:
        holder = _holding(place, value)
        place.owner.ClearField(place.field.name)
        place.owner.MergeFrom(holder)
    elif isinstance(place.key, str):
        place.owner.MergeFrom(_holding(place, {place.key: value}))
    else:
        [entry] = getattr(_holding(place, [value]), place.field.name)
        if isinstance(entry, Message):
            place.value.CopyFrom(entry)
        else:
            getattr(place.owner, place.field.name)[place.key] = entry


def _append(place: Place, value: Any) -> None:
    if place.is_single or is_map(place.field):
        raise InvalidInputError.at("", "only a list can be appended to")
    place.owner.MergeFrom(_holding(place, [value]))


def _remove(place: Place) -> None:
    if place.key is None:
        place.owner.ClearField(place.field.name)
    elif place.is_set:
        del getattr(place.owner, place.field.name)[place.key]
    else:
        raise InvalidInputError.at("", f"{place.field.name} has no entry {place.key!r:.80}")
