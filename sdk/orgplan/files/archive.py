"""Zip archives, workbooks among them, opened within limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from orgplan.errors import InvalidInputError
from orgplan.files.source import MAX_FILES, MAX_INPUT_BYTES, Source, choose_files

MAX_UNPACKED_BYTES = 4 * MAX_INPUT_BYTES
MAX_PACKING_RATIO = 200  # Real sheets pack to about a tenth.

_ALWAYS_ALLOWED_BYTES = 8 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


class Archive:
    def __init__(self, source: Source) -> None:
        self.source = source
        if source.data.count(b"PK\x01\x02") > 10 * MAX_FILES:
            raise InvalidInputError.at(source.name, f"holds more than {10 * MAX_FILES:,} parts")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        except _DAMAGE:
            raise self.damaged() from None
        parts = self._zip.infolist()
        self.names = [part.filename for part in parts if not part.filename.endswith("/")]
        self.unpacked_bytes = sum(part.file_size for part in parts)
        plain = all(part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts)
        if not plain or len({name.lower() for name in self.names}) < len(self.names):
            raise self.damaged()
        self._limit(min(MAX_UNPACKED_BYTES, _ALWAYS_ALLOWED_BYTES + MAX_PACKING_RATIO * len(source.data)))

    @property
    def is_workbook(self) -> bool:
        return "[Content_Types].xml" in self.names or "mimetype" in self.names

    def chunks(self, name: str) -> Iterator[bytes]:
        """A part's content. `zipfile` stops at the size that the part declares, and checks its checksum."""
        try:
            with self._zip.open(name) as part:
                while chunk := part.read(1 << 20):
                    yield chunk
        except (KeyError, *_DAMAGE):
            raise self.damaged() from None

    def files(self, warnings: list[str]) -> list[Source]:
        self._limit(MAX_INPUT_BYTES)
        names = choose_files(self.source.name, self.names, warnings)
        return [Source(f"{self.source.name}/{name}", b"".join(self.chunks(name))) for name in names]

    def damaged(self) -> InvalidInputError:
        return InvalidInputError.at(
            self.source.name, "is damaged or has a password; save it again without one"
        )

    def _limit(self, most: int) -> None:
        if self.unpacked_bytes > most:
            size = f"unpacks to {self.unpacked_bytes >> 20:,} MiB"
            raise InvalidInputError.at(self.source.name, f"{size}, beyond its limit of {most >> 20:,} MiB")
