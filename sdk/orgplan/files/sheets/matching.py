"""Which table each sheet holds: by its name, or else by its headings."""

import re
from dataclasses import replace
from functools import cache

from orgplan.files.sheets.grid import MAX_TITLE_ROWS, Sheet
from orgplan.files.sheets.headings import find_header, heading_of
from orgplan.tables.layout import STARTING_PLAN, Form, Layout, naming_path
from orgplan.tables.spelling import plain_name

GUIDE = "guide"

_MAIN_TABLES = ("tasks", "sequence", "assignments", "item_ids", "items", "people", "projects")


def main_table(root: Layout) -> Layout:
    """The table that `plan.csv` itself holds, among its `plan.TABLE.csv` siblings."""
    tables = [layout for layout in root.walk() if not {STARTING_PLAN, "summary"} & set(layout.full_path)]
    by_name = {layout.name: layout for layout in tables}
    lists = [layout for layout in tables if layout.form is not Form.RECORD]
    return next((by_name[name] for name in _MAIN_TABLES if name in by_name), (lists or [root])[0])


def named_as_tables(root: Layout, sheets: list[Sheet]) -> list[Sheet]:
    """Gives `plan.csv` and its `plan.TABLE.csv` siblings the names of their tables."""
    main = min(sheets, key=lambda sheet: len(sheet.name), default=None)
    others = [sheet for sheet in sheets if sheet is not main]
    if not (
        main and others and all(each.separator and each.name.startswith(f"{main.name}.") for each in others)
    ):
        return sheets
    renamed = [replace(sheet, name=sheet.name.removeprefix(f"{main.name}.")) for sheet in others]
    return [replace(main, name=main_table(root).name), *renamed]


def name_endings(sheet: Sheet) -> list[str]:
    """Longest first. Exports put the workbook's name in front of a CSV file's: `Budget - tasks`."""
    cuts = [match.end() for match in re.finditer(r"\.| - ", sheet.name)] if sheet.separator else []
    return [plain_name(sheet.name[cut:]) for cut in (0, *cuts)]


def by_name(root: Layout, sheet: Sheet) -> Layout | None:
    names = _names(root)
    layout = next((names[ending] for ending in name_endings(sheet) if ending in names), None)
    # A lone `plan.csv` or `dsm.csv` has the name of a record by chance.
    if layout and layout.form is Form.RECORD and sheet.separator and not _fit(layout, sheet):
        return None
    return layout


def by_headings(candidates: list[Layout], sheet: Sheet) -> Layout | None:
    """The one table that fits best. Of equals, one that needs no owner wins, and then the main one."""
    fits = {layout: _fit(layout, sheet) for layout in candidates if STARTING_PLAN not in layout.full_path}
    best = [layout for layout, fit in fits.items() if fit and fit == max(fits.values())]
    if len(best) > 1:
        best = [layout for layout in best if layout.name in _MAIN_TABLES]
    return best[0] if len(best) == 1 else None


def _fit(layout: Layout, sheet: Sheet) -> int:
    """How many of the sheet's headings the table knows, or 0 if those are too few to go by."""
    if layout.form is Form.RECORD:
        rows = sheet.rows[:MAX_TITLE_ROWS]
        named = [any(heading_of(layout, cell) for _, cell in row.filled()[:2]) for row in rows]
        is_pairs = all(len(row.filled()) <= 3 for row in rows) and 2 * sum(named) >= len(rows)
        wide = find_header(layout, sheet)[1] if len(rows) == 2 else {}
        return max(sum(named) if is_pairs else 0, len(wide))
    top, found = find_header(layout, sheet)
    known = len(set(found.values()))
    is_whole_row = known == len(sheet.rows[top].filled())
    return known if known > 1 or (is_whole_row and top == 0) else 0


@cache
def _names(root: Layout) -> dict[str, Layout]:
    names = {}
    for layout in root.walk():
        path = naming_path(layout)
        for cut in range(len(path) - 1):
            if STARTING_PLAN not in path[:cut]:
                names[plain_name("".join(path[cut:]))] = layout
        if root.name == "plan":
            names[plain_name(f"plan {layout.name}")] = layout
    return names | {plain_name(layout.name): layout for layout in root.walk()}
