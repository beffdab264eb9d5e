"""`madxl team`: the agents for a goal, the share for a roster, or the most calls for a team."""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np

from madxl.bounds.teams.day import Day
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.cli import common_flags, exporting
from madxl.cli.question_flags import add_flags, read_question
from madxl.errors import ArgumentError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.spreads import SPREADS, assumed_spread
from madxl.reports.report import Report
from madxl.reports.staffing.call_capacity import calls_report
from madxl.reports.staffing.day_reports import day_answer
from madxl.reports.staffing.team_reports import interval_report

#: The results that the JSON gives by name. Those that a question does not have are null.
_RESULTS = (
    *("share", "erlang_share", "wait", "erlang_wait", "blocked", "erlang_blocked"),
    *("erlang_queued", "erlang_abandon", "most_calls", "erlang_most_calls"),
)

#: The results that make an answer on each measure a guarantee.
_GUARANTEES = {"level": ("share", "most_calls"), "wait": ("wait",), "blocked": ("blocked",)}

_PeriodRows = list[dict[str, Any]]


def register(commands: common_flags.Commands) -> None:
    parser = commands.add_parser(
        "team",
        help="the agents who are sure to meet a goal, from a forecast; Erlang's beside them",
        description="Give two of --calls, --agents (or --rostered) and --goal to find the third, "
        "or all three to judge your own team.",
    )

    def add(flag: str, metavar: str, help: str, **settings: Any) -> None:
        parser.add_argument(flag, metavar=metavar, help=help, **{"type": float, **settings})

    add("--calls", "N", "calls in an interval; several make a day", nargs="+", default=[])
    add("--interval", "T", "the time that calls are counted in", required=True)
    add("--service-mean", "S", "the average handling time, in the same unit", required=True)
    words = ", ".join(SPREADS)
    help = f"its MAD, min and max; or to assume them, one of: {words} (a day's default: typical)"
    add("--spread", "X", help, nargs="+", type=str)
    add_flags(parser, "goal", "target", "measure", "agents", "rostered", target={"metavar": "T"})
    add_flags(parser, "shrinkage", "max_occupancy", "error", "opening", "patience")
    add("--paces", "X", "for a day: 1.2 makes a period's handling 1.2 times as long", nargs="+")
    add("--labels", "TEXT", "for a day: a name for each period", nargs="+", type=str, default=())
    common_flags.add_unit_option(parser)
    common_flags.add_json_option(parser)
    exporting.add_export_options(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    question, services = read_question(arguments, unit=arguments.unit), _services(arguments)
    answer = _day if len(arguments.calls) > 1 else _interval
    report, periods = answer(arguments, question, services)
    exporting.deliver(arguments, report, _document(report, question, periods, services))


def _day(
    arguments: argparse.Namespace, question: Question, services: Ambiguity | float
) -> tuple[Report, _PeriodRows]:
    traffic = ("error_mad", "error_max", "period_error", "opening")
    question.refuse_all_but(("agents", "rostered", "patience", *traffic), "A day")
    given = {name: value for name in traffic if (value := getattr(question, name)) is not None}
    day = Day(arguments.calls, arguments.interval, services, paces=arguments.paces, **given)
    for name in ("agents", "rostered"):  # a day words a roster of the wrong length best
        if (roster := getattr(question, name)) is not None:
            day.roster(roster, name)
    report = day_answer(day, question, arguments.labels)
    table = report.tables[0]
    columns = [column.name for column in table.columns]
    return report, [dict(zip(columns, row, strict=True)) for row in table.rows]


def _interval(
    arguments: argparse.Namespace, question: Question, services: Ambiguity | float
) -> tuple[Report, _PeriodRows]:
    has_several = any(isinstance(each, tuple) for each in (question.agents, question.rostered))
    if has_several or arguments.paces or arguments.labels or question.period_error is not None:
        raise ArgumentError(
            "Several --agents or --rostered, --paces, --labels and a third --error are for a day: "
            "give several --calls. One interval takes two numbers at most for its error."
        )
    [calls] = arguments.calls or [0]
    error = {"error_mad": question.error_mad, "error_max": question.error_max}
    team = Team(calls, arguments.interval, services, **error)
    question = replace(question, error_mad=None, error_max=None)
    if not arguments.calls:
        return calls_report(team, question), []
    report = interval_report(team, question)
    figures = {figure.name: figure.value for figure in (*report.inputs, *report.results)}
    # A template's room was measured without a chart.
    return report if arguments.template else _with_chart(report), [{"period": "1"} | figures]


def _services(arguments: argparse.Namespace) -> Ambiguity | float:
    mean: float = arguments.service_mean
    if not arguments.spread:
        return assumed_spread(mean) if len(arguments.calls) > 1 else mean
    if arguments.spread[0][:1].isalpha():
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


def _document(
    report: Report, question: Question, periods: _PeriodRows, services: object
) -> dict[str, object]:
    results = {figure.name: figure for figure in report.results}
    return {
        "measure": question.measure,
        "guaranteed": any(
            figure.status == "guarantee"
            for name, figure in results.items()
            if name in _GUARANTEES.get(question.measure, ())
        ),
        **{name: results[name].value if name in results else None for name in _RESULTS},
        "error": {
            "mad": question.error_mad or 0.0,
            "max": question.error_max,
            **({} if question.period_error is None else {"period": question.period_error}),
        },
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
