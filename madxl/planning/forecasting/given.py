"""A forecast that the planner made: the file holds the calls to plan for, and no history."""

import datetime
from dataclasses import replace

import numpy as np

from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.forecasting.forecast_errors import ASSUMED_ERROR, error_notices
from madxl.planning.forecasting.handling_times import services_and_paces, spread_notices
from madxl.planning.forecasting.overrules import check_day_calls, open_days, overruled
from madxl.planning.past.history import History
from madxl.rounding import counted


def given_forecast(history: History, options: Options, question: Question) -> Forecast:
    """The file's days, or of dated ones the seven from `week_of` or from the first."""
    week, first = _one_week(history, question.week_of)
    days = len(week.labels)
    weekdays = None if week.weekdays is None else tuple(week.weekdays.tolist())
    check_day_calls(question, first)

    services, paces = services_and_paces(week, options, question.spread, np.arange(days), days)
    error = ASSUMED_ERROR.overruled_by(question)
    notices = [
        *error_notices(error, days, "A forecast alone shows nothing of how far it misses."),
        *spread_notices(services),
    ]
    if others := len(history.labels) - days:
        finding = f"Only the seven days from {first} are planned, and not the file's other"
        remedy = Remedy("Choose another week with {week_of}.")
        notices.insert(0, Notice("other-weeks", f"{finding} {counted(others, 'day')}.", remedy))
    forecast = Forecast(
        week.periods,
        week.counts / np.where(week.logged > 0, week.logged, 1),
        paces,
        services,
        error,
        dates=_dates(week, first),
        weekdays=weekdays,
        notices=tuple(notices),
    )
    if lacking := dict(question.day_calls).keys() - set(forecast.dates or ()):
        raise ArgumentError(
            f"The forecast has no {min(lacking)} whose calls could be changed: add it to the file.",
            argument="day_calls",
        )
    return open_days(overruled(_in_order(forecast), question))


def _in_order(forecast: Forecast) -> Forecast:
    """By date, for a week that starts on another weekday than the file does."""
    if forecast.dates is None:
        return forecast
    order, dates = np.argsort(np.array(forecast.dates)), tuple(sorted(forecast.dates))
    weekdays = tuple(date.weekday() for date in dates)
    calls, paces = forecast.calls[order], forecast.paces[order]
    return replace(forecast, calls=calls, paces=paces, dates=dates, weekdays=weekdays)


def _one_week(
    history: History, first: datetime.date | None
) -> tuple[History, datetime.date | None]:
    if history.dates is None:
        if len(history.labels) > 7:
            raise ArgumentError(
                f"The forecast has {len(history.labels):,} days without dates, and a week has 7.",
                remedy=Remedy("Keep one week, or name the column of dates with {date}."),
            )
        return history, first
    ends = [datetime.date.fromordinal(int(date)) for date in history.dates[[0, -1]]]
    first = first or ends[0]
    is_in_week = (history.dates - first.toordinal()) // 7 == 0
    if not is_in_week.any():
        raise ArgumentError(
            f"The forecast runs from {ends[0]} to {ends[1]}, and not in the week of {first}.",
            argument="week_of",
            remedy=Remedy("Use {week_of}.", week_of=ends[0]),
        )
    return history.only(is_in_week), first


def _dates(week: History, first: datetime.date | None) -> tuple[datetime.date, ...] | None:
    """Undated days get theirs from `first`: by their weekdays, or else in their order."""
    if week.dates is not None:
        return tuple(map(datetime.date.fromordinal, week.dates.tolist()))
    if first is None:
        return None
    offsets = list(range(len(week.labels)))
    if week.weekdays is not None:
        offsets = ((week.weekdays - first.weekday()) % 7).tolist()
    return tuple(first + datetime.timedelta(days) for days in offsets)
