"""The planner's own word on a day's calls, and the days that are left to plan."""

import datetime
from dataclasses import replace
from itertools import compress

from madxl.bounds.teams.question import Question
from madxl.errors import ArgumentError, InfeasibleError
from madxl.notices import Remedy
from madxl.planning.forecasting.forecast import Forecast


def check_day_calls(question: Question, first: datetime.date | None) -> None:
    """Refuse calls for a day that is not among the seven from `first`."""
    for date in dict(question.day_calls):
        if first is None or not 0 <= (date - first).days < 7:
            week = f"runs for seven days from {first}" if first else "has no dates"
            raise ArgumentError(
                f"Calls are given for {date}, but the week to plan {week}.",
                argument="day_calls",
                remedy=Remedy("Correct {day_calls}, or choose the week with {week_of}."),
            )


def overruled(forecast: Forecast, question: Question) -> Forecast:
    """Each day keeps its shape. One that would be closed gets the shape of the whole week."""
    calls, given = forecast.calls.copy(), dict(question.day_calls)
    for row, date in enumerate(forecast.dates or ()):
        if date in given and forecast.calls.any():
            shape = calls[row] if calls[row].any() else forecast.calls.sum(axis=0)
            calls[row] = given[date] * shape / shape.sum()
    return replace(forecast, calls=calls)


def open_days(forecast: Forecast) -> Forecast:
    is_open = forecast.calls.sum(axis=1) > 0
    if not is_open.any():
        raise InfeasibleError("No day of the week has any calls, so there is nothing to staff.")
    return replace(
        forecast,
        calls=forecast.calls[is_open],
        paces=forecast.paces[is_open],
        dates=forecast.dates and tuple(compress(forecast.dates, is_open)),
        weekdays=forecast.weekdays and tuple(compress(forecast.weekdays, is_open)),
    )
