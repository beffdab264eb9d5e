"""`madxl paper`: the paper's tables and curves, recomputed."""

import argparse
from itertools import groupby

from madxl.bounds import paper_results
from madxl.cli import common_flags
from madxl.cli.output import print_json, print_paragraph, print_table


def register(commands: common_flags.Commands) -> None:
    parser = commands.add_parser("paper", help="the paper's tables and curves, recomputed")
    common_flags.add_json_option(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    tables, figures = paper_results.tables(), paper_results.figures()
    if arguments.json:
        print_json({"tables": [*map(_table_json, tables)], "figures": [*map(_curve_json, figures)]})
        return
    print_paragraph(
        'Van Eekelen, den Hertog and van Leeuwaarden, "MAD dispersion measure makes extremal queue '
        'analysis simple". Each entry is our value, then the printed one in brackets. The printed '
        "tight bounds are off from the fourth or fifth decimal on."
    )
    for table in tables:
        print(f"\nTable {table.number}: {table.title}\n")
        rows = [list(row) for _, row in groupby(table.entries, lambda entry: entry.load)]
        print_table(
            ["load", *(entry.column for entry in rows[0])],
            [[row[0].load, *(f"{e.ours:.6f} ({e.printed:.5f})" for e in row)] for row in rows],
        )
    for figure in figures:
        print(f"\nFigure: {figure.title}\n")
        print_table([figure.variable, "lower", "uniform", "upper"], figure.points)


def _table_json(table: paper_results.Table) -> dict[str, object]:
    entries = [
        {"load": e.load, "column": e.column, "printed": e.printed, "value": e.ours}
        for e in table.entries
    ]
    return {"number": table.number, "title": table.title, "entries": entries}


def _curve_json(figure: paper_results.Figure) -> dict[str, object]:
    keys = (figure.variable, "lower", "uniform", "upper")
    return {
        "title": figure.title,
        "points": [dict(zip(keys, p, strict=True)) for p in figure.points],
    }
