"""What every kind's `evaluate` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class BrokenRule:
    """A rule that a plan breaks or that no plan can meet: its snake_case family, a sentence, the ids."""

    rule: str
    message: str
    ids: Sequence[str] = ()


@dataclass(frozen=True)
class Evaluation:
    """`breakdown` holds signed parts that add up to `objective`."""

    objective: float
    breakdown: Mapping[str, float] = field(default_factory=dict)
    broken_rules: Sequence[BrokenRule] = ()

    @property
    def feasible(self) -> bool:
        return not self.broken_rules


def quoted_names(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """`'a', 'b' and 12 more`, for a broken rule's message."""
    shown = separator.join(map(repr, names[:most]))
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
