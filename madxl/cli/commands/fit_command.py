"""`madxl fit`: from a log to bounds on the wait."""

from __future__ import annotations

import argparse

from madxl.cli import exporting
from madxl.cli.common_flags import Commands, add_question_options, add_unit_option
from madxl.cli.log_flags import add_log_options, log_options
from madxl.cli.output import progress_bar
from madxl.reports.logs.fit_reports import fit_report, services_report


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "fit",
        help="bound the wait from a log of arrivals and services",
        description="Estimate the figures from a log, bound the wait, and check the bounds against "
        "the log. Columns that are not named are guessed, and the first line says how.",
    )
    add_log_options(parser)
    parser.add_argument(
        "--servers", type=int, default=1, metavar="C", help="servers sharing one line (default 1)"
    )
    parser.add_argument(
        "--period", type=float, metavar="MINUTES", help="also bound the wait period by period"
    )
    parser.add_argument(
        "--confidence", type=float, metavar="P", help="allow for sampling error, such as 0.95"
    )
    add_question_options(parser)
    add_unit_option(parser, "the unit of typed figures, and of durations that are plain numbers")
    exporting.add_export_options(parser)
    parser.set_defaults(run=run_fit)


def run_fit(arguments: argparse.Namespace) -> None:
    from madxl.data.fit import fit_file
    from madxl.data.fitting.fit_result import Fit

    exporting.check(arguments)
    with progress_bar() as progress:
        result = fit_file(arguments.file, log_options(arguments), progress)
    if isinstance(result, Fit):
        report = fit_report(result, source=arguments.file)
    else:
        report = services_report(result, source=arguments.file)
    exporting.deliver(arguments, report, result.as_dict())
