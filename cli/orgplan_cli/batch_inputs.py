"""The members of a batch, from a file of JSON Lines or a folder."""

import sys
from collections.abc import Iterator
from pathlib import Path

from orgplan import files
from orgplan.batches import member_from_line, numbered_lines
from orgplan.errors import InvalidInputError
from orgplan.jobs import error_message, job_request
from orgplan.pipelines import Planner
from orgplan.v1.jobs_pb2 import BatchMember
from orgplan_cli.terminal import print_warning


def read_members(
    source: Path, planner: Planner | None, reading: files.ReadOptions
) -> tuple[int, Iterator[BatchMember]]:
    """Their number, and the members, each read when it is wanted. One that cannot be read holds its error."""
    reading.check()
    if source.is_dir():
        paths = sorted(path for path in source.iterdir() if not path.name.startswith((".", "~$")))
        return len(paths), (_member_from_file(path, planner, reading) for path in paths)
    lines = numbered_lines(sys.stdin.buffer.read() if str(source) == "-" else _content(source), _name(source))
    return len(lines), (member_from_line(line, f"line {number}", planner) for number, line in lines)


def _member_from_file(path: Path, planner: Planner | None, reading: files.ReadOptions) -> BatchMember:
    try:
        if path.suffix.lower() == ".json":
            return member_from_line(_content(path), _name(path), planner)
        if planner is None:
            raise InvalidInputError.at(_name(path), "only a JSON file can name its own kind; give --kind")
        loaded = files.read(planner.problem_type, [path], reading)
    except InvalidInputError as error:
        return BatchMember(name=_name(path), error=error_message(error))
    for warning in loaded.warnings:
        print_warning(f"{_name(path)}: {warning}")
    return BatchMember(name=_name(path), request=job_request(loaded.message))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InvalidInputError.at(_name(path), f"cannot be read: {error.strerror}") from None


def _name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()
