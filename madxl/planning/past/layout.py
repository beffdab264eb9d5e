"""A log or an interval report, laid out as days of equal periods."""

import datetime
import math

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.bounds.teams.day import MOST_PERIODS
from madxl.data.counts.interval_report import Intervals
from madxl.data.customers.log import Log
from madxl.data.options import Options, refusal
from madxl.errors import InfeasibleError, LimitError
from madxl.notices import Remedy
from madxl.planning.past.history import Calls, History, Periods, day_spans, tabulate
from madxl.rounding import as_typed
from madxl.time_units import DAY

#: Ten years.
MOST_DAYS = 3660

_HOUR = 3600.0

#: A stretch of the clock this long, in which nobody ever comes, is the night.
_NIGHT = 3 * _HOUR

#: A day this short needs quarter hours to show its rush.
_SHORT_DAY = 4 * _HOUR

#: With fewer calls than this behind a period's average, it is mostly chance.
_FEWEST_CALLS = 8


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
    opening = _opening(clock, options)
    days, labels, dates = _days(clock, opening, log.dates, parts, midnights, names)

    times = (clock - opening) % DAY
    length = 60 * options.period if options.period else _usual_length(times)
    periods = _periods(opening, times, length)
    waits = np.where(log.gave_up, log.patience, log.waits)
    times -= periods.start - opening
    calls = Calls(days, times, log.services, waits, log.gave_up, log.agents)
    return History.of_calls(calls.take(np.lexsort((times, days))), periods, labels, dates)


def history_of_report(report: Intervals, options: Options) -> History:
    if not report.counts.any():
        raise InfeasibleError("The report counts no calls, so there is nothing to staff.")
    minutes = options.period or report.minutes
    if not math.isclose(minutes, report.minutes * round(minutes / report.minutes)):
        raise refusal(
            f"The report's intervals of {as_typed(report.minutes)} minutes do not make up "
            f"periods of {as_typed(minutes)}.",
            "Use {period}, or a multiple of that.",
            period=report.minutes,
        )
    clock, (parts, names) = report.time_of_day, report.days()
    opening = _opening(clock, options, clock_aligned=False)
    days, labels, dates = _days(clock, opening, report.dates, parts, 0 * parts, names)

    times = (clock - opening) % DAY
    periods = _periods(opening, times, 60 * minutes)
    times -= periods.start - opening
    timed = np.where(report.services > 0, report.counts, 0)
    cells, shape = days * periods.count + periods.of(times), (len(labels), periods.count)
    order = np.lexsort((times, days))
    ends = times + 60 * report.minutes
    spans = day_spans(days[order], times[order], ends[order]) / periods.length
    history = History(
        periods,
        labels,
        dates,
        np.minimum(spans, periods.count),
        tabulate(cells, report.counts, shape),
        tabulate(cells, timed, shape),
        tabulate(cells, timed * report.services, shape),
        calls=None,
    )
    return history.only(history.counts.sum(axis=1) > 0)  # a day without calls was closed


def _opening(clock: Floats, options: Options, *, clock_aligned: bool = True) -> float:
    """When the first period starts. A day that runs past midnight starts after its night."""
    if options.hours:
        return options.hours[0] % DAY
    moments = np.unique(clock)
    lulls = np.diff(moments, prepend=moments[-1] - DAY)
    first = moments[np.argmax(lulls) if lulls[0] < _NIGHT <= lulls.max() else 0]
    return float(first // _HOUR * _HOUR if clock_aligned else first)


def _days(
    clock: Floats,
    opening: float,
    dates: Ints | None,
    parts: Ints,
    midnights: Ints,
    names: list[str],
) -> tuple[Ints, tuple[str, ...], Ints | None]:
    """Each row's day, and the days' labels and dates. A day bears the date on which it opens."""
    early = clock < opening
    if dates is not None:
        dates, days = np.unique(dates - early, return_inverse=True)
        _check_days(len(dates))
        return days, tuple(str(datetime.date.fromordinal(date)) for date in dates), dates

    turns = midnights - early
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
    _check_days(int(opens.sum()))
    labels = tuple(names[part] for part in parts[firsts[opens]])
    if not opens.all() or len(set(labels)) < len(labels):
        labels = tuple(f"Day {number}" for number in range(1, len(labels) + 1))
    return (np.cumsum(opens) - 1)[pieces], labels, None


def _check_days(count: int) -> None:
    if count > MOST_DAYS:
        raise LimitError(
            f"The file holds {count:,} days, and a plan can be made from at most {MOST_DAYS:,}.",
            remedy=Remedy("Check {date} and {group}, or keep the latest year."),
        )


def _usual_length(times: Floats) -> float:
    """Half an hour; a quarter for a short day; longer where calls are few."""
    for length in (900.0, 1800.0) if np.ptp(times) < _SHORT_DAY else (1800.0,):
        if len(times) >= _FEWEST_CALLS * len(np.unique(times // length)):
            return length
    return _HOUR


def _periods(opening: float, times: Floats, length: float) -> Periods:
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
