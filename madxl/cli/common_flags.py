"""Options that several commands share."""

import argparse
from typing import TypeAlias

from madxl.bounds.queue import Queue
from madxl.bounds.statistic import CHOICES
from madxl.laws.ambiguity import Ambiguity
from madxl.time_units import SECONDS

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

FIGURES = ("MEAN", "MAD", "MIN", "MAX")


def add_question_options(parser: argparse.ArgumentParser) -> None:
    """--n, --stat and --json."""
    add_horizon_option(parser)
    parser.add_argument("--stat", default="mean", help=f"what to bound: {CHOICES}")
    add_json_option(parser)


def add_horizon_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--n",
        type=float,
        help="customers or steps since an empty start (default: the long run); allows any load",
    )


def add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def add_unit_option(parser: argparse.ArgumentParser, help: str = "") -> None:
    parser.add_argument(
        "--unit",
        default="",
        choices=SECONDS,
        help=help or "the unit of the times that you type, for the results to be given in",
    )


def add_queue_options(parser: argparse.ArgumentParser) -> None:
    add_unit_option(parser)
    for flag, what in (
        ("--arrivals", "the time between arrivals (not a rate: 30 an hour is a mean of 2 minutes)"),
        ("--services", "the service time, in the same unit"),
    ):
        parser.add_argument(flag, type=float, nargs=4, metavar=FIGURES, required=True, help=what)
    for side, what in (("arrival", "times between arrivals"), ("service", "service times")):
        parser.add_argument(
            f"--{side}-beta",
            type=float,
            metavar="B",
            help=f"share of {what} at or above their mean; makes the best case tight",
        )
    parser.add_argument(
        "--servers", type=float, default=1, metavar="C", help="servers sharing one line (default 1)"
    )


def read_queue(arguments: argparse.Namespace) -> Queue:
    def side(name: str) -> Ambiguity:
        mean, mad, low, high = getattr(arguments, f"{name}s")
        return Ambiguity(mean, mad, low, high, getattr(arguments, f"{name}_beta"), name=name)

    return Queue(side("arrival"), side("service"), arguments.servers)
