"""The Windows installer, built and then run under Wine."""

import hashlib
import io
import json
import os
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
from installer import signing, windows
from madxl.hosts.excel import addin
from tests.hosts.cases import PAPER_QUEUE, PAPER_WAIT
from tests.hosts.wine import PretendExcel, Wine
from tests.needs import ROOT, require

WAIT = pytest.approx(PAPER_WAIT, abs=1e-6)
FOLDER = r"C:\My Tools\madxl"
PASSWORD = "sésame"
REGISTRY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\madxl"

# What the Start menu runs, closed again once it has worked out its example.
OPEN_THE_WINDOW = """
import json, os, runpy
os.environ["QT_QPA_PLATFORM"] = "offscreen"  # Wine does not pass on variables named QT_...
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def look():
    for window in QApplication.topLevelWidgets():
        if window.isVisible() and not window.page.busy and not window.grab().isNull():
            results = window.page.result.report.results
            print(json.dumps({each.name: each.value for each in results}))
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
def certificate(tmp_path_factory):
    """Self-signed, as PKCS #12. Beside it lies the .pem to verify against."""
    require(shutil.which("osslsigncode") and shutil.which("openssl"), "needs osslsigncode")
    folder = tmp_path_factory.mktemp("the signer's $keys")
    for command in (
        "req -x509 -newkey rsa:2048 -noenc -subj /CN=madxl-test -days 2 -keyout key -out test.pem"
        " -addext extendedKeyUsage=codeSigning",
        f"pkcs12 -export -inkey key -in test.pem -passout pass:{PASSWORD} -out test.pfx",
    ):
        subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    return folder / "test.pfx"


def build(certificate, password, folder):
    command = [sys.executable, ROOT / "installer" / "windows.py", "--test-runtime"]
    return subprocess.run(
        [*command, "--certificate", certificate, "--to", folder],
        env=os.environ | {signing.PASSWORD_VARIABLE: password},
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def setup(wine, certificate):
    """The one whole build is signed, so each test here also shows that signing breaks nothing."""
    done = build(certificate, PASSWORD, wine.drive / "dist")
    assert done.returncode == 0, done.stderr
    [setup] = (wine.drive / "dist").iterdir()
    return setup


@pytest.fixture(scope="module")
def tiny(wine, tmp_path_factory):
    """Makes an unsigned installer of a few empty files, whose madxl.exe succeeds or cannot run."""

    def make(version, *names, works=False):
        payload = tmp_path_factory.mktemp("payload")
        for name in ("madxl.exe", *names):
            (payload / name).parent.mkdir(exist_ok=True)
            (payload / name).touch()
            os.utime(payload / name, (10**9, 10**9))  # an even second, as in a real build
        if works:
            script = "Target amd64-unicode\nSilentInstall silent\nOutFile madxl.exe\n"
            script += "RequestExecutionLevel user\nSection\nSectionEnd\n"
            subprocess.run(["makensis", "-V1", "-"], input=script.encode(), cwd=payload, check=True)
        windows.pack(payload, version, wine.drive / f"{version}.exe")
        return wine.drive / f"{version}.exe"

    return make


def install(wine, setup, folder=FOLDER, status=0):
    # NSIS wants /D= last and unquoted, so its words go as separate arguments.
    return wine.run(setup, "/S", *f"/D={folder}".split(), status=status)


@pytest.fixture(scope="module")
def home(wine, setup, tiny):
    """Installed over an older madxl, which had a file that this one has not."""
    older = tiny("0.0.1", "python/obsolete.py")
    assert "its Excel add-in is not" in install(wine, older, status=1)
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


def test_every_program_and_library_is_signed(setup, home, certificate):
    def verify(file):
        command = [
            "osslsigncode",
            "verify",
            "-CAfile",
            certificate.with_suffix(".pem"),
            "-in",
            file,
        ]
        return subprocess.run(command, capture_output=True, text=True)

    [dll] = home.glob("python/xlwings32-*.dll")
    [numpy] = home.glob("python/packages/numpy/core/_multiarray_umath*.pyd")
    for file in (setup, home / "uninstall.exe", home / "madxl.exe", dll, numpy):
        assert verify(file).returncode == 0, file
    programs = [file for file in home.rglob("*") if file.suffix in (".exe", ".dll", ".pyd")]
    assert len(programs) > 100
    assert all(map(signing.is_signed, programs))
    plugin = windows.NSIS / windows.NSIS_PLUGINS / "System.dll"
    assert not signing.is_signed(plugin)
    assert verify(plugin).returncode != 0


def test_a_wrong_password_is_refused_before_the_build(certificate, tmp_path):
    done = build(certificate, "wrong", tmp_path)
    assert done.returncode == 2
    assert signing.PASSWORD_VARIABLE in done.stderr
    assert "Downloading" not in done.stderr


@pytest.mark.parametrize(
    ("file", "words"),
    [("python/new.py", "the old one stays"), ("python/no?name", "")],
    ids=["it does not run", "it cannot be unpacked"],
)
def test_a_failed_upgrade_changes_nothing(wine, home, tiny, file, words):
    """The tests after this one use the copy that it leaves."""

    def state():
        files = contents(home.parent) | contents(wine.roaming)
        return files, set(home.parent.glob("*/*")), wine.run("reg", "query", REGISTRY)

    before, faulty = state(), tiny("9.9", file)
    for folder in (FOLDER, rf"{FOLDER} two"):
        assert words in install(wine, faulty, folder, status=2)
        assert state() == before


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


def test_the_window_opens(wine, home, tmp_path):
    [shortcut] = wine.roaming.rglob("madxl calculator.lnk")
    assert rf"{FOLDER}\python\pythonw.exe".encode() in shortcut.read_bytes()
    assert "-m madxl_gui".encode("utf-16-le") in shortcut.read_bytes()
    python = home / "python" / "python.exe"
    printed = wine.run(python, "-c", OPEN_THE_WINDOW)
    assert "Traceback" not in printed
    fresh = os.environ | {"HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
    here = subprocess.check_output([sys.executable, "-c", OPEN_THE_WINDOW], env=fresh)
    [there] = (json.loads(line) for line in printed.splitlines() if line.startswith("{"))
    assert there == pytest.approx(json.loads(here), rel=1e-6)
    assert there


def test_a_formula_over_com(wine, home):
    assert addin.server_of(wine.addin).interpreter == rf"{FOLDER}\python\pythonw.exe"
    with PretendExcel(wine, home) as excel:
        assert excel.call("MADGG1", *PAPER_QUEUE) == WAIT


def test_the_workbooks_are_there(home):
    shipped = {path.name for path in (ROOT / "workbooks").rglob("*.xlsx")}
    assert {path.name for path in (home / "workbooks").iterdir()} == shipped != set()


def test_the_manual_is_there_for_the_windows_help(home):
    pages = {path.name for path in (ROOT / "docs").iterdir() if path.suffix in (".md", ".png")}
    assert {path.name for path in (home / "python/packages/madxl_manual").iterdir()} > pages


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


def test_uninstalling_leaves_an_addin_that_another_python_wrote(wine, home):
    second = shutil.copytree(home, wine.drive / "second", copy_function=os.link)
    before = wine.addin.read_bytes()
    wine.run(second / "uninstall.exe", "/S", r"_?=C:\second")
    assert not (second / "python").exists()
    assert wine.addin.read_bytes() == before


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


def test_an_upgrade_to_another_folder_or_under_another_spelling(wine, tiny):
    first = tiny("1", "python/one.py", "workbooks/a.xlsx", works=True)
    second = tiny("2", "python/two.py", "workbooks/b.xlsx", works=True)
    apps = wine.drive / "apps"

    def files():
        return sorted(str(path.relative_to(apps)) for path in contents(apps))

    install(wine, first, r"C:\apps\here")
    (wine.drive / "alias").symlink_to(apps)
    install(wine, second, r"C:\alias\here")
    names = ["madxl.exe", "python/two.py", "uninstall.exe", "workbooks/b.xlsx"]
    assert files() == [f"here/{name}" for name in names]
    install(wine, second, r"C:\apps\there")
    assert files() == [f"there/{name}" for name in names]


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
