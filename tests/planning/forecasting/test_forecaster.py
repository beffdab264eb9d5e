"""Next week's calls, from histories whose true rates are known."""

from dataclasses import replace

import numpy as np
import pytest

from madxl.data.options import Options
from madxl.errors import ArgumentError, InfeasibleError
from madxl.laws.spreads import MadAtMost
from madxl.planning.forecasting.forecaster import Forecaster
from madxl.planning.past.layout import read_history
from tests.needs import shared
from tests.planning.days import RUSH, history
from tests.planning.forecasting.weeks import (
    QUESTION,
    WORKING_WEEK,
    codes,
    day,
    finding,
    next_week,
    report,
    weeks,
)

SIX_DAYS = (*WORKING_WEEK[:5], 0.4, 0)
MORNING = np.arange(12) < 6


def totals(forecast):
    return forecast.calls.sum(axis=1)


def test_each_weekday_gets_its_own_volume_and_hours_and_a_closed_one_is_left_out():
    rates = weeks(8, SIX_DAYS)
    rates[5::7] *= MORNING
    rates[2::7] = rates[2::7, ::-1]
    forecast = next_week(rates)
    assert forecast.dates == tuple(day(56 + k) for k in range(6))
    assert forecast.weekdays == (0, 1, 2, 3, 4, 5)
    assert forecast.calls == pytest.approx(rates[:6], rel=0.12)
    assert totals(forecast) == pytest.approx(rates[:6].sum(axis=1), rel=0.025)
    assert not codes(forecast)
    whole = forecast.with_closed_days()
    assert (whole.dates[-1], whole.calls[-1].sum(), len(whole.week().days)) == (day(62), 0, 7)


def test_weekdays_of_one_shape_share_what_they_show_of_it():
    rates = weeks(4, (1,) * 7, size=0.5)
    counts = report(rates).counts.reshape(4, 7, -1)
    alone = np.abs(counts.mean(axis=0) - rates[:7]).sum()
    assert np.abs(next_week(rates).calls - rates[:7]).sum() < 0.7 * alone


@pytest.mark.parametrize("growth", [1.05, 1.015, 0.97])
@pytest.mark.parametrize("ahead", [0, 4])
def test_growth_is_followed_up_to_the_week_to_plan(growth, ahead):
    rates = weeks(15) * growth ** (np.arange(105) / 7)[:, None]
    forecast = next_week(rates[:70], ahead=ahead)
    assert totals(forecast) == pytest.approx(rates[70 + 7 * ahead :][:5].sum(axis=1), rel=0.03)
    assert ("far-ahead" in codes(forecast)) == bool(ahead)


def test_a_level_without_a_trend_is_seldom_given_one():
    random = np.random.default_rng(1)
    found = [
        next_week(weeks(8) * random.normal(1, 0.07, (56, 1)), seed=seed).basis.growth
        for seed in range(20)
    ]
    assert np.count_nonzero(found) <= 2


def test_the_monthly_cycle_is_learnt():
    factors = [1 + 0.2 * np.cos(2 * np.pi * (day(k).day - 1) / 30.5) for k in range(126)]
    rates = weeks(18) * np.array(factors)[:, None]
    forecast = next_week(rates[:119])  # from 30 June, so a fifth above the mean
    assert totals(forecast) == pytest.approx(rates[119:124].sum(axis=1), rel=0.05)


@pytest.mark.parametrize("left", [0, 0.3])
@pytest.mark.parametrize("days", [[30], [45, 52], [49], [28, 29, 31, 32]])
def test_holidays_are_named_and_move_neither_the_forecast_nor_its_error(days, left):
    rates = weeks(8)
    rates[days] *= left
    forecast = next_week(rates)
    assert [off.date for off in forecast.basis.days_off] == [day(k) for k in sorted(days)]
    assert all(str(day(k)) in finding(forecast, "holidays") for k in days)
    assert ("last two weeks" in finding(forecast, "holidays")) == (days == [45, 52])
    assert totals(forecast) == pytest.approx(weeks(1)[:5].sum(axis=1), rel=0.02)
    assert forecast.error.max < 0.05


def test_a_busy_day_stays_in_the_forecast_and_in_its_error():
    rates = weeks(8)
    rates[43] *= 2
    forecast = next_week(rates)
    assert not codes(forecast)
    assert totals(forecast)[1] > 1.1 * rates[1].sum()
    assert forecast.error.max == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("before", "after", "since"), [(0, 0.4, 2), (0.4, 0, 3), (0.4, 1, 3), (1, 0.4, 4)]
)
def test_a_changed_saturday_is_followed(before, after, since):
    rates = weeks(10)
    rates[5::7] = np.outer([before] * (10 - since) + [after] * since, 10 * RUSH)
    rates = np.vstack([rates, weeks(1)[:1]])  # a Monday, so that the last Saturday is history
    forecast = next_week(rates)
    saturday = dict(zip(forecast.weekdays, totals(forecast), strict=True)).get(5, 0)
    assert saturday == pytest.approx(after * 10 * RUSH.sum(), rel=0.04)
    assert codes(forecast) == {"changed-week"}
    assert f"since {day(75 - 7 * since)} Saturdays" in finding(forecast, "changed-week")
    assert forecast.error.max < 0.08


@pytest.mark.parametrize("is_longer", [True, False])
def test_changed_opening_hours_are_followed(is_longer):
    rates = weeks(10)
    rates[slice(None, 49) if is_longer else slice(49, None), -2:] = 0
    assert next_week(rates).calls == pytest.approx(rates[-7:-2], rel=0.15)


def test_one_open_sunday_is_named_and_not_planned():
    rates = weeks(6)
    rates[34] = RUSH
    forecast = next_week(rates)
    assert forecast.weekdays == (0, 1, 2, 3, 4)
    assert str(day(34)) in finding(forecast, "extra-days")


def test_an_export_that_ends_at_noon_or_has_a_gap_thins_out_nothing():
    rates = weeks(12)[:-2]
    rates[21:56], rates[-1, 8:] = 0, 0
    forecast = Forecaster(report(rates), Options(), QUESTION).week(day(84))
    assert totals(forecast) == pytest.approx(weeks(1)[:5].sum(axis=1), rel=0.03)
    assert "changed-week" not in codes(forecast)


def test_skipped_days_are_no_closures():
    rates = weeks(8)
    rates[[35, 42, 49]] = 0
    forecast = next_week(rates, options=Options(skip=(day(35), day(42), day(49))))
    assert (forecast.weekdays[0], codes(forecast)) == (0, set())


def test_days_without_calls_count_at_a_very_quiet_desk():
    rates = weeks(26, (1,) * 7, size=0.002)
    forecast = next_week(rates)
    assert totals(forecast).mean() == pytest.approx(rates[0].sum(), rel=0.3)
    assert not codes(forecast)


def test_a_few_days_stand_for_the_working_week_and_the_error_is_assumed():
    forecast = Forecaster(report(weeks(1)[:3]), Options(), QUESTION).week(day(7))
    assert totals(forecast)[3:] == pytest.approx([totals(forecast)[:3].mean()] * 2)
    assert codes(forecast) == {"short-history", "assumed-error"}
    assert "Saturday and Sunday as closed" in finding(forecast, "short-history")
    assert (forecast.error.mad, forecast.error.max, forecast.error.period) == (0.1, 0.3, 0.05)
    assert [next_week(weeks(n)).error.source for n in (2, 3)] == ["assumed", "measured"]


def test_two_working_weeks_leave_one_to_forecast_the_other_from():
    forecaster = Forecaster(report(weeks(2)), Options(), QUESTION)
    assert forecaster.first == day(12)
    assert [forecaster.weeks_before(day(k)) for k in (-2, 4, 5)] == [0, 0, 1]


def test_no_later_day_changes_a_forecast_or_its_error():
    random = np.random.default_rng(2)
    rates = weeks(12) * random.normal(1, 0.1, (84, 1))
    rates[:56, -3:] = 0
    rates[56:] *= 5
    handling = np.where(np.arange(84) < 56, 180, 400)[:, None]
    whole = report(rates, handling=handling)
    known, seen = (
        Forecaster(each, Options(), QUESTION).week(day(56))
        for each in (whole.only(whole.dates < day(56).toordinal()), whole)
    )
    assert np.array_equal(known.calls, seen.calls)
    assert (known.error, known.services, known.basis) == (seen.error, seen.services, seen.basis)


def test_the_errors_are_those_of_the_source_and_a_little_more():
    found = []
    for random in map(np.random.default_rng, range(6)):
        volumes, rates = random.normal(1, 0.1, (182, 1)), weeks(26, (1,) * 7, size=2)
        error = next_week(rates * volumes * random.normal(1, 0.1, rates.shape)).error
        found.append((error.mad / np.abs(volumes[-84:] - 1).mean(), error.period))
    by_day, by_period = np.mean(found, axis=0)
    assert 1 < by_day < 1.2  # the forecast is made from noisy days too
    assert by_period == pytest.approx(0.1 * np.sqrt(2 / np.pi), rel=0.1)


def test_a_typed_mean_alone_gets_the_questions_spread():
    options = Options(services=(4,), service_unit="min")
    forecast = next_week(weeks(3), replace(QUESTION, spread="steady"), options)
    assert (forecast.services.mean, forecast.services.max) == (240, 720)
    assert "steady" in finding(forecast, "assumed-spread")


def test_a_typed_spread_covers_every_steadier_one():
    services = next_week(weeks(1), options=Options(services=(200, 129, 0, 2400))).services
    assert (type(services), services.mad) == (MadAtMost, 129)


def test_its_accuracy_is_that_of_the_forecasts_for_the_earlier_weeks():
    past = report(weeks(5))
    forecaster = Forecaster(past, Options(), QUESTION)
    earlier = np.vstack([forecaster.expected(day(7 * week)).calls for week in range(1, 5)])
    missed = np.abs(earlier - past.counts[5:]).sum() / past.counts[5:].sum()
    accuracy = forecaster.week(day(35)).basis.accuracy
    assert (accuracy.days, accuracy.by_interval) == (20, pytest.approx(missed))


def test_a_week_further_ahead_has_the_larger_error_of_such_forecasts():
    level = 1 + 0.15 * np.sin(2 * np.pi * np.arange(168) / 112)[:, None]
    soon, later = (next_week(weeks(24) * level, ahead=ahead).error.mad for ahead in (0, 6))
    assert later > 1.2 * soon


def test_each_weekday_has_its_handling_times_in_a_report_and_in_a_log():
    paces = np.outer([1.5, 1, 1, 1, 1, 1, 1] * 4, np.where(MORNING, 1, 1.2))
    forecast = next_week(weeks(4), handling=200 * paces)
    assert forecast.services.mean * forecast.paces == pytest.approx(200 * paces[:5])

    log = history(np.random.default_rng(5), weeks(4, (1,) * 7, size=2))
    calls = replace(log.calls, services=log.calls.services * paces[log.calls.days, 0])
    log = log.of_calls(calls, log.periods, log.labels, log.dates)
    forecast = Forecaster(log, Options(), QUESTION).week(day(28))
    truth = 180 * paces[:7, :1].repeat(12, axis=1)
    assert forecast.services.mean * forecast.paces == pytest.approx(truth, rel=0.1)
    assert isinstance(forecast.services, MadAtMost)


def test_the_planner_overrules_closes_and_opens_days():
    given = {day(28): 9000, day(29): 0, day(33): 500}
    forecast = next_week(weeks(4), replace(QUESTION, week_of=day(28), day_calls=given))
    assert forecast.weekdays == (0, 2, 3, 4, 5)
    assert totals(forecast)[[0, -1]] == pytest.approx([9000, 500])
    assert forecast.calls[-1] == pytest.approx(500 * RUSH / RUSH.sum(), rel=0.08)


def test_the_day_after_a_closed_one_is_warned_of_until_its_calls_are_given():
    rates = weeks(6)
    rates[28], rates[29] = 0, 1.3 * rates[29]
    history = report(rates, exact=True)

    def warnings(given):
        question = replace(QUESTION, week_of=day(42), day_calls=given)
        notices = Forecaster(history, Options(), question).week(day(42)).notices
        return [notice.finding for notice in notices if notice.code == "after-holiday"]

    [finding] = warnings({day(44): 0})
    assert str(day(45)) in finding
    assert "up to 30% more" in finding
    assert warnings({day(44): 0, day(45): 5000}) == warnings({day(44): 5000}) == []


@pytest.mark.parametrize(
    ("changes", "argument"),
    [
        ({"week_of": day(0)}, "week_of"),
        ({"week_of": day(3650)}, "week_of"),
        ({"day_calls": {day(40): 5}}, "day_calls"),
    ],
)
def test_dates_that_cannot_be_meant_are_refused(changes, argument):
    def planned():
        forecaster = Forecaster(report(weeks(4)), Options(), replace(QUESTION, **changes))
        return forecaster.week(forecaster.first)

    with pytest.raises(ArgumentError) as refused:
        planned()
    assert refused.value.argument == argument


def test_a_history_without_dates_is_refused():
    with pytest.raises(InfeasibleError, match="no dates"):
        Forecaster(replace(report(weeks(2)), dates=None), Options(), QUESTION)


@pytest.mark.parametrize("seed", range(30))
def test_any_ragged_history_gives_a_week_that_the_bounds_take(seed):
    random = np.random.default_rng(seed)
    rates = weeks(9, random.random(7) * (random.random(7) < 0.8), 10 ** random.uniform(-2.5, 1))
    rates *= random.lognormal(0, random.random(), (63, 1)) * (random.random((63, 1)) < 0.8)
    rates *= random.random(rates.shape) < random.choice([0.3, 0.9, 1])
    rates = rates[: random.integers(1, 64), : random.choice([1, 3, 12])]
    rates[random.integers(len(rates)), 0] += 20
    past = report(rates, seed)
    forecaster = Forecaster(past, Options(), QUESTION)
    forecast = forecaster.week(forecaster.first)
    assert len(forecast.week().days) == len(forecast.dates) > 0
    assert totals(forecast).max() < 4 * past.counts.sum(axis=1).max()


@pytest.mark.parametrize(
    ("name", "between", "most"),
    [("large_bank_20weeks.csv", ("7", "21"), 0.07), ("small_bank_26weeks.csv", ("7", "24"), 0.25)],
)
def test_two_banks_are_forecast_better_than_by_the_week_before(name, between, most):
    options = Options(between=between, services=(200, 129, 0, 2400))
    past = read_history(shared(f"logs/{name}"), options, usual_period=True).history
    forecaster = Forecaster(past, options, QUESTION)
    error = forecaster.week(forecaster.first).basis.accuracy.by_interval
    off = [each.date.toordinal() for each in forecaster.days_off()]
    days = {d: row for d, row in zip(past.dates, past.counts, strict=True) if d not in off}
    now, before = np.array(
        [(days[d], days[d - 7]) for d in days if d - 7 in days][-60:]
    ).T.swapaxes(0, 1)
    assert error < min(most, 0.9 * np.abs(now - before).sum() / now.sum())
