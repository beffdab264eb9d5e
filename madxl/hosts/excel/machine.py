"""What Windows, Office's settings and the kind of Python can do to a sound add-in."""

import contextlib
import ctypes
import itertools
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from madxl.hosts.excel.server import Server
from madxl.hosts.finding import Finding, Status

# Defender's rule "Block all Office applications from creating child processes": 1 blocks, 6 warns.
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_DEFENDER_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_INTUNE_RULES = r"Microsoft\Windows Defender\Policy Manager"
_STORE_OFFICE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"
# Every Office since 2016 is version 16.0.
_OFFICE = r"Microsoft\Office\16.0"
_OFFICE_SWITCHES = (
    (r"Common", "VBAOff", "VBA is turned off in Office."),
    (r"Excel\Security", "DisableAllAddins", "Excel is set to disable all add-ins."),
    (r"Excel\Security", "RequireAddinSig", "Excel loads signed add-ins only, and madxl's is not."),
    (
        r"Excel\Security\Trusted Locations",
        "AllLocationsDisabled",
        "Excel trusts no folder, not even its own for add-ins.",
    ),
)
_QUERY_LIMITED_INFORMATION = 0x1000
_PLAIN_PYTHON = (
    "Use madxl's Windows installer, or a Python from python.org on this computer's disk."
)


def findings(server: Server) -> list[Finding]:
    found = [*_defender(server), *_office(), *_python(server)]
    if "excel.exe" in _running_programs():
        remedy = (
            "After an install or upgrade, close all its windows and end any EXCEL.EXE that stays "
            "in Task Manager."
        )
        found.append(
            Finding(Status.NOTE, "Excel is running, with the add-in it began with.", remedy)
        )
    return found or [Finding(Status.OK, "No known setting of Windows or Office is in the way.")]


def _defender(server: Server) -> Iterator[Finding]:
    rules = [f"{name}={value}" for name, value in _settings(_DEFENDER_RULES).items()]
    rules += str(_settings(_INTUNE_RULES).get("asrrules", "")).lower().split("|")
    if {f"{_CHILD_PROCESS_RULE}=1", f"{_CHILD_PROCESS_RULE}=6"} & set(rules):
        yield Finding(
            Status.PROBLEM,
            "A Microsoft Defender rule keeps Office from starting other programs.",
            f"Ask your IT staff to exclude {server.interpreter} from the attack surface "
            f"reduction rule {_CHILD_PROCESS_RULE}, or use xlwings Lite.",
        )


def _office() -> Iterator[Finding]:
    if Path(os.environ.get("LOCALAPPDATA", ""), "Packages", _STORE_OFFICE).exists():
        yield Finding(
            Status.PROBLEM,
            "Office came from the Microsoft Store, and that edition cannot reach Python.",
            "Install Office from office.com in its place, or use xlwings Lite.",
        )
    for key, name, message in _OFFICE_SWITCHES:
        if _settings(rf"{_OFFICE}\{key}").get(name.lower()) == 1:
            remedy = "Allow it under File > Options > Trust Center, or ask your IT staff to."
            yield Finding(Status.PROBLEM, message, remedy)
    for item in _settings(rf"{_OFFICE}\Excel\Resiliency\DisabledItems").values():
        if isinstance(item, bytes) and "madxl.xlam".encode("utf-16-le") in item.lower():
            remedy = "Enable it under File > Options > Add-ins > Manage: Disabled Items."
            yield Finding(Status.PROBLEM, "Excel disabled the add-in after a crash.", remedy)


def _python(server: Server) -> Iterator[Finding]:
    if "windowsapps" in sys.base_prefix.lower():
        message = "This Python came from the Microsoft Store, which hides its files from Excel."
        yield Finding(Status.PROBLEM, message, _PLAIN_PYTHON)
    if Path(sys.base_prefix, "conda-meta").exists():
        message = "This is Anaconda's Python, which may not find its DLLs when Excel starts it."
        yield Finding(Status.NOTE, message, f"If cells show #N/A: {_PLAIN_PYTHON}")
    place = server.interpreter.lower()
    if place.startswith("\\\\") or "onedrive" in place or "sharepoint" in place:
        message = (
            "Python lies on OneDrive, SharePoint or the network, so it may start slowly or not "
            "at all. (Workbooks may lie there.)"
        )
        yield Finding(Status.NOTE, message, _PLAIN_PYTHON)


def _running_programs() -> set[str]:
    """The file name of each process that this user may look at."""
    names: set[str] = set()
    if sys.platform == "win32":
        kernel, count = ctypes.windll.kernel32, ctypes.c_ulong()
        processes, path = (ctypes.c_ulong * 8192)(), ctypes.create_unicode_buffer(1024)
        kernel.K32EnumProcesses(processes, ctypes.sizeof(processes), ctypes.byref(count))
        for process in processes[: count.value // ctypes.sizeof(ctypes.c_ulong)]:
            if handle := kernel.OpenProcess(_QUERY_LIMITED_INFORMATION, False, process):
                room = ctypes.c_ulong(len(path))
                found = kernel.QueryFullProcessImageNameW(handle, 0, path, ctypes.byref(room))
                kernel.CloseHandle(handle)
                if found:
                    names.add(Path(path.value).name.lower())
    return names


def _settings(key: str) -> dict[str, object]:
    """A registry key's values by lower-case name. Policy overrides what the user chose."""
    values: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        hives = (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE)
        for branch, hive in itertools.product(("Software", r"Software\Policies"), hives):
            with contextlib.suppress(OSError), winreg.OpenKey(hive, rf"{branch}\{key}") as opened:
                for index in range(winreg.QueryInfoKey(opened)[1]):
                    name, value, _ = winreg.EnumValue(opened, index)
                    values[name.lower()] = value
    return values
