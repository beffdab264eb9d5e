"""The report on a week's plans: the decision, its hours and cost, and the evidence."""

from dataclasses import replace
from os import PathLike

from madxl.planning.week_plan import WeekPlan
from madxl.reports.plans import forecast_reports, verdict_wording
from madxl.reports.plans.plan_comparison import Entrant, entrants, hours
from madxl.reports.plans.plan_reports import agents_report, plan_report
from madxl.reports.report import Report, Table, Value
from madxl.rounding import counted, shown
from madxl.time_units import HOUR, WEEKDAYS, named_weekdays


def week_report(
    result: WeekPlan, plan: str = "sure", *, source: str | PathLike[str] | None = None
) -> Report:
    """About the `plan`: "sure", "tested" or "erlang". `source` is the history's path."""
    name, forecast, volume = result.chosen(plan), result.forecast, result.question.volume
    compared, days = entrants(result, name), _day_names(result)
    agents = agents_report(result, compared[0], days)
    shown_grid = "Agents rostered" if result.question.shrinkage else "Agents on calls"
    grids = sorted(agents.tables, key=lambda table: table.name != shown_grid)
    grids = [_titled(result, grids[0], compared[0]), *(replace(x, aside=True) for x in grids[1:])]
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
        origin=forecast_reports.forecast_sentences(forecast),
        day_names=days,
        source=source,
    )
    *others, plans = report.tables
    rotas_first = sorted(others, key=lambda table: (table is not others[0], not table.pinned))
    return replace(report, tables=(plans, *rotas_first), calls=())


def _day_names(result: WeekPlan) -> list[str]:
    forecast = result.forecast
    if forecast.weekdays is None:
        return [f"Day {number + 1}" for number in range(len(forecast.calls))]
    names = [WEEKDAYS[day][:3].title() for day in forecast.weekdays]
    if forecast.dates is None:
        return names
    return [f"{name} {date:%m-%d}" for name, date in zip(names, forecast.dates, strict=True)]


def _what(result: WeekPlan, subject: Entrant) -> str:
    """Such as "9,500 agent hours for 2003-07-21 to 2003-07-25 (Mon to Fri, 07:00 to 21:30)"."""
    forecast, edges, days = result.forecast, result.periods.edges, result.open_days
    span = "round the clock" if edges[0] == edges[-1] else f"{edges[0]} to {edges[-1]}"
    weekdays = counted(len(days), "day")
    if forecast.weekdays is not None and len(days) < 7:
        weekdays = named_weekdays(sorted({forecast.weekdays[day] for day in days}))
    when = "the week"
    if forecast.dates and days:
        when = " to ".join(dict.fromkeys(str(forecast.dates[days[end]]) for end in (0, -1)))
    cost = subject.plan.cost(result.question.rate)
    at_cost = "" if cost is None else f" at a cost of {shown(cost, digits=4)}"
    return f"{hours(result, subject.plan)} for {when} ({weekdays}, {span}){at_cost}"


def _titled(result: WeekPlan, grid: Table, subject: Entrant) -> Table:
    length = result.periods.length / HOUR
    total: tuple[Value, ...] = ("Hours", *(length * sum(day) for day in subject.plan.rostered))
    return replace(grid, title=f"{grid.name}: {subject.title}", total=grid.total or total)
