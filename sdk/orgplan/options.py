"""Defaults and ranges of SolveOptions."""

from orgplan.v1.common_pb2 import SolveOptions
from orgplan.validation import Checker

DEFAULT_TIME_LIMIT_SECONDS = 10.0
MAX_TIME_LIMIT_SECONDS = 86_400.0
DEFAULT_RELATIVE_GAP = 1e-4
MAX_THREADS = 256


def options_of(request: object) -> SolveOptions:
    """A request's options, or the defaults if its RPC takes none."""
    options: SolveOptions = getattr(request, "options", SolveOptions())
    return options


def time_limit_of(options: SolveOptions) -> float:
    return (
        options.time_limit_seconds if options.HasField("time_limit_seconds") else DEFAULT_TIME_LIMIT_SECONDS
    )


def relative_gap_of(options: SolveOptions) -> float:
    return options.relative_gap if options.HasField("relative_gap") else DEFAULT_RELATIVE_GAP


def check_options(options: SolveOptions) -> None:
    with Checker("options") as check:
        check.number("time_limit_seconds", time_limit_of(options), above=0, maximum=MAX_TIME_LIMIT_SECONDS)
        check.number("relative_gap", relative_gap_of(options), minimum=0, maximum=1)
        check.number("threads", options.threads, maximum=MAX_THREADS)
