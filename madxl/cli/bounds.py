"""`madxl queue` and `madxl walk`: both bounds for typed figures, or a sweep of one of them."""

import argparse
import re
from functools import partial

from madxl.bounds.classic import classic_bounds
from madxl.bounds.queue import Queue
from madxl.bounds.result import Bound
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import (
    Interval,
    interval,
    interval_at,
    sweep_names,
    sweep_points,
    sweep_values,
)
from madxl.bounds.walk import Walk
from madxl.cli import exporting, options
from madxl.cli.output import print_json, print_paragraph, print_table, warn
from madxl.errors import ArgumentError, NoBoundError
from madxl.export import bounds_report, grid_report, sweep_report
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.checks import keyword
from madxl.sheets import words


def register(commands: options.Commands) -> None:
    queue = commands.add_parser("queue", help="best and worst wait in a queue, from typed figures")
    options.add_queue_options(queue)
    queue.set_defaults(run=lambda arguments: _run(options.read_queue(arguments), arguments))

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
    walk.set_defaults(run=lambda a: _run(Walk(Ambiguity(a.mean, a.mad, a.min, a.max, a.beta)), a))

    for parser in (queue, walk):
        options.add_question_options(parser)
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
    if arguments.sweep:
        _run_sweep(model, arguments)
        return
    stat, n = arguments.stat, arguments.n
    result = interval(model, stat, n)
    is_long_run_mean = n is None and Statistic.parse(stat).kind == "mean"
    classic = classic_bounds(model) if isinstance(model, Queue) and is_long_run_mean else {}
    exporting.export(arguments, lambda: bounds_report(model, stat=stat, n=n, result=result))
    if result.reason:
        warn(result.reason)
    if arguments.json:
        load = {"load": model.load} if isinstance(model, Queue) else {}
        print_json(_as_json(result) | load | ({"classic": classic} if classic else {}))
        return

    print(f"{words.about(model, stat, n).capitalize()}\n")
    cases = (("best case", result.lower), ("worst case", result.upper))
    print_table(
        ["", "value", "error", "bound"],
        [(name, b.value, float(f"{b.error:.1g}"), _status(b)) for name, b in cases if b],
    )
    print()
    if classic:
        print_paragraph(
            "Classic upper bounds at the same largest variances: "
            + ", ".join(f"{name.title()} {value:.7g}" for name, value in classic.items())
            + " (which rests on a conjecture)."
        )
    if isinstance(model, Queue):
        print_paragraph(f"{words.traffic(model)} {words.ASSUMPTION}")


def _run_sweep(model: Queue | Walk, arguments: argparse.Namespace) -> None:
    stat, n = arguments.stat, arguments.n
    axes = [_read_sweep(model, text) for text in arguments.sweep]
    names = [name for name, _ in axes]
    points = sweep_points(axes)
    results = [interval_at(model, point, stat, n) for point in points]
    rows = list(zip(points, results, strict=True))
    reasons = [
        f"At {' and '.join(f'{name} = {x:g}' for name, x in point.items())}: {result.reason}"
        for point, result in rows
        if result.reason
    ]
    if not any(result.upper for result in results):
        raise NoBoundError(f"Nothing in the sweep has a bound. {reasons[0]}")
    if len(axes) == 1:
        report = partial(sweep_report, model, *axes[0], stat=stat, n=n, result=results)
    else:
        report = partial(grid_report, model, axes[0], axes[1], stat=stat, n=n, result=results)
    exporting.export(arguments, report)
    if reasons:
        others = f" {len(reasons) - 1:,} more rows lack a bound." if len(reasons) > 1 else ""
        warn(reasons[0] + others)
    if arguments.json:
        print_json({"rows": [point | _as_json(result) for point, result in rows]})
        return
    what = words.quantity(model, stat) if "n" in names else words.about(model, stat, n)
    print(f"{what.capitalize()}\n")
    print_table(
        [*names, "best case", "bound", "worst case", "bound"],
        [
            (*point.values(), _value(r.lower), _status(r.lower), _value(r.upper), _status(r.upper))
            for point, r in rows
        ],
    )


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


def _as_json(result: Interval) -> dict[str, object]:
    bounds = {"upper": result.upper, "lower": result.lower}
    return {
        **{side: _value(bound) for side, bound in bounds.items()},
        "error": {side: bound and bound.error for side, bound in bounds.items()},
        "tight": {side: bound and bound.tight for side, bound in bounds.items()},
        **({"reason": result.reason} if result.reason else {}),
    }


def _value(bound: Bound | None) -> float | None:
    return bound.value if bound else None


def _status(bound: Bound | None) -> str:
    return "" if bound is None else "tight" if bound.tight else "valid, not tight"
