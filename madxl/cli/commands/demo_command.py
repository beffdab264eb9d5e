"""`madxl demo`: a team's plan and a desk's wait, each from a generated log."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from madxl.cli.common_flags import Commands
from madxl.cli.output import print_paragraph, print_report, print_warnings
from madxl.errors import ArgumentError
from madxl.reports.report import Report


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "demo", help="plan a team and bound a desk's wait, from generated example logs"
    )
    parser.add_argument("--save", type=Path, metavar="FILE.csv", help="keep the desk's log")
    parser.add_argument("--save-team", type=Path, metavar="FILE.csv", help="keep the team's log")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    from madxl.data.example import EXAMPLE_OPTIONS, write_example
    from madxl.data.fit import fit
    from madxl.planning.day_plan import staff
    from madxl.planning.team_example import EXAMPLE_QUESTION, write_team_example
    from madxl.reports.logs.fit_reports import fit_report
    from madxl.reports.plans.staff_reports import staff_report

    for flag, path in (("--save", arguments.save), ("--save-team", arguments.save_team)):
        if path and path.exists():
            raise ArgumentError(f"{path} exists already: give {flag} another name.")
    with tempfile.TemporaryDirectory() as folder:
        desk = arguments.save or Path(folder, "desk.csv")
        team = arguments.save_team or Path(folder, "team.csv")
        if desk.resolve() == team.resolve():
            raise ArgumentError("--save and --save-team name one file: give each its own.")
        write_example(desk)
        write_team_example(team)
        wait = fit_report(fit(desk, EXAMPLE_OPTIONS))
        plan = staff_report(staff(team, EXAMPLE_OPTIONS, EXAMPLE_QUESTION))
    _show(
        "Two weeks at a call centre that must answer 80% of calls within 20 seconds. This example "
        "log is generated. For a log of your own, run: madxl staff FILE --goal 0.8 --target 20",
        replace(plan, results=(), details=()),
    )
    print()
    _show(
        "A day at a help desk with one server. This example log is generated: its customers were "
        "simulated, not observed. For a log of your own, run: madxl fit FILE",
        wait,
    )


def _show(introduction: str, report: Report) -> None:
    print_paragraph(introduction)
    print()
    print_report(report)
    print_warnings(report)
