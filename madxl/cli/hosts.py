"""`madxl install`, `madxl uninstall` and `madxl doctor`."""

import argparse
import sys
import textwrap
from pathlib import Path
from types import ModuleType

from madxl.cli.options import Commands

_HOSTS = {"excel": "Excel", "calc": "LibreOffice Calc"}
_WIDTH = 100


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
        from madxl.hosts.calc.doctor import path_findings

        for finding in path_findings():
            print(f"Note: {finding.message} {finding.remedy}", file=sys.stderr)


def _uninstall(options: argparse.Namespace) -> None:
    removed = _installer(options.host).uninstall()
    outcome = "Removed the add-in from" if removed else "The add-in was not installed in"
    print(f"{outcome} {_HOSTS[options.host]}.")


def _doctor(options: argparse.Namespace) -> int:
    from madxl.hosts.calc import doctor as calc
    from madxl.hosts.excel import doctor as excel
    from madxl.hosts.finding import Status

    problems = 0
    for host, findings in (("excel", excel.findings), ("calc", calc.findings)):
        print(_HOSTS[host])
        for finding in findings():
            problems += finding.status is Status.PROBLEM
            _print(finding.status.value, finding.message)
            if finding.remedy:
                _print("", finding.remedy)
    print(f"Problems found: {problems}." if problems else "No problems found.")
    return 1 if problems else 0


def _print(label: str, text: str) -> None:
    lines = textwrap.wrap(text, _WIDTH - 11, break_long_words=False, break_on_hyphens=False)
    print(f"  {label:<9}" + f"\n{'':11}".join(lines), flush=True)
