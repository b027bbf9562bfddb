"""What was read, and where in the files each part of it stood."""

import re
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from google.protobuf.message import Message

from orgplan.errors import InvalidInputError, Violation

M = TypeVar("M", bound=Message)

_LAST_STEP = re.compile(r"(\[[^\[\]]*\]|\.?[^.\[\]]+|.)$", re.DOTALL)


@dataclass
class Loaded(Generic[M]):
    message: M
    warnings: list[str] = field(default_factory=list)  # All that was dropped or assumed.
    places: dict[str, str] = field(default_factory=dict)  # From `tasks[3]` to its file, sheet and row.

    def locate(self, error: InvalidInputError) -> InvalidInputError:
        """Adds the file, sheet and row to each fault whose field came from this input."""
        return InvalidInputError(map(self._placed, error.violations))

    def _placed(self, violation: Violation) -> Violation:
        root, _, path = violation.field.partition(".")
        is_plan = self.message.DESCRIPTOR.name.endswith("Plan")
        if root not in (("plan",) if is_plan else ("problem", "input")):
            path = violation.field
            if re.split(r"[.\[]", path)[0] not in self.message.DESCRIPTOR.fields_by_name:
                return violation
        while path and path not in self.places:
            path = _LAST_STEP.sub("", path, count=1)
        if path not in self.places:
            return violation
        return Violation(violation.field, f"{violation.description} [{self.places[path]}]")
