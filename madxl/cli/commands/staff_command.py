"""`madxl staff` and `madxl week`: from a log or an interval report to plans, and their backtest."""

import argparse

from madxl.cli import common_flags, exporting
from madxl.cli.log_flags import add_log_options, log_options
from madxl.cli.output import progress_bar
from madxl.cli.question_flags import add_flags, read_question

_FOR_BOTH = (
    "goal",
    "target",
    "shrinkage",
    "max_occupancy",
    "volume",
    "error",
    "spread",
    "opening",
    "shift",
)


def register(commands: common_flags.Commands) -> None:
    week = commands.add_parser(
        "week",
        help="next week's agents or shifts from the weeks before it, tried on those weeks",
        description="Forecast seven days from a log or an interval report. Make a guaranteed plan, "
        "a tested one and Erlang C's, and replay the earlier weeks under each.",
    )
    group = _add_options(week, "week_of", "day_calls", "week_hours", "rate")
    group.add_argument(
        "--forecast", action="store_true", help="the file is the forecast itself, and no history"
    )
    week.set_defaults(run=_week)

    staff = commands.add_parser(
        "staff",
        help="the agents for a history's average day, or a trial of your own roster",
        description="Measure the average day in a log or an interval report. Make a guaranteed "
        "plan, a tested one and Erlang C's, and replay the logged days under each.",
    )
    _add_options(staff, "agents", "rostered")
    staff.set_defaults(run=_staff)


def _add_options(parser: argparse.ArgumentParser, *flags: str) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("the plan")
    add_flags(group, *_FOR_BOTH, *flags, goal={"required": True})
    group.add_argument(
        "--period",
        type=float,
        metavar="MINUTES",
        help="default: 30, 15 for a short day, 60 if quiet",
    )
    group.add_argument(
        "--plan",
        choices=("sure", "tested", "erlang"),
        default="sure",
        help="the one to show in full and to export (default: sure, the guaranteed one)",
    )
    add_log_options(parser, counts=True)
    common_flags.add_json_option(parser)
    exporting.add_export_options(parser)
    return group


def _staff(arguments: argparse.Namespace) -> None:
    from madxl.planning.day_plan import staff
    from madxl.reports.plans.staff_reports import staff_report

    exporting.check(arguments)
    question = read_question(arguments)
    with progress_bar() as progress:
        result = staff(arguments.file, log_options(arguments), question, progress)
    report = staff_report(result, arguments.plan, source=arguments.file)
    exporting.deliver(arguments, report, result.as_dict())


def _week(arguments: argparse.Namespace) -> None:
    from madxl.planning.week_plan import week
    from madxl.reports.plans.week_reports import week_report

    exporting.check(arguments)
    question, options = read_question(arguments), log_options(arguments)
    with progress_bar() as progress:
        result = week(arguments.file, options, question, progress, is_forecast=arguments.forecast)
    report = week_report(result, arguments.plan, source=arguments.file)
    exporting.deliver(arguments, report, result.as_dict())
