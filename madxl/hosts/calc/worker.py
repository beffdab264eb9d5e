"""The process that computes for Calc: a call a line on standard input, until that closes."""

import json
import os
import sys
from typing import Any

from madxl import udfs
from madxl.sheets.declaration import Kind
from madxl.sheets.functions import FUNCTIONS

_DECLARATIONS = {function.name: function for function in FUNCTIONS}


def answer(name: str, cells: list[Any]) -> Any:
    if name not in _DECLARATIONS:  # an add-in from a later madxl
        return "#N/A"
    return getattr(udfs, name)(*_with_blank_keywords(name, cells))


def _with_blank_keywords(name: str, cells: list[Any]) -> list[Any]:
    """Calc hands over a single empty cell as 0. No keyword is 0, so there the blank is plain."""
    if name == "MADWHY" and cells and isinstance(cells[0], str):
        return [cells[0], *_with_blank_keywords(cells[0].strip(" =()").upper(), cells[1:])]
    arguments = _DECLARATIONS[name].arguments if name in _DECLARATIONS else ()
    keywords = {place for place, argument in enumerate(arguments) if argument.kind is Kind.KEYWORD}
    return [None if place in keywords and cell == 0 else cell for place, cell in enumerate(cells)]


def main() -> None:
    # A compiled solver prints past `sys.stdout`, so the descriptor itself must lead elsewhere.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    for line in sys.stdin.buffer:
        answers.write(json.dumps(answer(*json.loads(line))).encode() + b"\n")
        answers.flush()


if __name__ == "__main__":
    main()
