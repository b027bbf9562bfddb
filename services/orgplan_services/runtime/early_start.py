"""Starts a solver's interpreter. The command does so first, and reads its input while the solver loads.

So this module imports nothing that takes time.
"""

import os
import socket
import subprocess
import sys
from collections.abc import Sequence

SOLVER_COMMAND = (sys.executable, "-P", "-m", "orgplan_services.runtime.solver_main")
# For one caller, who waits for it: it loads only what each problem needs.
ON_DEMAND_COMMAND = (*SOLVER_COMMAND, "--on-demand")

# Methods spread their work over `budget.threads` themselves.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Started = tuple[subprocess.Popen[bytes], socket.socket]

_waiting: dict[tuple[str, ...], Started] = {}


def start_early(command: Sequence[str], kinds: Sequence[str]) -> None:
    """A process that nobody claims ends with this one."""
    _waiting[*command, *kinds] = start(command, kinds)


def start(command: Sequence[str], kinds: Sequence[str]) -> Started:
    """The process, and our end of its socket. Its own process group keeps Ctrl-C from it."""
    if early := _waiting.pop((*command, *kinds), None):
        return early
    # Linux shares the processors by session, so solvers in sessions of their own would starve their server.
    has_no_server = command == ON_DEMAND_COMMAND
    ours, theirs = socket.socketpair()
    with theirs:
        child = subprocess.Popen(
            [*command, str(theirs.fileno()), *kinds],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=2,  # Native solvers print, and the command's standard output is for the reply.
            env=os.environ | _ONE_THREAD,
            start_new_session=has_no_server,
            process_group=None if has_no_server else 0,
        )
    return child, ours
