"""Small asyncio helpers."""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager
from typing import Any, TypeVar

T = TypeVar("T")


@asynccontextmanager
async def running(work: Coroutine[Any, Any, T]) -> AsyncIterator[asyncio.Task[T]]:
    """Runs the work beside the block, and cancels it when the block ends."""
    task = asyncio.create_task(work)
    try:
        yield task
    finally:
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)


async def unless(interruption: Coroutine[Any, Any, object], work: Coroutine[Any, Any, T]) -> T | None:
    """The work's result, or None if the interruption comes first and cancels it."""
    async with running(work) as working, running(interruption) as interrupted:
        await asyncio.wait([working, interrupted], return_when=asyncio.FIRST_COMPLETED)
        return working.result() if working.done() else None
