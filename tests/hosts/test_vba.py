"""The generated VBA: read back by oletools, linted, and run in an interpreter."""

import datetime
import re
import shlex
import subprocess
import sys

import olefile
import pytest
import pyvbaanalysis
from pyopenvba import ExcelFile
from pyopenvba.interpreter import VBAErrorValue
from pyopenvba.vba import decompress
from python_calamine import CalamineWorkbook

from madxl import udfs
from madxl.hosts.excel import addin, vba
from madxl.hosts.excel.server import Server
from madxl.sheets.formula import formula
from madxl.sheets.functions import FUNCTIONS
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
from tests.hosts.vba import EXCELS_FOLDER, Excel

HOME = r"C:\Users\Zoë & Łukasz"
SERVER = Server(rf"{HOME}\my <env>\pythonw.exe", HOME, "0.37.8", rf"{HOME}\launch.py")
DLL = rf"{HOME}\xlwings64-0.37.8.dll"
QUEUE = ", ".join(map(str, PAPER_QUEUE))
WAIT = pytest.approx(PAPER_WAIT, abs=1e-6)
NUM, VALUE, NOT_AVAILABLE = map(VBAErrorValue, (2036, 2015, 2042))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "madxl.xlam"
    path.write_bytes(addin.build(SERVER))
    return path


@pytest.fixture(scope="module")
def code(path):
    """As a reader that shares nothing with the writer finds it. Importing oletools warns."""
    command = [sys.executable, "-W", "ignore", "-m", "oletools.olevba", "--code", "--attr", path]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def excel(path):
    return Excel(path)


def fill(excel, column, values):
    for row, value in enumerate(values, 1):
        if value is not None:
            excel.sheet.set_value(f"{column}{row}", value)


def call(excel, name, *arguments):
    ranges = (f'Range("{x}")' if x else "" for x in ranges_for(arguments, excel.sheet.set_value))
    return excel.evaluate(f"{name}({', '.join(ranges).rstrip(', ')})")


def test_oletools_reads_back_every_line(code):
    for source in vba.modules(FUNCTIONS, SERVER.xlwings_version).values():
        assert source.replace("\r\n", "\n").strip() in code


def test_nothing_is_volatile_or_heeds_the_active_workbook(code):
    assert "MADGG1" in code
    assert not re.search(r"Volatile|Active[WS]|Caller|Shell|cmd\.exe", code)


def test_no_line_or_statement_is_longer_than_vba_allows(code):
    assert max(map(len, code.splitlines())) < 1024
    assert not re.search(r"(.* _\n){25}", code)


def test_the_linter_finds_nothing_where_it_would_find_a_fault(path, tmp_path):
    assert not any(pyvbaanalysis.analyze_workbook(path).values())
    with ExcelFile(path) as file:
        file.set_module("Functions", file.get_module("Functions").replace("function_", "function"))
        file.save(tmp_path / "faulty.xlam")
    assert pyvbaanalysis.analyze_workbook(tmp_path / "faulty.xlam")["Functions"]


def test_the_project_is_sound_named_madxl_and_needs_no_library_but_windows_own(path):
    with ExcelFile(path) as file:
        assert file.validate() == []
        assert file.vba_project().name == "madxl"
        assert [reference.name for reference in file.references()] == ["stdole"]


def test_the_project_is_source_alone_as_ms_ovba_asks_of_a_writer(path):
    with olefile.OleFileIO(addin.read(path)["xl/vbaProject.bin"]) as container:
        names = [name for *storage, name in container.listdir() if storage == ["VBA"]]
        streams = {name: container.openstream(f"VBA/{name}").read() for name in names}
    assert streams.pop("_VBA_PROJECT") == b"\xcc\x61\xff\xff\0\0\0"
    directory = decompress(streams.pop("dir"))
    for name, stream in streams.items():
        assert decompress(stream).startswith(f'Attribute VB_Name = "{name}"'.encode())
    offsets = re.findall(b"\x31\0\4\0\0\0(....)", directory, re.DOTALL)
    cookies = re.findall(b"[\x13\x2c]\0\2\0\0\0(..)", directory, re.DOTALL)
    assert offsets == [bytes(4)] * len(streams)
    assert cookies == [b"\xff\xff"] * (len(streams) + 1)
    assert b"{00020819-0000-0000-C000-000000000046}" in decompress(streams["ThisWorkbook"])


@pytest.mark.parametrize("name", ["Łukasz 日本 😀", "O'Brien", "$(PATH) 100% R&D"])
def test_the_command_is_plain_ascii_and_names_its_script_whatever_the_path(name, monkeypatch):
    command = Server(rf"C:\{name}\pythonw.exe", "", "", rf"C:\{name}\Users\launch.py").command
    assert command.isascii()
    assert re.findall(r"\$\(.*?\)", command) == ["$(CLSID)"]
    ran = []
    monkeypatch.setattr("runpy.run_path", lambda path, run_name: ran.append(path))
    exec(shlex.split(command)[4])
    assert ran == [f"C:/{name}/Users/launch.py"]


def test_another_reader_finds_the_package_sound_and_the_path_whole(path):
    sheet = CalamineWorkbook.from_path(path).get_sheet_by_name("madxl.conf")
    assert sheet.to_python()[0] == ["INTERPRETER_WIN", SERVER.interpreter]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_every_wrapper_gives_what_python_does(excel, function):
    expected = getattr(udfs, function.name)(*function.example)
    assert call(excel, function.name, *function.example) == expected


@pytest.mark.parametrize("case", GRIDS)
def test_grids_with_blanks_and_every_argument(excel, case):
    errors = {"#NUM!": NUM, "#VALUE!": VALUE}
    expected = [[errors.get(cell, cell) for cell in row] for row in expected_of(case)]
    assert rows_of(call(excel, *GRIDS[case])) == expected


def test_omitted_arguments_and_empty_cells_are_blanks(excel):
    assert excel.evaluate(f'MADGG1({QUEUE}, , Range("A1"), "mean")') == WAIT
    assert excel.dll.calls == [[*PAPER_QUEUE, None, None, "mean", None, None, None]]
    unlimited = (-1, 1, -3, None, 5)
    assert excel.evaluate(formula("MADUPPER", unlimited)[1:]) == udfs.MADUPPER(*unlimited) > 0


def test_errors_are_real_alone_in_a_row_and_in_a_table(excel):
    fill(excel, "A", [0.5, 1.5, "soon"])
    excel.run('Range("B1:D1").Value = Array(0.5, 1.5, "soon")')
    call = 'MADGG1(1, 1, 0, 10, Range("{}"), 0.1, 0, 10)'.format
    assert excel.evaluate(call("A2")) == NUM
    assert excel.evaluate(call("A3")) == VALUE
    assert excel.evaluate(call("B1:D1")) == [[WAIT, NUM, VALUE]]
    assert excel.evaluate(call("A1:A3")) == [[WAIT], [NUM], [VALUE]]


def test_an_error_cell_is_neither_skipped_nor_taken_for_a_blank(excel):
    fill(excel, "A", [1, "=NA()", 3])
    assert excel.evaluate(f'MADGG1({QUEUE}, , Range("A2"))') == VALUE
    assert excel.evaluate('MADFIT(Range("A1:A3"))') == VALUE
    assert excel.evaluate('MADPLAN(Range("A1:B3"), 1800, 300, 0.8)') == VALUE
    assert excel.evaluate(f"MADGG1({QUEUE}, , CVErr(2007))") == VALUE


def test_time_and_currency_cells_are_plain_numbers(excel):
    fill(excel, "A", [79 / 86400, 1.23456789])
    excel.run('Range("A1").NumberFormat = "h:mm:ss": Range("A2").NumberFormat = "$0.00"')
    excel.evaluate('MADFIT(Range("A1:A2"))')
    assert excel.dll.calls == [[[[79 / 86400], [1.23456789]]]]


@pytest.mark.parametrize(("references", "expected"), WHOLE.values(), ids=WHOLE)
def test_whole_columns_and_rows_end_together_at_their_last_value(excel, references, expected):
    for name, cells in CONTENTS.items():
        excel.run(f'ActiveWorkbook.Worksheets.Add.Name = "{name}"')
        for cell, value in cells.items():
            excel.app.sheet(name).set_value(cell, value or '=""')
    ranges = ", ".join(f'Range("{reference}")' for reference in references)
    excel.evaluate(f'MADWHY("MADFIT", {ranges})')
    assert list(map(rows_of, excel.dll.calls[0][1 : len(references) + 1])) == expected


def test_a_whole_column_of_observations(excel):
    fill(excel, "B", ["minutes", 1, 1, None, 1, 1, 10])
    assert excel.evaluate('MADFIT(Range("B:B"))') == [pytest.approx([2.8, 2.88, 1, 10, 0.2, 5])]


def test_a_union_is_an_error_and_not_just_its_first_part(excel):
    fill(excel, "A", [1, 2, 3, 4])
    assert excel.evaluate('MADFIT(Range("A1:A2,A4"))') == VALUE


def test_the_command_comes_from_the_addin_whatever_the_workbook_says(excel):
    excel.run('ActiveSheet.Name = "madxl.conf"')
    fill(excel, "A", ["INTERPRETER_WIN", "DLL_FOLDER"])
    fill(excel, "B", [r"C:\other\pythonw.exe", r"C:\other"])
    assert excel.evaluate(f"MADGG1({QUEUE})") == excel.evaluate(f"MADGG1({QUEUE})") == WAIT
    assert excel.dll.loaded == [DLL]
    assert excel.dll.activations == [(f"{SERVER.command} 0", 1)]
    assert excel.dll.started_in == [rf"{HOME}\my <env>"]
    assert excel.dll.folder == EXCELS_FOLDER


def test_a_python_that_dies_during_a_call_is_replaced_and_asked_again(excel):
    excel.evaluate(f"MADGG1({QUEUE})")
    excel.dll.deaths = 1
    assert excel.evaluate(f"MADGG1({QUEUE})") == WAIT
    assert excel.dll.activations[1:] == [(f"{SERVER.command} 0", -1), (f"{SERVER.command} 1", 1)]
    assert excel.dll.started_in == [SERVER.folder] * 2


def test_a_python_that_dies_in_every_call_is_not_started_for_every_cell(excel):
    excel.app.freeze_clock(datetime.datetime(2030, 1, 1))
    excel.evaluate(f"MADGG1({QUEUE})")
    excel.dll.deaths = 100
    assert [excel.evaluate(f"MADGG1({QUEUE})") for _ in range(5)] == [NOT_AVAILABLE] * 5
    assert excel.dll.deaths == 98


def test_a_failed_start_is_explained_and_not_tried_for_every_cell(excel):
    noon = datetime.datetime(2030, 1, 1, 12)
    excel.app.freeze_clock(noon)
    excel.dll.start_failure = "Could not create Python process.\nCommand: long"
    excel.dll.recorded = "the cause of another day's failure"
    assert excel.evaluate(f"MADGG1({QUEUE})") == NOT_AVAILABLE
    why = excel.evaluate(f'MADWHY("MADGG1", {QUEUE})')
    assert "madxl doctor" in why
    assert "Could not create Python process." in why
    assert "Command" not in why
    assert excel.dll.folder == EXCELS_FOLDER
    assert [mode for _, mode in excel.dll.activations] == [1, -1]

    excel.dll.start_failure = ""
    excel.app.freeze_clock(noon + datetime.timedelta(seconds=11))
    assert excel.evaluate(f"MADGG1({QUEUE})") == WAIT


def test_pythons_own_reason_is_given_and_then_forgotten(excel):
    excel.dll.start_failure = "Python process exited before it was possible to create the object."
    excel.dll.pythons_last_words = "ImportError: DLL load failed"
    assert "ImportError: DLL load failed" in excel.evaluate('MADWHY("MADFIT", 1)')
    assert excel.dll.recorded == ""


@pytest.mark.parametrize("file", [DLL, SERVER.interpreter, SERVER.script])
def test_a_missing_file_is_named(excel, file):
    excel.dll.missing = file
    assert f"{file} is missing" in excel.evaluate('MADWHY("MADFIT", 1)')


@pytest.mark.parametrize("path_refused", [DLL, SERVER.folder])
def test_what_windows_refuses_is_named_and_nothing_starts_from_elsewhere(excel, path_refused):
    excel.dll.refused = path_refused
    assert f"{path_refused}, with error 4551" in excel.evaluate('MADWHY("MADFIT", 1)')
    assert excel.dll.started_in == []
