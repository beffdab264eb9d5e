"""A period's calls as a recent level, times its weekday's share, times that weekday's shape.

Each factor is a weighted mean in which older days count for less: exponential smoothing with a
multiplicative season. A trend, a monthly cycle and a weekday's own shape count only as far as
chance cannot explain them.
"""

from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints, ratio
from madxl.planning.forecasting.month_cycle import day_of_month, month_factors
from madxl.planning.forecasting.working_week import RecentWeeks

#: Half-lives, in weeks. The level moves sooner than the pattern of a week, or of a day.
_LEVEL, _SHARES, _SHAPES = 2.0, 8.0, 8.0

#: A trend is fitted to the latest weeks, if there are enough. It is followed for as many again.
TREND_WEEKS, _FEWEST_TREND_WEEKS = 12, 4

#: A level that only wanders often seems to have a slope. So a slope must exceed so many standard
#: errors, and counts no steeper than over so many of the latest weeks. A false fall leaves a team
#: short, so it takes more evidence than a rise.
_RISE, _FALL = (3, 6), (4, 4)

#: Rounds of iterative proportional fitting. One is exact unless days or hours are missing.
_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class SeasonalModel:
    last: int  # the ordinal of the latest day that it has seen
    #: By weekday from Monday, and period: the calls at the level of that day.
    calls: Floats
    #: The logarithm of the factor by which calls grow in a week.
    growth: float
    #: A factor for each day of the month.
    month: Floats

    @classmethod
    def fitted(cls, recent: RecentWeeks) -> "SeasonalModel":
        last = int(recent.dates[-1, -1])
        ages = (last - recent.dates) / 7
        counts = np.where(recent.exposure > 0, recent.counts, 0)
        shapes = _shapes(counts, recent.exposure, 0.5 ** (ages[:, -1] / _SHAPES))

        # A day that was logged in part counts for the share of its calls that the part holds.
        totals, seen = counts.sum(axis=2), (recent.exposure * shapes).sum(axis=2)
        weights = 0.5 ** (ages / _SHARES)
        _, shares = _proportional_fit(totals * weights, seen * weights)
        month = month_factors(recent.dates, totals, seen * shares)
        seen *= month[day_of_month(recent.dates)]
        levels, shares = _proportional_fit(totals * weights, seen * weights)
        growth = _growth(levels, seen @ shares)
        weights = 0.5 ** (ages / _LEVEL)
        expected = seen * shares * np.exp(-growth * ages)
        level = ratio(np.sum(weights * totals), np.sum(weights * expected))
        monday = int((1 - recent.dates[0, 0]) % 7)
        return cls(last, np.roll(level * shares[:, None] * shapes, -monday, axis=0), growth, month)

    def on(self, dates: Ints) -> Floats:
        """The calls by day and period."""
        weeks_ahead = np.minimum((dates - self.last) / 7, TREND_WEEKS)
        factors = np.exp(self.growth * weeks_ahead) * self.month[day_of_month(dates)]
        return np.asarray(self.calls[(dates - 1) % 7] * factors[:, None])


def _proportional_fit(counts: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """Factors for the rows and the columns, whose product times `exposure` has the counts' sums.

    This is the maximum-likelihood fit for Poisson counts. The columns' factors add up to 1.
    """
    columns: Floats = np.ones(counts.shape[1])
    for _ in range(_ROUNDS):
        rows = ratio(counts.sum(axis=1), exposure @ columns)
        columns = ratio(counts.sum(axis=0), rows @ exposure)
    return rows * columns.sum(), ratio(columns, columns.sum())


def _shapes(counts: Floats, exposure: Floats, weights: Floats) -> Floats:
    """Each weekday's share of calls by period, drawn towards that of all days (James and Stein)."""
    weighted = [table * weights[:, None, None] for table in (counts, exposure)]
    _, everyday = _proportional_fit(*(table.reshape(-1, counts.shape[2]) for table in weighted))
    shapes = np.zeros(counts.shape[1:])
    for day in np.flatnonzero(counts.any(axis=(0, 2))):
        volumes, own = _proportional_fit(weighted[0][:, day], weighted[1][:, day])
        common: Floats = everyday * exposure[:, day].any(axis=0)
        common = common / common.sum()

        # Pearson's chi-square between the two shapes, and what the days' own scatter would give.
        expected = np.outer(volumes, own) * exposure[:, day]
        scatter = ratio((counts[:, day] - expected) ** 2, expected).sum()
        days, periods = np.count_nonzero(volumes), np.count_nonzero(common)
        by_day = max(scatter / (days - 1) if days > 1 else 0, periods - 1)
        chance = by_day * (weights**2 @ volumes) / (weights @ volumes) ** 2
        distance = ratio((own - common) ** 2, common).sum()
        shapes[day] = (
            common + (1 - chance / distance) * (own - common) if distance > chance else common
        )
    return shapes


def _growth(levels: Floats, seen: Floats) -> float:
    """The slope of the weeks' log levels, if it is plain, but no steeper than of late."""
    weeks = np.flatnonzero(levels > 0)
    weeks = weeks[weeks >= len(levels) - TREND_WEEKS]
    if len(weeks) < _FEWEST_TREND_WEEKS:
        return 0.0
    slope, error = _slope(weeks, np.log(levels[weeks]), seen[weeks])
    errors, latest = _RISE if slope > 0 else _FALL
    if abs(slope) <= errors * error:
        return 0.0
    weeks = weeks[-latest:]
    lately, _ = _slope(weeks, np.log(levels[weeks]), seen[weeks])
    return float(np.median([0, slope, lately]))


def _slope(x: Floats | Ints, y: Floats, weights: Floats) -> tuple[float, float]:
    """By weighted least squares, with its standard error."""
    dx, dy = x - np.average(x, weights=weights), y - np.average(y, weights=weights)
    spread = weights @ dx**2
    slope = (weights * dx) @ dy / spread
    return float(slope), float(np.sqrt(weights @ (dy - slope * dx) ** 2 / (len(x) - 2) / spread))
