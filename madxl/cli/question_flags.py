"""The options that `team` and `staff` share."""

import argparse
from typing import Any

from madxl.errors import ArgumentError


def add_policy_options(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--shrinkage",
        type=float,
        default=0.0,
        metavar="X",
        help="the share of paid time not spent taking calls",
    )
    group.add_argument(
        "--max-occupancy",
        type=float,
        default=1.0,
        metavar="X",
        help="the most that agents may be busy, such as 0.85",
    )
    group.add_argument(
        "--error",
        type=float,
        nargs="+",
        default=[],
        metavar="X",
        help="the forecast's mean absolute error as a share, then its largest: such as 0.05 0.2",
    )


def forecast_error(arguments: argparse.Namespace) -> dict[str, Any]:
    if len(arguments.error) > 2:
        raise ArgumentError("--error takes the mean error and the largest: two numbers at most.")
    return dict(zip(("error_mad", "error_max"), arguments.error, strict=False))


def roster(arguments: argparse.Namespace) -> list[int] | int | None:
    """One number stands for every period."""
    agents: list[int] | None = arguments.agents
    return agents[0] if agents and len(agents) == 1 else agents
