"""Under Wine: Windows' Python, xlwings' real DLL and COM server, install and doctor.

Throughout, the user's name and madxl's folder lie outside the code page, and pywin32's cache in
%TEMP% is broken.
"""

import contextlib
import re
import shutil

import pytest

from installer import windows
from madxl import udfs
from madxl.sheets.declaration import Kind
from madxl.sheets.functions import FUNCTIONS
from tests.hosts.cases import GRIDS, PAPER_QUEUE, PAPER_WAIT, alike, expected_of, rows_of
from tests.hosts.wine import PretendExcel, Wine, stand_in
from tests.oracles import CASES

WAIT = pytest.approx(PAPER_WAIT, abs=1e-6)
PROCESS = "__import__('os').getpid()"
NOT_AVAILABLE, SPILL = {"error": 2042}, {"error": 2045}
USER = "Łukasz 日本"
FOLDER = "R&D café $(PATH) O'Brien"
every_function = pytest.mark.parametrize("function", FUNCTIONS, ids=lambda each: each.name)


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    with Wine(tmp_path_factory.mktemp("wine"), USER) as wine:
        yield wine


@pytest.fixture(scope="module")
def home(wine):
    home = wine.drive / "users" / USER / FOLDER
    for temporary in ("Temp", "AppData/Local/Temp"):
        cache = wine.drive / "users" / USER / temporary / "gen_py" / "3.12"
        cache.mkdir(parents=True)
        (cache / "dicts.dat").touch()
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


@pytest.mark.parametrize("case", GRIDS)
def test_grids_with_blanks_and_every_argument(excel, case):
    assert as_rows(excel.call(*GRIDS[case])) == alike(expected_of(case))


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
    assert excel.call("MADPLAN", [[40, error], [10, 20]], 1800, 300, 0.8) == "#VALUE!"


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
        rf"C:\users\{USER}\{FOLDER}\python\pythonw.exe"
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


def test_the_broken_cache_is_one_that_stops_pywin32_and_is_left_as_it_was(wine, home, excel):
    assert excel.call("MADGG1", *PAPER_QUEUE) == WAIT
    assert USER in excel.in_server("__import__('os').environ['TEMP']")
    python = home / "python" / "python.exe"
    assert "EOFError" in wine.run(python, "-c", "import win32com.client", status=1)
    left = (path for path in wine.drive.glob("users/*/**/Temp/gen_py/**/*") if path.is_file())
    assert {(path.name, path.stat().st_size) for path in left} == {("dicts.dat", 0)}


def test_packages_that_pip_put_in_the_users_own_folder_are_found(wine, home):
    """By a Python that is not embedded, as python.org's installer puts one in Program Files."""
    python = wine.drive / "Program Files" / "python"
    python.mkdir()
    for file in (home / "python").iterdir():
        if file.is_file() and file.suffix != "._pth":
            (python / file.name).hardlink_to(file)
    (python / "DLLs").symlink_to(python)
    packages = wine.roaming / "Python" / "Python312" / "site-packages"
    packages.parent.mkdir(parents=True)
    packages.symlink_to(home / "python" / "packages")
    with PretendExcel(wine, python.parent) as excel:
        assert "site-packages" in excel.serve_from_here()
        assert excel.call("MADGG1", *PAPER_QUEUE) == WAIT


def test_the_doctor_finds_a_sound_install_sound(excel):
    assert [line.partition(":")[0] for line in excel.diagnose()] == ["ok", "ok"]


MACHINE, OWN = r"HKEY_LOCAL_MACHINE\Software", r"HKEY_CURRENT_USER\Software"
CHILDREN, WIN32 = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
DEFENDER = rf"{MACHINE}\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
OFFICE, POLICY = rf"{OWN}\Microsoft\Office\16.0", rf"{OWN}\Policies\Microsoft\Office\16.0"
CLOUD = rf"{OWN}\Policies\Microsoft\Cloud\Office\16.0"
SIGNED_ONLY = (rf"{OFFICE}\Excel\Security", "RequireAddinSig", 1)
OFF_IN_2013 = (rf"{OWN}\Policies\Microsoft\Office\15.0\Common", "vbaoff", 1)
NO_MIX = (rf"{POLICY}\Common\Security\Trusted Locations", "Allow User Locations", 0)
TRUSTED = rf"{POLICY}\Excel\Security\Trusted Locations\Location3"
ABOVE = (TRUSTED, "Path", "%APPDATA%\\Microsoft\\")
APP_CONTROL = (
    r"HKEY_LOCAL_MACHINE\System\CurrentControlSet\Control\CI\Policy",
    "VerifiedAndReputablePolicyState",
)
CRASHED = list(r"c:\xlstart\MADXL.xlam".encode("utf-16-le"))
# The words of the one problem to be found, if any, and the settings, the faulty one first.
SETTINGS = {
    "no child processes": ("pythonw.exe", (RULES, CHILDREN, "1")),
    "a rule that only logs": (None, (RULES, CHILDREN, "2")),
    "no Win32 calls": ("madxl.xlam", (RULES, WIN32, "6")),
    "by Intune": ("macros", (rf"{DEFENDER}\Policy Manager", "ASRRules", f"a=2|{WIN32}=1")),
    "no VBA": ("VBA is turned off", (rf"{OFFICE}\Common", "VBAOff", 1)),
    "signed only": ("signed", SIGNED_ONLY),
    "policy over choice": (None, SIGNED_ONLY, (rf"{POLICY}\Excel\Security", "RequireAddinSig", 0)),
    "cloud over policy": (
        "all add-ins",
        (rf"{CLOUD}\Excel\Security", "disablealladdins", 1),
        (rf"{POLICY}\Excel\Security", "disablealladdins", 0),
    ),
    "Office 2013": ("VBA is turned off", OFF_IN_2013),
    "left by Office 2013": (
        None,
        OFF_IN_2013,
        (rf"{MACHINE}\Classes\Excel.Application\CurVer", "", "Excel.Application.16"),
    ),
    "no folder": (
        "no folder",
        (rf"{CLOUD}\Excel\Security\Trusted Locations", "alllocationsdisabled", 1),
    ),
    "IT's folders only": ("XLSTART", NO_MIX),
    "not ours": ("XLSTART", NO_MIX, ABOVE),
    "ours too": (None, NO_MIX, ABOVE, (TRUSTED, "AllowSubfolders", 1)),
    "Smart App Control": ("Smart App Control", (*APP_CONTROL, 1)),
    "on trial": (None, (*APP_CONTROL, 2)),
    "crashed": ("Disabled Items", (rf"{OFFICE}\Excel\Resiliency\DisabledItems", "1A2B", CRASHED)),
}


@pytest.mark.parametrize("case", SETTINGS)
def test_the_doctor_reads_the_registry(excel, case):
    words, *settings = SETTINGS[case]
    problems = [line for line in excel.diagnose(*settings) if "problem:" in line]
    assert [words in line and settings[0][0] in line for line in problems] == [True] * bool(words)


def test_the_doctor_finds_a_missing_dll_and_reports_it(wine, home):
    with lost(home, "xlwings32-*.dll"):
        wine.run(home / "madxl.exe", "doctor", "--report", "it.txt", status=1)
    report = " ".join((wine.drive / "it.txt").read_text("utf-8-sig").split())
    assert re.search(rf"{USER}.*xlwings32-[\d.]+dll is missing.*installer again", report)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("packages/numpy/core/_multiarray_umath*.pyd", "No module named 'numpy.core._multiarray"),
        ("packages/win32/win32gui.pyd", "No module named 'win32gui'"),
    ],
    ids=["NumPy", "pywin32"],
)
def test_a_python_that_cannot_serve_gives_its_own_reason(home, excel, file, cause):
    with lost(home, file):
        assert cause in excel.try_server()


@contextlib.contextmanager
def lost(home, pattern):
    [path] = (home / "python").glob(pattern)
    aside = path.rename(path.with_suffix(".aside"))
    try:
        yield
    finally:
        aside.rename(path)
