"""The manual's function reference. `python -m madxl.sheets.reference` prints it."""

import sys
from collections import Counter
from collections.abc import Container

from madxl.sheets.calling import Cell, call
from madxl.sheets.declaration import Function, Kind
from madxl.sheets.formula import formula
from madxl.sheets.functions import FUNCTIONS

#: An argument's name and its meaning.
_Explained = tuple[str, str]

_INTRODUCTION = """\
# Function reference

<!-- Generated: python -m madxl.sheets.reference > docs/functions.md -->

The same functions work in Excel, in LibreOffice Calc and, from `madxl.udfs`, in Python. An argument
in `[brackets]` is optional. Those that several functions share are explained once, above them.
[Formulas](formulas.md) explains ranges, blanks, errors and limits.
"""


def page() -> str:
    current = [function for function in FUNCTIONS if not function.superseded]
    topics: dict[str, list[Function]] = {}
    for function in current:
        topics.setdefault(_topic(function), []).append(function)
    index = "".join(f"| [{f.name}](#{f.name.lower()}) | {f.summary} |\n" for f in current)
    parts, explained = [_INTRODUCTION, f"| function | gives |\n|---|---|\n{index}"], set()
    for topic, functions in topics.items():
        shared = _shared(functions)
        parts += [f"## {topic}\n", _table(shared), *(_entry(each, shared) for each in functions)]
        explained.update(shared)
    parts.append(
        "## Superseded functions\n\nThey keep their values, for workbooks that use them.\n"
    )
    parts += [_entry(each, explained) for each in FUNCTIONS if each.superseded]
    return "\n".join(filter(None, parts))


def _topic(function: Function) -> str:
    kinds = {argument.name: argument.kind for argument in function.arguments}
    if "interval" in kinds:
        return "A day or a week" if Kind.GRID in kinds.values() else "A team in one interval"
    return (
        "Errors and results in words" if Kind.ANY in kinds.values() else "Queues and random walks"
    )


def _rows(function: Function) -> list[_Explained]:
    # MADWHY's numbered arguments would fill a page and say nothing.
    listed = (a for a in function.arguments if not (a.kind is Kind.ANY and a.optional))
    return [(argument.name, argument.help) for argument in listed]


def _shared(functions: list[Function]) -> list[_Explained]:
    """For each argument that several of them have, its most common meaning."""
    uses = Counter(row for function in functions for row in _rows(function))
    usual = {row[0]: row for row, _ in reversed(uses.most_common())}
    return [row for row, count in uses.items() if count > 1 and usual[row[0]] == row]


def _table(rows: list[_Explained]) -> str:
    lines = "".join(f"| `{name}` | {help} |\n" for name, help in rows)
    return lines and f"| argument | meaning |\n|---|---|\n{lines}"


def _entry(function: Function, explained: Container[_Explained]) -> str:
    result = call(function, function.example)
    shown = result if isinstance(result, list) else [[result]]
    lines = "\n".join("   ".join(map(_show, row)) for row in shown)
    parts = (
        f"### {function.name}\n\n{function.summary}\n\n`{function.signature}`\n",
        _table([row for row in _rows(function) if row not in explained]),
        f"```text\n{formula(function.name, function.example)}\n{lines}\n```\n",
    )
    return "\n".join(filter(None, parts))


def _show(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.4g}"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
