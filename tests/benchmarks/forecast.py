"""The forecasts of a week and of its backtest, on 20 weeks of history and on ten times that."""

import datetime

import numpy as np

from madxl.data.options import Options
from madxl.planning.forecasting.forecaster import Forecaster
from tests.benchmarks.measure import Scorecard, ratio
from tests.planning.forecasting.weeks import QUESTION, report, weeks


def forecasts(count):
    history = report(weeks(count) * np.random.default_rng(1).normal(1, 0.06, (7 * count, 1)))

    def work():
        forecaster = Forecaster(history, Options(), QUESTION)
        for back in range(9):
            forecaster.week(forecaster.first - datetime.timedelta(weeks=back))

    return work


if __name__ == "__main__":
    card = Scorecard()
    card.at_most(
        "forecasts from 200 weeks, over those from 20", ratio(*map(forecasts, (200, 20))), 3
    )
    card.finish()
