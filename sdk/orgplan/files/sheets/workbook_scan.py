"""A pass over a workbook's XML for what calamine does not guard against or report.

It builds a full grid however far apart two cells lie, and it reads `#DIV/0!` as an empty cell.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from orgplan.errors import InvalidInputError
from orgplan.files.archive import MAX_UNPACKED_BYTES, Archive
from orgplan.files.sheets.grid import MAX_CELLS
from orgplan.files.source import MAX_NESTING

UNCALCULATED = "#UNCALCULATED!"

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


@dataclass
class SheetScan:
    height: int = 0
    width: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # By row and column, from 0.


def scan_workbook(archive: Archive) -> dict[str, SheetScan]:
    """The worksheets by name."""
    parts = {name.lower(): name for name in archive.names}
    if "xl/workbook.xml" not in parts:
        raise InvalidInputError.at(archive.source.name, "is not an .xlsx workbook; save it as one")
    index = _Index(archive)
    for name in sorted(parts):
        if name.endswith((".xml", ".rels")) and not name.startswith("xl/worksheets/"):
            index.parse(
                parts[name], is_workbook=name.startswith(("xl/workbook.xml", "xl/_rels/workbook.xml"))
            )
    scans, text_bytes = {}, 0
    for sheet, relation in index.sheets:
        target = index.targets.get(relation, "").lower()
        part = parts.get(target[1:] if target.startswith("/") else f"xl/{target}", parts.get(target))
        if part is None or sheet in scans or index.targets.pop(relation, None) is None:
            raise archive.damaged()
        cells = _Cells(archive, index.string_lengths)
        cells.parse(part)
        del parts[part.lower()]
        scans[sheet] = cells.scan
        text_bytes += cells.text_bytes
        if text_bytes > MAX_UNPACKED_BYTES:
            raise InvalidInputError.at(
                archive.source.name, f"holds over {MAX_UNPACKED_BYTES >> 20} MiB of text"
            )
    return scans


class _Parser:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._depth = 0

    def parse(self, part: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._enter, self._leave
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self.text, self._refuse_entities
        try:
            for chunk in self._archive.chunks(part):
                parser.Parse(chunk, False)
            parser.Parse(b"", True)
        except (expat.ExpatError, ValueError, LookupError):
            raise self._archive.damaged() from None

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def end(self, tag: str) -> None: ...

    def text(self, text: str) -> None: ...

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise InvalidInputError.at(self._archive.source.name, f"is nested over {MAX_NESTING} levels deep")
        self.start(tag.rpartition(":")[2], attributes)

    def _leave(self, tag: str) -> None:
        self._depth -= 1
        self.end(tag.rpartition(":")[2])

    def _refuse_entities(self, *_: object) -> None:
        raise InvalidInputError.at(self._archive.source.name, "declares XML entities, which are not expanded")


class _Index(_Parser):
    """The list of sheets and the table of shared texts."""

    def __init__(self, archive: Archive) -> None:
        super().__init__(archive)
        self.sheets: list[tuple[str, str]] = []
        self.targets: dict[str, str] = {}
        self.string_lengths: list[int] = []
        self._is_workbook = self._in_string = False

    def parse(self, part: str, *, is_workbook: bool = False) -> None:
        self._is_workbook = is_workbook
        super().parse(part)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "si":
            self._in_string = True
            self.string_lengths.append(0)
        elif tag == "sst" and int(attributes.get("uniqueCount", 0)) > MAX_CELLS:
            raise ValueError("more texts than cells")
        elif tag == "sheet" and self._is_workbook:
            relation = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            self.sheets.append((attributes["name"], relation))
        elif tag == "Relationship" and self._is_workbook:
            self.targets[attributes["Id"]] = attributes["Target"]

    def end(self, tag: str) -> None:
        self._in_string &= tag != "si"

    def text(self, text: str) -> None:
        if self._in_string:
            self.string_lengths[-1] += len(text)


class _Cells(_Parser):
    def __init__(self, archive: Archive, string_lengths: list[int]) -> None:
        super().__init__(archive)
        self.scan = SheetScan()
        self.text_bytes = 0
        self._string_lengths = string_lengths
        self._row = self._column = -1
        self._type = self._value = self._tag = ""
        self._has_content = self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "c":
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            self._type, self._value = attributes.get("t", ""), ""
            self._has_content = self._has_formula = False
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag in ("v", "is", "f"):
            self._has_content = True
            self._has_formula |= tag == "f"

    def text(self, text: str) -> None:
        if self._tag == "v":
            self._value = (self._value + text)[:100]

    def end(self, tag: str) -> None:
        self._tag = ""
        if tag != "c" or not self._has_content:
            return
        scan = self.scan
        scan.height, scan.width = max(scan.height, self._row + 1), max(scan.width, self._column + 1)
        if self._type == "s" and self._value:
            self.text_bytes += self._string_lengths[int(self._value)]
        elif self._type == "e":
            scan.errors[self._row, self._column] = self._value
        elif self._has_formula and not self._value and self._type not in ("str", "inlineStr"):
            scan.errors[self._row, self._column] = UNCALCULATED


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(reference)
    return int(match[2]) - 1, _column_number(match[1]) - 1


@lru_cache(maxsize=1 << 14)
def _column_number(letters: str) -> int:
    return 26 * _column_number(letters[:-1]) + ord(letters[-1].upper()) - 64 if letters else 0
