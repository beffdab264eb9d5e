"""The options with which `fit` and `staff` read a log."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from madxl.data.options import CHOICES, Options, flag
from madxl.data.times.text import number_readings

_FIGURES = ("MEAN", "MAD", "MIN", "MAX")


def add_log_options(parser: argparse.ArgumentParser, *, counts: bool = False) -> None:
    """With `counts` the file may be an interval report, and only the services can be typed."""
    file = parser.add_argument(
        "file", type=Path, metavar="FILE", help="CSV, text, .xlsx, .xls or .ods"
    )
    columns = parser.add_argument_group("columns")
    _add_column_options(columns)
    columns.add_argument(
        "--layout",
        metavar="|".join(CHOICES["layout"]),
        help="a row is a customer, or an interval; or each column of numbers is a day",
    )
    # `fit` takes the flag only to say what the file is.
    what = "of an interval report: the calls in the interval that --arrival starts"
    columns.add_argument("--count", metavar="COL", help=what if counts else argparse.SUPPRESS)
    if counts:
        _add_report_options(columns)
    _add_row_options(parser.add_argument_group("rows"))
    _add_reading_options(parser.add_argument_group("reading (worked out from the file if omitted)"))
    figures = parser.add_argument_group("figures")
    if counts:
        what = "for a file of arrivals only: the mean service, then its MAD, min and max if known"
        figures.add_argument(
            "--services",
            action=_figures_before(file),
            nargs="+",
            metavar=("MEAN", "MAD MIN MAX"),
            help=what,
        )
    else:
        what = "the service figures, for a log of arrivals only"
        figures.add_argument("--services", type=float, nargs=4, metavar=_FIGURES, help=what)
    _add_service_options(figures)
    if not counts:
        _add_figure_options(figures)


def _figures_before(file: argparse.Action) -> type[argparse.Action]:
    """For a flag that takes any number of figures, after which FILE may still follow."""

    class Figures(argparse.Action):
        def __call__(self, parser: Any, namespace: Any, values: Any, flag: Any = None) -> None:
            if len(values) in (2, 5) and namespace.file is None and not number_readings(values[-1]):
                namespace.file, file.required = Path(values.pop()), False
            try:
                setattr(namespace, self.dest, [float(value) for value in values])
            except ValueError:
                raise argparse.ArgumentError(
                    self, f"takes numbers, not {' '.join(values)}"
                ) from None

    return Figures


def log_options(arguments: argparse.Namespace, **overrides: Any) -> Options:
    given: dict[str, Any] = {
        field.name: tuple(value) if isinstance(value, list) else value
        for field in fields(Options)
        if (value := getattr(arguments, field.name, None)) is not None
    }
    # Not for moments: to those a unit of minutes would make 9:30 a stopwatch's reading.
    if unit := getattr(arguments, "unit", None):
        if given.keys() & {"services", "service", "wait"}:
            given.setdefault("service_unit", unit)
        if given.keys() & {"arrivals", "gap"}:
            given.setdefault("arrival_unit", unit)
    return Options(**given | overrides)


def _add_column_options(group: argparse._ArgumentGroup) -> None:
    for name, what in (
        ("--arrival", "when each customer arrived"),
        ("--gap", "instead of --arrival: the time since the customer before"),
        ("--service", "how long each service took"),
        ("--start", "when each service started"),
        ("--end", "when each service ended"),
        ("--wait", "how long each customer waited"),
        ("--date", "the date, if the arrivals are bare clock times"),
        ("--agent", "who served"),
        ("--outcome", "whether the customer was served: see --served"),
        ("--id", "rows with one id are one customer"),
        ("--event", "for a row an event: --arrival, --start and --end then name events"),
        ("--time", "with --event and --id: when the event happened"),
    ):
        group.add_argument(name, metavar="COL", help=what)
    group.add_argument(
        "--served",
        action="append",
        metavar="VALUE",
        help="the outcome that means served; the others gave up (may be repeated)",
    )
    group.add_argument(
        "--group",
        action="append",
        dest="groups",
        metavar="COL",
        help="the day, shift or queue: no gap spans two (may be repeated)",
    )
    group.add_argument("--sheet", metavar="NAME", help="default: every sheet with the columns")


def _add_report_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--abandoned", metavar="COL", help="calls that gave up, to add to --count; or none"
    )
    group.add_argument(
        "--wrap-up",
        action="append",
        metavar="COL",
        help="time to add to --service, such as after-call work; or none (may be repeated)",
    )
    group.add_argument(
        "--service-is",
        metavar="|".join(CHOICES["service_is"]),
        help="whether --service holds each interval's mean or its total",
    )
    group.add_argument(
        "--one-line", action="store_true", help="the file's queues share one line and one team"
    )


def _add_row_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--where",
        action="append",
        metavar="COL=VALUE",
        help="only these rows; COL!=VALUE for all others (may be repeated)",
    )
    group.add_argument(
        "--between", nargs=2, metavar=("FROM", "TO"), help="only these hours, such as 07:00 23:00"
    )
    group.add_argument(
        "--days", action="append", metavar="DAYS", help="only these, such as sat,sun or mon-fri"
    )
    group.add_argument(
        "--from", dest="from_date", metavar="DATE", help="the first day, such as 2025-03-03"
    )
    group.add_argument("--to", dest="to_date", metavar="DATE", help="the last day")
    group.add_argument(
        "--skip", action="append", metavar="DATE", help="a day to leave out (may be repeated)"
    )


def _add_reading_options(group: argparse._ArgumentGroup) -> None:
    for name, what in (
        ("arrival_unit", "of plain numbers in --arrival, --gap, --start, --end and --time"),
        ("service_unit", "of plain numbers in --service, --wait and --services"),
        ("date_order", "for dates such as 11/04/2022"),
        ("decimal", "the decimal mark, for numbers such as 1,234"),
    ):
        group.add_argument(flag(name), metavar="|".join(CHOICES[name]), help=what)
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1252")
    group.add_argument(
        "--separator",
        type=lambda text: "\t" if text in ("tab", r"\t") else text,
        metavar="CHAR",
        help="between the cells of a text file, such as ; or tab",
    )
    group.add_argument(
        "--closed-after",
        type=float,
        metavar="MINUTES",
        help="a longer pause is closed hours, not a gap (inf: never)",
    )
    group.add_argument(
        "--drop-mistyped", action="store_true", help="leave out rows whose hour looks mistyped"
    )


def _add_service_options(group: argparse._ArgumentGroup) -> None:
    _add_range(group, "service", "service time")
    group.add_argument(
        "--occupied",
        action="store_true",
        help="count the time that a server loses before each service as part of it",
    )
    group.add_argument(
        "--services-by-period", action="store_true", help="fit the services by period too"
    )


def _add_figure_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--service-beta", type=float, metavar="B", help="share of --services at or above their mean"
    )
    group.add_argument(
        "--arrivals",
        type=float,
        nargs=4,
        metavar=_FIGURES,
        help="the figures of the time between arrivals, for a log of services only",
    )
    _add_range(group, "arrival", "time between arrivals")
    group.add_argument(
        "--widen",
        type=float,
        metavar="FACTOR",
        help="move each sample's min and max this many times as far from its mean",
    )


def _add_range(group: argparse._ArgumentGroup, side: str, what: str) -> None:
    group.add_argument(
        f"--{side}-range",
        type=float,
        nargs=2,
        metavar=("MIN", "MAX"),
        help=f"the true range of the {what}, in the unit of the results",
    )
