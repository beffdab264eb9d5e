"""`madxl sla` and `madxl capacity`: the planning questions."""

import argparse

from madxl.bounds.capacity import UNKNOWNS
from madxl.cli import exporting, options
from madxl.cli.output import print_json, print_paragraph
from madxl.export import capacity_report, service_level_report
from madxl.sheets import words


def register(commands: options.Commands) -> None:
    sla = commands.add_parser("sla", help="the share of customers sure to be served within a time")
    options.add_queue_options(sla)
    sla.add_argument("--target", type=float, required=True, help="the longest acceptable wait")
    options.add_horizon_option(sla)
    options.add_json_option(sla)
    exporting.add_export_options(sla)
    sla.set_defaults(run=_service_level)

    capacity = commands.add_parser(
        "capacity", help="the most traffic, slowest service or fewest servers that meets a target"
    )
    options.add_queue_options(capacity)
    capacity.add_argument(
        "--target", type=float, required=True, help="the most that the worst case may be"
    )
    capacity.add_argument(
        "--solve-for",
        default=UNKNOWNS[0],
        type=lambda name: name.replace("-", "_"),
        help=f"{', '.join(UNKNOWNS)} (default: the first); a side's figures scale together",
    )
    options.add_question_options(capacity)
    exporting.add_export_options(capacity)
    capacity.set_defaults(run=_capacity)


def _service_level(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    queue, target, n = options.read_queue(arguments), arguments.target, arguments.n
    share = queue.service_level(target, n)
    exporting.export(arguments, lambda: service_level_report(queue, target, n=n, result=share))
    if arguments.json:
        print_json({"share": share.value, "error": share.error, "tight": share.tight})
    else:
        print_paragraph(words.explain_service_level(queue, target, n, share))


def _capacity(arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    queue = options.read_queue(arguments)
    target, stat, n = arguments.target, arguments.stat, arguments.n
    found = queue.capacity(target, arguments.solve_for, stat=stat, n=n)
    exporting.export(
        arguments,
        lambda: capacity_report(queue, target, found.solve_for, stat=stat, n=n, result=found),
    )
    if arguments.json:
        print_json(
            {
                "solve_for": found.solve_for,
                "value": found.value,
                "load": found.queue.load,
                "upper": found.bound.value,
                "tight": found.bound.tight,
            }
        )
    else:
        print_paragraph(words.explain_capacity(found, target, stat, n))
