"""The entry point. Commands import what they need when they run, so that `--help` is instant."""

import sys

import typer

from orgplan.errors import Code, OrgplanError
from orgplan_cli import file_commands, plan_commands, server_commands
from orgplan_cli.flags import with_flag_groups
from orgplan_cli.terminal import EXIT_BAD_INPUT, EXIT_FAILURE, print_error

_USERS_FAULT = (Code.INVALID_ARGUMENT, Code.NOT_FOUND, Code.ALREADY_EXISTS, Code.FAILED_PRECONDITION)

app = typer.Typer(
    help="Checked plans, with honest bounds, for people who run engineering organisations.",
    epilog="Exit status: 0 a plan, 1 internal or connection failure, 2 bad input, 3 no plan.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for panel, module in {"Plan": plan_commands, "Files": file_commands, "Serve": server_commands}.items():
    for command in module.COMMANDS:
        app.command(rich_help_panel=panel)(with_flag_groups(command))


def main() -> None:
    try:
        app(prog_name="orgplan")
    except OrgplanError as error:
        print_error(error)
        sys.exit(EXIT_BAD_INPUT if error.code in _USERS_FAULT else EXIT_FAILURE)
