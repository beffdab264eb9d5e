"""`madxl team`: the agents for a goal, or the share for a roster, in one interval or a day."""

import argparse
from typing import Any

import numpy as np

from madxl.bounds.teams.day import Day
from madxl.bounds.teams.team import Team
from madxl.cli import common_flags, exporting, question_flags
from madxl.errors import ArgumentError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.spreads import SPREADS, assumed_spread
from madxl.reports.report import Report
from madxl.reports.staffing.day_reports import day_report
from madxl.reports.staffing.team_reports import team_report

_QUESTION = ("goal", "target", "shrinkage", "max_occupancy", "patience", "unit")


def register(commands: common_flags.Commands) -> None:
    parser = commands.add_parser(
        "team", help="the agents who are sure to meet a goal, from a forecast; Erlang's beside them"
    )

    def add(flag: str, metavar: str, help: str, to: Any = parser, **settings: Any) -> None:
        to.add_argument(flag, metavar=metavar, help=help, **{"type": float, **settings})

    add("--calls", "N", "calls in an interval; several make a day", nargs="+", required=True)
    add("--interval", "T", "the time that calls are counted in", required=True)
    add("--service-mean", "S", "the average handling time, in the same unit", required=True)
    words = ", ".join(SPREADS)
    help = f"its MAD, min and max; or to assume them, one of: {words} (a day's default: typical)"
    add("--spread", "X", help, nargs="+", type=str)
    asked = parser.add_mutually_exclusive_group(required=True)
    add("--agents", "C", "agents taking calls: one number, or one a period", asked, nargs="+")
    add("--goal", "SHARE", "the share of calls to answer in time, such as 0.8", asked)
    add("--target", "T", "the longest acceptable wait (default 0)", default=0.0)
    question_flags.add_policy_options(parser)
    add("--patience", "T", "the mean wait before a caller gives up, for Erlang A")
    add("--paces", "X", "for a day: 1.2 makes a period's handling 1.2 times as long", nargs="+")
    add("--labels", "TEXT", "for a day: a name for each period", nargs="+", type=str, default=())
    common_flags.add_unit_option(parser)
    common_flags.add_json_option(parser)
    exporting.add_export_options(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    error = question_flags.forecast_error(arguments)
    question = {name: getattr(arguments, name) for name in _QUESTION}
    calls, agents, services = (
        arguments.calls,
        question_flags.roster(arguments),
        _services(arguments),
    )
    if len(calls) > 1:
        day = Day(calls, arguments.interval, services, paces=arguments.paces, **error)
        report = day_report(day, agents=agents, labels=arguments.labels, **question)
        table = report.tables[0]
        names = [column.name for column in table.columns]
        periods = [dict(zip(names, row, strict=True)) for row in table.rows]
    else:
        if isinstance(agents, list) or arguments.paces or arguments.labels:
            raise ArgumentError(
                "Several --agents, --paces and --labels are for a day: give several --calls."
            )
        team = Team(calls[0], arguments.interval, services, **error)
        report = _with_chart(team_report(team, agents=agents, **question))
        periods = [{"period": "1"} | {x.name: x.value for x in (*report.inputs, *report.results)}]
    exporting.deliver(arguments, report, _document(report, periods, services))


def _services(arguments: argparse.Namespace) -> Ambiguity | float:
    mean: float = arguments.service_mean
    if not arguments.spread:
        return assumed_spread(mean) if len(arguments.calls) > 1 else mean
    if arguments.spread[0].isalpha() or "-variable" in arguments.spread[0]:
        return assumed_spread(mean, " ".join(arguments.spread).replace("-", " "))
    try:
        mad, low, high = map(float, arguments.spread)
    except ValueError:
        raise ArgumentError(
            "--spread takes three numbers (MAD, min and max), or a word such as typical."
        ) from None
    return Ambiguity(mean, mad, low, high, name="service")


def _with_chart(report: Report) -> Report:
    for view in report.views:
        assert view.reach
        table = view.draw(np.linspace(*view.reach[:3]).tolist(), lambda *_: None)
        assert not isinstance(table, Report)
        report = report.with_table(table)
    return report


def _document(report: Report, periods: list[dict[str, Any]], services: object) -> dict[str, object]:
    inputs = {figure.name: figure.value for figure in report.inputs}
    results = {figure.name: figure.value for figure in report.results}
    return {
        "share": results["share"],
        "erlang_share": results["erlang_share"],
        "wait": results.get("wait"),
        "erlang_wait": results.get("erlang_wait"),
        "error": {"mad": inputs.get("error_mad", 0.0), "max": inputs.get("error_max")},
        "assumed_spread": getattr(services, "word", None),
        "periods": [
            {
                "label": period["period"],
                "calls": period["calls"],
                "agents": period["agents"],
                "rostered": period.get("rostered", period["agents"]),
                "erlang_agents": period.get("erlang_agents"),
            }
            for period in periods
        ],
        "warnings": [notice.as_dict() for notice in report.notices],
    }
