"""Sends a solve's improvements to the parent, which then has the best plan whatever befalls this process."""

import threading
import time
from collections.abc import Callable

from orgplan_services.runtime import wire
from orgplan_services.runtime.execution import Solve

# Publishing may take this long at once, and then this share of the solve's time.
_BURST_SECONDS = 0.03
_SHARE = 0.03
# What a report costs the parent and its callers, however small it is.
_LEAST_COST_SECONDS = 0.001


class Publisher:
    """Reports each change at once while that is cheap, and otherwise the latest as soon as it is."""

    def __init__(self, solve: Solve, send: Callable[[wire.Report], None]) -> None:
        self._solve = solve
        self._send = send
        self._spent = 0.0
        self._sent_plan: object = None
        self._timer: threading.Timer | None = None

    def changed(self) -> None:
        with self._solve.search.lock:
            wait = (self._spent - _BURST_SECONDS) / _SHARE - self._solve.search.budget.elapsed
            if wait <= 0:
                self._publish()
            elif self._timer is None:
                self._timer = threading.Timer(wait, self.flush)
                self._timer.daemon = True
                self._timer.start()

    def flush(self) -> None:
        with self._solve.search.lock:
            if self._timer is not None:
                self._publish()

    def close(self) -> None:
        """Drops a waiting report, which must not arrive during the next task."""
        with self._solve.search.lock:
            if self._timer is not None:
                self._timer.cancel()
                self._timer = None

    def publish_now(self) -> None:
        with self._solve.search.lock:
            self._publish()

    def _publish(self) -> None:
        self.close()
        began = time.thread_time()
        response, self._sent_plan = self._solve.snapshot(self._sent_plan)
        self._send(wire.Progress(response.SerializeToString()))
        self._spent += max(time.thread_time() - began, _LEAST_COST_SECONDS)
