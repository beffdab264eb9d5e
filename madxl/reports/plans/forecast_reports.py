"""A week's forecast in words, figures and a chart beside the weeks before it."""

import datetime
from collections.abc import Iterator

from madxl.planning.forecasting.forecast import Accuracy, Basis, Forecast
from madxl.planning.forecasting.forecast_notices import day_name
from madxl.reports.report import Chart, Column, Figure, Table, Value
from madxl.reports.wording import sentences
from madxl.rounding import counted, listed, percent, shown

#: The weeks before the plan that its chart shows.
_CHARTED_WEEKS = 8

#: A monthly cycle that moves no day by this much is not worth a sentence.
_SLIGHT = 0.01


def forecast_sentences(forecast: Forecast) -> tuple[str, ...]:
    """How it was made, what was left out and how far it has missed: a report's assumptions."""
    basis = forecast.basis
    if basis is None:
        return ("The calls are those of the forecast that was given.",)
    paragraphs = (_method(basis), _left_out(basis), _record(basis.accuracy))
    return tuple(filter(None, paragraphs))


def forecast_figures(forecast: Forecast, volume: float = 1.0) -> Iterator[Figure]:
    calls = volume * float(forecast.calls.sum())
    yield Figure("week_calls", "Calls in the week", calls, format="count", status="estimate")
    if accuracy := forecast.basis and forecast.basis.accuracy:
        yield Figure(
            "forecast_error",
            f"Forecast error by {_interval(accuracy)}",
            accuracy.by_interval,
            note=f"total absolute error over total calls, on {counted(accuracy.days, 'past day')}",
            format="percent",
            status="observation",
            aside=True,
        )


def forecast_table(forecast: Forecast, volume: float = 1.0) -> Table | None:
    """A row a day: recent calls beside what was forecast for them, and then the week to plan."""
    basis = forecast.basis
    if basis is None or forecast.dates is None:
        return None
    since = basis.past[-1].date - datetime.timedelta(weeks=_CHARTED_WEEKS)
    off = {day.date for day in basis.days_off}
    rows: list[tuple[Value, ...]] = [
        (day_name(date), calls, earlier, None, "left out" if date in off else "")
        for date, calls, earlier in basis.past
        if date > since
    ]
    for date, calls in zip(forecast.dates, forecast.calls.sum(axis=1).tolist(), strict=True):
        note = "your figure" if date in basis.overruled else ""
        rows.append((day_name(date), None, None, volume * calls, note))
    columns = (
        Column("day", "Day", "text"),
        Column("calls", "Calls that came", "count", status="observation"),
        Column("earlier", "Forecast at the time", "count", status="estimate"),
        Column("forecast", "Forecast to plan for", "count", status="estimate"),
        Column("note", "Note", "text"),
    )
    title, series = "The forecast against recent weeks", ("calls", "earlier", "forecast")
    chart = Chart("periods", title, "Day", "Calls a day", "day", series)
    return Table("Recent weeks", columns, tuple(rows), chart, aside=True)


def _method(basis: Basis) -> str:
    way = "rise" if basis.growth > 0 else "fall"
    return sentences(
        f"The forecast is made from the {counted(len(basis.past), 'day')} with calls up to "
        f"{basis.past[-1].date}: a recent level, times each weekday's share and shape.",
        f"It follows a {way} of {percent(abs(basis.growth))} a week." if basis.growth else "",
        f"The day of the month moves it by up to {percent(basis.month_swing)}."
        if basis.month_swing > _SLIGHT
        else "",
        f"Your own figures replace it on {listed([day_name(date) for date in basis.overruled])}."
        if basis.overruled
        else "",
    )


def _left_out(basis: Basis) -> str:
    days = [day_name(day.date) for day in reversed(basis.days_off)]
    left_out = f"It leaves out {listed(days)}, as holidays or closures." if days else ""
    return sentences(left_out, "It knows of no coming holiday, campaign or outage.")


def _record(accuracy: Accuracy | None) -> str:
    if accuracy is None:
        return ""
    return (
        f"Made in the same way for {counted(accuracy.days, 'past day')}, each from earlier weeks "
        f"alone, it missed by {percent(accuracy.by_day)} by day and by "
        f"{percent(accuracy.by_interval)} by {_interval(accuracy)}, chance included."
    )


def _interval(accuracy: Accuracy) -> str:
    return {1800: "half hour", 3600: "hour"}.get(
        round(accuracy.interval), f"period of {shown(accuracy.interval, 's')}"
    )
