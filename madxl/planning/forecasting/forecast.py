"""The calls and services to plan for: one average day, or the days of a week."""

import datetime
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.week import Week
from madxl.laws.ambiguity import Ambiguity
from madxl.notices import Notice
from madxl.planning.forecasting.forecast_errors import ForecastError
from madxl.planning.forecasting.working_week import DayOff
from madxl.planning.past.history import Periods


class PastDay(NamedTuple):
    """A day's calls, and what was forecast for it beforehand, if anything."""

    date: datetime.date
    calls: float
    forecast: float | None


class Accuracy(NamedTuple):
    """The total absolute error over the total calls (WAPE) of forecasts for so many past days."""

    days: int
    by_day: float
    by_interval: float
    #: In seconds: half an hour, if the periods add up to that.
    interval: float


@dataclass(frozen=True)
class Basis:
    """What a forecast from a history rests on."""

    #: The days that had calls, in the weeks that it looks back on.
    past: tuple[PastDay, ...]
    days_off: tuple[DayOff, ...]
    #: The share by which calls grow in a week, and the most that the day of the month moves them.
    growth: float
    month_swing: float
    accuracy: Accuracy | None
    #: The days whose calls the planner gave.
    overruled: tuple[datetime.date, ...]


@dataclass(frozen=True, eq=False)
class Forecast:
    """The tables are by day and period. A period's services are `services` times its pace.

    Times are in seconds. A day without calls is left out.
    """

    periods: Periods
    calls: Floats
    paces: Floats
    services: Ambiguity
    error: ForecastError
    _: KW_ONLY
    dates: tuple[datetime.date, ...] | None = None
    #: Monday is 0. An average day has none.
    weekdays: tuple[int, ...] | None = None
    notices: tuple[Notice, ...] = ()
    basis: Basis | None = None

    @property
    def length(self) -> float:
        """Of a period."""
        return self.periods.length

    def week(self, volume: float = 1.0, opening: str = "empty", doubt: str = "") -> Week:
        """What the bounds take, at `volume` times the calls. With a `doubt`, nothing is sure."""
        return Week(
            (volume * self.calls).tolist(),
            self.length,
            replace(self.services, doubt=doubt),
            paces=self.paces.tolist(),
            error_mad=self.error.mad,
            error_max=self.error.max,
            period_error=self.error.period,
            opening=opening,
        )

    def with_closed_days(self) -> "Forecast":
        """All seven days, for a running start, in which each day hands its line to the next."""
        if self.weekdays is None or len(set(self.weekdays)) < len(self.weekdays):
            return self
        rows = (np.array(self.weekdays) - self.weekdays[0]) % 7
        calls, paces = np.zeros((7, self.periods.count)), np.ones((7, self.periods.count))
        calls[rows], paces[rows] = self.calls, self.paces
        dates = self.dates and tuple(self.dates[0] + datetime.timedelta(day) for day in range(7))
        weekdays = tuple((self.weekdays[0] + day) % 7 for day in range(7))
        return replace(self, calls=calls, paces=paces, dates=dates, weekdays=weekdays)
