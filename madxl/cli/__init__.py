"""The `madxl` command. Results go to standard output, warnings and progress to standard error."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import Any

from madxl import __version__
from madxl.cli import exporting
from madxl.cli.commands import (
    capacity_command,
    demo_command,
    experiment_command,
    fit_command,
    gui_command,
    install_command,
    paper_command,
    queue_command,
    staff_command,
    team_command,
)
from madxl.errors import MadxlError
from madxl.notices import as_flag


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **kwargs)
        # Left to itself, argparse takes -1e-3 for a flag.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="madxl",
        description="How long can people have to wait? Bounds from a mean, a mean absolute "
        "deviation (MAD) and a range. Start with: madxl demo",
    )
    parser.add_argument("--version", action="version", version=f"madxl {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (
        demo_command,
        team_command,
        staff_command,
        fit_command,
        queue_command,
        capacity_command,
        paper_command,
        experiment_command,
        gui_command,
        exporting,
        install_command,
    ):
        module.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page must not stop a result
            stream.reconfigure(errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    try:
        status: int | None = arguments.run(arguments)
        sys.stdout.flush()
    except MadxlError as error:
        print(f"madxl: {error.worded(as_flag)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has seen enough; Python must not flush to it again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status or 0
