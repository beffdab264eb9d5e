"""Whether one average day can stand for the coming ones: a trend, or a busy weekday, says not."""

import datetime
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask, ratio
from madxl.bounds.teams.question import Question
from madxl.notices import Notice, Remedy
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.forecasting.working_week import HOLIDAY_SHARE
from madxl.planning.past.history import History
from madxl.rounding import percent
from madxl.time_units import WEEKDAYS

#: The chance of a false alarm, for each of the two checks.
_FALSE_ALARMS = 0.002

#: By square-root staffing a team's margin is about √load. An excess load of this many times √load
#: raises the calls that wait by about half. One under `_SLIGHT` of the calls is never named.
_BREAKING, _SLIGHT = 0.3, 0.05

#: A shorter history cannot tell a trend from one busy week.
_FEWEST_DAYS = 15


class AverageChecks(NamedTuple):
    """After one of `failed`, the plan for the average day is not sure."""

    failed: tuple[Notice, ...] = ()
    remarks: tuple[Notice, ...] = ()


class _Effect(NamedTuple):
    """The calls of some days over the average, less 1, with the standard error of that."""

    excess: float
    error: float


def check_average(history: History, forecast: Forecast, question: Question) -> AverageChecks:
    """By a regression of each day's volume on its weekday and its date."""
    from scipy.special import stdtrit

    if history.dates is None:
        return AverageChecks()
    calls = forecast.calls[0]
    expected = history.logged @ calls
    volumes = ratio(history.counts.sum(axis=1), expected)
    kept = _ordinary(volumes, (history.dates - 1) % 7) & (expected > HOLIDAY_SHARE * calls.sum())
    dates, volumes = history.dates[kept], volumes[kept]
    weekdays, columns = np.unique((dates - 1) % 7, return_inverse=True)
    freedom = len(dates) - len(weekdays) - 1
    if freedom < 2:
        return AverageChecks()

    *by_weekday, trend = _effects(volumes, dates, columns)
    loads = calls * forecast.paces[0] * forecast.services.mean / forecast.length
    breaking = max(_BREAKING / np.sqrt(np.average(loads, weights=calls)), _SLIGHT)

    def is_real(effect: _Effect, tries: int) -> bool:
        return bool(abs(effect.excess) > stdtrit(freedom, 1 - _FALSE_ALARMS / tries) * effect.error)

    failed: list[Notice] = []
    remarks: list[Notice] = []
    if np.ptp(dates) >= _FEWEST_DAYS and is_real(trend, 2) and abs(trend.excess) > _SLIGHT:
        is_breaking = (1 + trend.excess) / question.volume - 1 > breaking
        (failed if is_breaking else remarks).append(_trend(trend.excess, int(dates[-1])))
    busy = {
        int(weekday): effect.excess
        for weekday, effect in zip(weekdays, by_weekday, strict=True)
        if effect.excess > breaking and is_real(effect, len(weekdays))
    }
    failed.extend(_busy_weekday(busy, float(calls.sum())))
    return AverageChecks(tuple(failed), tuple(remarks))


def _ordinary(volumes: Floats, weekdays: Ints) -> Mask:
    """Holidays would hide both effects in their scatter."""
    usual = np.array([np.median(volumes[weekdays == day]) for day in np.unique(weekdays)])
    return np.asarray(volumes >= HOLIDAY_SHARE * usual[np.unique(weekdays, return_inverse=True)[1]])


def _effects(volumes: Floats, dates: Ints, columns: Ints) -> list[_Effect]:
    """Each weekday's, and last that of the trend in the week after the history."""
    design = np.column_stack([np.eye(columns.max() + 1)[columns], dates - dates.mean()])
    inverse = np.linalg.pinv(design.T @ design)
    fit = inverse @ design.T @ volumes
    variance = np.sum((volumes - design @ fit) ** 2) / (len(volumes) - len(fit))
    contrasts = np.eye(len(fit)) - design.mean(axis=0)
    contrasts[-1] = np.eye(len(fit))[-1] * (dates[-1] + 4 - dates.mean())
    errors = np.sqrt(variance * np.einsum("ij,jk,ik->i", contrasts, inverse, contrasts))
    return list(map(_Effect, contrasts @ fit / volumes.mean(), errors / volumes.mean()))


def _trend(excess: float, last: int) -> Notice:
    way, than = ("rising", "more") if excess > 0 else ("falling", "fewer")
    return Notice(
        "trend",
        f"Calls are {way}: the trend gives the week after {datetime.date.fromordinal(last)} "
        f"{percent(min(abs(excess), 1) if excess < 0 else excess)} {than} than the average that "
        "this plan is for.",
        Remedy("Plan the coming week with {WEEK}, which follows the trend."),
    )


def _busy_weekday(busy: dict[int, float], average: float) -> Iterator[Notice]:
    if busy:
        weekday = max(busy, key=busy.__getitem__)
        yield Notice(
            "busy-weekday",
            f"{WEEKDAYS[weekday].title()}s have {percent(busy[weekday])} more calls than the "
            f"average day's {average:,.0f}, so one plan for all days falls short on them.",
            Remedy("Plan each weekday with {WEEK}."),
        )
