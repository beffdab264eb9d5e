"""When one average day cannot stand for the coming ones."""

from dataclasses import replace

import numpy as np
import pytest

from madxl.data.options import Options
from madxl.planning.forecasting.average_checks import check_average
from madxl.planning.forecasting.average_day import average_day
from madxl.planning.forecasting.forecaster import Forecaster
from madxl.planning.past.layout import read_history
from madxl.planning.team_example import write_team_example
from tests.needs import shared
from tests.planning.forecasting.weeks import QUESTION, report, weeks

LEVEL = (1, 1, 1, 1, 1, 0, 0)


def found(history, options=None, question=QUESTION):
    forecast = average_day(history, options or Options(), question)
    return [[each.code for each in part] for part in check_average(history, forecast, question)]


def test_a_rise_breaks_the_plan_unless_it_is_planned_for_and_a_fall_is_only_named():
    rising = report(weeks(8, LEVEL) * np.linspace(1, 1.5, 56)[:, None])
    assert found(rising) == [["trend"], []]
    assert found(rising, question=replace(QUESTION, volume=1.25)) == [[], ["trend"]]
    assert found(report(weeks(8, LEVEL) * np.linspace(1.5, 1, 56)[:, None])) == [[], ["trend"]]


def test_a_busy_monday_breaks_a_large_team_and_not_a_small_one_even_beside_a_holiday():
    rates = weeks(20, (1.15, *LEVEL[1:]))
    rates[7] *= 0.1
    assert found(report(rates)) == [["busy-weekday"], []]
    assert found(report(rates, handling=5.0)) == [[], []]


@pytest.mark.parametrize("count", [1, 2, 4, 12])
def test_days_that_differ_by_chance_raise_hardly_any_alarm(count):
    volumes = np.random.default_rng(count).normal(1, 0.12, (100, 7 * count, 1))
    assert sum(any(found(report(weeks(count, LEVEL) * each))) for each in volumes) <= 2


def test_the_example_passes(tmp_path):
    write_team_example(tmp_path / "calls.csv")
    assert found(read_history(tmp_path / "calls.csv", Options()).history) == [[], []]


def test_the_mondays_of_a_large_bank_are_found():
    options = Options(services=(200, 129, 0, 2400))
    history = read_history(shared("logs/large_bank_20weeks.csv"), options).history
    assert found(history, options)[0] == ["busy-weekday"]


@pytest.mark.parametrize(
    ("name", "code", "monday"), [("growth", "trend", 1890), ("mondays", "busy-weekday", 14168)]
)
def test_a_week_follows_what_the_average_day_hides(name, code, monday):
    history = read_history(shared(f"awkward/{name}.csv"), Options()).history
    assert found(history) == [[code], []]
    forecaster = Forecaster(history, Options(), QUESTION)
    assert forecaster.week(forecaster.first).calls[0].sum() == pytest.approx(monday, rel=0.04)
