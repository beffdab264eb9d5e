"""`madxl demo`: a team's week and a desk's wait, each from generated data."""

import argparse
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from madxl.cli.common_flags import Commands
from madxl.cli.output import print_paragraph, print_report, print_warnings, progress_bar
from madxl.errors import ArgumentError
from madxl.reports.report import Report


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "demo", help="plan a team's week and bound a desk's wait, from generated examples"
    )
    for flag, what in (
        ("--save-week", "the team's report of calls by half hour"),
        ("--save-team", "a team's log with a row for each call"),
        ("--save", "the desk's log"),
    ):
        parser.add_argument(flag, type=Path, metavar="FILE.csv", help=f"keep {what}")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    from madxl import fit, write_example, write_team_example, write_week_example
    from madxl.data.example import EXAMPLE_OPTIONS
    from madxl.export import fit_report

    _check_names(
        {
            "--save": arguments.save,
            "--save-team": arguments.save_team,
            "--save-week": arguments.save_week,
        }
    )
    with tempfile.TemporaryDirectory() as folder:
        desk = arguments.save or Path(folder, "desk.csv")
        write_example(desk)
        if arguments.save_week:
            write_week_example(arguments.save_week)
        if arguments.save_team:
            write_team_example(arguments.save_team)
        wait = fit_report(fit(desk, EXAMPLE_OPTIONS))
    _show(
        "Next week at a call centre that must answer 80% of calls within 20 seconds, from ten "
        "weeks of calls by half hour. This example report is generated. For a report or a log of "
        "your own, run: madxl week FILE --goal 0.8 --target 20",
        replace(_week(), results=(), details=(), notices=()),
    )
    print()
    _show(
        "A day at a help desk with one server. This example log is generated: its customers were "
        "simulated, not observed. For a log of your own, run: madxl fit FILE",
        wait,
    )


@cache
def _week() -> Report:
    from madxl import Options, week, write_week_example
    from madxl.export import week_report
    from madxl.planning.team_example import EXAMPLE_QUESTION

    with tempfile.TemporaryDirectory() as folder, progress_bar() as progress:
        write_week_example(path := Path(folder, "report.csv"))
        return week_report(week(path, Options(), EXAMPLE_QUESTION, progress))


def _check_names(paths: dict[str, Path | None]) -> None:
    flags: dict[Path, str] = {}
    for flag, path in paths.items():
        if path and path.exists():
            raise ArgumentError(f"{path} exists already: give {flag} another name.")
        if path and (first := flags.setdefault(path.resolve(), flag)) != flag:
            raise ArgumentError(f"{first} and {flag} name one file: give each its own.")


def _show(introduction: str, report: Report) -> None:
    print_paragraph(introduction)
    print()
    print_report(report)
    print_warnings(report)
