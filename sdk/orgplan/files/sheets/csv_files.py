"""CSV files, with whichever separator they use."""

import csv
import io
import re
from collections import Counter

from orgplan.errors import InvalidInputError
from orgplan.files.sheets.grid import CellBudget, Sheet, rows_from
from orgplan.files.source import Source
from orgplan.tables import Cell, Table

_SEPARATORS = "\t;,|"  # The first wins a tie.
_QUOTED = re.compile(r'(?<![^\s;,|"])"[^"]*"')
_FORMULA = re.compile(r"'*[=+\-@]")
_GUARDED = re.compile(r"'+[=+\-@]")
_CELLS_A_LINE = 4  # A row takes the memory of several cells, however short it is.


def read_csv(source: Source, text: str, budget: CellBudget) -> Sheet:
    if told := re.match(r'"?sep=([^\w\n"])"?[^\w\n]*$', text, re.IGNORECASE | re.MULTILINE):
        separator, text = told[1], text[told.end() :]
    else:
        separator = _separator_of(text[: 1 << 20])
    budget.spend(text.count(separator) + _CELLS_A_LINE * text.count("\n"), source.name)
    # An open quote swallows the closing line that is added here, which shows it up.
    reader = csv.reader(io.StringIO(f"{text}\n\0"), delimiter=separator, skipinitialspace=True)
    try:
        rows = rows_from([cell[1:] if _GUARDED.match(cell) else cell for cell in line] for line in reader)
    except csv.Error as error:
        raise InvalidInputError.at(
            f"{source.name}, line {reader.line_num}", f"not valid CSV: {error}"
        ) from None
    if rows[-1].cells != ["\0"]:
        raise InvalidInputError.at(
            f"{source.name}, row {rows[-1].number}", "a quotation mark is never closed"
        )
    return Sheet(source.stem, source.name, rows[:-1], separator)


def render_csv(table: Table) -> bytes:
    """UTF-8 with the mark that Excel needs. An apostrophe keeps text from being run as a formula."""
    lines = [",".join(map(_field, row)) + "\r\n" for row in [list[Cell](table.columns), *table.rows]]
    return "".join(lines).encode("utf-8-sig")


def _field(cell: Cell) -> str:
    if isinstance(cell, str):
        text = f"'{cell}" if _FORMULA.match(cell) else cell
        # Other separators get quotes too, or a spreadsheet that splits at them could find a formula.
        return '"' + text.replace('"', '""') + '"' if re.search('[,;|"\t\n]', text) else text
    return "" if cell is None else str(cell).lower().removesuffix(".0")


def _separator_of(sample: str) -> str:
    """The one that splits most of the first lines, and most of them alike."""
    lines = _QUOTED.sub("", sample).split("\n", 100)[:100]

    def regularity(separator: str) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return counts.total() + max(counts.values(), default=0)

    return max(_SEPARATORS, key=regularity)
