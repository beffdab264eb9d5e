"""Simulated interval reports, whose true rates are known."""

import datetime

import numpy as np

from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.planning.forecasting.forecaster import Forecaster
from madxl.planning.past.history import History, Periods, day_spans
from tests.planning.days import MONDAY, RUSH

QUESTION = Question(0.8, 20)
WORKING_WEEK = (1.25, 1, 1, 1, 0.9, 0, 0)


def day(number):
    return MONDAY + datetime.timedelta(number)


def weeks(count, shares=WORKING_WEEK, size=10):
    """The expected calls by day and period, from a Monday on."""
    return np.outer(np.tile(shares, count), size * RUSH)


def report(rates, seed=1, handling=180.0, *, exact=False):
    """Poisson counts at these rates. A day on which none are expected has no row."""
    rows = np.flatnonzero(rates.any(axis=1))
    counts = (rates if exact else np.random.default_rng(seed).poisson(rates))[rows].astype(float)
    periods, (days, cells) = Periods(9 * 3600, 1800, rates.shape[1]), np.nonzero(rates[rows])
    spans = day_spans(days, 1800.0 * cells, 1800.0 * (cells + 1), periods, len(rows))
    work = counts * np.broadcast_to(handling, rates.shape)[rows]
    labels = tuple(str(day(row)) for row in rows.tolist())
    return History(periods, labels, MONDAY.toordinal() + rows, spans, counts, counts, work, None)


def next_week(rates, question=QUESTION, options=None, ahead=0, **drawn):
    forecaster = Forecaster(report(rates, **drawn), options or Options(), question)
    return forecaster.week(day(len(rates) + 7 * ahead))


def codes(forecast):
    """Without the one that every interval report gets."""
    return {notice.code for notice in forecast.notices} - {"assumed-spread"}


def finding(forecast, code):
    return next(notice.finding for notice in forecast.notices if notice.code == code)
