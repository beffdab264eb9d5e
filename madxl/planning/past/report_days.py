"""An interval report as days of equal periods, with the share of each that it observed."""

import math
from dataclasses import replace

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.counts.intervals import Intervals
from madxl.data.customers.sessions import first_after_night
from madxl.data.files.sheet import check_days
from madxl.data.options import Options, refusal
from madxl.errors import InfeasibleError
from madxl.planning.past.day_grid import dated_days, periods_of, quiet_dates
from madxl.planning.past.history import (
    MISSING_CALLS,
    Counted,
    History,
    Periods,
    day_spans,
    tabulate,
)
from madxl.rounding import as_typed
from madxl.time_units import DAY

#: A report that lists counts this small, but never a 0, leaves out its empty intervals.
_NEARLY_NONE = 2


def history_of_report(
    report: Intervals, options: Options, *, on_the_clock: bool = False
) -> History:
    """Periods start with the report's first interval; or `on_the_clock`, at round times."""
    if not (report.counts > 0).any():
        raise InfeasibleError("The report counts no calls, so there is nothing to staff.")
    length, clock = _period_length(report, options), report.time_of_day
    opening = options.hours[0] % DAY if options.hours else first_after_night(clock)
    if report.dates is None and not options.hours:
        opening = report.opening
    if on_the_clock and not opening % length % report.usual_lengths[0]:
        opening -= opening % length
    days, labels, dates = report.day_places, tuple(report.day_names), None
    check_days(len(labels))
    if report.dates is not None:  # a day bears the date on which it opens
        opened = report.dates - (clock < opening)
        days, labels, dates = dated_days(opened, float(np.nansum(report.counts)), options)

    times = (clock - opening) % DAY
    lasts = np.minimum(times + report.lengths - report.usual_lengths[0], DAY - 1)
    periods = periods_of(opening, np.append(times, max(lasts.max(), times.max())), length)
    times -= periods.start - opening
    order = np.lexsort((times, days))
    rows = Counted(days, times, report.lengths, report.counts).take(order)
    listed = ~report.blank[order]
    if dates is not None:
        listed &= ~_beyond_the_export(rows, dates)
    known = listed & np.isfinite(rows.counts)

    def table(values: Floats) -> Floats:
        return _by_period(replace(rows, counts=values), periods, len(labels))

    def stated(values: Floats | None, scale: Floats | float = 1) -> Floats | None:
        if values is None:
            return None
        is_stated = table(np.isfinite(values[order]) * 1.0) > 0
        return np.where(is_stated, table(values[order] * scale), np.nan)

    services, shown = report.services[order], rows.take(listed)
    timed = np.where(services > 0, rows.counts, 0)
    staffed = stated(report.staffed, rows.lengths)
    if staffed is not None and report.staffed is not None:  # the mean over the period
        staffed /= np.maximum(table(np.isfinite(report.staffed[order]) * rows.lengths), 1e-9)
    history = History(
        periods,
        labels,
        dates,
        day_spans(shown.days, shown.times, shown.times + shown.lengths, periods, len(labels)),
        table(rows.counts),
        table(timed),
        table(timed * services),
        calls=None,
        intervals=rows.take(known),
        unknown=_unknown(rows, listed, periods, len(labels)),
        named_weekdays=report.weekdays,
        staffed=staffed,
        in_time=stated(report.in_time),
    )
    return _without_closed_days(history, np.unique(rows.days[np.isnan(rows.counts)]), options)


def _period_length(report: Intervals, options: Options) -> float:
    shortest = report.usual_lengths[0] / 60
    minutes = options.period or report.minutes
    if options.period and not math.isclose(minutes, shortest * round(minutes / shortest)):
        raise refusal(
            f"The report's intervals of {as_typed(shortest)} minutes do not make up "
            f"periods of {as_typed(minutes)}.",
            "Use {period}, or a multiple of that.",
            period=float(shortest),
        )
    return 60 * minutes


def _by_period(rows: Counted, periods: Periods, days: int) -> Floats:
    """The rows' values by day and period. A row that spans several is shared out evenly."""
    ends = np.minimum(rows.times + rows.lengths, periods.count * periods.length)
    first = periods.of(rows.times)
    touched = np.maximum(periods.of(ends - 1e-6) - first, 0) + 1
    row = np.repeat(np.arange(len(first)), touched)
    period = first[row] + np.arange(len(row)) - (np.cumsum(touched) - touched)[row]
    within = np.minimum(ends[row], (period + 1) * periods.length)
    within -= np.maximum(rows.times[row], period * periods.length)
    values = rows.counts[row] * (within / (ends - rows.times)[row])
    return tabulate(rows.days[row] * periods.count + period, values, (days, periods.count))


def _beyond_the_export(rows: Counted, dates: Ints) -> Mask:
    """The zeros before an export's first call and after its last, where like days had calls."""
    beyond = np.zeros(len(rows.days), dtype=bool)
    busy = np.flatnonzero(rows.counts > 0)
    weekdays, totals = (dates - 1) % 7, np.bincount(rows.days[busy], minlength=len(dates))
    for edge, side in ((busy[0], np.less), (busy[-1], np.greater)):
        day = rows.days[edge]
        others = (totals > 0) & (np.arange(len(dates)) != day)
        like = others & (weekdays == weekdays[day])
        if not like.any() and weekdays[day] < 4:  # from Friday on, short days are common
            like = others & (weekdays < 4)
        silent = side(rows.times, rows.times[edge])
        calls = np.bincount(rows.days, np.nan_to_num(rows.counts) * silent, len(dates))
        if like.any() and np.quantile(calls[like], 0.25) >= MISSING_CALLS:
            beyond |= silent & (rows.days == day) & (rows.counts == 0)
    return beyond


def _unknown(rows: Counted, listed: Mask, periods: Periods, days: int) -> Floats:
    """The share of each period that has no count.

    That is a cell with an error; a hole in a day, where the other days had too many calls for it
    to be empty; and what the report's own hours leave of the first and the last period.
    """
    errors, known = rows.take(np.isnan(rows.counts)), rows.take(listed & np.isfinite(rows.counts))
    shown = rows.take(listed)
    starts, places = np.unique(known.times, return_inverse=True)
    usual = np.bincount(places, known.counts) / np.bincount(places)
    so_far = np.append(0, np.cumsum(usual))
    expected = np.bincount(known.days, usual[places], days)
    volumes = np.bincount(known.days, known.counts, days) / np.maximum(expected, 1e-9)

    ends = (shown.times + shown.lengths)[:-1]
    holes = Counted(shown.days[:-1], ends, shown.times[1:] - ends, ends)
    holes = holes.take((np.diff(shown.days) == 0) & (holes.lengths > 0))
    before, through = (so_far[np.searchsorted(starts, holes.times + x)] for x in (0, holes.lengths))
    holes = holes.take(np.minimum(volumes[holes.days], 1) * (through - before) >= MISSING_CALLS)
    seconds = sum(_by_period(replace(x, counts=x.lengths), periods, days) for x in (errors, holes))

    hours = [rows.times.min(), (rows.times + rows.lengths).max()]
    edges = periods.length * np.arange(periods.count + 1)
    outside = periods.length - np.diff(np.clip(edges, *hours))
    omits_zeros = 0 < np.nanmin(rows.counts) <= _NEARLY_NONE
    return np.asarray(np.minimum((seconds + outside * (not omits_zeros)) / periods.length, 1))


def _without_closed_days(history: History, with_errors: Ints, options: Options) -> History:
    """A day that is listed without calls was closed, unless calls are so few that it was chance."""
    calls = history.counts.sum(axis=1)
    is_open = calls > 0
    if history.dates is None:
        return history.only(is_open)
    is_open |= np.isin(history.dates, quiet_dates(history.dates[is_open], calls.sum(), options))
    closed = np.setdiff1d(history.dates[~is_open], history.dates[with_errors])
    return replace(history.only(is_open), closed=tuple(closed.tolist()))
