"""Collects every fault in an input, so that a user mends them all in one go."""

import math
from collections.abc import Iterable, Mapping
from types import TracebackType
from typing import Self

from orgplan.errors import InvalidInputError, Violation

MAX_VIOLATIONS = 1000
MAX_ID_LENGTH = 256
MAX_MAGNITUDE = 1e15


class Checker:
    """Use as `with Checker("problem") as check:`; leaving the block raises if anything was wrong.

    Paths are relative to the root. `of` names the owner of a field in the user's terms: "task 'Design'".
    """

    def __init__(self, root: str = "") -> None:
        self._root = root
        self.violations: list[Violation] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if error is None:
            self.raise_if_any()

    def raise_if_any(self) -> None:
        if self.violations:
            raise InvalidInputError(self.violations)

    def fail(self, path: str, description: str, *, of: str = "") -> None:
        field = ".".join(part for part in (self._root, path) if part)
        self.violations.append(Violation(field, f"{description} ({of})" if of else description))
        if len(self.violations) >= MAX_VIOLATIONS:
            self.violations.append(Violation(self._root, f"stopped looking after {MAX_VIOLATIONS:,} faults"))
            self.raise_if_any()

    def require(self, holds: object, path: str, description: str, *, of: str = "") -> bool:
        if not holds:
            self.fail(path, description, of=of)
        return bool(holds)

    def limit(self, path: str, count: float, most: int, what: str) -> None:
        """Refuses at once, before anything of this size is built."""
        if count > most:
            self.fail(path, f"{count:,.0f} {what} exceed the limit of {most:,}")
            self.raise_if_any()

    def number(
        self,
        path: str,
        value: float,
        *,
        minimum: float = -MAX_MAGNITUDE,
        maximum: float = MAX_MAGNITUDE,
        above: float | None = None,
        of: str = "",
    ) -> bool:
        """Whether the value is finite and in range."""
        if not math.isfinite(value):
            wanted = "a finite number"
        elif above is not None and value <= above:
            wanted = f"above {above:g}"
        elif value < minimum:
            wanted = f"at least {minimum:g}"
        elif value > maximum:
            wanted = f"at most {maximum:g}"
        else:
            return True
        self.fail(path, f"must be {wanted}, not {value:g}", of=of)
        return False

    def numbers(
        self,
        path: str,
        values: Iterable[float],
        *,
        minimum: float = -MAX_MAGNITUDE,
        maximum: float = MAX_MAGNITUDE,
        of: str = "",
    ) -> None:
        for index, value in enumerate(values):
            if not minimum <= value <= maximum:
                self.number(f"{path}[{index}]", value, minimum=minimum, maximum=maximum, of=of)

    def ids(self, path: str, ids: Iterable[str], *, field: str = "id", of: str = "") -> dict[str, int]:
        """Checks that the rows of a list have distinct ids, and returns each id's position."""
        positions: dict[str, int] = {}
        for index, name in enumerate(ids):
            first = positions.setdefault(name, index)
            if not name.strip():
                fault = "must not be empty"
            elif len(name) > MAX_ID_LENGTH:
                fault = f"{name[:40]!r}… is longer than {MAX_ID_LENGTH} characters"
            elif first != index:
                fault = f"duplicate id {name!r}, first used at {path}[{first}]"
            else:
                continue
            self.fail(f"{path}[{index}].{field}" if field else f"{path}[{index}]", fault, of=of)
        return positions

    def reference(self, path: str, name: str, known: Mapping[str, int], what: str, *, of: str = "") -> int:
        """The position of a known id, or -1 after noting the fault."""
        if name not in known:
            self.fail(path, f"unknown {what} {name[:MAX_ID_LENGTH]!r}", of=of)
        return known.get(name, -1)
