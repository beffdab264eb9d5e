"""Calls by the clock, laid out as days of equal periods."""

import datetime

import numpy as np
from scipy.special import lambertw

from madxl.arrays import Floats, Ints
from madxl.bounds.teams.day import MOST_PERIODS
from madxl.data.customers.log import Log
from madxl.data.customers.row_filters import chosen_dates
from madxl.data.customers.sessions import first_after_night
from madxl.data.files.sheet import MOST_DAYS, check_days
from madxl.data.options import Options, refusal
from madxl.errors import LimitError
from madxl.notices import Remedy
from madxl.planning.past.history import Calls, History, Periods
from madxl.rounding import as_typed
from madxl.time_units import DAY

_HOUR = 3600.0

#: A day this short needs quarter hours to show its rush.
_SHORT_DAY = 4 * _HOUR

#: With fewer calls than this behind a period's average, it is mostly chance.
_FEWEST_CALLS = 8

#: With this many calls a day, a day with none was closed: chance does that to one in 3,000.
_NEVER_QUIET = 8

#: Fewer days than this say too little of how often a day has no calls.
_FEWEST_DAYS = 10

#: Rates that vary leave more days empty than a Poisson law does: up to so many times as many.
_MORE_QUIET = 3


def history_of_log(log: Log, options: Options) -> History:
    if not log.unit:
        raise refusal(
            "Periods are in minutes, but the log holds plain numbers.",
            "Say what they count with {arrival_unit}: s, min or h.",
        )
    parts, names = log.days()
    running = log.arrivals
    if options.gap:  # the gaps of every part were added up in one run
        running = running - running[np.unique(parts, return_index=True)[1]][parts]
    clock = running % DAY if log.time_of_day is None else log.time_of_day
    midnights = np.rint((running - clock) / DAY).astype(np.intp)
    opening = options.hours[0] % DAY if options.hours else first_after_night(clock) // _HOUR * _HOUR
    days, labels, dates = (
        _undated_days(clock, opening, parts, midnights, names)
        if log.dates is None
        # A day bears the date on which it opens.
        else dated_days(log.dates - (clock < opening), len(clock), options)
    )

    times = (clock - opening) % DAY
    length = 60 * options.period if options.period else _usual_length(times)
    periods = periods_of(opening, times, length)
    waits = np.where(log.gave_up, log.patience, log.waits)
    times -= periods.start - opening
    calls = Calls(days, times, log.services, waits, log.gave_up, log.agents)
    return History.of_calls(calls.take(np.lexsort((times, days))), periods, labels, dates)


def dated_days(dates: Ints, calls: float, options: Options) -> tuple[Ints, tuple[str, ...], Ints]:
    """Each row's day, and the days' labels and dates. `calls` are those of all the days."""
    days = np.unique(dates)
    check_days(len(days))
    days = np.union1d(days, quiet_dates(days, calls, options))
    labels = tuple(str(datetime.date.fromordinal(day)) for day in days.tolist())
    return np.searchsorted(days, dates), labels, days


def quiet_dates(dates: Ints, calls: float, options: Options) -> Ints:
    """The dates between these on which nobody came, if chance explains that. Else it was closed.

    The days with calls are a sample of a zero-truncated Poisson law. Its rate r solves
    r / (1 − exp(−r)) = mean, and for each day that is seen 1 / (exp(r) − 1) are not.
    """
    mean = calls / len(dates)
    if not 1 <= mean < _NEVER_QUIET or len(dates) < _FEWEST_DAYS:
        return dates[:0]
    absent = np.setdiff1d(np.arange(dates[0], dates[-1]), dates)
    absent = absent[chosen_dates(absent, options) & np.isin(absent % 7, dates % 7)]
    rate = max(mean + lambertw(-mean * np.exp(-mean) + 1e-12).real, 1 / len(dates))
    is_chance = len(absent) <= _MORE_QUIET * len(dates) / np.expm1(rate)
    return absent if is_chance and len(absent) + len(dates) <= MOST_DAYS else dates[:0]


def _undated_days(
    clock: Floats, opening: float, parts: Ints, midnights: Ints, names: list[str]
) -> tuple[Ints, tuple[str, ...], None]:
    """Each call's day, and the days' labels."""
    turns = midnights - (clock < opening)
    turns -= turns.min()
    _, firsts, pieces = np.unique(
        parts * (turns.max() + 1) + turns, return_index=True, return_inverse=True
    )
    # Groups that follow each other on the clock, such as a morning and an afternoon, are one day.
    times = (clock - opening) % DAY
    starts, ends = np.full(len(firsts), DAY), np.zeros(len(firsts))
    np.minimum.at(starts, pieces, times)
    np.maximum.at(ends, pieces, times)
    opens = np.append(True, (starts[1:] <= ends[:-1]) | (np.diff(parts[firsts]) == 0))
    check_days(int(opens.sum()))
    labels = tuple(names[part] for part in parts[firsts[opens]])
    if not opens.all() or len(set(labels)) < len(labels):
        labels = tuple(f"Day {number}" for number in range(1, len(labels) + 1))
    return (np.cumsum(opens) - 1)[pieces], labels, None


def _usual_length(times: Floats) -> float:
    """Half an hour; a quarter for a short day; longer where calls are few."""
    for length in (900.0, 1800.0) if np.ptp(times) < _SHORT_DAY else (1800.0,):
        if len(times) >= _FEWEST_CALLS * len(np.unique(times // length)):
            return length
    return _HOUR


def periods_of(opening: float, times: Floats, length: float) -> Periods:
    """From the one with the first call to the one with the last."""
    if length > DAY:
        raise refusal("A period cannot be longer than a day.", "Give {period} in minutes.")
    if not np.ptp(times) / length < MOST_PERIODS - 1:
        raise LimitError(
            f"Periods of {as_typed(length / 60)} minutes are too short: a day can have at most "
            f"{MOST_PERIODS}.",
            argument="period",
            remedy=Remedy("Use {period}.", period=15),
        )
    first, last = times.min() // length, times.max() // length
    return Periods(opening + float(first) * length, length, int(last - first) + 1)
