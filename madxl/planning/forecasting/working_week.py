"""The recent weeks as a calendar: holidays, closures, and changes to the working week.

A weekday that is far quieter than usual once or twice had holidays. Three times in a row, the
working week has changed, and that weekday is learnt only from the days since.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median_high
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.planning.past.history import MISSING_CALLS, History

#: A forecast looks back this many weeks, so that its cost does not grow with the history.
RECENT_WEEKS = 26

#: A day with less than this share of its weekday's usual calls is no ordinary day.
HOLIDAY_SHARE = 0.6

#: Christmas and New Year fall on one weekday, so two closures in a row are no change yet.
IN_A_ROW = 3

#: A weekday's usual calls are the median of so many of the nearest weeks.
_NEAREST = 7

#: Chance lowers a count by this many standard errors on one day in 30,000.
_STANDARD_ERRORS = 4

_SATURDAY = 5


class DayOff(NamedTuple):
    """A holiday, a closure, or a day of which little was logged."""

    date: datetime.date
    calls: float
    usual: float


class Change(NamedTuple):
    """From `date` on, its weekday has had about `after` calls, where it had `before`."""

    date: datetime.date
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class RecentWeeks:
    """Tables by week, day and period. The last day of the last week is the latest one logged."""

    dates: Ints  # ordinals
    counts: Floats
    #: The share of each period to learn from: 0 on days off, before a change, and when closed.
    exposure: Floats
    days_off: tuple[DayOff, ...]
    changes: tuple[Change, ...]
    #: Days with calls, on weekdays that are usually closed.
    extra_days: tuple[DayOff, ...]
    #: The weekdays that the history lacks, as one of under a week does. Monday is 0.
    unseen: tuple[int, ...]

    @classmethod
    def up_to(cls, history: History, last: int, skipped: Sequence[int] = ()) -> "RecentWeeks":
        """`last` is the row of the history with which they end. `skipped` dates are unknown."""
        assert history.dates is not None
        end = int(history.dates[last])
        rows = (end - 7 * RECENT_WEEKS < history.dates) & (history.dates <= end)
        window = replace(history, calls=None, intervals=None).only(rows)
        start = int(history.dates[rows][0])
        dates = np.arange(end + 1 - 7 * ((end - start) // 7 + 1), end + 1).reshape(-1, 7)
        counts = np.zeros((*dates.shape, history.periods.count))
        exposure = np.ones(counts.shape)
        places = np.divmod(history.dates[rows] - dates[0, 0], 7)
        counts[places], exposure[places] = window.counts, window.logged

        totals, is_logged = counts.sum(axis=2), (dates >= start) & ~np.isin(dates, skipped)
        # With so few calls, a day without any is chance, and counts like every other.
        is_quiet = totals.sum(axis=0).max() < MISSING_CALLS * totals.any(axis=1).sum()
        usual = np.where(is_logged & totals.any(axis=0), 1.0, 0.0)
        changes: list[Change] = []
        if not is_quiet:
            usual, changes = _usual_calls(totals, dates, is_logged)
        if not usual[-1].any():  # a desk with no regular days: each day with calls is an example
            usual, changes = totals, []
        is_off = is_logged & ~is_quiet & _is_far_below(totals, usual)
        is_ordinary = (usual > 0) & ~is_off & (is_quiet | totals.any(axis=1, keepdims=True))
        for change in changes:
            since = change.date.toordinal()
            is_ordinary &= (dates >= since) | ((dates - since) % 7 > 0)

        def named(days: Mask) -> tuple[DayOff, ...]:
            when = map(datetime.date.fromordinal, dates[days].tolist())
            return tuple(map(DayOff, when, totals[days].tolist(), usual[days].tolist()))

        exposure *= is_ordinary[..., None] * _open_hours(counts, is_ordinary)
        extra_days = named((usual == 0) & (totals >= MISSING_CALLS))
        unseen = tuple(((dates[0, ~is_logged.any(axis=0)] - 1) % 7).tolist())
        return cls(dates, counts, exposure, named(is_off), tuple(changes), extra_days, unseen)

    @property
    def assumed_open(self) -> list[int]:
        """Those of `unseen` from Monday to Friday, and a weekend day if the other had calls."""
        works_weekends = self.counts[(self.dates - 1) % 7 >= _SATURDAY].any()
        return [day for day in self.unseen if day < _SATURDAY or works_weekends]


def _usual_calls(totals: Floats, dates: Ints, is_logged: Mask) -> tuple[Floats, list[Change]]:
    """What each day would have had as an ordinary day, and each weekday's latest change."""
    usual, changes = np.zeros(totals.shape), []
    for day in range(7):
        # A week without any call is a gap in the history, which says nothing of a weekday.
        weeks = np.flatnonzero(is_logged[:, day] & totals.any(axis=1))
        if not (calls := totals[weeks, day].tolist()):
            continue
        starts = _starts_of_spells(calls)
        medians = [
            median
            for start, stop in zip(starts, [*starts[1:], len(calls)], strict=True)
            for median in _running_median(calls[start:stop])
        ]
        usual[:, day] = is_logged[:, day] * np.interp(np.arange(len(totals)), weeks, medians)
        if start := starts[-1]:
            date = datetime.date.fromordinal(int(dates[weeks[start], day]))
            changes.append(Change(date, medians[start - 1], medians[start]))
    return usual, sorted(changes)


def _starts_of_spells(calls: list[float]) -> list[int]:
    """Where a weekday's calls, week by week, moved to another level and stayed there."""
    starts = [0]
    for week in range(2, len(calls)):
        if week - starts[-1] < 2:
            continue
        usual = median_high(calls[starts[-1] : week][-_NEAREST:])
        needed = IN_A_ROW if usual else 2  # an opening is no holiday, so it is believed sooner
        run = calls[week : week + needed]
        has_moved = _is_far_below(max(run), usual) or _is_far_below(usual, min(run))
        if len(run) == needed and has_moved:
            starts.append(week)
    return starts


def _running_median(calls: list[float]) -> list[float]:
    latest = max(len(calls) - _NEAREST, 0)
    firsts = (min(max(week - _NEAREST // 2, 0), latest) for week in range(len(calls)))
    return [median_high(calls[first : first + _NEAREST]) for first in firsts]


def _is_far_below(calls: Floats | float, usual: Floats | float) -> Mask:
    """By more than an ordinary day is, and by more than chance."""
    is_real = usual - calls > _STANDARD_ERRORS * (usual + calls) ** 0.5
    return np.asarray((calls < HOLIDAY_SHARE * usual) & is_real)


def _open_hours(counts: Floats, is_ordinary: Mask) -> Mask:
    """The periods that their weekday has been open in lately, and that were open on the day."""
    is_open = np.full(counts.shape, True)
    everyday = counts[is_ordinary].sum(axis=0)
    for day in np.flatnonzero(is_ordinary.any(axis=0)):
        weeks = np.flatnonzero(is_ordinary[:, day])
        own = counts[weeks, day]
        lately = own[-IN_A_ROW:].sum(axis=0)
        is_closed = _silences(lately, own.sum(axis=0)) | _silences(lately, everyday)
        is_open[weeks, day] = [~is_closed & ~_silences(each, lately) for each in own]
    return is_open


def _silences(counts: Floats, others: Floats) -> Mask:
    """The runs of periods without calls that `others`, at the same volume, show to be no chance."""
    is_silent = counts == 0
    if not is_silent.any() or not others.any():
        return np.full(len(counts), False)
    runs = np.cumsum(~is_silent)
    expected = others * counts.sum() / others.sum()
    return np.asarray(is_silent & (np.bincount(runs, expected * is_silent) >= MISSING_CALLS)[runs])
