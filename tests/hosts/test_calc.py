"""The add-in in a real LibreOffice Calc."""

import csv
import itertools
import json
import os
import signal
import statistics
import time
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from madxl import udfs
from madxl.sheets.functions import FUNCTIONS
from tests.hosts.calc import Calc, Error
from tests.hosts.cases import (
    CONTENTS,
    GRIDS,
    PAPER_QUEUE,
    PAPER_WAIT,
    WHOLE,
    expected_of,
    ranges_for,
    rows_of,
)
from tests.needs import shared

QUEUE = ";".join(map(str, PAPER_QUEUE))
WAIT = pytest.approx(PAPER_WAIT, abs=1e-6)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("calc & café")


@pytest.fixture(scope="module")
def calc(folder):
    with Calc(folder) as calc:
        yield calc


@pytest.fixture
def book(calc):
    with calc.new() as book:
        yield book


def fill(book, column, values):
    for row, value in enumerate(values, 1):
        book[f"{column}{row}"] = value


def block(rows):
    return f"Q1:{chr(ord('Q') + len(rows[0]) - 1)}{len(rows)}"


def call(book, name, *arguments):
    return f"={name}({';'.join(x or '' for x in ranges_for(arguments, book.__setitem__))})"


def canteen_figures():
    """Fitted here with the standard library, so that only the bound is madxl's."""
    with shared("logs/canteen_cashier.csv").open(encoding="utf-8-sig", newline="") as file:
        log = list(csv.DictReader(file))

    def seconds(column):
        clock = (map(float, row[column].split(":")) for row in log)
        return [3600 * hour + 60 * minute + second for hour, minute, second in clock]

    def figures(values):
        mean = statistics.fmean(values)
        return [mean, statistics.fmean(abs(v - mean) for v in values), min(values), max(values)]

    gaps = [later - earlier for earlier, later in itertools.pairwise(sorted(seconds("wk")))]
    services = [end - start for start, end in zip(seconds("wmd"), seconds("wsd"), strict=True)]
    return figures(gaps) + figures(services)


def test_the_canteen_bound_follows_its_inputs_and_an_overload_is_a_real_error(book):
    figures = canteen_figures()
    fill(book, "A", figures)
    book["B1"] = "=MADGG1(A1;A2;A3;A4;A5;A6;A7;A8)"
    book["B2"] = '=IFERROR(B1;"overloaded")'
    book["B3"] = '=MADWHY("MADGG1";A1;A2;A3;A4;A5;A6;A7;A8)'
    assert book["B1"] == pytest.approx(79.0868764, abs=5e-7)  # the general integral, to 1e-10

    book["A1"] = 60
    assert book["B1"] == udfs.MADGG1(60, *figures[1:]) < 50

    book["A1"] = 30
    assert book["B1"] == Error("#NUM!")
    assert book["B2"] == "overloaded"
    assert "load is 104." in book["B3"]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_every_function_gives_what_python_does(book, function):
    expected = rows_of(getattr(udfs, function.name)(*function.example))
    book[block(expected)] = call(book, function.name, *function.example)
    assert book[block(expected)] == expected


@pytest.mark.parametrize("case", GRIDS)
def test_grids_with_blanks_and_every_argument(book, case):
    errors = {text: Error(text) for text in ("#NUM!", "#VALUE!")}
    expected = [[errors.get(cell, cell) for cell in row] for row in expected_of(case)]
    book[block(expected)] = call(book, *GRIDS[case])
    assert book[block(expected)] == expected


def test_an_error_in_a_grid_of_calls_is_not_taken_for_a_closed_period(book):
    book["Q1"] = call(book, "MADROSTER", [[40, "=NA()"], [10, 20]], 1800, 300, 12)
    assert isinstance(book["Q1"], Error)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_the_wizard_describes_every_function_and_argument(calc, function):
    arguments = [[argument.name, argument.help] for argument in function.arguments]
    assert calc.ask("wizard", function.name) == [function.summary, arguments]


def test_a_column_against_a_row_fills_a_table_in_which_a_bad_row_spoils_only_itself(book):
    fill(book, "A", [0.5, 1.5, "soon"])
    book["B1"], book["C1"] = 0.1, 0
    book["E1:F3"] = "=MADGG1(1;1;0;10;A1:A3;B1:C1;0;10)"
    book["G1"] = "=SUM(E1:E2)"
    first, overloaded, mistyped = book["E1:F3"]
    assert first[0] == WAIT
    assert 0 < first[1] < first[0]
    assert overloaded == [Error("#NUM!")] * 2
    assert mistyped == [Error("#VALUE!")] * 2
    assert book["G1"] == Error("#NUM!")


def test_blanks(book):
    book["A1"] = f"=MADGG1({QUEUE};Z1;;Z2)"
    book["A2"] = f'=MADWHY("madgg1";{QUEUE};Z1)'
    book["A3"] = "=MADGG1(1;;0;10;0.5;0.1;0;10)"
    book["A4"] = f"=MADGG1({QUEUE};;Z1)"
    book["A5"] = f'=MADGG1({QUEUE};;IF(Z1="";"";Z1))'
    assert book["A1"] == book["A5"] == WAIT
    assert book["A2"] == udfs.MADWHY("MADGG1", *PAPER_QUEUE)
    assert book["A3"] == Error("#VALUE!")
    assert isinstance(book["A4"], Error)  # an empty n arrives as 0, which must not give a wait


@pytest.mark.parametrize("formula", [f"=MADGG1({QUEUE};;A2)", "=MADFIT(A1:A3)"])
def test_an_error_cell_is_neither_skipped_nor_taken_for_a_blank(book, formula):
    fill(book, "A", [1, "=NA()", 3])
    book["B1"] = formula
    assert isinstance(book["B1"], Error)


def test_a_time_is_its_fraction_of_a_day(book):
    fill(book, "A", ["=TIME(0;1;0)", "0:01:00"])
    book["B1:B2"] = '=86400*MADOF("exponential";A1:A2)'
    assert book["B1:B2"] == [[pytest.approx(2 * 60 / 2.718281828459045)]] * 2


def test_whole_columns_end_where_their_contents_do(book):
    fill(book, "A", ["minutes", 1, 1, None, 1, 1, 10])
    fill(book, "B", [0.5, 0.5])
    book["C1:H1"] = "=MADFIT(A:A)"
    book["C2"] = "=SUM(MADGG1(1;1;0;10;B:B;0.1;0;10))/2"
    assert book["C1:H1"] == [pytest.approx([2.8, 2.88, 1, 10, 0.2, 5])]
    assert book["C2"] == WAIT


def test_whole_columns_and_rows_are_cut_as_in_excel(calc, tmp_path):
    """A result has the shape of the arguments that arrived, or is one error if they differ."""
    written = openpyxl.Workbook()
    for name, cells in CONTENTS.items():
        sheet = written.create_sheet(name)
        for cell, value in cells.items():
            sheet[cell] = value or '=""'
    written.save(tmp_path / "whole.xlsx")
    with calc.open(tmp_path / "whole.xlsx") as book:
        for name, (references, arrive) in WHOLE.items():
            call = f'MADOF("uniform";{";".join(references).replace("!", ".")})'
            is_across = len(arrive[0][0]) > 1
            book["A1"] = f"={'COLUMNS' if is_across else 'ROWS'}({call})"
            assert book["A1"] == max(len(each[0] if is_across else each) for each in arrive), name


@pytest.mark.parametrize("state", ["plain", "protected", "read-only"])
def test_plain_names_in_an_xlsx_work_on_load(calc, tmp_path, state):
    written = openpyxl.Workbook()
    written.active["A1"] = 0.5
    written.active["A2"] = 1.5
    sheet = written.create_sheet("MADGG1(2)")
    sheet.protection.sheet = state == "protected"
    call = "MADGG1(1,1,0,10,Sheet!$A$1,0.1,0,10)"
    written.defined_names["wait"] = DefinedName("wait", attr_text=call)
    formulas = [call, f'IFERROR({call},"no")', "wait", "'MADGG1(2)'!A1", f"[1]!{call}"]
    formulas.append(f"_xldudf_{call}")
    for row, formula in enumerate(formulas, 1):
        sheet[f"A{row}"] = f"={formula}"
    sheet["B1"] = '="MADGG1("&MADOF("uniform",0,0)'
    sheet["B2"] = "type =MADGG1( to begin"
    sheet["C1"] = ArrayFormula("C1:C2", "=MADGG1(1,1,0,10,Sheet!A1:A2,0.1,0,10)")
    written.save(tmp_path / "plain.xlsx")

    with calc.open(tmp_path / "plain.xlsx", read_only=state == "read-only") as book:
        assert book["MADGG1(2)!A1:A6"] == [[WAIT]] * 6
        assert book["MADGG1(2)!B1:B2"] == [["MADGG1(0"], ["type =MADGG1( to begin"]]
        assert book["MADGG1(2)!C1:C2"] == [[WAIT], [Error("#NUM!")]]
        assert not book.modified()
        book["A1"] = 2
        assert book["MADGG1(2)!A1:A3"] == [[Error("#NUM!")], ["no"], [Error("#NUM!")]]


@pytest.mark.parametrize("suffix", [".ods", ".xlsx"])
def test_formulas_survive_saving(calc, book, tmp_path, suffix):
    book["A1"] = 0.3
    book["B1"] = "=MADGG1(1;1;0;10;A1;0.1;0;10)"
    with calc.open(book.save(tmp_path / f"saved{suffix}")) as saved:
        saved["A1"] = 0.5
        assert saved["B1"] == WAIT


def test_the_first_edit_of_a_saved_xlsx_passes_through_an_array_on_another_sheet(calc, tmp_path):
    written = openpyxl.Workbook()
    written.active["A1"], written.active["B1"] = 2, "=SUM(Far!A1:B1)"
    written.create_sheet("Far")["A1"] = ArrayFormula("A1:B1", "=MADRANGE(Sheet!A1,1,1)")
    written.save(tmp_path / "plain.xlsx")
    with calc.open(tmp_path / "plain.xlsx") as book:
        assert book["B1"] == 4
        book.save(tmp_path / "saved.xlsx")
    with calc.open(tmp_path / "saved.xlsx") as book:
        book["A1"] = 5
        assert book["B1"] == 10


def workers(calc):
    """The living workers in the process group that this Calc leads."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            ours = os.getpgid(int(process.name)) == calc.process.pid
            if ours and b"madxl.hosts.calc.worker" in (process / "cmdline").read_bytes():
                found.append(int(process.name))
        except OSError:
            continue
    return found


def test_one_worker_serves_every_cell_and_is_replaced_if_it_dies(calc, book):
    book["A1"] = 0.4
    book["B1"] = book["B2"] = "=MADGG1(1;1;0;10;A1;0.1;0;10)"
    assert book["B1"] == book["B2"] < PAPER_WAIT
    [first] = workers(calc)
    os.kill(first, signal.SIGKILL)
    book["A1"] = 0.5
    assert book["B1"] == WAIT
    [second] = workers(calc)
    assert second != first


@pytest.mark.parametrize("ending", ["quit", "crash"])
def test_the_worker_ends_with_calc(tmp_path, ending):
    with Calc(tmp_path) as calc:
        book = calc.new()
        book["A1"] = f"=MADGG1({QUEUE})"
        assert book["A1"] == WAIT
        [worker] = workers(calc)
        if ending == "quit":
            calc.quit()
        else:
            parent = Path(f"/proc/{worker}/stat").read_text().rpartition(")")[2].split()[1]
            os.kill(int(parent), signal.SIGKILL)
        deadline = time.monotonic() + 30
        while workers(calc) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert workers(calc) == []


def test_without_its_python_cells_are_not_available_and_madwhy_says_so(tmp_path):
    with Calc(tmp_path) as calc:
        [path] = tmp_path.rglob("settings.json")
        settings = json.loads(path.read_text())
        settings["command"][0] = str(tmp_path / "deleted-python")
        path.write_text(json.dumps(settings))
    with Calc(tmp_path, install=False) as calc, calc.new() as book:
        book["A1"] = f"=MADGG1({QUEUE})"
        book["A2"] = f'=MADWHY("MADGG1";{QUEUE})'
        assert book["A1"] == Error("#N/A")
        assert "deleted-python does not start" in book["A2"]
        assert "madxl doctor" in book["A2"]
