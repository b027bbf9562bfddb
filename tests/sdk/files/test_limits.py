import subprocess
import sys

import pytest

from orgplan.files import source
from orgplan.v1.dsm_pb2 import DsmProblem
from orgplan.v1.evpp_pb2 import EvppProblem
from tests.sdk.files.making import refusal, unzipped, workbook, zipped

BOOK = {"tasks": [["id"], ["a"]]}
SHEET = "xl/worksheets/sheet1.xml"


def test_too_many_bytes(monkeypatch):
    monkeypatch.setattr(source, "MAX_INPUT_BYTES", 10)
    assert "exceeds" in refusal(DsmProblem, {"a.csv": "id\n1\n2\n", "b.csv": "id\n1\n2\n"})


def test_too_many_cells():
    assert "cells" in refusal(DsmProblem, {"a.csv": "id" + "," * 15_000_001})


def test_one_cell_in_the_far_corner_builds_no_grid():
    data = workbook(BOOK, lambda book: book["tasks"].cell(1_048_576, 16_384, "stray"))
    assert "sheet 'tasks': the input spans more than" in refusal(DsmProblem, {"a.xlsx": data})


def test_an_archive_that_unpacks_to_far_more_than_its_size():
    data = zipped(unzipped(workbook(BOOK)) | {SHEET: b" " * (20 << 20)})
    assert "unpacks to 20 MiB" in refusal(DsmProblem, {"a.xlsx": data})


def test_a_workbook_that_was_cut_short():
    assert "damaged" in refusal(DsmProblem, {"a.xlsx": workbook(BOOK)[:-50]})


def test_xml_entities_are_not_expanded():
    doctype = '<!DOCTYPE x [<!ENTITY name "App">]>'
    assert "entities" in refusal(EvppProblem, {"a.xml": f"{doctype}<Project><Title>&name;</Title></Project>"})
    parts = unzipped(workbook(BOOK))
    data = zipped(parts | {SHEET: doctype.encode() + parts[SHEET]})
    assert "entities" in refusal(DsmProblem, {"a.xlsx": data})


@pytest.mark.parametrize(("name", "opening"), [("a.json", "["), ("a.yaml", "["), ("a.xml", "<a>")])
def test_deep_nesting(name, opening):
    assert "nest" in refusal(EvppProblem, {name: opening * 100_000})


def test_yaml_aliases_that_multiply():
    lines = ["k0: &k0 [x, x]", *(f"k{n}: &k{n} [*k{n - 1}, *k{n - 1}]" for n in range(1, 40))]
    assert "aliases repeat" in refusal(DsmProblem, {"a.yaml": "\n".join(lines)})


def test_reading_json_loads_no_other_format_s_library():
    script = """
import sys
from orgplan.files import Source, read
from orgplan.v1.dsm_pb2 import DsmProblem
read(DsmProblem, [Source("a.json", b"{}")])
print(*{"yaml", "xlsxwriter", "python_calamine", "charset_normalizer", "defusedxml"} & set(sys.modules))
"""
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
    )
