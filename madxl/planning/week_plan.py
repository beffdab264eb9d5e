"""`week`: from a history to the plans for seven dated days, tried on the weeks before them."""

import datetime
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from madxl.bounds.teams.question import Question
from madxl.data.files.sheet import Source
from madxl.data.options import Options
from madxl.errors import ArgumentError, MadxlError
from madxl.notices import Notice, Remedy
from madxl.planning.evidence.backtest import Fold, Margins, backtest, too_many_calls
from madxl.planning.examination import FOR_A_HISTORY, Past, examine
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.forecasting.forecaster import Forecaster
from madxl.planning.forecasting.given import given_forecast
from madxl.planning.planned import Planned
from madxl.planning.three_plans import refuse_bad_shifts, three_plans
from madxl.progress import Progress, stage
from madxl.time_units import WEEKDAYS

BACKTEST_WEEKS = 8

#: The weeks before a plan that set its tested margin. A forecast's worst weeks, such as those with
#: a holiday, come only every two or three months, and a margin from calm weeks alone is too thin.
MARGIN_WEEKS = 16

#: Fewer weeks are replayed where they would hold more calls than this.
_MOST_CALLS = 5_000_000

#: In weeks. A plan may be for up to a year after the history.
_FURTHEST_BACK = 53 + BACKTEST_WEEKS + MARGIN_WEEKS

_WEEK = datetime.timedelta(7)
_SETTINGS = (*FOR_A_HISTORY, "week_hours", "rate")


@dataclass(frozen=True, eq=False, kw_only=True)
class WeekPlan(Planned):
    """The plans for a week. A day that is always closed is left out."""

    _replays: Margins | None = field(default=None, repr=False)
    _weeks: tuple[Fold, ...] = field(default=(), repr=False)

    @property
    def calls(self) -> list[list[float]]:
        """The forecast by day and period, at the volume asked for."""
        return [list(day.calls) for day in self.plans["sure"].week.days]

    def backtested(self, progress: Progress | None = None) -> "WeekPlan":
        """With the latest weeks replayed, each under plans made from the weeks before it alone."""
        if not (self.is_pending and self._replays):
            return self
        weeks, tested = self._weeks, self.plans.get("tested")
        judged = [(week, weeks[:k][-MARGIN_WEEKS:]) for k, week in enumerate(weeks)]
        meter = stage(progress, "Replaying the weeks", 0, 1)
        margin = tested.margin if tested else None
        found = backtest(judged[-BACKTEST_WEEKS:], "week", self._replays, meter, margin)
        return replace(self, backtest=found, is_pending=False)

    def as_dict(self) -> dict[str, Any]:
        """What `madxl week --json` prints."""
        forecast = self.forecast
        days = [
            {
                "date": forecast.dates[k].isoformat() if forecast.dates else None,
                "weekday": None
                if forecast.weekdays is None
                else WEEKDAYS[forecast.weekdays[k]][:3],
                "labels": list(self.labels),
                "calls": self.calls[k],
                "paces": forecast.paces[k].tolist(),
            }
            for k in self.open_days
        ]
        return {**self._shared_json(), "days": days, "backtest": self._backtest_json()}


def week(
    path: Source,
    options: Options,
    question: Question,
    progress: Progress | None = None,
    *,
    is_forecast: bool = False,
) -> WeekPlan:
    """Forecast the week, make its three plans, replay the earlier weeks, and judge the result.

    With `is_forecast`, the file is the forecast itself. A grid of weekdays without dates always is.
    """

    def during(start: float, end: float) -> Progress | None:
        return progress and (lambda name, share: progress(name, start + (end - start) * share))

    planned = plan_week(path, options, question, during(0, 0.3), is_forecast=is_forecast)
    return planned.backtested(during(0.3, 1))


def plan_week(
    source: Source,
    options: Options,
    question: Question,
    progress: Progress | None = None,
    *,
    is_forecast: bool = False,
) -> WeekPlan:
    """The plans, before their backtest. Until `backtested` has run, none is called sure."""
    question.refuse_all_but((*_SETTINGS, "week_of", "day_calls"), "A week's plan")
    past = examine(source, options, question, stage(progress, "Reading", 0, 0.2), usual_period=True)
    asked, result = past.settled(question), partial(WeekPlan, question=question, past=past)
    if is_forecast or past.reading.is_forecast:
        forecast = _as_planned(given_forecast(past.history, past.options, asked), asked)
        plans = three_plans(forecast, asked, None, stage(progress, "Planning the week", 0.2, 1))
        return result(forecast=forecast, plans=plans)
    if past.history.dates is None:
        raise ArgumentError(
            "The file has no dates, so it does not show which weekday is which.",
            argument="date",
            remedy=Remedy(
                "Name them with {date}. If the file is the forecast itself, say {forecast}. "
                "For one average day, use {STAFF}."
            ),
        )

    meter = stage(progress, "Forecasting", 0.2, 0.6)
    forecaster = Forecaster(past.history, past.options, asked)
    forecast = _as_planned(forecaster.week(forecaster.first), asked)
    refuse_bad_shifts(forecast, asked)
    replays = Margins(past.traffic(forecast, asked.volume), asked)
    weeks, notices = _earlier_weeks(past, forecaster, asked)
    margin = replays.least(weeks[-MARGIN_WEEKS:], meter) if weeks else None
    return result(
        forecast=forecast,
        plans=three_plans(forecast, asked, margin, stage(progress, "Planning the week", 0.6, 1)),
        traffic=replays.traffic,
        notices=notices,
        is_pending=bool(weeks),
        _replays=replays,
        _weeks=weeks,
    )


def _as_planned(forecast: Forecast, question: Question) -> Forecast:
    return forecast.with_closed_days() if question.opening == "running" else forecast


def _earlier_weeks(
    past: Past, forecaster: Forecaster, question: Question
) -> tuple[tuple[Fold, ...], tuple[Notice, ...]]:
    """The latest weeks that can be forecast from earlier ones, in order; and if none can, why not.

    Holidays are left out, since a planner knows of them beforehand and the forecast does not.
    """
    history, weeks, calls = past.history, list[Fold](), 0.0
    assert history.dates is not None
    rows = {datetime.date.fromordinal(date): k for k, date in enumerate(history.dates.tolist())}
    judged = rows.keys() - {each.date for each in forecaster.days_off()}

    def forecast(first: datetime.date) -> Forecast:
        return _as_planned(forecaster.week(first), question)

    first = forecaster.first
    for _ in range(_FURTHEST_BACK):
        first -= _WEEK
        if len(weeks) == BACKTEST_WEEKS + MARGIN_WEEKS or not forecaster.weeks_before(first):
            break
        if not any(first <= date < first + _WEEK for date in judged):
            continue
        try:
            expected = _as_planned(forecaster.expected(first), question)
        except MadxlError:  # such as a week after a long closure, or with no service before it
            continue
        assert expected.dates
        known = [k for k, date in enumerate(expected.dates) if date in judged]
        days = np.array([rows[expected.dates[k]] for k in known], dtype=np.intp)
        calls += max(question.volume, 1) * history.counts[days].sum()
        if calls > _MOST_CALLS:
            return tuple(weeks), () if weeks else (too_many_calls(),)
        if history.counts[days].any():
            weeks.insert(0, Fold(days, np.array(known), expected, partial(forecast, first)))
    finding = "A backtest and a tested plan take two weeks of history or more, so there are none."
    return tuple(weeks), () if weeks else (Notice("no-backtest", finding),)
