"""What can keep the formulas from working in Calc."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from madxl.errors import MadxlError
from madxl.hosts.calc import extension, office
from madxl.hosts.calc.link import Link, WorkerError
from madxl.hosts.finding import Finding, Status, trial_formula

_INSTALL = "Run 'madxl install calc', then start Calc again."


def findings() -> Iterator[Finding]:
    if office.program("unopkg") is None:
        yield Finding(Status.NOTE, "Calc cannot be checked.", office.NOT_FOUND)
        return
    if not office.runs_python():
        yield Finding(Status.PROBLEM, "Calc cannot load the add-in.", office.NO_PYTHON)
    yield _extension()
    yield _worker()
    yield from path_findings()


def _extension() -> Finding:
    try:
        entry = office.entry()
    except MadxlError as error:
        return Finding(Status.PROBLEM, "The extensions cannot be listed.", str(error))
    if entry is None:
        return Finding(Status.NOTE, "The add-in is not installed.", _INSTALL)
    if extension.parts()[extension.DESCRIPTION] not in entry:
        message = "The add-in was made by another version of madxl, or for another Python."
        return Finding(Status.PROBLEM, message, _INSTALL)
    if "is registered: no" in entry:
        remedy = "In Calc, choose Tools > Extension Manager, select madxl and press Enable."
        return Finding(Status.PROBLEM, "The add-in is disabled.", remedy)
    return Finding(Status.OK, "The add-in is installed and up to date.")


def _worker() -> Finding:
    link = Link(extension.worker_command())
    try:
        return trial_formula(lambda name, *cells: link.call(name, list(cells)))
    except WorkerError as error:
        remedy = f"Install madxl with pip into {sys.executable}. Calc ignores PYTHONPATH."
        return Finding(Status.PROBLEM, f"The add-in's Python fails: {error}.", remedy)
    finally:
        link.close()


def path_findings() -> Iterator[Finding]:
    first = shutil.which("python3")
    system = Path("/usr/bin/python3")
    if office.borrows_python() and first and Path(first).parent.resolve() != system.parent:
        yield Finding(
            Status.NOTE,
            f"{first} comes before the system's Python on PATH. With the add-in, a Calc "
            "started from this terminal may fail to open spreadsheets, or report 'bad_alloc'.",
            "Start Calc from the desktop's menu, or with: PATH=/usr/bin:/bin soffice",
        )
