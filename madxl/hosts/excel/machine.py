"""What the kind of Office and of Python, and a running Excel, can do to a sound add-in."""

import ctypes
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from madxl.hosts.excel import it_policy
from madxl.hosts.excel.server import Server
from madxl.hosts.finding import Finding, Status

_STORE_OFFICE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"
_QUERY_LIMITED_INFORMATION = 0x1000
_PLAIN_PYTHON = (
    "Use madxl's Windows installer, or a Python from python.org on this computer's disk."
)


def findings(server: Server, addin: Path) -> list[Finding]:
    found = [*it_policy.findings(server, addin), *_office(), *_python(server)]
    if "excel.exe" in _running_programs():
        remedy = (
            "After an install or upgrade, close all its windows and end any EXCEL.EXE that stays "
            "in Task Manager."
        )
        found.append(
            Finding(Status.NOTE, "Excel is running, with the add-in it began with.", remedy)
        )
    return found or [Finding(Status.OK, "No known setting of Windows or Office is in the way.")]


def _office() -> Iterator[Finding]:
    if Path(os.environ.get("LOCALAPPDATA", ""), "Packages", _STORE_OFFICE).exists():
        yield Finding(
            Status.PROBLEM,
            "Office came from the Microsoft Store, and that edition cannot reach Python.",
            "Install Office from office.com in its place, or use xlwings Lite.",
        )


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
