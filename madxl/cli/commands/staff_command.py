"""`madxl staff`: from a log or an interval report to a plan, tried on the logged days."""

import argparse

from madxl.cli import common_flags, exporting
from madxl.cli.log_flags import add_log_options, log_options
from madxl.cli.output import progress_bar
from madxl.cli.question_flags import add_policy_options, forecast_error, roster
from madxl.laws.spreads import DEFAULT_SPREAD, SPREADS


def register(commands: common_flags.Commands) -> None:
    parser = commands.add_parser(
        "staff",
        help="agents by period from a log, tried on the logged days; Erlang's beside them",
        description="Measure the average day in a log or an interval report, plan it beside Erlang "
        "C, and replay the logged days under both plans.",
    )
    group = parser.add_argument_group("the plan")
    group.add_argument(
        "--goal",
        type=float,
        required=True,
        metavar="SHARE",
        help="the share of calls to answer in time, such as 0.8",
    )
    group.add_argument(
        "--target",
        type=float,
        default=0.0,
        metavar="SECONDS",
        help="the longest acceptable wait (default 0)",
    )
    group.add_argument(
        "--period",
        type=float,
        metavar="MINUTES",
        help="default: 30, 15 for a short day, 60 if quiet",
    )
    add_policy_options(group)
    group.add_argument(
        "--volume",
        type=float,
        default=1.0,
        metavar="FACTOR",
        help="the coming days' calls over the logged ones, such as 1.1",
    )
    group.add_argument(
        "--spread",
        type=lambda word: word.replace("-", " "),
        default=DEFAULT_SPREAD,
        metavar="WORD",
        help=f"of an interval report's services: {', '.join(SPREADS)} (default {DEFAULT_SPREAD})",
    )
    group.add_argument(
        "--agents",
        type=float,
        nargs="+",
        metavar="C",
        help="what if: your own agents taking calls, one number or one a period",
    )
    add_log_options(parser, counts=True)
    common_flags.add_json_option(parser)
    exporting.add_export_options(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    from madxl.bounds.teams.question import Question
    from madxl.planning.day_plan import staff
    from madxl.reports.plans.staff_reports import staff_report

    exporting.check(arguments)
    names = ("goal", "target", "shrinkage", "max_occupancy", "volume", "spread")
    question = Question(
        **{name: getattr(arguments, name) for name in names},
        **forecast_error(arguments),
        agents=roster(arguments),
    )
    with progress_bar() as progress:
        result = staff(arguments.file, log_options(arguments), question, progress)
    exporting.deliver(arguments, staff_report(result, source=arguments.file), result.as_dict())
