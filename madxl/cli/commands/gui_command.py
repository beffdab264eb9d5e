"""`madxl gui`: the desktop calculator."""

import argparse

from madxl.cli.common_flags import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("gui", help="open the desktop calculator")
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help="a saved scenario to open")
    parser.set_defaults(run=_open)


def _open(arguments: argparse.Namespace) -> int:
    from madxl_gui.app import run

    return run(arguments.scenario)
