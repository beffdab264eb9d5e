"""A file that is the forecast itself."""

from dataclasses import replace

import numpy as np
import pytest

from madxl.data.options import Options
from madxl.errors import ArgumentError
from madxl.planning.forecasting.given import given_forecast
from tests.planning.forecasting.weeks import QUESTION, codes, day, finding, report, weeks


def given(history, **changes):
    return given_forecast(history, Options(), replace(QUESTION, **changes))


def test_its_calls_and_handling_times_are_kept_and_its_error_is_named_as_assumed():
    rates, handling = weeks(1), np.random.default_rng(1).uniform(100, 300, (7, 12))
    rates[4, 6:] = 0
    forecast = given(report(rates, handling=handling, exact=True))
    assert forecast.calls == pytest.approx(rates[:5])
    work = forecast.calls * forecast.paces * forecast.services.mean
    assert work == pytest.approx((rates * handling)[:5])
    assert forecast.dates == tuple(map(day, range(5)))
    assert all(share in finding(forecast, "assumed-error") for share in ("10%", "30%", "5%"))
    assert "typical" in finding(forecast, "assumed-spread")


def test_each_figure_of_the_question_replaces_the_assumed_one():
    week = report(weeks(1))
    by_day = given(week, error_mad=0.02, error_max=0.07)
    assert (by_day.error.mad, by_day.error.max, by_day.error.period) == (0.02, 0.07, 0.05)
    assert "10%" not in finding(by_day, "assumed-error")
    assert not codes(given(week, error_mad=0.02, error_max=0.07, period_error=0))


def test_one_of_several_weeks_is_planned_and_the_others_are_named():
    rates = weeks(2) * np.repeat([1, 2], 7)[:, None]
    forecast = given(report(rates, exact=True), week_of=day(7), day_calls={day(8): 100})
    assert forecast.calls.sum(axis=1)[:2] == pytest.approx([rates[7].sum(), 100])
    assert "other 5 days" in finding(forecast, "other-weeks")


def test_weekdays_get_their_dates_and_their_order_from_the_week_to_plan():
    grid = replace(report(weeks(1), exact=True), dates=None, named_weekdays=np.arange(5))
    assert (given(grid).dates, given(grid).weekdays) == (None, (0, 1, 2, 3, 4))
    forecast = given(grid, week_of=day(3))
    assert forecast.dates == tuple(map(day, (3, 4, 7, 8, 9)))
    assert forecast.calls == pytest.approx(weeks(1)[[3, 4, 0, 1, 2]])


@pytest.mark.parametrize(
    "changes", [{"week_of": day(70)}, {"day_calls": {day(5): 9}}, {"day_calls": {day(9): 9}}]
)
def test_days_that_it_lacks_are_refused(changes):
    with pytest.raises(ArgumentError) as refused:
        given(report(weeks(1)), **changes)
    assert refused.value.argument in changes
