"""The comments of the protos, which are the contract of each field."""

import json
from functools import cache
from importlib.resources import files


@cache
def _comments() -> dict[str, str]:
    sources = (file for file in files("orgplan.v1").iterdir() if file.name.endswith("_comments.json"))
    return {name: text for file in sources for name, text in json.loads(file.read_text("utf-8")).items()}


def comment_on(full_name: str) -> str:
    """The comment on a message, field, enum, service or method, such as `orgplan.v1.Summary.gap`."""
    return _comments().get(full_name, "")
