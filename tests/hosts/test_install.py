"""`madxl install`, `uninstall` and `doctor`, where no Windows is needed."""

import dataclasses
import json
import re
import sys
from pathlib import Path

import pytest

from madxl.atomic_files import zipped
from madxl.cli import main
from madxl.hosts.calc import extension, office
from madxl.hosts.excel import addin, excel_doctor, machine, server, startup
from madxl.hosts.finding import Finding, Status
from tests.hosts.calc import Calc, Error, scratch_profile

OURS = server.Server(r"C:\madxl\pythonw.exe", r"C:\madxl", "0.37.8", r"C:\madxl\launch.py")
HOSTS = [("excel", "madxl.xlam"), ("calc", "madxl.oxt")]


@pytest.fixture
def madxl(capsys):
    def run(*arguments, status=0):
        ended = main([str(argument) for argument in arguments])
        printed = " ".join("".join(capsys.readouterr()).split())
        assert ended == status, printed
        return printed

    return run


@pytest.fixture
def profile(tmp_path, monkeypatch):
    for name, value in scratch_profile(tmp_path).items():
        monkeypatch.setenv(name, value)
    return tmp_path


@pytest.mark.parametrize(("host", "name"), HOSTS)
def test_to_writes_the_one_file_however_often(madxl, tmp_path, host, name):
    folder = tmp_path / "R&D café" / "new"
    for _ in range(2):
        madxl("install", host, "--to", folder)
    assert list(folder.iterdir()) == [folder / name]
    if host == "excel":
        interpreter = addin.server_of(folder / name).interpreter
    else:
        interpreter = json.loads(addin.read(folder / name)["settings.json"])["command"][0]
    assert Path(interpreter).parent == Path(sys.executable).parent


@pytest.mark.parametrize(("host", "name"), HOSTS)
def test_a_write_that_breaks_off_leaves_the_old_file(madxl, tmp_path, monkeypatch, host, name):
    (tmp_path / name).write_text("the old one")

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    assert "No space left" in madxl("install", host, "--to", tmp_path, status=2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the old one"]


def test_a_file_given_for_the_folder_is_refused(madxl, tmp_path):
    (tmp_path / "plan.xlsx").write_text("mine")
    assert "Cannot write" in madxl("install", "excel", "--to", tmp_path / "plan.xlsx", status=2)
    assert (tmp_path / "plan.xlsx").read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="would install for real")
@pytest.mark.parametrize("command", ["install", "uninstall"])
def test_off_windows_excel_users_are_sent_to_lite(madxl, command):
    assert "xlwings Lite" in madxl(command, "excel", status=2)


def test_without_libreoffice(madxl, monkeypatch):
    monkeypatch.setattr(office, "program", lambda name: None)
    assert "LibreOffice was not found" in madxl("install", "calc", status=2)


def test_without_python_for_libreoffice(madxl, profile, monkeypatch):
    monkeypatch.setattr(office, "_program_folder", lambda unopkg: profile)
    assert "python3-uno" in madxl("install", "calc", status=2)
    assert "python3-uno" in madxl("doctor", status=1)


def test_calc_from_install_to_uninstall(madxl, profile, monkeypatch):
    def formula():
        with Calc(profile, install=False) as calc, calc.new() as book:
            book["A1"] = '=MADOF("exponential";EXP(1))'
            return book["A1"]

    assert "not installed. Run 'madxl install calc'" in madxl("doctor")
    for _ in range(2):
        madxl("install", "calc")
    report = madxl("doctor")
    assert "up to date" in report
    assert "MADGG1 gives 2.031362" in report

    with monkeypatch.context() as patch:
        patch.setattr(extension, "build", lambda: b"not a zip file")
        assert "could not add" in madxl("install", "calc", status=2)
    assert formula() == pytest.approx(2)

    with monkeypatch.context() as patch:
        patch.setattr(extension.madxl, "__version__", "99.0")
        assert "another version" in madxl("doctor", status=1)

    assert "Removed" in madxl("uninstall", "calc")
    assert "was not installed" in madxl("uninstall", "calc")
    assert formula() == Error("#NAME?")


def test_the_doctor_warns_of_another_python_first_on_the_path(madxl, profile, monkeypatch):
    monkeypatch.setenv("PATH", "/usr/bin:/bin")
    assert "bad_alloc" not in madxl("doctor")
    (profile / "python3").symlink_to(sys.executable)
    monkeypatch.setenv("PATH", f"{profile}:/usr/bin:/bin")
    assert "bad_alloc" in madxl("doctor")
    assert "bad_alloc" in madxl("install", "calc")


@pytest.fixture
def installed(tmp_path):
    path = tmp_path / "Microsoft" / "Excel" / "XLSTART" / "madxl.xlam"
    path.parent.mkdir(parents=True)
    path.write_bytes(addin.build(OURS))
    return path


def problems(findings):
    return [each.message for each in findings if each.status is not Status.OK and each.remedy]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: b"PK broken", "damaged"),
        (lambda: addin.build(dataclasses.replace(OURS, interpreter="old.exe")), "old.exe"),
        (lambda: addin.build(dataclasses.replace(OURS, xlwings_version="0.1")), "xlwings 0.1"),
        (lambda: addin.build(OURS, addin.FUNCTIONS[1:]), "stale"),
    ],
)
def test_the_doctor_tells_what_is_wrong_with_the_excel_addin(installed, content, words):
    assert problems(excel_doctor.file_findings(installed, OURS)) == []
    installed.write_bytes(content())
    [problem] = problems(excel_doctor.file_findings(installed, OURS))
    assert words in problem


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Excel/XLSTART/madxl.xlam:Zone.Identifier", "marked as downloaded"),
        ("Excel/XLSTART/madxl (1).xlam", "second copy"),
        ("AddIns/madxl.xlam", "second copy"),
    ],
)
def test_the_doctor_looks_around_the_excel_addin(installed, name, words):
    stray = installed.parents[2] / name
    stray.parent.mkdir(exist_ok=True)
    stray.write_text("[ZoneTransfer]")
    assert words in problems(excel_doctor.file_findings(installed, OURS))[0]


def test_the_first_releases_addin_is_known_for_madxls_and_stale(installed):
    parts = addin.parts(OURS)
    sheet = parts["xl/worksheets/sheet1.xml"]
    parts["xl/worksheets/sheet1.xml"] = re.sub(rb'<row r="[4-9]".*</row>', b"", sheet)
    installed.write_bytes(zipped(parts))
    assert addin.server_of(installed) == dataclasses.replace(OURS, script="")
    assert "another version" in problems(excel_doctor.file_findings(installed, OURS))[0]


@pytest.mark.parametrize("whose", ["ours", "ours by a link", "another's", "damaged"])
def test_the_windows_uninstaller_takes_only_its_own_addin(installed, monkeypatch, whose):
    monkeypatch.setattr(startup, "path", lambda: installed)
    folder = Path(sys.executable).parent
    (link := installed.with_name("link")).symlink_to(folder)
    home = {"ours": folder, "ours by a link": link}.get(whose, installed.parent)
    content = addin.build(dataclasses.replace(OURS, interpreter=str(home / "pythonw.exe")))
    installed.write_bytes(content[:100] if whose == "damaged" else content)
    startup.uninstall_own()
    assert installed.exists() == (not whose.startswith("ours"))


def test_a_path_too_long_for_the_dll_is_refused(madxl, tmp_path, monkeypatch):
    monkeypatch.setattr(server.launch, "__file__", "C:/" + "日" * 250)
    assert "too long" in madxl("install", "excel", "--to", tmp_path, status=2)


def test_the_report_holds_each_finding_with_its_setting(madxl, tmp_path, monkeypatch):
    blocked = Finding(Status.PROBLEM, "Łukasz may not.", "Ask IT.", r"HKEY_X\Office: VBAOff = 1")
    monkeypatch.setattr(excel_doctor, "findings", lambda: [blocked])
    monkeypatch.setattr(office, "program", lambda name: None)
    assert "--report" in madxl("doctor", status=1)
    assert "Wrote" in madxl("doctor", "--report", tmp_path / "it.txt", status=1)
    text = (tmp_path / "it.txt").read_text("utf-8-sig")
    for words in (*dataclasses.astuple(blocked)[1:], sys.executable, "Calc cannot be checked"):
        assert words in text

    (tmp_path / "plan.xlsx").write_text("mine")
    assert ".txt" in madxl("doctor", "--report", tmp_path / "plan.xlsx", status=2)
    assert (tmp_path / "plan.xlsx").read_text() == "mine"


def test_the_doctor_finds_that_python_has_moved(tmp_path):
    gone = dataclasses.replace(OURS, interpreter=str(tmp_path / "pythonw.exe"))
    assert "no longer exists" in excel_doctor.server_finding(gone).message


@pytest.mark.skipif(sys.platform == "win32", reason="would see this machine's own settings")
@pytest.mark.parametrize(
    ("folder", "words"),
    [
        ("Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe", "Office came from the Microsoft Store"),
        ("python/conda-meta", "Anaconda"),
        ("WindowsApps/python", "Python came from the Microsoft Store"),
        ("OneDrive - Clinic/python", "OneDrive"),
        ("R&D/python", None),
    ],
)
def test_the_doctor_knows_troublesome_places(tmp_path, monkeypatch, folder, words):
    (tmp_path / folder).mkdir(parents=True)
    prefix = tmp_path / (folder if folder.endswith("python") else "python")
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    monkeypatch.setattr(sys, "base_prefix", str(prefix))
    found = problems(machine.findings(server.Server(f"{prefix}/py.exe", "", ""), tmp_path))
    assert [words in message for message in found] == [True] * bool(words)
