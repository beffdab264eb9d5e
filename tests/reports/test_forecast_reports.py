"""The forecast of the generated example, as a planner reads it."""

import datetime
import hashlib

import pytest

from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.planning.forecasting.forecaster import Forecaster
from madxl.planning.forecasting.given import given_forecast
from madxl.planning.past.layout import read_history
from madxl.planning.week_example import write_week_example
from madxl.reports.plans.forecast_reports import (
    forecast_figures,
    forecast_sentences,
    forecast_table,
)

QUESTION = Question(0.8, 20, day_calls={datetime.date(2025, 5, 13): 2000})


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    write_week_example(path := tmp_path_factory.mktemp("example") / "weeks.csv")
    return path


@pytest.fixture(scope="module")
def forecast(example):
    forecaster = Forecaster(read_history(example, Options()).history, Options(), QUESTION)
    return forecaster.week(forecaster.first)


def test_the_example_is_the_same_file_everywhere(example):
    assert hashlib.sha256(example.read_bytes()).hexdigest()[:16] == "f97b42c621533b22"


def test_the_sentences_name_the_growth_the_holiday_the_planners_day_and_the_errors(forecast):
    text = " ".join(forecast_sentences(forecast))
    for part in ("a rise of 1.", "leaves out Mon 2025-04-21,", "on Tue 2025-05-13", "by half hour"):
        assert part in text


def test_the_table_sets_the_week_after_the_days_that_came(example, forecast):
    table = forecast_table(forecast, volume=1.1)
    rows = {row[0]: row[1:] for row in table.rows}
    lines = [line.split(",") for line in example.read_text().splitlines()]
    holiday = sum(int(line[2]) for line in lines if line[0] == "2025-04-21")
    assert rows["Mon 2025-04-21"] == (holiday, None, None, "left out")
    assert rows["Tue 2025-05-13"] == (None, None, pytest.approx(2200), "your figure")
    assert rows["Sat 2025-05-10"][1] == pytest.approx(rows["Sat 2025-05-10"][0], rel=0.25)
    total = sum(filter(None, table.values("forecast")))
    assert next(forecast_figures(forecast, 1.1)).value == pytest.approx(total)


def test_a_given_forecast_has_no_recent_weeks(example):
    given = given_forecast(read_history(example, Options()).history, Options(), Question(0.8))
    assert forecast_table(given) is None
    assert [figure.name for figure in forecast_figures(given)] == ["week_calls"]
    assert "that was given" in " ".join(forecast_sentences(given))
