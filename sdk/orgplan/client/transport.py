"""What every part of the client shares."""

from collections.abc import Generator
from typing import Any, Protocol, TypedDict

from google.protobuf.message import Message

from orgplan.rpc import Rpc


class Options(TypedDict, total=False):
    """The fields of SolveOptions, as keyword arguments."""

    time_limit_seconds: float
    seed: int
    threads: int
    method: str
    relative_gap: float
    iteration_limit: int


class Transport(Protocol):
    def call(self, rpc: Rpc, request: Message) -> Any: ...
    def stream(self, rpc: Rpc, request: Message) -> Generator[Any, None, None]: ...
    def close(self) -> None: ...
