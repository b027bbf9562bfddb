"""Runs the benchmarks and prints their tables."""

import argparse
import re
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
SECTIONS = (
    "evpp",
    "rcpsp",
    "dsm",
    "grouping",
    "scheduling",
    "dispatch",
    "qualification",
    "platform",
    "overload",
)


def write_section(name: str, text: str) -> None:
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    pattern = re.compile(f"{begin}.*{end}", re.DOTALL)
    PAGE.write_text(pattern.sub(lambda _: f"{begin}\n{text}\n{end}", PAGE.read_text("utf-8")), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SECTIONS):
        parser.error(f"unknown benchmark: {', '.join(sorted(unknown))}")
    for name in arguments.names or SECTIONS:
        print(f"## {name}\n", flush=True)
        tables = []
        for table in import_module(f"benchmarks.{name}").run():
            print(table, end="\n\n", flush=True)
            tables.append(table)
        if arguments.write:
            write_section(name, "\n\n".join(tables))


if __name__ == "__main__":
    main()
