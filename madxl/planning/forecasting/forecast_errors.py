"""How far forecasts missed days that they had not seen, with the chance of arrivals taken out.

A period's true rate is its forecast times the day's factor, times a factor of its own. The
guarantee allows for Poisson arrivals at that rate, so what they alone would miss by is taken out of
both errors. Independent errors add up in squares.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import LARGEST_ERROR
from madxl.notices import Notice, Remedy
from madxl.rounding import counted, percent, rounded

Source = Literal["measured", "assumed", "given"]

#: Fewer days show little of how days vary.
_FEW_DAYS = 5


@dataclass(frozen=True)
class ForecastError:
    """As shares of the forecast: a day's miss on average and at most, and a period's on top."""

    mad: float
    max: float | None
    period: float
    #: Of the day's figures, and of the period's.
    source: Source = "measured"
    period_source: Source = "measured"

    def overruled_by(self, question: Question) -> "ForecastError":
        """With the planner's own figures. A mean error that is given alone has no largest."""
        error = self
        if question.error_mad is not None:
            error = replace(error, mad=question.error_mad, max=question.error_max, source="given")
        if question.period_error is not None:
            error = replace(error, period=question.period_error, period_source="given")
        return error


#: For a forecast with no record. A plan that is made with no error at all falls short.
ASSUMED_ERROR = ForecastError(0.1, 0.3, 0.05, "assumed", "assumed")


def measured_error(expected: Floats, actual: Floats) -> ForecastError:
    """From tables by day and period. Some calls must be expected on every day."""
    forecasts, totals = expected.sum(axis=1), actual.sum(axis=1)
    misses = np.abs(totals - forecasts)
    mad = _beyond_chance(misses.sum(), poisson_mad(forecasts).sum()) / forecasts.sum()
    # Chance takes the same share of the largest miss. That of n days is exceeded by one new day in
    # n + 1, so it is widened by 1/n, which would find the end of a uniform law.
    real = mad * forecasts.sum() / misses.sum() if mad else 0
    most = min(real * np.max(misses / forecasts) * (1 + 1 / len(misses)), LARGEST_ERROR)

    # Given its day's total, a period's count is binomial, and varies a little less.
    shares = expected / forecasts[:, None]
    scaled = shares * totals[:, None]
    chance = np.sum(poisson_mad(scaled) * np.sqrt(1 - shares))
    period = _beyond_chance(np.abs(actual - scaled).sum(), chance) / max(totals.sum(), 1)

    mad, most, period = (float(rounded(x, "up")) for x in (mad, most, period))
    # No day has fewer than no calls, so a volume with mean 1 has a MAD of at most this.
    feasible = float(rounded(2 * most / (1 + most), "down", noise=0))
    return ForecastError(min(mad, feasible, 1.0), most, min(period, 1.0))


def poisson_mad(means: Floats) -> Floats:
    """E|N − m| for a Poisson count N of mean m, which is 2m·P(N = ⌊m⌋)."""
    from scipy.special import gammaln, xlogy

    modes = np.floor(means)
    return np.asarray(2 * means * np.exp(xlogy(modes, means) - means - gammaln(modes + 1)))


def _beyond_chance(error: float, chance: float) -> float:
    return float(np.sqrt(max(error**2 - chance**2, 0)))


def error_notices(error: ForecastError, days: int, why_assumed: str) -> Iterator[Notice]:
    """`days` are those that the error was measured on."""
    assumed = []
    if error.source == "assumed":
        assumed.append(
            f"a day's calls miss the forecast by {percent(error.mad)} on average, and by "
            f"{percent(error.max or 0)} at most"
        )
    if error.period_source == "assumed":
        assumed.append(f"a period's calls miss their share of the day by {percent(error.period)}")
    if assumed:
        yield Notice(
            "assumed-error",
            f"{why_assumed} It was assumed that {', and that '.join(assumed)}.",
            Remedy("Give a longer history, or your own three figures as {error}."),
        )
    elif error.source == "measured" and days < _FEW_DAYS:
        yield Notice(
            "few-days",
            f"Only {counted(days, 'day')}: coming days may differ by more than these did.",
            Remedy("Log two weeks or more, or give your own figures as {error}."),
        )
