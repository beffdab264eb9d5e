"""`madxl queue` and `madxl walk`: both bounds for typed figures, or a sweep of one of them."""

import argparse
import re

from madxl.bounds.classic import METHODS
from madxl.bounds.queue import Queue
from madxl.bounds.sweep import (
    Interval,
    interval,
    interval_at,
    sweep_names,
    sweep_points,
    sweep_values,
)
from madxl.bounds.walk import Walk
from madxl.cli import common_flags, exporting
from madxl.errors import ArgumentError
from madxl.export import bounds_report, grid_report, sweep_report
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import keyword
from madxl.notices import as_flag
from madxl.reports.wording import value_of


def register(commands: common_flags.Commands) -> None:
    queue = commands.add_parser("queue", help="best, worst and likely wait, from typed figures")
    common_flags.add_queue_options(queue)
    queue.set_defaults(run=lambda arguments: _run(common_flags.read_queue(arguments), arguments))

    walk = commands.add_parser("walk", help="best and worst maximum of a random walk")
    for name, what in (
        ("mean", "mean of one step"),
        ("mad", "its mean absolute deviation about the mean"),
        ("min", "its smallest value"),
        ("max", "its largest value; with --n it may be inf"),
    ):
        walk.add_argument(name, metavar=name.upper(), type=float, help=what)
    walk.add_argument(
        "--beta", type=float, metavar="B", help="P(step >= mean); makes the best case tight"
    )
    common_flags.add_unit_option(walk)
    walk.set_defaults(run=lambda a: _run(Walk(Ambiguity(a.mean, a.mad, a.min, a.max, a.beta)), a))

    for parser in (queue, walk):
        common_flags.add_question_options(parser)
        parser.add_argument(
            "--sweep",
            metavar="NAME=FROM:TO:COUNT",
            action="append",
            help="a row for each value of one figure, such as "
            + ("load=0.5:0.95:10 or service_mad=0:1:5" if parser is queue else "n=1:50:8")
            + "; give it twice for a two-way table",
        )
        exporting.add_export_options(parser)


def _run(model: Queue | Walk, arguments: argparse.Namespace) -> None:
    exporting.check(arguments)
    stat, n = arguments.stat, arguments.n
    question = {"stat": stat, "n": n, "unit": arguments.unit}
    if arguments.sweep:
        axes = [_read_sweep(model, text) for text in arguments.sweep]
        points = sweep_points(axes)
        results = [interval_at(model, point, stat, n) for point in points]
        if len(axes) == 1:
            report = sweep_report(model, *axes[0], result=results, **question)
        else:
            report = grid_report(model, axes[0], axes[1], result=results, **question)
        rows = [point | _as_json(model, each) for point, each in zip(points, results, strict=True)]
        exporting.deliver(arguments, report, {"rows": rows})
        return
    result = interval(model, stat, n)
    report, document = bounds_report(model, result=result, **question), _as_json(model, result)
    if isinstance(model, Queue):
        found = {figure.name.replace("_", "-"): figure.value for figure in report.results}
        classic = {method: found[method] for method in METHODS if method in found}
        document |= {"load": model.load} | ({"classic": classic} if classic else {})
    exporting.deliver(arguments, report, document)


def _read_sweep(model: Queue | Walk, text: str) -> tuple[str, list[float]]:
    name, *limits = re.split("[=:]", text)
    try:
        start, stop, points = map(float, limits)
    except ValueError:
        raise ArgumentError(
            f"--sweep takes NAME=FROM:TO:COUNT, such as n=1:50:8, not {text!r}."
        ) from None
    name = keyword(name.replace("-", "_"), "sweep", sweep_names(model))
    return name, sweep_values(name, start, stop, points)


def _as_json(model: Queue | Walk, result: Interval) -> dict[str, object]:
    bounds = {"upper": result.upper, "lower": result.lower}
    return {
        **{side: value_of(bound) for side, bound in bounds.items()},
        **({"likely": result.likely} if isinstance(model, Queue) else {}),
        "error": {side: bound and bound.error for side, bound in bounds.items()},
        "tight": {side: bound and bound.tight for side, bound in bounds.items()},
        **({"reason": result.reason.worded(as_flag)} if result.reason else {}),
    }
