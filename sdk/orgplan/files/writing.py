"""Chooses the writer for each format."""

from pathlib import Path

from google.protobuf.message import Message

from orgplan.errors import InvalidInputError
from orgplan.messages import to_dict, to_json

FORMATS = ("json", "yaml", "xlsx", "csv", "xml")


def render(message: Message, format: str, *, problem: Message | None = None) -> bytes:
    if format == "json":
        return to_json(message, indent=2).encode() + b"\n"
    if format in ("yaml", "yml"):
        import yaml

        return yaml.safe_dump(to_dict(message), sort_keys=False, allow_unicode=True).encode()
    raise InvalidInputError.at("format", f"cannot write {format!r}")


def write(message: Message, path: Path, *, problem: Message | None = None) -> list[Path]:
    path.write_bytes(render(message, path.suffix[1:].lower(), problem=problem))
    return [path]


def check_output(path: Path, message_type: type[Message]) -> None:
    if not path.parent.is_dir():
        raise InvalidInputError.at(str(path), "its folder does not exist")
