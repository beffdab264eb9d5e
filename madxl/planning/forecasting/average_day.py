"""The average day of a history, and how far each day misses the average of the others."""

import numpy as np

from madxl.arrays import Floats, ratio
from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.forecasting.forecast_errors import (
    ASSUMED_ERROR,
    ForecastError,
    error_notices,
    measured_error,
)
from madxl.planning.forecasting.handling_times import services_and_paces, spread_notices
from madxl.planning.past.history import History

#: Less of a log's period than this says too little of its rate to scale it up to the whole.
_LEAST_LOGGED = 1 / 3

#: A day logged for less than this share of the calls shows chance, and not a day's volume.
_STUB = 0.25


def average_day(history: History, options: Options, question: Question) -> Forecast:
    days = len(history.labels)
    error = (average_error(history) or ASSUMED_ERROR).overruled_by(question)
    services, paces = services_and_paces(history, options, question.spread, np.zeros(days, int), 1)
    subject = "One day shows" if days == 1 else "Days with different hours show"
    notices = (
        *error_notices(error, days, f"{subject} nothing of how days differ."),
        *spread_notices(services),
    )
    calls = average_calls(history)[None]
    return Forecast(history.periods, calls, paces, services, error, notices=notices)


def average_calls(history: History) -> Floats:
    """The mean of each period, over the days on which it was logged."""
    logged = history.logged.sum(axis=0)
    if history.calls:
        logged = np.maximum(logged, _LEAST_LOGGED)
    return ratio(history.counts.sum(axis=0), logged)


def average_error(history: History) -> ForecastError | None:
    """Each day against the average of the others. None if no day has others to go by.

    The plan is for days that are not in the average, and those miss it by more than its own do.
    """
    counts, logged = history.counts, history.logged
    others = logged.sum(axis=0) - logged
    compared = (others >= _LEAST_LOGGED) & (logged > 0)
    rates = (counts.sum(axis=0) - counts) / np.maximum(others, _LEAST_LOGGED)
    expected, actual = compared * rates * logged, compared * counts
    covered = logged @ average_calls(history)
    has_others = expected.any(axis=1) & (2 * actual.sum(axis=1) >= counts.sum(axis=1))
    has_others &= covered > _STUB * covered.max()
    return measured_error(expected[has_others], actual[has_others]) if has_others.any() else None
