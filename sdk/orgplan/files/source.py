"""The files to read, wherever they came from, and the limits on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from orgplan.errors import InvalidInputError
from orgplan.messages import MAX_MESSAGE_BYTES

MAX_INPUT_BYTES = MAX_MESSAGE_BYTES
MAX_FILES = 1000


@dataclass(frozen=True)
class Source:
    """A file's name and content, as in an upload."""

    name: str
    data: bytes

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).stem

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def gather(inputs: Sequence[Path | Source], warnings: list[str]) -> list[Source]:
    sources: list[Source] = []
    room = MAX_INPUT_BYTES
    for item in _expand(inputs, warnings):
        source = item if isinstance(item, Source) else _load(item, room)
        sources.append(source)
        room -= len(source.data)
        if room < 0:
            raise InvalidInputError.at(source.name, f"the input exceeds {MAX_INPUT_BYTES >> 20} MiB")
        if len(sources) > MAX_FILES:
            raise InvalidInputError.at(source.name, f"the input has more than {MAX_FILES:,} files")
    if not sources:
        raise InvalidInputError.at("", "no file to read")
    return sources


def _expand(inputs: Sequence[Path | Source], warnings: list[str]) -> Iterator[Path | Source]:
    for item in inputs:
        yield item


def _load(path: Path, room: int) -> Source:
    try:
        with path.open("rb") as file:
            return Source(str(path), file.read(room + 1))
    except OSError as error:
        raise InvalidInputError.at(str(path), f"cannot be read: {error.strerror}") from None
