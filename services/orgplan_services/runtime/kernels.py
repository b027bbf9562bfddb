"""The decorator for compiled inner loops."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_stamps: dict[str, str] = {}


def kernel(function: F) -> F:
    """Compiles with numba, releases the GIL and caches the machine code.

    Import the kernels that a kernel calls by name (`from .moves import swap`). Numba misses an edit to
    a callee in another file, so each module's cache folder is named for its source and its callees'.
    """
    numba.config.CACHE_DIR = str(_cache_home() / _stamp_of(function))
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def _cache_home() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "orgplan" / "kernels"


def _stamp_of(function: Callable[..., Any]) -> str:
    if function.__module__ not in _stamps:
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes())
        imported = {getattr(value, "__module__", "") for value in function.__globals__.values()}
        for module in sorted(imported & _stamps.keys()):
            digest.update(_stamps[module].encode())
        _stamps[function.__module__] = digest.hexdigest()[:16]
    return _stamps[function.__module__]
