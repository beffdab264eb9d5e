"""`madxl sla`, `madxl capacity` and `madxl profile`: the planning questions."""

import argparse
from contextlib import suppress
from typing import Any

from madxl.bounds.capacity import UNKNOWNS
from madxl.bounds.profile import Period, Profile
from madxl.cli import common_flags, exporting
from madxl.errors import LimitError
from madxl.export import Report, capacity_report, profile_report, within_report
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import each_named

_PERIOD_KEYS = ("customers", "load", "lower", "upper", "likely")


def register(commands: common_flags.Commands) -> None:
    sla = commands.add_parser("sla", help="the share of customers sure to be served within a time")
    common_flags.add_queue_options(sla)
    sla.add_argument("--target", type=float, required=True, help="the longest acceptable wait")
    common_flags.add_horizon_option(sla)
    common_flags.add_json_option(sla)
    exporting.add_export_options(sla)
    sla.set_defaults(run=_service_level)

    capacity = commands.add_parser(
        "capacity", help="the most traffic, slowest service or fewest servers that meets a target"
    )
    common_flags.add_queue_options(capacity)
    capacity.add_argument(
        "--target", type=float, required=True, help="the most that the worst case may be"
    )
    capacity.add_argument(
        "--solve-for",
        default=UNKNOWNS[0],
        type=lambda name: name.replace("-", "_"),
        help=f"{', '.join(UNKNOWNS)} (default: the first); a side's figures scale together",
    )
    common_flags.add_question_options(capacity)
    exporting.add_export_options(capacity)
    capacity.set_defaults(run=_capacity)

    profile = commands.add_parser("profile", help="a day with a rush: the wait in each period")
    profile.add_argument(
        "--period",
        type=float,
        nargs=9,
        action="append",
        required=True,
        metavar=("CUSTOMERS", *common_flags.FIGURES, *common_flags.FIGURES),
        help="a period's customers, its time between arrivals and its service; once a period",
    )
    common_flags.add_unit_option(profile)
    common_flags.add_json_option(profile)
    exporting.add_export_options(profile)
    profile.set_defaults(run=_profile)


def _service_level(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    queue, target, n = common_flags.read_queue(arguments), arguments.target, arguments.n
    share = queue.within(target, n)
    report = within_report(queue, target, n=n, unit=arguments.unit, result=share)
    document: dict[str, object] = {"within": share.value, "likely": _likely(report)}
    if arguments.json:  # "share" is MADSLA's
        document |= dict.fromkeys(("share", "error", "tight"))
        with suppress(LimitError):
            old = queue.service_level(target, n)
            document |= {"share": old.value, "error": old.error, "tight": old.tight}
    exporting.deliver(arguments, report, document)


def _capacity(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    queue = common_flags.read_queue(arguments)
    target, stat, n = arguments.target, arguments.stat, arguments.n
    found = queue.capacity(target, arguments.solve_for, stat=stat, n=n)
    report = capacity_report(queue, target, stat=stat, n=n, unit=arguments.unit, result=found)
    document = {"solve_for": found.solve_for, "value": found.value, "load": found.queue.load}
    document |= {"upper": found.bound.value, "tight": found.bound.tight, "likely": _likely(report)}
    exporting.deliver(arguments, report, document)


def _likely(report: Report) -> object:
    return next((figure.value for figure in report.results if figure.name == "likely"), None)


def _profile(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    day = Profile(each_named("Row", _period, arguments.period))
    upper, lower = day.upper(), day.lower()
    report = profile_report(day, unit=arguments.unit, result=(upper, lower))
    (table,) = report.tables
    keys = [x.name for x in table.columns if x.name in _PERIOD_KEYS]
    rows = [dict(zip(keys, row, strict=True)) for row in zip(*map(table.values, keys), strict=True)]
    whole = {"upper": upper.overall.value, "lower": lower.overall.value, "likely": _likely(report)}
    exporting.deliver(arguments, report, whole | {"periods": rows})


def _period(row: list[Any]) -> Period:
    return Period(row[0], Ambiguity(*row[1:5], name="arrival"), Ambiguity(*row[5:], name="service"))
