"""The column that says when each interval starts, however a report writes it."""

import datetime
import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.columns.column_names import called
from madxl.data.options import Options
from madxl.data.times.amounts import Notation, read_numbers
from madxl.data.times.column import Column
from madxl.data.times.dates import are_weekdays
from madxl.data.times.readings import read_times
from madxl.data.times.spelling import is_timestamp, read_timestamps
from madxl.errors import MadxlError
from madxl.time_units import DAY, HOUR

_NOON = DAY / 2
_CLOCK = r"(?:\d\d?(?:[:.h]\d\d(?::\d\d)?|h)?|\d{3,4})(?: ?[ap]\.?(?:m\.?)?)?"
_RANGE = re.compile(
    rf"(?P<day>.*?[ T])??(?P<start>{_CLOCK}) *(?:[-–—~]|to|bis|tot|à) *"
    rf"(?:\S{{8,10}} )?(?P<end>{_CLOCK})(?: ?(?:uhr|hrs?))?",
    re.IGNORECASE,
)
_HOUR_ALONE = re.compile(r"(?P<day>.*? )??(?P<start>\d\d?(?: ?[ap]\.?m\.?|h))", re.IGNORECASE)
_ZONED = re.compile(r"T\d|\d{4}.*:\d\d:\d\d ?-\d\d:?\d\d$")  # where -05:00 is no end
_HALF_DAY = re.compile(r"\d ?[ap]\.?m?\b|[上下午오]", re.IGNORECASE)


@dataclass(frozen=True)
class Starts:
    seconds: Floats  # after midnight; NaN where the cell is no time
    lengths: Floats  # seconds, where the cell gives an end too; or NaN
    day_codes: Ints  # places in `days`
    days: list[str]  # the date or weekday beside the clock time; "" for none
    is_marked: bool = True  # False if a time such as 1:00 could be after noon

    @property
    def timed(self) -> Mask:
        return np.isfinite(self.seconds)


def is_interval(text: str) -> bool:
    """Whether one cell holds a time, such as 09:00, 9 AM or 0900-0930."""
    parts = _RANGE.fullmatch(text) or _HOUR_ALONE.fullmatch(text) if len(text) < 60 else None
    if parts:
        return math.isfinite(_span(parts["start"], parts.groupdict().get("end") or "")[0])
    day, _, clock = text.partition(" ")
    return is_timestamp(text) or (is_timestamp(clock) and are_weekdays([day]))


def read_starts(column: Column, options: Options, ends: Column | None = None) -> Starts:
    """`ends` is a column of its own for the intervals' ends."""
    stamps = read_timestamps(column)
    seconds, codes = stamps.seconds, stamps.date_codes
    lengths, days = np.full(len(seconds), np.nan), {day: k for k, day in enumerate(stamps.dates)}
    is_marked = False
    for shape, places, cells in column.by_shape():
        is_marked |= bool(_HALF_DAY.search(shape))
        parts = len(shape) < 60 and (_RANGE.fullmatch(shape) or _HOUR_ALONE.fullmatch(shape))
        if parts and not _ZONED.search(shape):
            day, start, end = (
                slice(*parts.span(name)) if name in parts.re.groupindex else slice(0)
                for name in ("day", "start", "end")
            )
            seconds[places], lengths[places] = np.array([_span(c[start], c[end]) for c in cells]).T
            codes[places] = [days.setdefault(c[day][:-1].strip(" ,"), len(days)) for c in cells]
    starts = Starts(seconds, lengths, codes, list(days), is_marked)
    if 2 * starts.timed.sum() < column.filled().sum():
        starts = _from_numbers(column, options) or starts
    if ends:
        starts = _with_ends(starts, read_starts(ends, options))
    if np.nanmedian(np.append(starts.lengths, 0)) > _NOON / 2:  # the "ends" were time zones
        starts = replace(starts, lengths=np.full(len(seconds), np.nan))
    # A spreadsheet's fractions of a day miss the minute by a little, and a timed job by seconds.
    minutes = 60 * np.round(starts.seconds / 60)
    misses = np.abs(starts.seconds - minutes)
    is_job = starts.timed.sum() > 5 and np.nanmax(np.maximum(misses, minutes % 300)) < 10
    is_near = misses < (10 if is_job else 1)
    return replace(starts, seconds=np.where(is_near, minutes, starts.seconds))


def _clock(text: str) -> tuple[float, bool]:
    """The seconds after midnight, and whether AM or PM says so."""
    fields, half = re.findall(r"\d+", text), re.search("[ap]", text.lower())
    if len(fields[0]) > 2:
        fields = [fields[0][:-2], fields[0][-2:]]
    hour, minute, second = map(int, [*fields, "0", "0"][:3])
    if hour > 24 or minute >= 60:
        return math.nan, False
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half[0] == "p")
    return (hour * 60 + minute) * 60 + second, bool(half)


@lru_cache(maxsize=4096)
def _span(first: str, last: str) -> tuple[float, float]:
    """An interval's start and length. In 1:00 - 1:30 PM, the PM is for both."""
    start, start_marked = _clock(first)
    if not last:
        return start, math.nan
    end, end_marked = _clock(last)
    starts, ends = np.array(start), np.array(end)
    length = _length(starts, ends, start_marked != end_marked)
    if end_marked and not start_marked:
        starts = _marked_by_end(starts, ends, length)
    return float(starts), float(length)


def _length(start: Floats, end: Floats, is_marked_once: bool) -> Floats:
    """An end such as 09:29 or 09:29:59 stands for 09:30."""
    is_dial = (start < 13 * HOUR) & (is_marked_once | (end < start))
    length = (end - start) % np.where(is_dial, _NOON, DAY)
    length = np.where(length % 300 >= 240, np.ceil(length / 300) * 300, length)
    return np.where(length == 0, DAY, length)


def _with_ends(starts: Starts, ends: Starts) -> Starts:
    lengths = _length(starts.seconds, ends.seconds, starts.is_marked != ends.is_marked)
    if starts.is_marked or not ends.is_marked:
        return replace(starts, lengths=lengths)
    seconds = _marked_by_end(starts.seconds, ends.seconds, lengths)
    return replace(starts, seconds=seconds, lengths=lengths, is_marked=True)


def _marked_by_end(start: Floats, end: Floats, length: Floats) -> Floats:
    """The start in the half of the day that its end shows."""
    return np.asarray(
        (start + _NOON * np.nan_to_num(np.round((end - length - start) / _NOON))) % DAY
    )


def _from_numbers(column: Column, options: Options) -> Starts | None:
    """Serial dates and Unix times; or, under a telling heading, 930, 9, 9.5 or a share of a day."""
    try:
        numbers = read_numbers(column, Notation(options.decimal))
        reading = next(read_times({"arrival": column}, None, Options(), Notation(options.decimal)))
    except MadxlError:
        return None
    known, none = np.unique(numbers[np.isfinite(numbers)]), np.full(len(numbers), np.nan)
    if not len(known) or known[0] < 0 or options.arrival_unit not in (None, "h", "d"):
        return None
    times = reading.times["arrival"]
    if reading.has_time_of_day and np.isfinite(times.days).any():
        dates, codes = np.unique(np.nan_to_num(times.days, nan=1), return_inverse=True)
        texts = [str(datetime.date.fromordinal(int(date))) for date in dates]
        return Starts(times.seconds, none, codes + 1, ["", *texts])

    is_hour = called("hour", column.name)
    is_padded = any(re.fullmatch(r"0\d{3}", cell) for cell in column)
    is_time = is_hour or (called("moment", column.name) and not called("arrival", column.name))
    hundredths = np.round(known % 1 * 100)
    if known[-1] > 24:
        digits = np.round(numbers / (100 if known[-1] > 2400 else 1))
        is_clock = np.nanmax(digits) <= 2400 and np.nanmax(digits % 100) < 60
        if not (is_clock and (is_time or is_padded or called("interval", column.name))):
            return None
        hours: Floats = digits // 100 + digits % 100 / 60
    elif not is_time or (known[0] == 1 and called("interval", column.name) and not is_hour):
        return None
    elif known[-1] < 1:
        hours = 24 * numbers
    elif hundredths.max() < 60 and (hundredths % 25).any():  # 9.30, and not 9.5
        hours = numbers // 1 + np.round(numbers % 1 * 100) / 60
    else:  # hours from 1 to 24 are named by their ends
        hours = numbers - (known[0] == 1 and known[-1] == 24)
    seconds = np.round(hours * 60) * 60
    return Starts(seconds, none, np.zeros(len(numbers), dtype=np.intp), [""], is_marked=False)


def past_noon(starts: Starts, days: Ints) -> Floats:
    """The seconds of a twelve-hour clock without AM or PM, on which 1:00 follows 12:30.

    `days` tells apart the rows that are known to be of different days or queues.
    """
    seconds = starts.seconds
    timed = seconds > 0  # a date that stands alone is no 12:00
    hours = np.unique(seconds[timed] // HOUR)
    if starts.is_marked or not (len(hours) > 1 and hours[0] == 1 and hours[-1] == 12):
        return seconds
    dial = seconds % _NOON
    moments = np.unique(dial[timed])
    lulls = np.diff(moments, prepend=moments[-1] - _NOON)
    step = float(np.median(lulls))
    if lulls.max() > max(HOUR, 2 * step):  # a day of under twelve hours opens after that lull
        opening = moments[lulls.argmax()]
        unwound = (dial - opening) % _NOON + opening + _NOON * (opening < 4 * HOUR)
        return np.where(timed, unwound, seconds)

    # A longer day goes round the dial, so only the order of its rows can tell.
    order = np.flatnonzero(timed)
    order = order[np.argsort(days[order], kind="stable")]
    steps = np.diff(dial[order], prepend=np.inf)
    opens = ~(np.nan_to_num(steps, neginf=-step) % _NOON <= step)
    opens |= np.diff(days[order], prepend=-1) != 0
    noons = np.cumsum((steps < 0) & ~opens)
    noons -= noons[np.flatnonzero(opens)][np.cumsum(opens) - 1]
    unwound = seconds.copy()
    unwound[order] = dial[order] + _NOON * (noons % 2)
    return unwound
