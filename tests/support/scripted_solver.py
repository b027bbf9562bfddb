"""A solver process whose dsm methods misbehave on cue. A plan is a number, and is its own objective."""

import os
import signal
import sys
import time
import types
from pathlib import Path

from orgplan.v1.dsm_pb2 import DsmPlan
from orgplan_services.runtime import solver_main
from orgplan_services.runtime.evaluation import Evaluation
from orgplan_services.runtime.kind_service import KindService

COMMAND = (sys.executable, __file__)


def quick(_, search):
    search.prove_bound(5)
    for plan in (9, 7, 5):
        search.offer(plan)


def patient(_, search):
    search.offer(9)
    while not search.budget.expired:
        time.sleep(0.01)
    search.offer(8)


def deaf(_, search):
    search.offer(9)
    while True:
        time.sleep(0.01)


def crash(_, search):
    search.offer(9)
    os.kill(os.getpid(), signal.SIGKILL)


def crash_at_once(_, search):
    os.kill(os.getpid(), signal.SIGKILL)


def lie(_, search):
    search.prove_bound(20)
    search.offer(9)


def hog(problem, search):
    search.offer(9)
    hoard = b"x" * 300_000_000
    deaf(hoard, search)


def warm_up():
    """A test holds or breaks the start by creating these files."""
    while Path(os.environ.get("SCRIPTED_HOLD_FILE", "")).is_file():
        time.sleep(0.01)
    if Path(os.environ.get("SCRIPTED_BREAK_FILE", "")).is_file():
        raise RuntimeError("scripted failure to start")


if __name__ == "__main__":
    module = sys.modules["orgplan_services.dsm.service"] = types.ModuleType("service")
    module.SERVICE = KindService(
        read_problem=lambda message: message,
        read_plan=lambda _, message: int(message.sequence[0]),
        write_plan=lambda _, plan: DsmPlan(sequence=[str(plan)]),
        evaluate=lambda _, plan: Evaluation(plan),
        methods={"default": quick}
        | {each.__name__: each for each in (patient, deaf, crash, crash_at_once, lie, hog)},
        warm_up=warm_up,
    )
    solver_main.main()
