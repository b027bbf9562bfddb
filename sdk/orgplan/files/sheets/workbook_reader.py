"""The cells of an Excel workbook."""

import io
from typing import Any

from orgplan.errors import InvalidInputError
from orgplan.files.archive import Archive
from orgplan.files.sheets.grid import CellBudget, Sheet, rows_from
from orgplan.files.sheets.workbook_scan import SheetScan, scan_workbook
from orgplan.files.source import Source


def read_workbook(source: Source, budget: CellBudget) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    archive = Archive(source)
    budget.spend(archive.unpacked_bytes // 200, source.name)  # So that many workbooks share one limit.
    scans = scan_workbook(archive)
    places = {name: f"{source.name}, sheet {name!r}" for name in scans}
    for name, scan in scans.items():
        budget.spend(scan.height * scan.width, places[name])
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        return [
            Sheet(name, places[name], rows_from(_cells(workbook.get_sheet_by_name(name), scan)))
            for name, scan in scans.items()
            if scan.height
        ]
    except (CalamineError, ValueError, OverflowError) as error:
        raise InvalidInputError.at(source.name, f"cannot be read as a workbook: {error}") from None


def _cells(sheet: Any, scan: SheetScan) -> list[list[Any]]:
    lines: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    lines += [[] for _ in range(scan.height - len(lines))]
    for (row, column), error in scan.errors.items():
        lines[row] += [""] * (column + 1 - len(lines[row]))
        lines[row][column] = error
    # A name merged down a column, such as a project beside its tasks, belongs to each of those rows.
    for (top, column), (bottom, right) in sheet.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom + 1, len(lines)) if column == right else 0):
            if column >= len(lines[row]) or column >= len(lines[top]) or lines[row][column] != "":
                break
            if not isinstance(lines[top][column], str) or not lines[top][column]:
                break
            lines[row][column] = lines[top][column]
    return lines
