"""What can keep the formulas from working in Excel: the add-in, its Python, and the machine."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

from madxl.errors import MadxlError
from madxl.hosts.excel import addin, machine, server, startup
from madxl.hosts.finding import Finding, Status, trial_formula

_INSTALL = "Close Excel and run 'madxl install excel'."


def findings() -> Iterator[Finding]:
    if sys.platform != "win32":
        remedy = (
            "On a Mac and on the web, use xlwings Lite, as the manual's install page describes."
        )
        yield Finding(Status.NOTE, "The Excel add-in runs on Windows only.", remedy)
        return
    try:
        ours = server.this_python()
    except MadxlError as error:
        yield Finding(Status.PROBLEM, "This Python cannot serve Excel.", str(error))
        return
    path = startup.path()
    yield from file_findings(path, ours)
    theirs = addin.server_of(path)
    yield server_finding(theirs if theirs and theirs.script else ours)
    yield from machine.findings(ours, path)


def file_findings(path: Path, ours: server.Server) -> Iterator[Finding]:
    yield _contents(path, ours)
    with contextlib.suppress(OSError), Path(f"{path}:Zone.Identifier").open("rb"):
        message = "The add-in is marked as downloaded, so Excel may block its code."
        yield Finding(Status.PROBLEM, message, _INSTALL)
    added_by_hand = path.parents[2] / "AddIns"
    for copy in (*path.parent.glob("madxl*.xla*"), *added_by_hand.glob("madxl*.xla*")):
        if copy != path:
            message = f"{copy} is a second copy, whose older formulas Excel may prefer."
            yield Finding(Status.PROBLEM, message, "Close Excel and delete that file.")


def _contents(path: Path, ours: server.Server) -> Finding:
    if not path.exists():
        return Finding(Status.NOTE, "The add-in is not installed.", _INSTALL)
    theirs = addin.server_of(path)
    if theirs is None:
        fault = f"{path} is damaged, or was not written by madxl."
    elif theirs.interpreter != ours.interpreter and not theirs.starts_this_python():
        fault = f"The add-in starts another Python, {theirs.interpreter}."
    elif theirs.xlwings_version != ours.xlwings_version:
        fault = (
            f"The add-in was made for xlwings {theirs.xlwings_version}, "
            f"and {ours.xlwings_version} is installed."
        )
    elif addin.read(path) != addin.parts(ours):
        fault = (
            "The add-in was made by another version of madxl, or edited since. Its formulas "
            "may be stale, or a VBA reference missing."
        )
    else:
        return Finding(Status.OK, f"The add-in is installed and up to date: {path}")
    return Finding(Status.PROBLEM, fault, _INSTALL)


def server_finding(target: server.Server) -> Finding:
    """Starts Python as the add-in would, and calls a formula."""
    for file in (target.interpreter, target.script):
        if not Path(file).exists():
            return Finding(Status.PROBLEM, f"{file} no longer exists.", _INSTALL)
    repair = (
        f"Run 'pip install --force-reinstall xlwings=={target.xlwings_version}' and then "
        "'madxl install excel', or run madxl's installer again."
    )
    for dll in (target.dll(32), target.dll(64)):
        if not dll.exists():
            return Finding(Status.PROBLEM, f"{dll} is missing.", repair)
    try:
        with contextlib.closing(server.Connection(target)) as connection:
            return trial_formula(connection.call)
    except Exception as error:  # COM, ctypes and a broken pywin32 each raise their own kind
        remedy = (
            "Unless a finding below explains it, install the package that it names again with pip, "
            "or run madxl's installer again."
        )
        return Finding(Status.PROBLEM, f"The add-in's Python fails: {error}", remedy)
