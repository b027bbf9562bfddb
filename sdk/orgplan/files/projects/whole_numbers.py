"""Lines of whole numbers, as benchmark files have them."""

from dataclasses import dataclass

from orgplan.errors import InvalidInputError
from orgplan.files.source import Source
from orgplan.tables.spelling import tidy

MAX_CHARACTERS = 16 << 20


@dataclass(frozen=True)
class Line:
    place: str
    text: str

    def numbers(self, count: int | None = None) -> list[int]:
        words = self.text.split()
        for word in words:
            if not (word.isdecimal() and len(word) < 16):
                raise InvalidInputError.at(self.place, f"{word!r:.40} must be a whole number from 0 up")
        if count is not None and len(words) != count:
            raise InvalidInputError.at(self.place, f"must have {count} numbers, not {len(words)}")
        return [int(word) for word in words]


def lines_of(source: Source, text: str) -> list[Line]:
    """Without empty lines and `#` comments."""
    if len(text) > MAX_CHARACTERS:
        raise InvalidInputError.at(
            source.name, f"exceeds {MAX_CHARACTERS >> 20} MiB, the limit for this format"
        )
    lines = enumerate((tidy(line.partition("#")[0]) for line in text.split("\n")), start=1)
    return [Line(f"{source.name}, line {number}", line) for number, line in lines if line]
