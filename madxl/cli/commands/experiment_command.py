"""`madxl experiment`: the paper's estimation experiment."""

import argparse
from dataclasses import asdict

from madxl.cli.common_flags import Commands, add_json_option
from madxl.cli.output import print_json, print_paragraph, print_table, progress_bar


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "experiment", help="the paper's experiment: how close bounds from samples come"
    )
    parser.add_argument("--paths", type=int, default=1000, help="sample paths (default 1000)")
    parser.add_argument("--seed", type=int, default=1, help="of the random numbers (default 1)")
    add_json_option(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from madxl.data.checks.experiment import CURVE_SIZES, SIZES, convergence_curves, error_table

    with progress_bar() as progress:
        rows = error_table(arguments.paths, arguments.seed, lambda done: progress("Sampling", done))
    curves = convergence_curves(arguments.seed)
    if arguments.json:
        print_json(
            {
                "paths": arguments.paths,
                "seed": arguments.seed,
                "errors": [{"sizes": SIZES, **asdict(row)} for row in rows],
                "curves": [{"sizes": CURVE_SIZES, **asdict(curve)} for curve in curves],
            }
        )
        return

    print_paragraph(
        f"Absolute error of the estimated bounds in percent, by sample size, over "
        f"{arguments.paths:,} paths with gaps U(0,10). The paper's figure is a mean."
    )
    print()
    print_table(
        ["services", "bound", "error", *map(str, SIZES)],
        (
            [row.services, row.bound, name, *(round(error, 2) for error in errors)]
            for row in rows
            for name, errors in (("paper", row.printed), ("mean", row.mean), ("median", row.median))
        ),
    )
    print()
    print_paragraph(
        "Near full load, a sample whose load lands just under 100% has an enormous bound and "
        "swamps the mean. The median is the steadier guide."
    )
    print("\nThe estimates along one path (a dash where the sample is overloaded):\n")
    columns = [[*curve.estimates, curve.true] for curve in curves]
    print_table(
        ["size", *(f"{curve.queue} {curve.bound}" for curve in curves)],
        (
            [size, *(None if value is None else round(value, 4) for value in values)]
            for size, *values in zip([*CURVE_SIZES, "true"], *columns, strict=True)
        ),
    )
