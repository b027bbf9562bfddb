"""What a report says, apart from how it looks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from google.protobuf.message import Message

from orgplan.reports.charts import Bars, Heatmap, Matrix, Plot
from orgplan.tables import Cell


class Figure(str):
    """A number that is already in words, such as `45%`. Tables align it as a number."""


@dataclass(frozen=True)
class Listing:
    """A table. Columns with nothing in them are left out."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    has_total: bool = False

    @property
    def filled_columns(self) -> list[int]:
        indexes = range(len(self.columns))
        return [index for index in indexes if any(row[index] not in (None, "") for row in self.rows)]

    def is_numeric(self, column: int) -> bool:
        return all(type(row[column]) not in (str, bool) for row in self.rows)


@dataclass(frozen=True)
class Panels:
    """Small pictures side by side."""

    charts: Sequence[Plot | Matrix]
    legend: dict[str, str] = field(default_factory=dict)


Block = Bars | Plot | Heatmap | Panels | Listing


@dataclass(frozen=True)
class Section:
    title: str
    lead: str
    blocks: Sequence[Block]

    @property
    def filled_blocks(self) -> list[Block]:
        return [block for block in self.blocks if _has_content(block)]


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Story:
    """What a plan decides, and why. `objective` replaces the kind's usual name for its value."""

    decision: str
    tiles: Sequence[Tile] = ()
    sections: Sequence[Section] = ()
    objective: str = ""


@dataclass(frozen=True)
class Standing:
    """How far the answer can be trusted."""

    badge: str
    tone: Literal["proved", "sound", "failed"]
    explanation: str


@dataclass(frozen=True)
class Page:
    subject: str
    headline: str
    standing: Standing | None = None
    tiles: Sequence[Tile] = ()
    faults: Sequence[str] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    appendix: Sequence[Listing] = ()


def given(message: Message, name: str) -> Any:
    """An optional field's value, or None."""
    return getattr(message, name) if message.HasField(name) else None


def _has_content(block: Block) -> bool:
    if isinstance(block, Plot):
        return any(series.points for series in block.series)
    return bool(block.charts if isinstance(block, Panels) else block.rows)
