"""One way in for plans: a log, an interval report or pasted cells, as a history of days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from madxl.data.columns.preview import with_guess
from madxl.data.columns.read_as import guess_notice, log_columns, on_days, read_as
from madxl.data.counts.interval_report import read_intervals
from madxl.data.counts.intervals import Intervals
from madxl.data.counts.pasted import as_report
from madxl.data.customers.log import Log, read_log
from madxl.data.customers.occupied import in_service, occupied
from madxl.data.files.sheet import Pasted, Source, located
from madxl.data.options import Options, refusal
from madxl.notices import Notice, Remedy
from madxl.planning.past.day_grid import history_of_log
from madxl.planning.past.history import History, Periods
from madxl.planning.past.report_days import history_of_report
from madxl.progress import Meter, silent
from madxl.rounding import counted, listed
from madxl.time_units import DAY

#: The reader's warnings about gaps and best cases, of which a plan has none.
_ABOUT_FITS = ("closed", "gave-up")

#: One server's services may seem to overlap: any by so many seconds, and this share by more.
_SLIP, _OVERLAPPING = 5, 0.05

#: The rate that calls meet, over the one that was planned for.
_HIDDEN_RUSH = 1.1

#: Minutes. Nobody staffs by less than a quarter of an hour, so finer intervals are merged.
_USUAL_PERIOD, _SHORTEST_PERIOD = 30, 15


@dataclass(frozen=True, eq=False)
class Reading:
    history: History
    options: Options  # with the columns that were guessed
    how: str  # which columns, how many calls, over which days and hours
    notices: tuple[Notice, ...]  # the first is `how`, with the code read-as, if there was a guess
    failed: tuple[Notice, ...]  # checks after which nothing is sure
    is_forecast: bool = False  # a grid of weekdays with no dates
    period_names: tuple[str, ...] = ()  # of pasted counts that have names in place of times


def read_history(
    source: Source, options: Options, meter: Meter = silent, *, usual_period: bool = False
) -> Reading:
    """Columns that are not named are guessed. A report's services may be missing.

    Intervals under a quarter of an hour are merged into periods, unless `options.count` names
    the counts. With `usual_period` they are merged even then.
    """
    if options.arrivals:
        raise refusal("A plan needs the times of the calls.", "Name {arrival}, and not {arrivals}.")
    source = located(source)
    settled, names = with_guess(source, options), tuple[str, ...]()
    is_plain = (settled.is_report or settled.complete) and options.layout != "grid"
    if isinstance(source, Pasted) and not is_plain:
        source, settled, names = as_report(source, options)
    if settled.is_report:
        report = read_intervals(source, settled, meter)
        history, failed = _of_report(report, merged=usual_period or not options.count)
        settled, columns, notices = report.options, report.columns, list(report.notices)
        is_forecast = (
            settled.layout == "grid" and history.dates is None and history.weekdays is not None
        )
    else:
        log = read_log(source, settled, meter)
        history = history_of_log(_occupied(log) if settled.occupied else log, settled)
        notices = [notice for notice in log.notices if notice.code not in _ABOUT_FITS]
        columns, failed, is_forecast = log_columns(settled), [*_pooled(log, settled)], False
    how = read_as(source.name, columns, _extent(history))
    notices = [*[guess_notice(how)] * (settled != options), *notices, *_gaps(history)]
    return Reading(history, settled, how, tuple(notices), tuple(failed), is_forecast, names)


def _extent(history: History) -> str:
    days, calls, periods = len(history.labels), history.counts.sum(), history.periods
    if own := history.intervals:  # which may end within a period
        first, last = own.times.min(), (own.times + own.lengths).max()
        periods = Periods(periods.start + first, last - first, 1)
    opens, *_, closes = periods.edges
    each = f", or {calls / days:,.{0 if calls > 20 * days else 1}f} a day" if days > 1 else ""
    hours = "round the clock" if opens == closes else f"between {opens} and {closes}"
    return (
        f"{counted(round(calls), 'call')} {on_days(history.labels, history.dates)}{each}, {hours}"
    )


def _of_report(report: Intervals, *, merged: bool) -> tuple[History, list[Notice]]:
    options, own = report.options, float(report.usual_lengths[0] / 60)

    def laid_out(minutes: float) -> History:
        return history_of_report(report, replace(options, period=minutes), on_the_clock=True)

    def hides_a_rush(history: History) -> bool:
        return history.periods.length > 60 * own and _rush(history) > _HIDDEN_RUSH

    usual = [
        m for m in (_USUAL_PERIOD, _SHORTEST_PERIOD, 20, 12, 10, 6, 5) if m > own and not m % own
    ]
    if not options.period and report.minutes < (_SHORTEST_PERIOD if merged else 5):
        history = next((h for h in map(laid_out, usual) if not hides_a_rush(h)), None)
        history = history or laid_out(own if own >= 5 or not usual else usual[-1])
    else:
        history = history_of_report(report, options)
    failed = [*report.failed, *_never_counted(history, report)]
    if hides_a_rush(history):
        finding = (
            "The periods are so long that they hide a rush, which the report's own intervals show."
        )
        remedy = Remedy("Use {period}.", period=own) if own >= 5 else None
        failed.append(Notice("long-periods", finding, remedy))
    return history, failed


def _rush(history: History) -> float:
    """The rate that the average call meets in a report's own intervals, over that by periods.

    A count n of Poisson calls has n(n − 1) as an unbiased estimate of its squared mean.
    """
    own = history.intervals
    assert own is not None
    seconds = history.periods.length * np.where(history.logged > 0, history.logged, 1)
    by_periods = np.sum(history.counts * (history.counts - 1) / seconds)
    by_intervals = np.sum(own.counts * (own.counts - 1) / own.lengths)
    return float(by_intervals / by_periods) if by_periods > 0 else 1.0


def _never_counted(history: History, report: Intervals) -> Iterator[Notice]:
    """Periods whose count is unknown on every day would be staffed as if nobody called."""
    periods = history.periods
    unknown = periods.of((report.time_of_day[np.isnan(report.counts)] - periods.start) % DAY)
    if never := [p for p in np.unique(unknown).tolist() if not history.logged[:, p].any()]:
        starts = listed([periods.edges[period] for period in never])
        yield Notice(
            "never-counted", f"No day has a count for the period from {starts}. Fill one in."
        )


def _gaps(history: History) -> Iterator[Notice]:
    """What was made of periods and days that have no calls."""
    if history.unknown is not None:
        lacking = (history.unknown > history.unknown.min(axis=0) + 1e-9).any(axis=1)
        if days := list(compress(history.labels, lacking)):
            yield Notice(
                "unknown-count",
                f"Some intervals have no count on {listed(days, 3)}. They are left out of the "
                "averages, and not taken as quiet.",
            )
    if quiet := int(np.sum(history.counts.sum(axis=1) == 0)):
        yield Notice(
            "quiet-days",
            f"Calls are so few that {counted(quiet, 'day')} with none were taken as open, and "
            "count towards the average.",
            Remedy("Leave out any that were closed with {days} or {skip}."),
        )


def _occupied(log: Log) -> Log:
    if not log.agent_names and (in_service(log, _SLIP) > 1).sum() > _OVERLAPPING * len(log.ends):
        raise refusal(
            "Services overlap, so there are several servers.",
            "Name them with {agent}, or leave out {occupied}.",
        )
    return occupied(log, 1)


def _pooled(log: Log, options: Options) -> Iterator[Notice]:
    """Groups whose calls alternate on one date are lines side by side, and not days or shifts."""
    if log.dates is None or len(log.group_names) < 2 or options.one_line:
        return
    order = np.argsort(log.arrivals, kind="stable")
    shifts = len(np.unique(log.dates * len(log.group_names) + log.groups))
    if np.count_nonzero(np.diff(log.groups[order])) > 2 * shifts:
        yield Notice(
            "pooled",
            "The groups or sheets run side by side, and were planned as one line with one team. "
            "Separate lines need more agents.",
            Remedy(
                "Plan each alone with {where} or {sheet}. If they are one line, say {one_line}."
            ),
        )
