"""Chooses the reader for each file."""

from collections.abc import Sequence
from pathlib import Path

from orgplan.files.loaded import Loaded, M
from orgplan.files.options import ReadOptions
from orgplan.files.source import Source, gather
from orgplan.messages import from_dict, load_json


def read(
    message_type: type[M],
    inputs: Sequence[Path | Source],
    options: ReadOptions = ReadOptions(),  # noqa: B008
) -> Loaded[M]:
    warnings: list[str] = []
    source = gather(inputs, warnings)[0]
    if source.suffix in (".yaml", ".yml"):
        import yaml

        data = yaml.safe_load(source.data)
    else:
        data = load_json(source.data, source.name)
    root = "plan" if message_type.DESCRIPTOR.name.endswith("Plan") else "problem"
    if isinstance(data, dict) and root in data and root not in message_type.DESCRIPTOR.fields_by_name:
        data = data[root]
    return Loaded(from_dict(data, message_type, root), warnings)
