"""--export and its options, for the commands that have a result; and `madxl workbooks`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from madxl.cli.options import Commands
from madxl.cli.output import warn
from madxl.errors import ArgumentError

if TYPE_CHECKING:
    from madxl.export import Report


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
    from madxl.export.saving import check_target
    from madxl.export.xlsx.template import open_template

    check_target(arguments.export, arguments.template, None)
    if arguments.template is not None:
        open_template(arguments.template)


def export(arguments: argparse.Namespace, report: Callable[[], Report]) -> None:
    """Write the report if --export was given. Standard output is left to the command."""
    if arguments.export is None:
        return
    from madxl.export import save

    for warning in save(
        report(),
        arguments.export,
        title=arguments.title,
        live=arguments.live,
        template=arguments.template,
    ):
        warn(warning)
    sys.stdout.flush()
    print(f"Wrote {arguments.export}", file=sys.stderr)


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
