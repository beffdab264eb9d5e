"""`madxl install`, `madxl uninstall` and `madxl doctor`."""

import argparse
import os
import sys
from pathlib import Path
from types import ModuleType

from madxl import atomic_files
from madxl.cli.common_flags import Commands
from madxl.errors import MadxlError

_HOSTS = {"excel": "Excel", "calc": "LibreOffice Calc"}


def register(commands: Commands) -> None:
    install = commands.add_parser("install", help="add the formulas to Excel or LibreOffice Calc")
    install.add_argument("host", choices=_HOSTS, type=str.lower)
    install.add_argument(
        "--to",
        type=Path,
        metavar="DIR",
        help="only write madxl.xlam or madxl.oxt in this folder, on any platform",
    )
    install.set_defaults(run=_install)

    uninstall = commands.add_parser("uninstall", help="take the formulas out again")
    uninstall.add_argument("host", choices=_HOSTS, type=str.lower)
    uninstall.set_defaults(run=_uninstall)

    doctor = commands.add_parser("doctor", help="find out why the formulas do not work")
    doctor.add_argument(
        "--report", type=Path, metavar="FILE.txt", help="also write a report to send to IT"
    )
    doctor.set_defaults(run=_doctor)


def _installer(host: str) -> ModuleType:
    """The module with that host's write, install and uninstall."""
    if host == "excel":
        from madxl.hosts.excel import startup

        return startup
    from madxl.hosts.calc import office

    return office


def _install(options: argparse.Namespace) -> None:
    if options.to is not None:
        print(f"Wrote {_installer(options.host).write(options.to)}")
        return
    _installer(options.host).install()
    print(f"Installed. Start {_HOSTS[options.host]} anew, and type =MADGG1( in any cell.")
    if options.host == "calc":
        from madxl.hosts.calc.calc_doctor import path_findings

        for finding in path_findings():
            print(f"Note: {finding.message} {finding.remedy}", file=sys.stderr)


def _uninstall(options: argparse.Namespace) -> None:
    removed = _installer(options.host).uninstall()
    outcome = "Removed the add-in from" if removed else "The add-in was not installed in"
    print(f"{outcome} {_HOSTS[options.host]}.")


def _doctor(options: argparse.Namespace) -> int:
    from madxl.hosts.calc import calc_doctor as calc
    from madxl.hosts.doctor_report import report
    from madxl.hosts.excel import excel_doctor as excel
    from madxl.hosts.finding import Finding, Status

    # Refused before the checks, which take a while. A slip must not overwrite a workbook.
    if options.report is not None and options.report.suffix.lower() != ".txt":
        raise MadxlError(f"The report is plain text, so {options.report} must end in .txt.")
    found: dict[str, list[Finding]] = {name: [] for name in _HOSTS.values()}
    for host, findings in (("excel", excel.findings), ("calc", calc.findings)):
        print(_HOSTS[host])
        for finding in findings():
            found[_HOSTS[host]].append(finding)
            print(*finding.lines(), sep="\n", flush=True)
    problems = sum(each.status is Status.PROBLEM for host in found.values() for each in host)
    print(f"Problems found: {problems}." if problems else "No problems found.")
    if options.report is not None:
        text = report(found).replace("\n", os.linesep)
        written = atomic_files.replace(options.report, text.encode("utf-8-sig", "replace"))
        print(f"Wrote {written.resolve()}")
    elif problems:
        print("For a report to send to IT, run: madxl doctor --report madxl-report.txt")
    return 1 if problems else 0
