"""The two output streams. Users' text is shown as text: no markup, no control characters."""

import re

from rich.console import Console
from rich.text import Text

from orgplan.errors import OrgplanError

EXIT_FAILURE = 1
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")

stdout = Console(markup=False, highlight=False, emoji=False)
stderr = Console(markup=False, highlight=False, emoji=False, stderr=True)


def plain(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub(lambda match: repr(match[0])[1:-1], text), style)


def print_note(message: str) -> None:
    stderr.print(plain(message), soft_wrap=True)


def print_warning(message: str) -> None:
    stderr.print(Text("warning:", "yellow"), plain(message), soft_wrap=True)


def print_error(error: OrgplanError) -> None:
    for line in map(str, error.violations or [error.message]):
        stderr.print(Text("error:", "bold red"), plain(line), soft_wrap=True)
