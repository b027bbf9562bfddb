"""YAML, read so that the field decides what a word means: the id `no` is text, and `007` keeps its zeros."""

from collections.abc import Iterator
from typing import Any

import yaml
from google.protobuf.descriptor import Descriptor, FieldDescriptor

from orgplan.errors import InvalidInputError
from orgplan.files.source import MAX_NESTING
from orgplan.messages import is_map
from orgplan.tables.spelling import TRUTHS, choice_numbers, plain_name

MAX_ALIASED_VALUES = 1_000_000

_NULLS = ("", "~", "null", "Null", "NULL")


class _Word(str):
    """A scalar without quotes."""


def dump_yaml(data: Any) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    text: str = yaml.dump(data, Dumper=dumper, sort_keys=False, allow_unicode=True, default_flow_style=None)
    return text


def load_yaml(text: str, name: str) -> Any:
    """Built from the parser's events, since its own builder has no limit on nesting or aliases."""
    builder = _Builder(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), name)
    try:
        return builder.document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InvalidInputError.at(f"{name}, line {line}", f"not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InvalidInputError.at(name, f"not valid YAML: {error}") from None


def typed(data: Any, descriptor: Descriptor) -> Any:
    """Turns words into what their fields hold. What does not fit is left for the message's parser to name."""
    if not isinstance(data, dict):
        return data
    result = {}
    for key, value in data.items():
        field = next((each for each in descriptor.fields if key in (each.name, each.json_name)), None)
        if field is None:
            result[key] = value
        elif is_map(field) and field.message_type is not None and isinstance(value, dict):
            inner = field.message_type.fields_by_name["value"]
            result[key] = {name: _typed_value(item, inner) for name, item in value.items()}
        elif isinstance(value, list):
            result[key] = [_typed_value(item, field) for item in value]
        else:
            result[key] = _typed_value(value, field)
    return result


def _typed_value(value: Any, field: FieldDescriptor) -> Any:
    if field.message_type is not None:
        return typed(value, field.message_type)
    if isinstance(value, str) and field.enum_type is not None:
        return choice_numbers(field.enum_type).get(plain_name(value), str(value))
    if isinstance(value, _Word) and field.type == field.TYPE_BOOL:
        return TRUTHS.get(value.lower(), str(value))
    return str(value) if isinstance(value, _Word) else value


class _Builder:
    def __init__(self, events: Iterator[Any], name: str) -> None:
        self._events = events
        self._name = name
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._size = 0  # Values so far, a long text counting as several.
        self._aliased = 0

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 0)) is not None:
                if documents:
                    raise self._fault(event, "a second document starts here; a file holds one")
                documents.append(value)
        if not documents:
            raise InvalidInputError.at(self._name, "the file is empty")
        return documents[0]

    def _value(self, event: Any, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise self._fault(event, f"is nested more than {MAX_NESTING} levels deep")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        before = self._size
        self._size += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            self._size += len(event.value) // 64
            is_word = not event.style and not event.tag
            value = event.value if not is_word else None if event.value in _NULLS else _Word(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._members()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - before
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise self._fault(event, f"unknown anchor {event.anchor!r:.60}")
        value, size = self._anchors[event.anchor]
        self._size += size
        self._aliased += size
        if self._aliased > MAX_ALIASED_VALUES:
            raise self._fault(event, f"aliases repeat more than {MAX_ALIASED_VALUES:,} values")
        return value

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self._members():
            key, value = self._value(event, depth), self._value(next(self._events), depth)
            if not isinstance(key, str):
                raise self._fault(event, "a key must be text")
            if key in own:
                raise self._fault(event, f"the key {key!r:.60} appears twice")
            parts = value if isinstance(value, list) else [value]
            if key == "<<" and isinstance(key, _Word) and all(isinstance(part, dict) for part in parts):
                merged = {name: item for part in reversed(parts) for name, item in part.items()} | merged
            else:
                own[str(key)] = value
        return merged | own

    def _fault(self, event: Any, description: str) -> InvalidInputError:
        return InvalidInputError.at(f"{self._name}, line {event.start_mark.line + 1}", description)
