"""A call written out as a formula that can be typed into a cell."""

from collections.abc import Sequence


def formula(name: str, arguments: Sequence[object], *, decimal_comma: bool = False) -> str:
    """Such as =MADGG1(1,1,0,10,0.5,0.1,0,10). Numbers keep every digit that a cell can hold.

    Where the decimal mark is a comma, spreadsheets separate arguments with semicolons.
    """
    given = list(arguments)
    while given and given[-1] is None:
        given.pop()

    def write(value: object) -> str:
        if value is None:
            return ""
        if isinstance(value, str):
            return '"' + value.replace('"', '""') + '"'
        if isinstance(value, list | tuple):
            return "{" + ";".join(write(row[0]) for row in value) + "}"
        text = f"{value:.15g}".upper()
        return text.replace(".", ",") if decimal_comma else text

    return f"={name}({(';' if decimal_comma else ',').join(map(write, given))})"
