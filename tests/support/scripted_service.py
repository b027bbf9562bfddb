"""The real dsm server over scripted solver processes: `python -m tests.support.scripted_service`."""

from functools import partial

from orgplan_cli.roles import run_server
from orgplan_services.runtime.server import ServiceSettings, serve_service
from tests.support.scripted_solver import COMMAND

if __name__ == "__main__":
    run_server("dsm", ServiceSettings(), partial(serve_service, "dsm", command=COMMAND))
