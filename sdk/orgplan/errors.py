"""The errors that orgplan raises, the same in a solver, over gRPC and over HTTP."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum


class Code(Enum):
    """A gRPC status code by name, with its number and the HTTP status that it maps to."""

    CANCELLED = 1, 499
    UNKNOWN = 2, 500
    INVALID_ARGUMENT = 3, 400
    DEADLINE_EXCEEDED = 4, 504
    NOT_FOUND = 5, 404
    ALREADY_EXISTS = 6, 409
    PERMISSION_DENIED = 7, 403
    RESOURCE_EXHAUSTED = 8, 429
    FAILED_PRECONDITION = 9, 409
    ABORTED = 10, 409
    OUT_OF_RANGE = 11, 400
    UNIMPLEMENTED = 12, 501
    INTERNAL = 13, 500
    UNAVAILABLE = 14, 503
    DATA_LOSS = 15, 500
    UNAUTHENTICATED = 16, 401

    def __init__(self, number: int, http_status: int) -> None:
        self.number = number
        self.http_status = http_status


@dataclass(frozen=True)
class Violation:
    """One fault in the input. `field` is a path such as `problem.tasks[3].duration`, or a place in a file."""

    field: str
    description: str

    def __str__(self) -> str:
        return f"{self.field}: {self.description}" if self.field else self.description


class OrgplanError(Exception):
    """A request that got no answer."""

    def __init__(self, code: Code, message: str, *, retry_after_seconds: float | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.retry_after_seconds = retry_after_seconds
        self.violations: tuple[Violation, ...] = ()


class InvalidInputError(OrgplanError):
    """Input that cannot be accepted, with every fault found in it."""

    def __init__(self, violations: Iterable[Violation]) -> None:
        found = tuple(violations)
        super().__init__(Code.INVALID_ARGUMENT, "\n".join(map(str, found)))
        self.violations = found

    @classmethod
    def at(cls, field: str, description: str) -> "InvalidInputError":
        return cls([Violation(field, description)])
