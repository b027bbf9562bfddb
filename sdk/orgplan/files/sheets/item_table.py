"""A grouping problem from one table of items by stage, and the `items` sheet whose columns name stages."""

from dataclasses import replace
from typing import Any

from orgplan.files.loaded import Loaded
from orgplan.files.sheets.cells import readings
from orgplan.files.sheets.context import TOTALS, Context
from orgplan.files.sheets.grid import MAX_TITLE_ROWS, Row, Sheet, Value, text_of
from orgplan.files.sheets.headings import find_header, heading_of, split_note
from orgplan.files.sheets.table_body import holds_units
from orgplan.files.source import listed
from orgplan.tables.layout import Layout
from orgplan.tables.spelling import plain_name, quote, unquote

_COST_ROWS = ("cost", "costs", "stagecost", "staffcost", "costperperson")
_SETTINGS = ("deadline", "group_count")


class ItemTable:
    """Rewrites such a table as the usual `items`, `stages` and `settings`, keeping each cell's place."""

    def __init__(self, problem: Any, prefix: str, record: Layout, context: Context) -> None:
        self._problem, self._prefix, self._record, self._context = problem, prefix, record, context
        tables = {child.path[-1].name: child for child in record.children}
        self.items, self._stages = tables["items"], tables["stages"]
        self._new_stages: list[tuple[str, float, str]] = []

    @classmethod
    def within(cls, loaded: Loaded[Any], root: Layout, context: Context) -> "ItemTable | None":
        problem, prefix = loaded.part("GroupingProblem")
        if problem is None:
            return None
        record = next(each for each in root.walk() if ".".join(each.full_path) == prefix.rstrip("."))
        return cls(problem, prefix, record, context)

    def claims(self, sheet: Sheet, likeliest: Layout | None) -> bool:
        """A sheet of numbers is the items, unless it fits another table in full."""
        if likeliest is not None and likeliest is not self.items:
            top, found = find_header(likeliest, sheet)
            if len(found) == len(sheet.rows[top].filled()) or all(
                len(row.filled()) < 3 for row in sheet.rows
            ):
                return False
        return self._header(sheet) is not None

    def prepare(self, tables: dict[Layout, Sheet]) -> None:
        if (sheet := tables.get(self.items)) is None or (top := self._header(sheet)) is None:
            return
        rows = sheet.rows[top + 1 :]
        headings = self._with_id(sheet.rows[top], rows)
        header = Row(sheet.rows[top].number, headings)
        if names := self._known_stages(tables):
            stages = self._columns_of_known(header, names)
        else:
            stages = self._columns_of_new(sheet, header, rows)
            rows = self._add_stages(sheet, header, rows, stages)
            names = list(stages.values())
        for column, name in stages.items():
            headings[column] = f"hours {names.index(name) + 1}"
        titles = self._lift_settings(sheet, sheet.rows[:top], tables)
        tables[self.items] = replace(
            sheet, rows=[*titles, header, *(_with_zeros(row, stages) for row in rows)]
        )

    def finish(self) -> None:
        for index, (name, cost, place) in enumerate(self._new_stages):
            self._problem.stages.add(id=name, cost=cost)
            self._context.places[f"{self._prefix}stages[{index}]"] = place
        for name in _SETTINGS:
            flag = f"--{name.replace('_', '-')}"
            if (value := self._context.option(name)) is not None:
                is_count = name == "group_count"
                fits = not is_count or (value == int(value) and 0 <= value < 2**31)
                if self._context.check.require(fits, name, "must be a whole number from 1 up"):
                    setattr(self._problem, name, int(value) if is_count else value)
                self._context.places[self._prefix + name] = flag
            elif self._new_stages and not getattr(self._problem, name):
                fix = f"give {flag}, or a row '{name}, NUMBER' above the table"
                self._context.warnings.append(f"no {name.replace('_', ' ')} is given; {fix}")
                self._context.places[self._prefix + name] = fix

    def _field(self, cell: Value) -> str | None:
        heading = heading_of(self.items, cell)
        return None if heading is None else heading.column.name if heading.column else ""

    def _is_setting(self, row: Row) -> bool:
        return len(row.filled()) == 2 and heading_of(self._record, row.filled()[0][1]) is not None

    def _header(self, sheet: Sheet) -> int | None:
        """The row that heads the ids, or else the fullest above the first numbers. Stages may be 1, 2, 3."""
        rows = [
            (index, row) for index, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]) if not self._is_setting(row)
        ]
        widest = max((len(row.filled()) for _, row in rows), default=0)
        best = None
        for index, row in rows:
            cells = [cell for _, cell in row.filled()]
            numbers = [found.get(".") for cell in cells if (found := readings(cell))]
            if len(cells) >= max(2, widest / 2) and "id" in map(self._field, cells):
                return index
            if numbers and best is not None:
                return best
            least = widest - 1 if best is None else len(sheet.rows[best].filled())
            if len(cells) >= least and numbers == [*range(1, len(numbers) + 1)] and not holds_units(row):
                best = index
        return None

    def _with_id(self, header: Row, rows: list[Row]) -> list[Value]:
        """Without a heading for the id, the first column of names holds it."""
        headings = list(header.cells)
        if "id" not in map(self._field, headings):
            used = sorted({index for row in rows for index, _ in row.filled()})
            free = [index for index in used if self._field(header.cell(index)) is None]
            names = [index for index in free if not any(readings(row.cell(index)) for row in rows)]
            for index in (names or [index for index in free if header.cell(index) == ""])[:1]:
                headings += [""] * (index + 1 - len(headings))
                headings[index] = "id"
        return headings

    def _known_stages(self, tables: dict[Layout, Sheet]) -> list[str]:
        if (sheet := tables.get(self._stages)) is None:
            return []
        top, found = find_header(self._stages, sheet)
        ids = [index for index, heading in found.items() if heading.column and heading.column.name == "id"]
        return [unquote(text_of(row.cell(ids[0]))) for row in sheet.rows[top + 1 :] if ids]

    def _columns_of_known(self, header: Row, names: list[str]) -> dict[int, str]:
        """A stage's name beats its number, so that stages can be reordered on their own sheet."""
        spelt = {plain_name(name): name for name in names} | {quote(name): name for name in names}
        stages = {}
        for column, cell in header.filled():
            heading, (text, note) = heading_of(self.items, cell), split_note(text_of(cell))
            if heading is None:
                matches = [
                    spelt.get(each) for each in (text_of(cell), plain_name(text_of(cell)), plain_name(text))
                ]
            elif self._field(cell) == "hours" and isinstance(heading.part, int):
                matches = [spelt.get(note) if note else None, *names[heading.part - 1 : heading.part]]
            else:
                continue
            if name := next(filter(None, matches), None):
                stages[column] = name
        return stages if len(set(names)) == len(names) else {}

    def _columns_of_new(self, sheet: Sheet, header: Row, rows: list[Row]) -> dict[int, str]:
        stages = {}
        for column, cell in header.filled():
            text, note = split_note(text_of(cell))
            is_total = plain_name(text).removesuffix("hours") in TOTALS
            if self._field(cell) == "hours" and any(row.cell(column) != "" for row in rows):
                stages[column] = unquote(note) or text
            elif (
                self._field(cell) is None and not is_total and any(readings(row.cell(column)) for row in rows)
            ):
                stages[column] = unquote(text if plain_name(note) in ("h", "hours", "hrs") else text_of(cell))
        if stages:
            self._context.warn(sheet.place, f"read {listed(list(stages.values()), most=12)} as the stages")
        return stages

    def _add_stages(self, sheet: Sheet, header: Row, rows: list[Row], stages: dict[int, str]) -> list[Row]:
        """Takes their costs from a row of that name, and returns the other rows."""
        costs = next(filter(_is_cost_row, rows), None)
        if stages and costs is None:
            self._context.warn(sheet.place, "has no row 'cost', so a person costs 1 at every stage")
        for column, name in stages.items():
            cost = self._context.number(sheet, costs, column, "a cost") if costs else 1.0
            self._new_stages.append((name, cost or 0.0, sheet.at(header, column)))
        return [row for row in rows if row is not costs]

    def _lift_settings(self, sheet: Sheet, titles: list[Row], tables: dict[Layout, Sheet]) -> list[Row]:
        """Rows such as `deadline, 120` above the table become the settings. Returns the other rows."""
        settings = list(filter(self._is_setting, titles))
        if not settings or self._record in tables:
            return titles
        tables[self._record] = replace(sheet, rows=settings)
        return [row for row in titles if row not in settings]


def _is_cost_row(row: Row) -> bool:
    texts = (cell for cell in row.cells if isinstance(cell, str) and "cost" in cell.lower())
    return any(plain_name(split_note(text)[0]) in _COST_ROWS for text in texts)


def _with_zeros(row: Row, stages: dict[int, str]) -> Row:
    """An item skips the stages that it leaves empty. A row with no hours at all stays as it is."""
    if len({row.cell(column) in ("", "-") for column in stages}) < 2:
        return row
    cells = [*row.cells, *[""] * (max(stages) + 1 - len(row.cells))]
    return Row(row.number, [0 if n in stages and cell in ("", "-") else cell for n, cell in enumerate(cells)])
