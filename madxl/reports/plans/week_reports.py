"""The report on a week's plans: the decision, its hours and cost, and the evidence."""

from dataclasses import replace
from os import PathLike

from madxl.planning.week_plan import WeekPlan
from madxl.reports.plans import forecast_reports, verdict_wording
from madxl.reports.plans.plan_comparison import Entrant, entrants, hours
from madxl.reports.plans.plan_reports import agents_report, plan_report
from madxl.reports.report import Report, Table, Value
from madxl.rounding import counted, shown
from madxl.time_units import SHORT_WEEKDAYS, named_weekdays


def week_report(
    result: WeekPlan, plan: str = "sure", *, source: str | PathLike[str] | None = None
) -> Report:
    """About the `plan`: "sure", "tested" or "erlang". `source` is the history's path."""
    name, forecast, volume = result.chosen(plan), result.forecast, result.question.volume
    compared, days = entrants(result, name), _day_names(result)
    agents = agents_report(result, compared[0], days)
    caption = f"{compared[0].title}, {_dates(result)}"
    grids = [_headed(result, grid, caption) for grid in agents.tables]
    recent = forecast_reports.forecast_table(forecast, volume)
    report = plan_report(
        result,
        compared,
        replace(
            agents,
            results=(*agents.results, *forecast_reports.forecast_figures(forecast, volume)),
            tables=(*grids, *filter(None, [recent])),
        ),
        title="Plan for the week",
        headline=verdict_wording.decision(result, name, _what(result, compared[0])),
        caption=caption,
        origin=forecast_reports.forecast_sentences(forecast),
        day_names=days,
        source=source,
    )
    order = ("Plans", _main_grid(result), "Rota", "Calls", "Recent weeks", "Backtest", "Shifts")

    def place(table: Table) -> int:
        return next((k for k, name in enumerate(order) if table.name.startswith(name)), len(order))

    return replace(report, tables=tuple(sorted(report.tables, key=place)))


def _main_grid(result: WeekPlan) -> str:
    return "Agents rostered" if result.question.shrinkage else "Agents on calls"


def _headed(result: WeekPlan, grid: Table, caption: str) -> Table:
    """The plan's own grid is for every reader, and the others are for those who look further."""
    if grid.name == "Calls":
        total: tuple[Value, ...] = ("Calls", *map(sum, result.calls))
        return replace(grid, title=f"Forecast calls, {_dates(result)}", total=total, aside=True)
    if grid.name in ("Paces", "Handling times"):
        return replace(grid, aside=True, working=True)
    is_own, is_main = grid.name.startswith("Agents"), grid.name == _main_grid(result)
    return replace(
        grid,
        title=f"{grid.name}: {caption if is_own else _dates(result)}",
        aside=not is_main,
        working=grid.name == "Erlang on calls" and bool(result.question.shrinkage),
    )


def _dates(result: WeekPlan) -> str:
    dates, days = result.forecast.dates, result.open_days
    if not (dates and days):
        return "the week"
    return " to ".join(dict.fromkeys(str(dates[days[end]]) for end in (0, -1)))


def _day_names(result: WeekPlan) -> list[str]:
    forecast = result.forecast
    if forecast.weekdays is None:
        return [f"Day {number + 1}" for number in range(len(forecast.calls))]
    names = [SHORT_WEEKDAYS[day] for day in forecast.weekdays]
    if forecast.dates is None:
        return names
    # ctime names the month in English, whatever the locale.
    return [
        f"{name} {date.day} {date.ctime()[4:7]}"
        for name, date in zip(names, forecast.dates, strict=True)
    ]


def _what(result: WeekPlan, subject: Entrant) -> str:
    """Such as "9,500 agent hours for 2003-07-21 to 2003-07-25 (Mon to Fri, 07:00 to 21:30)"."""
    forecast, edges, days = result.forecast, result.periods.edges, result.open_days
    span = "round the clock" if edges[0] == edges[-1] else f"{edges[0]} to {edges[-1]}"
    weekdays = counted(len(days), "day")
    if forecast.weekdays is not None and len(days) < 7:
        weekdays = named_weekdays(sorted({forecast.weekdays[day] for day in days}))
    cost = subject.plan.cost(result.question.rate)
    at_cost = "" if cost is None else f" at a cost of {shown(cost, digits=4)}"
    return f"{hours(result, subject.plan)} for {_dates(result)} ({weekdays}, {span}){at_cost}"
