"""The Windows installer, built and then run under Wine."""

import hashlib
import io
import json
import shutil
import subprocess
import sys
import time
import zipfile
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import madxl
from installer import windows
from madxl import udfs
from madxl.hosts.excel import addin
from tests.hosts.cases import PAPER_QUEUE, PAPER_WAIT
from tests.hosts.wine import PretendExcel, Wine
from tests.needs import ROOT, require

WAIT = pytest.approx(PAPER_WAIT, abs=1e-6)
FOLDER = r"C:\My Tools\madxl"
REGISTRY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\madxl"

# What the Start menu runs, closed again once it has worked out its example.
OPEN_THE_WINDOW = """
import os, runpy
os.environ["QT_QPA_PLATFORM"] = "offscreen"  # Wine does not pass on variables named QT_...
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def look():
    for window in QApplication.topLevelWidgets():
        if window.isVisible() and not window.page.busy and not window.grab().isNull():
            print({each.name: each.value for each in window.page.result.report.results}["upper"])
            window.close()

def watch_and_run(run=QApplication.exec):
    timer = QTimer(interval=200, timeout=look)
    timer.start()
    QTimer.singleShot(120_000, lambda: QApplication.exit(3))
    return run()

QApplication.exec = watch_and_run
runpy.run_module("madxl_gui", run_name="__main__")
"""


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    require(shutil.which("makensis"), "needs NSIS")
    with Wine(tmp_path_factory.mktemp("wine")) as wine:
        yield wine


@pytest.fixture(scope="module")
def setup(wine):
    command = [sys.executable, ROOT / "installer" / "windows.py", "--test-runtime"]
    subprocess.run([*command, "--to", wine.drive / "dist"], check=True)
    [setup] = (wine.drive / "dist").iterdir()
    return setup


def install(wine, setup, folder=FOLDER, status=0):
    # NSIS wants /D= last and unquoted, so its words go as separate arguments.
    return wine.run(setup, "/S", *f"/D={folder}".split(), status=status)


@pytest.fixture(scope="module")
def home(wine, setup, tmp_path_factory):
    """Installed over an older madxl, which had a file that this one has not."""
    older = tmp_path_factory.mktemp("older")
    (older / "python").mkdir()
    (older / "python" / "obsolete.py").touch()
    (older / "madxl.exe").touch()
    windows.pack(older, "0.0.1", wine.drive / "older.exe")
    assert "its Excel add-in is not" in install(wine, wine.drive / "older.exe", status=1)
    home = wine.drive / "My Tools" / "madxl"
    assert (home / "python" / "obsolete.py").exists()
    install(wine, setup)
    return home


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_it_is_one_file_within_the_limit_and_marked_as_a_test_build(setup):
    assert setup.name == f"madxl-{madxl.__version__}-test-build.exe"
    assert setup.stat().st_size <= 150e6


def test_the_older_copy_is_gone(wine, home):
    assert not (home / "python" / "obsolete.py").exists()
    assert f"{madxl.__version__} (test build)" in wine.run("reg", "query", REGISTRY)


def test_the_command_gives_the_papers_bound(wine, home):
    figures = [str(figure) for figure in PAPER_QUEUE]
    queue = ["--arrivals", *figures[:4], "--services", *figures[4:]]
    printed = wine.run(home / "madxl.exe", "queue", *queue, "--json", "--export", "queue.xlsx")
    assert json.JSONDecoder().raw_decode(printed[printed.index("{") :])[0]["upper"] == WAIT
    assert zipfile.is_zipfile(wine.drive / "queue.xlsx")


def test_the_doctor_is_content(wine, home):
    report = " ".join(wine.run(home / "madxl.exe", "doctor").split())
    assert "installed and up to date" in report
    assert "MADGG1 gives 2.031362" in report


def test_the_window_opens(wine, home):
    [shortcut] = wine.roaming.rglob("madxl calculator.lnk")
    assert rf"{FOLDER}\python\pythonw.exe".encode() in shortcut.read_bytes()
    assert "-m madxl_gui".encode("utf-16-le") in shortcut.read_bytes()
    python = home / "python" / "python.exe"
    printed = wine.run(python, "-c", OPEN_THE_WINDOW)
    assert "Traceback" not in printed
    assert float(printed.split()[-1]) == pytest.approx(udfs.MADGG1(5, 3, 0, 20, 4, 1.5, 1, 10))


def test_a_formula_over_com(wine, home):
    assert addin.server_of(wine.addin).interpreter == rf"{FOLDER}\python\pythonw.exe"
    with PretendExcel(wine, home) as excel:
        assert excel.call("MADGG1", *PAPER_QUEUE) == WAIT


def test_the_workbooks_are_there(home):
    shipped = {path.name for path in (ROOT / "workbooks").rglob("*.xlsx")}
    assert {path.name for path in (home / "workbooks").iterdir()} == shipped != set()


def test_every_package_that_windows_needs_is_there_with_its_licence(home):
    packages = list(metadata.distributions(path=[str(home / "python" / "packages")]))
    present = {canonicalize_name(package.name) for package in packages}
    target = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt", "extra": ""}
    for package in packages:
        for need in map(Requirement, package.requires or ()):
            if not need.marker or need.marker.evaluate(target | {"python_version": "3.12"}):
                assert canonicalize_name(need.name) in present
    licensed = {canonicalize_name(path.stem) for path in (home / "licences").iterdir()}
    assert licensed >= present - {"madxl"} | {"python", "qt"}
    assert not list(home.glob("python/packages/xlwings/pro"))


def test_while_excel_holds_the_addin_nothing_is_changed(wine, setup, home):
    with PretendExcel(wine, home) as excel:
        excel.process()
        before = contents(home) | contents(wine.roaming)
        assert "madxl is running" in install(wine, setup, status=2)
        excel.open_addin()
        assert "Excel has the madxl add-in open" in install(wine, setup, status=2)
        assert "Excel has" in wine.run(
            home / "uninstall.exe", "/S", *f"_?={FOLDER}".split(), status=2
        )
        assert contents(home) | contents(wine.roaming) == before


def test_another_programs_folder_is_refused(wine, setup, home):
    theirs = wine.drive / "Other" / "uninstall.exe"
    theirs.parent.mkdir()
    theirs.write_text("theirs")
    assert "holds another program" in install(wine, setup, r"C:\Other", status=2)
    assert [path.read_text() for path in theirs.parent.iterdir()] == ["theirs"]
    assert (home / "madxl.exe").exists()


def test_upgrading_and_uninstalling_leave_the_users_files_and_no_others(wine, setup, home):
    """The last test to use the installation."""
    edited = min((home / "workbooks").iterdir())
    own = {edited, home / "plan.xlsx", home / "python" / "mine.py", wine.addin.with_name("x.xlsb")}
    for path in own:
        path.write_text("mine")

    install(wine, setup)
    assert wine.addin.exists()
    assert madxl.__version__ in wine.run(home / "madxl.exe", "--version")

    wine.run(home / "uninstall.exe", "/S")
    # That returns at once, having started a copy of itself, which ends by leaving the registry.
    deadline = time.monotonic() + 120
    while "madxl" in wine.run("reg", "query", REGISTRY.removesuffix(r"\madxl")):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    assert set(contents(home) | contents(wine.roaming)) == own
    assert {path.read_text() for path in own} == {"mine"}
    assert {path.name for path in home.rglob("*") if path.is_dir()} == {"workbooks", "python"}


def test_a_download_with_another_hash_is_refused(monkeypatch):
    monkeypatch.setattr(windows.urllib.request, "urlopen", lambda *_, **__: io.BytesIO(b"zip"))
    with pytest.raises(windows.BuildError, match="SHA-256"):
        windows.official(None)
    monkeypatch.setattr(windows, "PYTHON_SHA256", hashlib.sha256(b"zip").hexdigest())
    assert windows.official(None) == b"zip"


def test_without_a_network_the_other_ways_are_named(monkeypatch):
    def unreachable(*_, **__):
        raise OSError("no route")

    monkeypatch.setattr(windows.urllib.request, "urlopen", unreachable)
    with pytest.raises(windows.BuildError, match=r"--python-zip.*--test-runtime"):
        windows.official(None)


@pytest.mark.parametrize("archive", [b"<html>", b"PK\5\6" + bytes(18)], ids=["no zip", "empty"])
def test_a_file_that_is_no_embeddable_python_is_refused(tmp_path, archive):
    with pytest.raises(windows.BuildError, match="That is not"):
        windows.build(archive, tmp_path)
    assert list(tmp_path.iterdir()) == []
