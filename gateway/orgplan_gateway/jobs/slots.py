"""The jobs that a worker holds, by lane."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from functools import partial
from typing import Any

from orgplan_gateway.jobs.queue import BATCH_LANE
from orgplan_gateway.settings import WorkerSettings


class Slots:
    """DBOS fills a lane's slots at each poll. Tiny jobs free them sooner, and then `poll_now` is called."""

    def __init__(self, settings: WorkerSettings, poll_now: Callable[[], None]) -> None:
        self._poll_now = poll_now
        # A poll costs as much as a tiny job, so it should bring several.
        self._low_water = settings.job_slots // 4
        self._held: dict[str, set[asyncio.Task[Any]]] = defaultdict(set)
        self._batch_turns: dict[str, asyncio.Semaphore] = defaultdict(
            partial(asyncio.Semaphore, settings.batch_slots)
        )

    @property
    def tasks(self) -> list[asyncio.Task[Any]]:
        return [task for held in self._held.values() for task in held]

    def hold(self, lane: str) -> AbstractAsyncContextManager[None]:
        """Counts the current task until it ends, and gives its turn to run.

        Few members of batches run at once, so that a service's own queue stays short for everyone else.
        """
        task = asyncio.current_task()
        assert task is not None
        self._held[lane].add(task)
        task.add_done_callback(partial(self._release, lane))
        return self._batch_turns[lane] if lane.endswith(BATCH_LANE) else nullcontext()

    def _release(self, lane: str, task: asyncio.Task[Any]) -> None:
        self._held[lane].discard(task)
        if len(self._held[lane]) == self._low_water:
            self._poll_now()
