"""`madxl queue` and `madxl walk`: both bounds for typed figures, or a sweep of one of them."""

import argparse
import re

from madxl.bounds.classic import classic_bounds
from madxl.bounds.queue import Queue
from madxl.bounds.result import Bound
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import Interval, interval, sweep, sweep_names, sweep_values
from madxl.bounds.walk import Walk
from madxl.cli import options
from madxl.cli.output import print_json, print_paragraph, print_table, warn
from madxl.errors import ArgumentError, NoBoundError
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
            help="a row for each value of one figure, such as "
            + ("load=0.5:0.95:10 or service_mad=0:1:5" if parser is queue else "n=1:50:8"),
        )


def _run(model: Queue | Walk, arguments: argparse.Namespace) -> None:
    if arguments.sweep:
        _run_sweep(model, arguments)
        return
    stat, n = arguments.stat, arguments.n
    result = interval(model, stat, n)
    is_long_run_mean = n is None and Statistic.parse(stat).kind == "mean"
    classic = classic_bounds(model) if isinstance(model, Queue) and is_long_run_mean else {}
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
    name, values = _read_sweep(model, arguments.sweep)
    results = list(sweep(model, name, values, arguments.stat, arguments.n))
    rows = list(zip(values, results, strict=True))
    if not any(result.upper for result in results):
        raise NoBoundError(f"No value of {name} has a bound. At {values[0]:g}: {results[0].reason}")
    for value, result in rows:
        if result.reason:
            warn(f"At {name} = {value:g}: {result.reason}")
    if arguments.json:
        print_json({"sweep": name, "rows": [{name: x} | _as_json(result) for x, result in rows]})
        return
    what = words.about(model, arguments.stat, arguments.n)
    print(f"{(what.split(' in the long')[0] if name == 'n' else what).capitalize()}\n")
    print_table(
        [name, "best case", "bound", "worst case", "bound"],
        [
            (x, _value(r.lower), _status(r.lower), _value(r.upper), _status(r.upper))
            for x, r in rows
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
