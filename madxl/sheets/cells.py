"""Reading what a spreadsheet hands over: ranges, blanks, errors, times and numbers as text."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real

import numpy as np

from madxl.data.times.text import number_readings, read_duration, read_number, tidy
from madxl.errors import ArgumentError, InfeasibleError
from madxl.laws.argument_checks import label
from madxl.time_units import SECONDS

NUM_ERROR, VALUE_ERROR = "#NUM!", "#VALUE!"

Rows = Sequence[Sequence[object]]

_ERROR_TEXT = re.compile(r"#(N/A|GETTING_DATA|[A-Z_/0]+[!?])|Err:[0-9]+")

#: COM carries an error cell as the integer 0x800A0000 plus its number, which is 2000 and up.
_ERROR_CODES = range(0x800A0000 + 2000 - 2**32, 0x800A0000 + 2100 - 2**32)

_DAY_ZERO = datetime.datetime(1899, 12, 30)
_DAY = datetime.timedelta(days=1)


class Duration(float):
    """The days in a cell that is known to hold a time."""


def as_rows(value: object, name: str) -> Rows:
    """Any argument as a rectangle. A single value is one cell, and a flat list one row."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return ((value,),)
    rows = value if value and isinstance(value[0], list | tuple) else (value,)
    width = len(rows[0])
    if not width:
        raise ArgumentError(f"{label(name)} is an empty range.", argument=name)
    if not all(isinstance(row, list | tuple) and len(row) == width for row in rows):
        raise ArgumentError(f"{label(name)} has rows of different lengths.", argument=name)
    return rows


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def is_omitted(value: object) -> bool:
    """Whether an argument is one blank cell, which some hosts wrap as a range."""
    while isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    return is_blank(value)


def to_number(cell: object, name: str) -> float:
    """The number in a cell that is not blank. A time counts in days, as in any formula."""
    if isinstance(cell, float):
        return float(cell)
    _refuse_error(cell, name)
    if isinstance(cell, str):
        if (value := _from_text(cell, name)) is not None:
            return value
    elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    elif isinstance(cell, datetime.timedelta):
        return Duration(cell / _DAY)
    elif isinstance(cell, datetime.datetime):
        return Duration((cell.replace(tzinfo=None) - _DAY_ZERO) / _DAY)
    elif isinstance(cell, datetime.time):
        return to_number(datetime.datetime.combine(_DAY_ZERO, cell), name)
    raise ArgumentError(f"{label(name)} must be a number, not {_quote(cell)}.", argument=name)


def to_keyword(cell: object, name: str) -> str:
    _refuse_error(cell, name)
    if not isinstance(cell, str):
        raise ArgumentError(
            f"{label(name)} must be a word in quotes, not {_quote(cell)}.", argument=name
        )
    return tidy(cell).lower()


def to_observations(rows: Rows, name: str) -> tuple[float, ...]:
    """A range's numbers, without blanks and without the text that heads them.

    Text further down is refused rather than skipped: it may be a mistyped observation.
    """
    cells = [cell for row in rows for cell in row if cell is not None and cell != ""]
    mark = _decimal_mark([cell for cell in cells if isinstance(cell, str)])
    values: list[float] = []
    for cell in cells:
        if isinstance(cell, str):
            _refuse_error(cell, name)
            if mark and mark in (readings := number_readings(cell)):
                cell = readings[mark]
            elif is_blank(cell) or (not values and _from_text(cell, name) is None):
                continue
        values.append(to_number(cell, name))
    if not values:
        raise ArgumentError(f"{label(name)} holds no numbers.", argument=name)
    return tuple(values)


def _decimal_mark(texts: list[str]) -> str | None:
    """The decimal mark, if the range's text shows it: beside 2,5 the text 1,234 has one reading."""
    marks = {next(iter(each)) for each in map(number_readings, set(texts)) if len(each) == 1}
    return marks.pop() if len(marks) == 1 else None


def _from_text(text: str, name: str) -> float | None:
    try:
        value = read_number(text)
        if value is None and (seconds := read_duration(text)) is not None:
            return Duration(seconds / SECONDS["d"])
    except ArgumentError as error:
        raise ArgumentError(f"{label(name)}: {error}", argument=name) from None
    return value


def _refuse_error(cell: object, name: str) -> None:
    if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell):
        kind = InfeasibleError if cell == NUM_ERROR else ArgumentError
        raise kind(f"{label(name)} holds the error {cell}. Mend that cell first.", argument=name)
    if isinstance(cell, int) and cell in _ERROR_CODES:
        raise ArgumentError(f"{label(name)} holds an error. Mend that cell first.", argument=name)


def _quote(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    return f'the text "{cell[:40]}"' if isinstance(cell, str) else str(cell)[:40]
