"""The manual's function reference. `python -m madxl.sheets.reference` prints it."""

import sys

from madxl.sheets.calling import Cell, call
from madxl.sheets.declaration import Function, Kind
from madxl.sheets.formula import formula
from madxl.sheets.functions import FUNCTIONS

_INTRODUCTION = """\
# Function reference

<!-- Generated: python -m madxl.sheets.reference > docs/functions.md -->

The same functions work in Excel, in LibreOffice Calc and, from `madxl.udfs`, in Python. An argument
in `[brackets]` is optional. [Formulas](formulas.md) explains ranges, blanks, errors and limits.
"""


def page() -> str:
    index = "".join(f"| [{f.name}](#{f.name.lower()}) | {f.summary} |\n" for f in FUNCTIONS)
    sections = [_INTRODUCTION, f"| function | gives |\n|---|---|\n{index}"]
    return "\n".join([*sections, *map(_section, FUNCTIONS)])


def _section(function: Function) -> str:
    # MADWHY's numbered arguments would fill a page and say nothing.
    listed = [a for a in function.arguments if not (a.kind is Kind.ANY and a.optional)]
    rows = "".join(f"| `{argument.name}` | {argument.help} |\n" for argument in listed)
    result = call(function, function.example)
    shown = result if isinstance(result, list) else [[result]]
    lines = "\n".join("   ".join(map(_show, row)) for row in shown)
    return (
        f"## {function.name}\n\n{function.summary}\n\n`{function.signature}`\n\n"
        f"| argument | meaning |\n|---|---|\n{rows}\n"
        f"```text\n{formula(function.name, function.example)}\n{lines}\n```\n"
    )


def _show(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.4g}"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
