"""A call written out as a formula: to be typed into a cell, or to follow other cells."""

from collections.abc import Sequence

from madxl.reports.report import Call, Formula
from madxl.sheets.functions import FUNCTIONS

_ARGUMENTS = {function.name: [a.name for a in function.arguments] for function in FUNCTIONS}


def live(formula: Formula) -> str:
    """A report's formula as text, in which braces still name cells."""
    if not isinstance(formula, Call):
        return formula or ""
    given = {**{name: _written(x) for name, x in formula.values}, **dict(formula.terms)}
    arguments = ",".join(given.get(name, "") for name in _ARGUMENTS[formula.function])
    return formula.within.replace("@", f"{formula.function}({arguments.rstrip(',')})")


def typed(call: Call, *, explained: bool = False, decimal_comma: bool = False) -> str:
    """A call that needs no cells; or the MADWHY that has it `explained`."""
    name, values = call.function, [*map(dict(call.values).get, _ARGUMENTS[call.function])]
    if explained:
        name, values = "MADWHY", [name, *values]
    return formula(name, values, decimal_comma=decimal_comma)


def formula(name: str, arguments: Sequence[object], *, decimal_comma: bool = False) -> str:
    """Such as =MADGG1(1,1,0,10,0.5,0.1,0,10). Numbers keep every digit that a cell can hold.

    Where the decimal mark is a comma, spreadsheets separate arguments with semicolons.
    """
    given = list(arguments)
    while given and given[-1] is None:
        given.pop()
    written = (_written(value, decimal_comma) for value in given)
    return f"={name}({(';' if decimal_comma else ',').join(written)})"


def _written(value: object, decimal_comma: bool = False) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, list | tuple):
        rows = (row if isinstance(row, list | tuple) else [row] for row in value)
        beside = "\\" if decimal_comma else ","
        lines = (beside.join(_written(x, decimal_comma) or '""' for x in row) for row in rows)
        return "{" + ";".join(lines) + "}"
    text = f"{value:.15g}".upper()
    return text.replace(".", ",") if decimal_comma else text
