import csv
import datetime
import re
import time
from xml.etree import ElementTree

import openpyxl
import pytest

from madxl.export import shipped
from madxl.sheets.functions import FUNCTIONS
from madxl_workbooks.__main__ import BUILDERS, content
from madxl_workbooks.known_values import KNOWN
from madxl_workbooks.sheet_page import CURE
from tests.export.integrity import assert_whole
from tests.export.samples import parts_of
from tests.needs import ROOT


def without_results(xml):
    """A part in a standard form, less its formulas' values, whose last digits can vary."""
    xml = re.sub(r"(?<=</f>)<v>[-+.e\d]+</v>", "", xml.decode())
    return ElementTree.canonicalize(xml, rewrite_prefixes=True)


def test_every_shipped_file_comes_from_the_script():
    assert {path.name for path in shipped.folder().glob("*.xlsx")} == set(BUILDERS)


@pytest.mark.parametrize("name", BUILDERS)
def test_a_shipped_file_is_what_the_script_writes(name, tmp_path):
    (tmp_path / name).write_bytes(content(name))
    assert_whole(tmp_path / name)
    ours, theirs = parts_of(tmp_path / name), parts_of(shipped.folder() / name)
    assert ours.keys() == theirs.keys()
    del ours["docProps/app.xml"]  # it holds openpyxl's version
    stale = [x for x in ours if without_results(ours[x]) != without_results(theirs[x])]
    assert not stale, f"{name} is out of date: run python -m madxl_workbooks"


@pytest.mark.parametrize("name", BUILDERS)
def test_a_workbook_that_calls_the_addin_prints_the_cure_and_keeps_to_excels_limits(name):
    book = openpyxl.load_workbook(shipped.folder() / name)
    texts = [[str(cell) for row in sheet.values for cell in row] for sheet in book]
    calls = any(re.match(r"=.*\bMAD\w+\(", text) for sheet in texts for text in sheet)
    assert calls == (set(CURE) <= set(texts[0]))

    # Excel refuses a file with a longer text in a formula, and VBA cannot enter a longer array.
    cells = [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    arrays = [cell.text for cell in cells if not isinstance(cell, str)]
    quoted = re.findall('"([^"]*)"', " ".join(cell for cell in cells if isinstance(cell, str)))
    assert max(map(len, [*arrays, *quoted]), default=0) <= 255


def test_the_portable_workbook_holds_classic_functions_alone():
    path = shipped.folder() / "portable.xlsx"
    assert not [name for name in parts_of(path) if "vba" in name or "external" in name]
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row]
    formulas = (re.sub('"[^"]*"', "", x) for x in cells if isinstance(x, str) and x[0] == "=")
    assert all(isinstance(cell, str | int | float | datetime.time | None) for cell in cells)
    in_excel_2007 = """ABS AND COLUMN COLUMNS COUNT COUNTBLANK COUNTIF EXP IF IFERROR INDEX INT
    ISNUMBER MAX MOD N OR POISSON ROUND ROUNDDOWN ROUNDUP ROW ROWS SIGN SQRT SUM SUMPRODUCT"""
    assert set(re.findall(r"([\w.]+)\(", " ".join(formulas))) == set(in_excel_2007.split())


def test_the_script_writes_the_same_bytes_at_another_time(monkeypatch):
    first = content("planner.xlsx")
    monkeypatch.setattr(time, "time", lambda: 1e9)
    assert content("planner.xlsx") == first


def test_the_self_check_calls_every_declared_function():
    sheet = openpyxl.load_workbook(shipped.folder() / "self-check.xlsx")["Self-check"]
    rows = sheet.iter_rows(max_col=3, values_only=True)
    checked = {name for name, _, formula in rows if f"{name}(" in str(formula)}
    assert checked == {function.name for function in FUNCTIONS}


def test_the_self_check_stores_no_result_that_could_pass_for_one():
    sheet = openpyxl.load_workbook(shipped.folder() / "self-check.xlsx", data_only=True).active
    assert {sheet["A2"].value, *(cell.value for cell in (*sheet["C"][6:], *sheet["F"][6:]))} == {
        None
    }


def test_the_one_known_value_without_a_closed_form_is_the_references():
    with (ROOT / "tests/reference/paper_queue.csv").open() as file:
        rows = list(csv.reader(file))
    exact = next(row[10] for row in rows if ",".join(row[1:9]) == "1,1,0,10,0.5,0.1,0,10")
    known = next(each for each in KNOWN if "Table EC.1" in each.source)
    assert known.value == pytest.approx(float(exact), abs=1e-8)
