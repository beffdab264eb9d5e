"""Columns of times (arrival, start, end), however they are written, on one scale."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.column_names import called
from madxl.data.options import Options, refusal
from madxl.data.times.amounts import Notation, read_numbers, unit_needed
from madxl.data.times.column import Column
from madxl.data.times.dates import SERIAL_DAY_ZERO, date_orders, read_dates, without_clock
from madxl.data.times.spelling import Timestamps, read_timestamps
from madxl.errors import ArgumentError
from madxl.notices import Remedy
from madxl.time_units import DAY, SECONDS

_UNIX_DAY_ZERO = datetime.date(1970, 1, 1).toordinal()
_UNIX_YEARS = (6e8, 4.2e9)  # 1989 to 2103
_SERIAL_YEARS = (36_526, 55_153)  # 2000 to 2050
_EARLIEST_SERIAL = 25_569  # 1970, under a heading that says date


@dataclass(frozen=True)
class Times:
    """Moments as a day and the seconds into it, which keeps their fractions exact.

    A bare clock time has no day (NaN). Elapsed times all have day 0.
    """

    days: Floats
    seconds: Floats  # NaN where the cell is no time
    offsets: Floats  # seconds ahead of UTC, or NaN

    @classmethod
    def of(cls, days: Floats | float, seconds: Floats) -> "Times":
        return cls(np.broadcast_to(days, seconds.shape), seconds, np.full_like(seconds, np.nan))

    def __getitem__(self, places: Ints) -> "Times":
        return Times(self.days[places], self.seconds[places], self.offsets[places])

    def without(self, unknown: Mask) -> "Times":
        return replace(self, seconds=np.where(unknown, np.nan, self.seconds))

    def since(self, earlier: "Times") -> Floats:
        """The time from `earlier`. Where either has no date, the nearest way round the clock."""
        apart = self.seconds - earlier.seconds - np.nan_to_num(self.offsets - earlier.offsets)
        days = self.days - earlier.days
        return without_noise(
            np.where(np.isnan(days), wrap(apart), days * DAY + apart), self.seconds
        )


@dataclass(frozen=True)
class Reading:
    """One way to read the columns of times."""

    times: dict[str, Times]  # by role: "arrival", "start", "end"
    description: str
    in_seconds: bool = True
    has_time_of_day: bool = True


def wrap(seconds: Floats) -> Floats:
    """Differences of clock times, brought within twelve hours either way."""
    return seconds - DAY * np.round(seconds / DAY)


def without_noise(differences: Floats, times: Floats) -> Floats:
    """Differences without the rounding of the times, so that equal gaps are equal."""
    sizes = np.abs(times[np.isfinite(times)])
    scale = np.quantile(sizes, 0.9) if len(sizes) else 0.0
    if not 1e-200 < scale < 1e200:  # NumPy rounds by way of a power of ten, which would overflow
        return differences
    return np.round(differences, 14 - int(np.ceil(np.log10(scale))))


def read_times(
    columns: dict[str, Column], dates: Column | None, options: Options, notation: Notation
) -> Iterator[Reading]:
    """The readings of the columns: two if nothing in them tells day from month, else one."""
    first = next(iter(columns.values()))
    stopwatch = options.arrival_unit in ("s", "min")
    stamps = {role: read_timestamps(cells, stopwatch=stopwatch) for role, cells in columns.items()}
    leading = next(iter(stamps.values()))
    if np.isfinite(leading.seconds).sum() * 2 >= first.filled().sum():
        _check_clock(first, leading, options)
        yield from _read_stamps(stamps, dates, options)
        return
    numbers = {role: read_numbers(column, notation) for role, column in columns.items()}
    reading = _read_numbers(numbers, options.arrival_unit, first)
    if dates is None:
        yield reading
        return
    if not reading.in_seconds:
        raise unit_needed(first, "arrival_unit")
    bare = {role: _undated(times) for role, times in reading.times.items()}
    yield from (
        replace(r, description=reading.description) for r in _read_stamps(bare, dates, options)
    )


def _undated(times: Times) -> Timestamps:
    return Timestamps(times.seconds, times.offsets, np.zeros(len(times.seconds), np.intp), [""])


def _check_clock(column: Column, stamps: Timestamps, options: Options) -> None:
    if any(stamps.dates) and not np.nan_to_num(stamps.seconds).any():
        raise ArgumentError(
            f"Column {column.name!r} holds dates without a time of day.",
            argument="arrival",
            remedy=Remedy("Give it as {date}, and the column of clock times as {arrival}."),
        )
    late = np.flatnonzero(stamps.seconds >= 30 * 3600)  # timetables run to 29:59
    if len(late) > 1 and not options.arrival_unit and column[late[0]].count(":") == 1:
        raise refusal(
            f"Column {column.name!r} holds {column[late[0]]}, which is no time of day.",
            "Set {arrival_unit} to min for minutes and seconds, or to h.",
        )


def _read_stamps(
    stamps: dict[str, Timestamps], dates: Column | None, options: Options
) -> Iterator[Reading]:
    role, leading = next(iter(stamps.items()))
    if dates is not None:
        codes, texts = dates.labels()
        texts = [without_clock(text) for text in texts]
        _check_dates(dates, codes, texts, options)
        stamps[role] = leading = replace(leading, date_codes=codes, dates=texts)
    dated = np.array([bool(text) for text in leading.dates])[leading.date_codes]
    # One stray word before a clock time does not make a column of dates.
    has_dates = dated.sum() * 2 > np.isfinite(leading.seconds).sum()
    written = [text for column in stamps.values() for text in column.dates if text]
    for order in [options.date_order] if options.date_order else date_orders(written):
        times = {}
        for name, column in stamps.items():
            days = read_dates(column.dates, order)[column.date_codes]
            lacking = np.isnan(days) & ((column.date_codes > 0) | (has_dates and name == role))
            times[name] = Times(days, np.where(lacking, np.nan, column.seconds), column.offsets)
        yield Reading(times, "dates and times" if has_dates else "clock times")


def _check_dates(column: Column, codes: Ints, texts: list[str], options: Options) -> None:
    unread = np.isnan(read_dates(texts, options.date_order or date_orders(texts)[0]))[codes]
    if (unread & (codes > 0)).sum() * 2 > len(codes):
        raise refusal(
            f"Column {column.name!r} does not hold dates: it has {texts[codes[unread].max()]!r}.",
            "Give {date} a column such as 2024-03-14. If this only names the days, use {group}.",
            date=None,
            group=column.name,
        )


def _read_numbers(numbers: dict[str, Floats], unit: str | None, first: Column) -> Reading:
    leading, heading = next(iter(numbers.values())), first.unit
    known = np.unique(leading[np.isfinite(leading)])

    def reading(convert: Callable[[Floats], Times], description: str) -> Reading:
        return Reading({role: convert(values) for role, values in numbers.items()}, description)

    if len(known) > 1:
        low, high = np.quantile(known, [0.05, 0.95], method="nearest")
        for per_second, name in ((1, "s"), (1e3, "ms"), (1e6, "µs"), (1e9, "ns")):
            epoch = _UNIX_YEARS[0] < low / per_second and high / per_second < _UNIX_YEARS[1]
            if epoch and high < 1.1 * low and unit in (None, name):
                return reading(partial(_unix, per_second=per_second), f"Unix times ({name})")
        earliest = _EARLIEST_SERIAL if called("date", first.name) else _SERIAL_YEARS[0]
        serial = earliest <= low and high <= _SERIAL_YEARS[1]
        if serial and (unit or heading) in (None, "d") and np.median(np.diff(known)) < 0.1:
            return reading(_serial, "spreadsheet dates")
        # Appointments on the half hour do not show it, but their ends may.
        every = np.unique(np.concatenate(list(numbers.values())))
        for shift, seen in product(() if unit or heading else (1, 100), (known, every[every >= 0])):
            if len(seen) and _are_clock_digits(seen * shift):  # 0958, or 9.58
                to_seconds = 100 if seen[-1] * shift <= 2400 else 1
                return reading(partial(_clock, shift=shift * to_seconds), "clock times")

    unit = unit or heading
    scale = SECONDS[unit] if unit else 1.0
    times = {role: Times.of(0.0, values * scale) for role, values in numbers.items()}
    return Reading(times, "elapsed times", in_seconds=bool(unit), has_time_of_day=False)


def _unix(values: Floats, per_second: float) -> Times:
    days, rest = np.divmod(values, DAY * per_second)
    return Times.of(days + _UNIX_DAY_ZERO, np.round(rest / per_second, 6))


def _serial(values: Floats) -> Times:
    """Days since 1900, which stand for whole seconds if their decimals allow that."""
    days, fractions = np.divmod(values, 1)
    seconds = fractions * DAY
    known = values[np.isfinite(values)]
    decimals = next((k for k in range(5, 9) if np.array_equal(np.round(known, k), known)), 9)
    whole = np.abs(np.nan_to_num(seconds - np.round(seconds))) <= 0.51 * DAY * 10.0**-decimals
    days = np.where(days > 0, days + SERIAL_DAY_ZERO, np.nan)
    return Times.of(days, np.round(seconds, 0 if whole.all() else 3))


def _are_clock_digits(distinct: Floats) -> bool:
    """Whether numbers are clock times without their colons: 0958, 0959, 1002.

    Twenty elapsed times all avoid the endings 60 to 99 with a chance of 1 in 27,000.
    """
    whole = np.round(distinct)
    if np.abs(whole - distinct).max() > 1e-6 or whole[0] < 0 or whole[-1] > 240_000:
        return False
    hundreds, endings = np.divmod(whole, 100)
    minutes = hundreds % 100 if whole[-1] > 2400 else endings
    varied = len(whole) >= 20 and len(set(endings)) >= 10 and hundreds[-1] > hundreds[0]
    return bool(varied and endings.max() < 60 and minutes.max() < 60)


def _clock(values: Floats, shift: int) -> Times:
    """Clock times from numbers that `shift` brings to the form hhmmss."""
    hours, rest = np.divmod(np.round(values * shift), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    return Times.of(np.nan, (hours * 60 + minutes) * 60 + seconds)
