"""--export and its options, for the commands that have a result; and `madxl workbooks`."""

import argparse
import sys
import time
from pathlib import Path

from madxl.bounds.sweep import sweep_values
from madxl.cli.common_flags import Commands
from madxl.cli.output import print_json, print_report, print_warnings, warn
from madxl.errors import ArgumentError, MadxlError
from madxl.export.saving import check_target, save
from madxl.reports.report import Report, Table

#: A chart that nobody asked for must not keep the answer waiting longer than this.
_CHART_SECONDS = 2.0


def add_export_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("export")
    group.add_argument("--export", metavar="FILE.xlsx", help="also write the result to a workbook")
    group.add_argument("--title", help="the workbook's title")
    group.add_argument(
        "--live", action="store_true", help="add formulas that follow the input cells"
    )
    group.add_argument(
        "--template", metavar="FILE.xlsx", help="a workbook of your own to fill; it is not changed"
    )


def check(arguments: argparse.Namespace) -> None:
    """Refuse what would stop the export, before the work that it would waste."""
    if arguments.export is None:
        for flag in ("title", "live", "template"):
            if getattr(arguments, flag):
                raise ArgumentError(f"--{flag} goes with --export: add --export FILE.xlsx.")
        return
    from madxl.export.xlsx.template import open_template

    check_target(arguments.export, arguments.template, None)
    if arguments.template is not None:
        open_template(arguments.template)


def deliver(arguments: argparse.Namespace, report: Report, document: object) -> None:
    """Export the report if asked, and print it, or with --json the `document`."""
    if arguments.export is not None:
        options = {name: getattr(arguments, name) for name in ("title", "live", "template")}
        # A template's room was measured without a chart.
        exported = report if arguments.template else _with_chart(report)
        for warning in save(exported, arguments.export, **options):
            warn(warning)
        print(f"Wrote {arguments.export}", file=sys.stderr)
    if arguments.json:
        print_json(document)
    else:
        print_report(report)
    print_warnings(report, ranked=not arguments.json)


def _with_chart(report: Report) -> Report:
    """A report that has nothing to draw takes the chart that the window would show first."""
    view = next(iter(report.views), None)
    if report.tables or report.compared > 1 or not (view and view.reach):
        return report
    start, stop, points, unit = view.reach
    scale = 100 if unit == "%" else 1
    deadline = time.process_time() + _CHART_SECONDS

    def hurry(stage: str, share: float) -> None:
        if time.process_time() > deadline:
            raise TimeoutError

    try:
        values = sweep_values(view.name, start / scale, stop / scale, points)
        drawn = view.draw(values, hurry)
    except (MadxlError, TimeoutError):  # the answer stands without it
        return report
    return report.with_table(drawn) if isinstance(drawn, Table) else report


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "workbooks", help="copy out the planner, day planner, self-check and other workbooks"
    )
    parser.add_argument(
        "folder", nargs="?", default=".", type=Path, metavar="DIR", help="where to (default: here)"
    )
    parser.set_defaults(run=_copy_workbooks)


def _copy_workbooks(arguments: argparse.Namespace) -> None:
    from madxl.export.shipped import copy_workbooks

    for path, outcome in copy_workbooks(arguments.folder):
        print(outcome.value.format(path))
