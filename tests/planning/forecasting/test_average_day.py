"""The average day and its kinds, measured on days whose truth is known."""

import numpy as np
import pytest
from scipy.stats import poisson

from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.planning.forecasting.average_day import average_calls, average_day, average_error
from madxl.planning.forecasting.forecast_errors import poisson_mad
from madxl.planning.forecasting.handling_times import credible_paces
from madxl.planning.past.weekday_kinds import weekday_kinds
from tests.planning.days import RUSH, history


def kinds(seed, days):
    logged = history(np.random.default_rng(seed), days)
    return weekday_kinds(logged.counts, logged.weekdays)


def test_the_average_day_and_its_error_are_those_of_the_source():
    logged = history(np.random.default_rng(1), np.outer([0.8, 1, 1, 1.2] * 15, 20 * RUSH))
    assert average_calls(logged) == pytest.approx(20 * RUSH, rel=0.03)
    error = average_error(logged)
    assert (error.mad, error.max) == pytest.approx((0.105, 0.22), rel=0.07)


def test_a_day_misses_the_average_of_the_others_and_one_day_has_no_error():
    logged = history(np.random.default_rng(2), [20 * RUSH, 50 * RUSH])
    few, many = logged.counts.sum(axis=1)
    error = average_error(logged)
    assert error.max == pytest.approx(1.5 * (many / few - 1), abs=0.02)
    assert error.mad <= 2 * error.max / (1 + error.max)
    assert average_error(logged.only(np.array([True, False]))) is None


def test_the_chance_of_arrivals_is_in_neither_error():
    means, counts = np.array([0, 0.3, 1, 7.5, 400]), np.arange(1000)[:, None]
    by_sum = (np.abs(counts - means) * poisson.pmf(counts, means)).sum(axis=0)
    assert poisson_mad(means) == pytest.approx(by_sum)
    error = average_error(history(np.random.default_rng(7), [RUSH] * 400))
    assert error.mad < 0.015  # Poisson counts miss by 0.039 a day, and by 0.13 a period
    assert error.period < 0.03


def test_an_error_by_period_is_measured_apart_from_the_days_even_if_that_is_given():
    random = np.random.default_rng(8)
    days = np.outer(random.choice([0.8, 1.2], 60), 3 * RUSH) * random.normal(1, 0.15, (60, 12))
    logged, mad = history(random, days), 0.15 * np.sqrt(2 / np.pi * 11 / 12)
    error = average_day(logged, Options(), Question(0.8, error_mad=0.05)).error
    assert (error.mad, error.max, error.period) == (0.05, None, pytest.approx(mad, rel=0.1))
    error = average_day(logged, Options(), Question(0.8, period_error=0.01)).error
    assert (error.mad, error.period) == (pytest.approx(0.2, rel=0.1), 0.01)


@pytest.mark.parametrize(("days", "codes"), [(1, ["assumed-error"]), (4, ["few-days"]), (5, [])])
def test_an_error_from_too_few_days_is_named(days, codes):
    forecast = average_day(history(np.random.default_rng(9), [RUSH] * days), Options(), Question())
    assert [notice.code for notice in forecast.notices] == codes


def test_days_cut_off_by_the_export_do_not_thin_out_the_average():
    days = np.outer(np.ones(4), 20 * RUSH)
    days[0, :7] = days[-1, 3:] = 0
    logged = history(np.random.default_rng(3), days)
    assert logged.part_days.tolist() == [True, False, False, True]
    assert average_calls(logged) == pytest.approx(20 * RUSH, rel=0.1)
    assert average_error(logged).max < 0.06


@pytest.mark.parametrize("calls", [RUSH / 20, RUSH, np.r_[[0.05] * 14, RUSH, [0.05] * 14]])
def test_chance_cuts_off_no_day(calls):
    assert not history(np.random.default_rng(4), [calls] * 300).part_days.any()


def test_a_slow_hour_is_found_and_chance_is_not():
    truth = np.ones(12)
    for slow in (1.0, 1.5):
        truth[4:6] = slow
        logged = history(np.random.default_rng(5), [RUSH] * 20, truth)
        found = credible_paces(
            logged.timed.sum(axis=0), logged.work.sum(axis=0), logged.calls.services.var()
        )
        expected = truth / np.average(truth, weights=RUSH)
        assert found == pytest.approx(expected, rel=0.02 if slow == 1 else 0.12)


@pytest.mark.parametrize("weeks", [1, 2, 20])
def test_weekends_and_half_days_are_kinds_of_their_own(weeks):
    morning = RUSH * (np.arange(12) < 4)
    assert kinds(1, ([RUSH] * 5 + [0.4 * RUSH] * 2) * weeks) == [[0, 1, 2, 3, 4], [5, 6]]
    assert kinds(2, ([RUSH] * 5 + [morning, morning[::-1]]) * weeks)[1:] in ([[5], [6]], [[6], [5]])


@pytest.mark.parametrize(("days", "size"), [(2, 1), (5, 1), (7, 0.05), (14, 1), (60, 1)])
def test_days_that_differ_by_chance_are_seldom_split(days, size):
    random = np.random.default_rng(6)
    volumes = size * random.uniform(0.8, 1.2, (60, days))
    split = [len(kinds(seed, np.outer(each, RUSH))) > 1 for seed, each in enumerate(volumes)]
    assert np.mean(split) <= 0.05
