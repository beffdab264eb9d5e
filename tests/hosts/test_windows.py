"""Under Wine: Windows' Python, xlwings' real DLL and COM server, install and doctor."""

import shutil

import pytest

from installer import windows
from madxl import udfs
from madxl.hosts.excel import addin
from madxl.sheets.declaration import Kind
from madxl.sheets.functions import FUNCTIONS
from tests.hosts.cases import PAPER_QUEUE, PAPER_WAIT, alike, rows_of
from tests.hosts.wine import PretendExcel, Wine, stand_in
from tests.oracles import CASES

WAIT = pytest.approx(PAPER_WAIT, abs=1e-6)
PROCESS = "__import__('os').getpid()"
NOT_AVAILABLE, SPILL = {"error": 2042}, {"error": 2045}
RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
DEFENDER = r"Software\Policies\Microsoft\Windows Defender"
EXPLOIT_GUARD = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
OFFICE = r"Software\Microsoft\Office\16.0"
every_function = pytest.mark.parametrize("function", FUNCTIONS, ids=lambda each: each.name)


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    with Wine(tmp_path_factory.mktemp("wine")) as wine:
        yield wine


@pytest.fixture(scope="module")
def home(wine):
    home = wine.drive / "R&D café" / "my tools"
    windows.stage(home, stand_in())
    assert "Installed" in wine.run(home / "madxl.exe", "install", "excel")
    return home


@pytest.fixture(scope="module")
def excel(wine, home):
    """Its working folder is a workbook's, which holds modules that must never be imported."""
    folder = wine.drive / "workbooks"
    folder.mkdir()
    for name in ("xlwings", "madxl", "numpy"):
        (folder / f"{name}.py").write_text("raise SystemExit")
    with PretendExcel(wine, home, cwd=folder) as excel:
        yield excel


def as_rows(answer):
    """xlwings returns a single row flat."""
    flat = isinstance(answer, list) and not isinstance(answer[0], list)
    return [answer] if flat else rows_of(answer)


@every_function
def test_every_function_with_its_optional_arguments_blank(excel, function):
    blanks = [None] * (len(function.arguments) - len(function.example))
    answer = excel.call(function.name, *function.example, *blanks)
    assert as_rows(answer) == alike(getattr(udfs, function.name)(*function.example))


@pytest.mark.parametrize("case", {c["kind"]: c for c in CASES}.values(), ids=lambda c: c["kind"])
def test_each_kind_of_calculation_on_windows_own_numpy(excel, case):
    answer = excel.call(case["function"], *case["args"])
    assert as_rows(answer) == alike(getattr(udfs, case["function"])(*case["args"]))


@every_function
def test_every_function_on_a_range(excel, function):
    cells = list(function.example)
    place = next(i for i, cell in enumerate(cells) if not isinstance(cell, str))
    if not isinstance(cells[place], list):
        cells[place] = [[cells[place]], [cells[place] * 0.9]]
    assert as_rows(excel.call(function.name, *cells)) == alike(getattr(udfs, function.name)(*cells))


@every_function
@pytest.mark.parametrize("cell", [None, NOT_AVAILABLE, SPILL], ids=["blank", "#N/A", "#SPILL!"])
def test_every_function_refuses_a_blank_or_an_error_for_its_first_argument(excel, function, cell):
    answer = excel.call(function.name, cell, *function.example[1:])
    if function.arguments[0].kind is Kind.ANY:
        assert answer.startswith("Function ")
    else:
        assert answer == "#VALUE!"


@pytest.mark.parametrize("error", [NOT_AVAILABLE, SPILL])
def test_an_error_cell_is_neither_skipped_nor_taken_for_a_blank(excel, error):
    assert excel.call("MADGG1", *PAPER_QUEUE, None, error) == "#VALUE!"
    assert excel.call("MADFIT", [[1], [error], [3]]) == "#VALUE!"


def test_a_column_against_a_row_fills_a_table_in_which_a_bad_row_spoils_only_itself(excel):
    means = [[0.5], [1.5], [NOT_AVAILABLE], [None], [True]]
    first, overloaded, *rest = excel.call("MADGG1", 1, 1, 0, 10, means, [[0.1, 0]], 0, 10)
    assert first[0] == WAIT
    assert 0 < first[1] < first[0]
    assert overloaded == ["#NUM!"] * 2
    assert rest == [["#VALUE!"] * 2] * 3


def test_times_and_currency_that_other_vba_code_passes(excel):
    *_, least, most, _, count = excel.call("MADFIT", [[{"time": 79}], [{"currency": "1.25"}]])
    assert (least, most, count) == (pytest.approx(79 / 86400), 1.25, 2)


def test_one_windowless_python_serves_every_call_and_is_replaced_if_it_dies(excel):
    first = excel.in_server(PROCESS)
    assert excel.in_server("__import__('sys').executable") == (
        r"C:\R&D café\my tools\python\pythonw.exe"
    )
    assert excel.in_server("__import__('sys').flags.safe_path") == "True"
    assert excel.in_server(PROCESS) == first
    excel.kill(int(first))
    assert excel.call("MADGG1", *PAPER_QUEUE) == WAIT
    assert excel.in_server(PROCESS) != first


def test_python_ends_with_an_excel_that_crashes(wine, home, excel):
    with PretendExcel(wine, home) as other:
        python = int(other.in_server(PROCESS))
        excel.kill(other.process())
        assert excel.has_ended(python)


def test_install_and_uninstall_touch_their_own_file_alone_and_not_while_excel_has_it(wine, home):
    madxl, before = home / "madxl.exe", wine.addin.read_bytes()
    personal = wine.addin.with_name("PERSONAL.XLSB")
    personal.write_text("the user's own macros")
    shutil.copy(home / "python" / "python.exe", home / "python" / "EXCEL.EXE")
    with PretendExcel(wine, home, program="EXCEL.EXE") as running:
        running.open_addin()
        for command in ("install", "uninstall"):
            assert "close that and try again" in wine.run(madxl, command, "excel", status=2)
        assert any(line.startswith("note: Excel is running") for line in running.diagnose())
    assert wine.addin.read_bytes() == before

    assert "Removed" in wine.run(madxl, "uninstall", "excel")
    assert "was not installed" in wine.run(madxl, "uninstall", "excel")
    for _ in range(2):
        wine.run(madxl, "install", "excel")
    left = {path for path in wine.addin.parents[1].rglob("*") if path.is_file()}
    assert left == {personal, wine.addin}


def test_a_path_outside_the_code_page_starts_by_its_short_name(wine, home):
    (wine.drive / "Łukasz 日本").symlink_to(home)
    before = wine.addin.read_bytes()
    try:
        wine.run(wine.drive / "Łukasz 日本" / "madxl.exe", "install", "excel")
        assert "~" in addin.server_of(wine.addin).interpreter
        with PretendExcel(wine, home) as excel:
            assert excel.call("MADGG1", *PAPER_QUEUE) == WAIT
    finally:
        wine.addin.write_bytes(before)


def test_the_doctor_finds_a_sound_install_sound(excel):
    assert [line.partition(":")[0] for line in excel.diagnose()] == ["ok", "ok"]


@pytest.mark.parametrize(
    ("hive", "key", "name", "value", "words"),
    [
        ("HKEY_LOCAL_MACHINE", EXPLOIT_GUARD, RULE, "1", "Defender"),
        ("HKEY_LOCAL_MACHINE", EXPLOIT_GUARD, RULE, "2", None),  # it only audits
        ("HKEY_LOCAL_MACHINE", rf"{DEFENDER}\Policy Manager", "ASRRules", f"a=2|{RULE}=1", "IT"),
        ("HKEY_CURRENT_USER", rf"{OFFICE}\Common", "VBAOff", 1, "VBA is turned off"),
        ("HKEY_CURRENT_USER", rf"{OFFICE}\Excel\Security", "RequireAddinSig", 1, "signed"),
        ("HKEY_CURRENT_USER", rf"{OFFICE}\Excel\Security", "RequireAddinSig", 0, None),
        (
            "HKEY_CURRENT_USER",
            rf"{OFFICE}\Excel\Resiliency\DisabledItems",
            "1A2B",
            list(r"c:\xlstart\MADXL.xlam".encode("utf-16-le")),
            "Disabled Items",
        ),
    ],
    ids=range(7),
)
def test_the_doctor_reads_the_registry(excel, hive, key, name, value, words):
    problems = [line for line in excel.diagnose(hive, key, name, value) if "problem:" in line]
    assert [words in line for line in problems] == [True] * bool(words)


def test_the_doctor_finds_a_missing_dll_and_a_python_that_cannot_serve(wine, home):
    for lost, words in (("xlwings32-*.dll", "is missing"), ("pythoncom312.dll", "Python fails")):
        [path] = (home / "python").glob(lost)
        aside = path.rename(path.with_suffix(".aside"))
        try:
            report = " ".join(wine.run(home / "madxl.exe", "doctor", status=1).split())
        finally:
            aside.rename(path)
        assert words in report
        assert "installer again" in report
