"""Forecasts for seven dated days, each made only from the days before them.

The error of a forecast is that of the same method on the latest weeks, each forecast from the weeks
before it: a rolling origin. Holidays are left out of it, since a planner knows them and the
forecast cannot. The busy days that follow them stay in.
"""

import datetime
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.errors import ArgumentError, InfeasibleError
from madxl.laws.ambiguity import Ambiguity
from madxl.notices import Remedy
from madxl.planning.forecasting import forecast_notices
from madxl.planning.forecasting.forecast import Accuracy, Basis, Forecast, PastDay
from madxl.planning.forecasting.forecast_errors import (
    ASSUMED_ERROR,
    ForecastError,
    error_notices,
    measured_error,
)
from madxl.planning.forecasting.handling_times import services_and_paces, spread_notices
from madxl.planning.forecasting.overrules import check_day_calls, open_days, overruled
from madxl.planning.forecasting.seasonal_model import SeasonalModel
from madxl.planning.forecasting.working_week import DayOff, RecentWeeks
from madxl.planning.past.history import History

#: The latest weeks on which the error is measured, and the fewest that are enough.
ERROR_WEEKS, _FEWEST_ERROR_WEEKS = 12, 2

#: The latest weeks whose handling times count.
_SERVICE_WEEKS = 8

#: A week further from the history than this is a mistyped year.
_FURTHEST_WEEKS = 53

_HALF_HOUR, _WEEKEND = 1800, 2  # in seconds, and in days


class _Record(NamedTuple):
    """Past days by period, with what was forecast for them `ahead` weeks after the history."""

    dates: Ints
    expected: Floats
    actual: Floats
    ahead: int


class Forecaster:
    """Keeps each week's fit, so that a backtest's forecasts share their work."""

    def __init__(self, history: History, options: Options, question: Question) -> None:
        if history.dates is None:
            raise InfeasibleError(
                "The file has no dates, so no week can be forecast from it.",
                argument="date",
                remedy=Remedy("Name their column with {date}, or plan one day with {STAFF}."),
            )
        self._history, self._dates = history, history.dates
        self._options, self._question = options, question
        self._recent = cache(lambda last: RecentWeeks.up_to(history, last, options.skipped))
        self._model = cache(lambda last: SeasonalModel.fitted(self._recent(last)))
        self._services = cache(self._measure_services)
        #: The first of the days to plan: the question's, or else the day after the history.
        self.first = question.week_of or _date(self._dates[-1] + 1)
        check_day_calls(question, self.first)

    def week(self, first: datetime.date) -> Forecast:
        """The seven days from `first`, without those that are closed."""
        forecast, last = self.expected(first), self._last_before(first)
        recent, model, record = self._recent(last), self._model(last), self._record(first, last)
        error = _error(record).overruled_by(self._question)
        weeks_ahead = (first.toordinal() - 1 - model.last) // 7
        given = dict(self._question.day_calls) if first == self.first else {}
        basis = Basis(
            _past_days(recent, record),
            recent.days_off,
            float(np.expm1(model.growth)),
            float(np.abs(model.month - 1).max()),
            _accuracy(record, forecast.length),
            tuple(sorted(given)),
        )
        notices = (
            *forecast_notices.after_holiday(forecast.dates or (), given, basis),
            *forecast_notices.about_history(recent),
            *forecast_notices.far_ahead(weeks_ahead, record.ahead, model.growth),
            *error_notices(
                error, len(record.dates), "The history is too short to measure the error well."
            ),
            *spread_notices(forecast.services),
        )
        return replace(forecast, error=error, notices=notices, basis=basis)

    def expected(self, first: datetime.date) -> Forecast:
        """As `week`, but quicker: its error is only assumed, and it has no notices."""
        last = self._last_before(first)
        dates = first.toordinal() + np.arange(7)
        weekdays = (dates - 1) % 7
        calls = _with_unseen_weekdays(self._model(last), self._recent(last)).on(dates)
        services, paces = self._services(last)
        forecast = Forecast(
            self._history.periods,
            calls,
            paces[weekdays],
            services,
            ASSUMED_ERROR,
            dates=tuple(map(_date, dates.tolist())),
            weekdays=tuple(weekdays.tolist()),
        )
        return open_days(overruled(forecast, self._question))

    def weeks_before(self, first: datetime.date) -> int:
        """The whole weeks of history before `first`. The earliest may lack its weekend."""
        return max(first.toordinal() - int(self._dates[0]) + _WEEKEND, 0) // 7

    def days_off(self) -> tuple[DayOff, ...]:
        """The holidays and closures of the weeks before those to plan, as all of them show."""
        return self._recent(self._last_before(self.first)).days_off

    def _last_before(self, first: datetime.date) -> int:
        """The history's row of the latest day before `first`."""
        last = int(np.searchsorted(self._dates, first.toordinal())) - 1
        if last < 0 or first.toordinal() - self._dates[last] > 7 * _FURTHEST_WEEKS:
            raise ArgumentError(
                f"The history runs from {_date(self._dates[0])} to {_date(self._dates[-1])}, so it "
                f"has no day in the year before {first} to forecast from.",
                argument="week_of",
                remedy=Remedy("Use {week_of}.", week_of=_date(self._dates[-1] + 1)),
            )
        return last

    def _measure_services(self, last: int) -> tuple[Ambiguity, Floats]:
        """With a row of paces for each weekday."""
        is_before = self._dates <= self._dates[last]
        is_recent = is_before & (self._dates > self._dates[last] - 7 * _SERVICE_WEEKS)
        days = is_recent if self._history.work[is_recent].any() else is_before
        weekdays = (self._dates[days] - 1) % 7
        history = self._history.only(days)
        return services_and_paces(history, self._options, self._question.spread, weekdays, 7)

    def _record(self, first: datetime.date, last: int) -> _Record:
        """Forecasts for the latest weeks, made as far ahead as this one, if the history allows."""
        recent, end = self._recent(last), int(self._dates[last])
        gap = (first.toordinal() - 1 - end) // 7
        ahead = max(min(gap, len(recent.dates) - 2 * _FEWEST_ERROR_WEEKS), 0)
        expected = np.zeros(recent.counts.shape)
        for back in range(gap + 1, gap + 1 + ERROR_WEEKS):
            start = first.toordinal() - 7 * back
            known = int(np.searchsorted(self._dates, start - 7 * ahead)) - 1
            if known < 0:
                break
            days = (start <= recent.dates) & (recent.dates < start + 7)
            days &= ~_unforeseen_changes(recent, self._recent(known))
            expected[days] = self._model(known).on(recent.dates[days])
        expected *= recent.exposure
        days = expected.sum(axis=2) > 0
        actual = recent.counts * (recent.exposure > 0)
        return _Record(recent.dates[days], expected[days], actual[days], ahead)


def _unforeseen_changes(now: RecentWeeks, then: RecentWeeks) -> Mask:
    """The days of weekdays that changed before the forecast of the time could know it."""
    unknown = {c.date for c in now.changes} - {c.date for c in then.changes}
    return np.isin((now.dates - 1) % 7, [date.weekday() for date in unknown])


def _with_unseen_weekdays(model: SeasonalModel, recent: RecentWeeks) -> SeasonalModel:
    """Under a week of history: weekdays that it lacks are like its average day."""
    calls = model.calls.copy()
    calls[recent.assumed_open] = model.calls.sum(axis=0) / max(model.calls.any(axis=1).sum(), 1)
    return replace(model, calls=calls)


def _error(record: _Record) -> ForecastError:
    if not len(record.dates):
        return ASSUMED_ERROR
    error = measured_error(record.expected, record.actual)
    if np.ptp(record.dates) >= 7 * (_FEWEST_ERROR_WEEKS - 1):
        return error
    # The days of one week share that week's luck, so they can only raise the day's assumed error.
    mad, most = max(error.mad, ASSUMED_ERROR.mad), max(error.max or 0, ASSUMED_ERROR.max or 0)
    return replace(error, mad=mad, max=most, source="assumed")


def _accuracy(record: _Record, length: float) -> Accuracy | None:
    if not (calls := record.actual.sum()):
        return None
    merged = int(_HALF_HOUR // length) if _HALF_HOUR % length == 0 else 1
    misses = record.expected - record.actual
    by_interval = np.add.reduceat(misses, np.arange(0, misses.shape[1], merged), axis=1)
    by_day, error = (float(np.abs(x).sum() / calls) for x in (misses.sum(axis=1), by_interval))
    return Accuracy(len(misses), by_day, error, merged * length)


def _past_days(recent: RecentWeeks, record: _Record) -> tuple[PastDay, ...]:
    forecasts = dict(zip(record.dates.tolist(), record.expected.sum(axis=1).tolist(), strict=True))
    totals = recent.counts.sum(axis=2)
    days = zip(recent.dates[totals > 0].tolist(), totals[totals > 0].tolist(), strict=True)
    return tuple(PastDay(_date(date), calls, forecasts.get(date)) for date, calls in days)


def _date(ordinal: int) -> datetime.date:
    return datetime.date.fromordinal(int(ordinal))
