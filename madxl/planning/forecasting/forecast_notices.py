"""What a planner should know of the history behind a week's forecast."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence

from madxl.notices import Notice, Remedy
from madxl.planning.forecasting.forecast import Basis
from madxl.planning.forecasting.seasonal_model import TREND_WEEKS
from madxl.planning.forecasting.working_week import IN_A_ROW, Change, DayOff, RecentWeeks
from madxl.rounding import counted, listed, percent
from madxl.time_units import SHORT_WEEKDAYS, WEEKDAYS

_OWN_CALLS = Remedy("If you know better, give a day's calls as {day_calls}; 0 closes it.")

#: Weeks between the history and the plan that are no news: rotas are made this far ahead.
_USUAL_NOTICE = 1


def about_history(recent: RecentWeeks) -> Iterator[Notice]:
    if recent.unseen:
        yield _short_history(recent)
    if recent.changes:
        yield Notice(
            "changed-week",
            f"The working week has changed: {'; '.join(map(_change, recent.changes))}. Such a "
            "weekday is forecast only from the days since.",
            _OWN_CALLS,
        )
    if recent.days_off:
        yield Notice(
            "holidays",
            "Left out of the forecast as holidays, closures or days that were not all logged: "
            f"{listed([_day_off(day) for day in reversed(recent.days_off)])}. The forecast knows "
            f"of no coming holiday.{_lasting(recent)}",
            _OWN_CALLS,
        )
    last = datetime.date.fromordinal(int(recent.dates[-1, -1]))
    if extra := [day for day in recent.extra_days if (last - day.date).days < 7 * IN_A_ROW]:
        days = [f"{counted(day.calls, 'call')} on {day_name(day.date)}" for day in extra]
        yield Notice(
            "extra-days",
            f"There were {listed(days)}, but that weekday usually has none, and is not planned.",
            _OWN_CALLS,
        )


def far_ahead(weeks: int, measured: int, growth: float) -> Iterator[Notice]:
    """The plan starts so many `weeks` after the history, and the error was `measured` so far on."""
    if weeks > _USUAL_NOTICE:
        finding = f"The history ends {counted(weeks, 'week')} before this one."
        if growth:
            finding += f" Its trend was followed for {counted(min(weeks, TREND_WEEKS), 'week')}."
        if measured < weeks:
            finding += " It is too short to show how far a forecast misses so long ahead."
        yield Notice("far-ahead", finding, Remedy("Plan again when you have the latest weeks."))


def after_holiday(
    dates: Sequence[datetime.date], given: Mapping[datetime.date, float], basis: Basis
) -> Iterator[Notice]:
    """Of the open `dates` that follow a day which the planner closed, and have no calls given."""
    closed = [date for date, calls in given.items() if not calls]
    reopening = sorted(_next_of(dates, closed) - given.keys())
    if not reopening:
        return
    earlier = _next_of([day.date for day in basis.past], [day.date for day in basis.days_off])
    rushes = [x.calls / x.forecast - 1 for x in basis.past if x.date in earlier and x.forecast]
    finding = (
        f"The forecast adds nothing to {listed(list(map(day_name, reopening)))} for the calls that "
        "a closed day puts off."
    )
    if rushes and max(rushes) > 0:
        finding += (
            f" After past holidays there were up to {percent(max(rushes))} more than forecast."
        )
    yield Notice("after-holiday", finding, Remedy("Give that day's calls as {day_calls}."))


def _next_of(dates: Sequence[datetime.date], days: Iterable[datetime.date]) -> set[datetime.date]:
    """The first of the ordered `dates` after each of the `days`."""
    following = (next((date for date in dates if date > day), None) for day in days)
    return {date for date in following if date}


def _short_history(recent: RecentWeeks) -> Notice:
    closed = sorted(set(recent.unseen) - set(recent.assumed_open))
    assumed = [
        f"{_weekdays(days)} as {what}"
        for days, what in ((recent.assumed_open, "average days"), (closed, "closed"))
        if days
    ]
    return Notice(
        "short-history",
        f"The history lacks some weekdays. The forecast takes {', and '.join(assumed)}.",
        _OWN_CALLS,
    )


def _lasting(recent: RecentWeeks) -> str:
    """Of a weekday that was off in both of the latest weeks, which may be a change."""
    off = {day.date.toordinal() for day in recent.days_off}
    twice = [(day - 1) % 7 for day in recent.dates[-1].tolist() if {day, day - 7} <= off]
    if not twice:
        return ""
    return f" The last two weeks both had {_weekdays(twice)} off, but the plan is for usual days."


def _change(change: Change) -> str:
    days = f"since {change.date} {WEEKDAYS[change.date.weekday()].title()}s"
    if not (change.before and change.after):
        return f"{days} are {'open' if change.after else 'closed'}"
    return f"{days} have about {counted(change.after, 'call')}, and not {change.before:,.0f}"


def _day_off(day: DayOff) -> str:
    calls = f"{day.calls:,.0f} of the usual {day.usual:,.0f} calls" if day.calls else "no calls"
    return f"{day_name(day.date)} ({calls})"


def day_name(date: datetime.date) -> str:
    return f"{SHORT_WEEKDAYS[date.weekday()]} {date}"


def _weekdays(days: Iterable[int]) -> str:
    return listed([WEEKDAYS[day].title() for day in sorted(days)])
