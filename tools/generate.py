"""Generates sdk/orgplan/v1 from the protos: `generate.py [--check] [NAME...]`."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf.descriptor_pb2 import FileDescriptorProto, FileDescriptorSet

ROOT = Path(__file__).resolve().parent.parent
PROTOS = ROOT / "protos"
PACKAGE = Path("orgplan/v1")
GENERATED = ROOT / "sdk" / PACKAGE
# The descriptor fields that hold named children, by the type of their parent.
CHILDREN = {
    "FileDescriptorProto": ("message_type", "enum_type", "service"),
    "DescriptorProto": ("field", "nested_type", "enum_type"),
    "EnumDescriptorProto": ("value",),
    "ServiceDescriptorProto": ("method",),
}


def named_parts(parent: Any, name: str, path: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], str]]:
    for field in CHILDREN.get(parent.DESCRIPTOR.name, ()):
        number = parent.DESCRIPTOR.fields_by_name[field].number
        for index, child in enumerate(getattr(parent, field)):
            child_name, child_path = f"{name}.{child.name}", (*path, number, index)
            yield child_path, child_name
            yield from named_parts(child, child_name, child_path)


def comments_of(file: FileDescriptorProto) -> dict[str, str]:
    """Generated modules drop the comments, which OpenAPI and the spreadsheet templates show."""
    texts = {tuple(at.path): " ".join(at.leading_comments.split()) for at in file.source_code_info.location}
    return {name: texts[path] for path, name in named_parts(file, file.package, ()) if texts.get(path)}


def generate(names: list[str]) -> dict[str, str]:
    """Returns the text of each generated file by its name."""
    with tempfile.TemporaryDirectory() as folder:
        descriptors = Path(folder) / "descriptors"
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTOS}", "--include_source_info"]
        outputs = [f"--{plugin}_out={folder}" for plugin in ("python", "pyi", "grpc_python")]
        sources = [(PACKAGE / f"{name}.proto").as_posix() for name in names]
        subprocess.run([*protoc, *outputs, f"--descriptor_set_out={descriptors}", *sources], check=True)
        files = {path.name: path.read_text("utf-8") for path in (Path(folder) / PACKAGE).iterdir()}
        for file in FileDescriptorSet.FromString(descriptors.read_bytes()).file:
            text = json.dumps(comments_of(file), indent=0, ensure_ascii=False)
            files[f"{Path(file.name).stem}_comments.json"] = text + "\n"
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="proto files without their ending; default all")
    parser.add_argument("--check", action="store_true", help="fail if the committed files are stale")
    arguments = parser.parse_args()
    fresh = generate(arguments.names or sorted(path.stem for path in (PROTOS / PACKAGE).glob("*.proto")))
    present = {path.name: path.read_text("utf-8") for path in GENERATED.glob("[!_]*.*")}
    stale = {name for name in fresh if fresh[name] != present.get(name)}
    orphans = set() if arguments.names else present.keys() - fresh.keys()
    if arguments.check and (stale or orphans):
        sys.exit(f"Stale generated files; run `make protos`: {', '.join(sorted(stale | orphans))}")
    for name in stale:
        (GENERATED / name).write_text(fresh[name], "utf-8")
    for name in orphans:
        (GENERATED / name).unlink()


if __name__ == "__main__":
    main()
