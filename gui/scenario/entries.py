"""Between the text in a field and the number that it stands for."""

from collections.abc import Callable, Sequence
from typing import Any

from madxl.data.times.text import number_readings, read_duration, tidy
from madxl.errors import ArgumentError, MadxlError
from madxl.laws.argument_checks import label, number
from madxl.time_units import SECONDS
from madxl_gui.scenario.inputs import Entry

#: From so many seconds on, people think of a time in minutes.
LONG_TIME = 600


class RowError(MadxlError):
    """An error in one `row` of a table, counted from 0."""

    def __init__(self, error: MadxlError, row: int) -> None:
        message = f"Row {row + 1}: {error.cause}"
        super().__init__(message, argument=error.argument, remedy=error.remedy)
        self.row = row


class FaultsError(MadxlError):
    """Several `errors` in one form, so that all can be marked at once."""

    def __init__(self, errors: Sequence[MadxlError]) -> None:
        super().__init__(" ".join(map(str, errors)))
        self.errors = errors


def faults_of(error: MadxlError) -> Sequence[MadxlError]:
    return error.errors if isinstance(error, FaultsError) else (error,)


def together(*readings: Callable[[], Any]) -> list[Any]:
    """What each reading gives. If any fails, the rest are still tried for their errors."""
    values = []
    errors: list[MadxlError] = []
    for read in readings:
        try:
            values.append(read())
        except MadxlError as error:
            errors += faults_of(error)
    if errors:
        raise FaultsError(errors) if errors[1:] else errors[0]
    return values


def read_entry(text: str, mark: str, unit: str = "") -> Entry:
    """The number typed by someone whose decimal mark is `mark`, or else the text itself.

    The other mark is read too, unless it could as well group thousands. A field of times takes
    durations such as 1m 19s, given its `unit`.
    """
    text = tidy(text.strip().removesuffix("%") if unit == "%" else text)
    readings = number_readings(text)
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if readings:
        return readings[mark] if mark in text else text
    try:
        seconds = read_duration(text) if unit in SECONDS else None
    except ArgumentError:
        return text
    return (text or None) if seconds is None else seconds / SECONDS[unit]


def write_entry(entry: Entry, mark: str, digits: int = 15, unit: str = "") -> str:
    """In a field of seconds, a long time in whole minutes is written as one: 30 min."""
    if entry is None or isinstance(entry, str):
        return entry or ""
    if unit == "s" and LONG_TIME <= entry <= SECONDS["d"] and not entry % 60:
        return f"{entry / 60:.0f} min"
    whole_digits = len(f"{abs(entry):.0f}")
    return f"{entry:.{min(max(digits, whole_digits), 15)}g}".replace(".", mark)


def optional(entry: Entry, argument: str) -> float | None:
    """The entry's number, or None for a blank. Text gets an error that says how to mend it."""
    if not isinstance(entry, str):
        return entry
    if len(readings := set(number_readings(entry).values())) > 1:
        raise ArgumentError(
            f"{label(argument)} {entry!r} has two readings. Type {max(readings, key=abs):g}, or "
            "use the other decimal mark.",
            argument=argument,
        )
    try:
        read_duration(entry)
    except ArgumentError as error:
        raise ArgumentError(f"{label(argument)}: {error}", argument=argument) from None
    return number(entry[:40], argument)


def required(entry: Entry, argument: str) -> float:
    value = optional(entry, argument)
    if value is None:
        raise ArgumentError(f"{label(argument)} is blank: type a number.", argument=argument)
    return value
