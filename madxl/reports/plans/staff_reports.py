"""The report on the plans for an average day, or on a planner's own roster for it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from os import PathLike

from madxl.planning.staff_plan import Roster, StaffPlan
from madxl.planning.three_plans import Candidate
from madxl.reports import wording
from madxl.reports.plans import verdict_wording
from madxl.reports.plans.plan_comparison import Entrant, entrants, hours, is_paid
from madxl.reports.plans.plan_reports import agents_report, plan_report
from madxl.reports.report import Chart, Column, Report, Table, Value
from madxl.rounding import as_typed, counted, listed, percent, shown
from madxl.time_units import named_weekdays

#: A sentence spells out a day with at most this many changes of staff.
_MOST_SPELLED = 4

#: A period that is this much slower than the day is named.
_SLOW = 1.05


def staff_report(
    result: StaffPlan, plan: str = "sure", *, source: str | PathLike[str] | None = None
) -> Report:
    """About the user's roster if there is one, or else about the `plan`.

    That is "sure", "tested" or "erlang". `source` is the history's path.
    """
    name, roster = result.chosen(plan), result.roster
    compared = entrants(result, name)
    if roster:
        own = Candidate(
            compared[0].plan.week, result.question.target, (roster.agents,), (roster.rostered,)
        )
        compared = (Entrant("roster", "Your roster", "your roster", own, roster.trial), *compared)
        headline = _on_roster(result, roster, own)
    else:
        headline = verdict_wording.decision(result, name, _when(result, compared[0].plan))
    agents = agents_report(result, compared[0])
    periods = _periods(result, agents.tables[0], compared)
    report = plan_report(
        result,
        compared,
        replace(agents, tables=(periods,)),
        title="Staffing plan",
        headline=headline,
        caption=compared[0].title,
        origin=(_origin(result),),
        day_names=("each day",),
        source=source,
    )
    return report.with_table(_kinds(result)) if result.kinds else report


def _on_roster(result: StaffPlan, roster: Roster, own: Candidate) -> str:
    question = result.settled
    is_net = question.shrinkage and question.agents is not None
    size = f"{hours(result, own)} a day"
    if is_net:
        size += f" ({shown(own.agent_hours, digits=4)} on calls)"
    yours = f"Your roster of {size} {_covered(result)}{verdict_wording.at_volume(result)}"
    aim, share = f"{question.aim} of calls {question.in_time}", percent(roster.share, "down")
    if roster.trial and roster.trial.share < question.service_level:
        replayed = f"{percent(roster.trial.share, 'down')} of calls {question.in_time}"
        missed = f"misses the goal: in the backtest it answers {replayed}, and not {question.aim}"
        return f"{yours} {missed}.{' It has no guarantee.' * bool(result.failed)}"
    if result.failed:
        failures = verdict_wording.failures(result, but="backtest")
        return f"{yours} has no guarantee, since {failures or 'the plan fails its backtest'}."
    if roster.share < question.service_level:
        met = "meets the goal in the backtest, but " if roster.trial else ""
        return f"{yours} {met}does not guarantee {aim}: only {share}."
    return f"{yours} is sure to answer {aim}, over many days."


def _covered(result: StaffPlan) -> str:
    """Such as "from 09:00 to 17:00 on Mon to Fri"."""
    edges = result.periods.edges
    span = "round the clock" if edges[0] == edges[-1] else f"from {edges[0]} to {edges[-1]}"
    return span + _on_weekdays(result)


def _on_weekdays(result: StaffPlan) -> str:
    weekdays = result.past.history.weekdays
    if weekdays is None:
        return ""
    days = sorted(set(weekdays.tolist()))
    return " on every day of the week" if len(days) == 7 else f" on {named_weekdays(days)}"


def _when(result: StaffPlan, plan: Candidate) -> str:
    """Such as "3 agents from 12:00 and 2 from 12:30 to 13:00 (2.5 agent hours a day)"."""
    people, size = plan.rostered[0], f"({hours(result, plan)} a day)"
    runs = [next(run) for _, run in groupby(enumerate(people), key=lambda each: each[1])]
    if len(runs) > _MOST_SPELLED:
        least, most = min(filter(None, people)), max(people)
        if least == most:
            return f"{counted(most, 'agent')} while there are calls, {_covered(result)} {size}"
        peak = result.labels[people.index(most)]
        return f"{least:,} to {most:,} agents {_covered(result)}, the most at {peak} {size}"
    steps = [
        f"{f'{count:,}' if period else counted(count, 'agent')} from {result.labels[period]}"
        for period, count in runs
    ]
    return f"{listed(steps)} to {result.periods.edges[-1]}{_on_weekdays(result)} {size}"


def _origin(result: StaffPlan) -> str:
    day, volume, found = result.day, result.question.volume, result.availability
    slowest = max(range(len(day.paces)), key=day.paces.__getitem__)
    return wording.sentences(
        f"The plan is made from {counted(result.days, 'day')}, in periods of "
        f"{as_typed(day.interval / 60)} minutes.",
        f"An average day has {counted(sum(day.calls) / volume, 'call')}, and a service takes "
        f"{shown(day.services.mean, 's')} on average.",
        f"That includes {shown(found.wrap_up, 's')} of wrap-up." if found else "",
        f"The slowest period, {result.labels[slowest]}, has a pace of {shown(day.paces[slowest])}."
        if day.paces[slowest] >= _SLOW
        else "",
    )


def _periods(result: StaffPlan, table: Table, compared: Sequence[Entrant]) -> Table:
    """The day's table without Erlang's working, and with the plans that it lacks."""
    assert table.chart
    columns = {
        x: table.values(x.name) for x in table.columns if x.name not in ("erlangs", "erlang_share")
    }
    is_gross = any(name.endswith("rostered") for name in table.chart.series)
    series = [name for name in table.chart.series if name != "erlangs"]
    for each in compared[1:]:
        name = f"{each.name}_{'rostered' if is_gross else 'agents'}"
        if name not in series and not (
            each.name == "plan" and not result.question.shifts and result.roster
        ):
            basis = (", to roster" if is_gross else ", on calls") * bool(result.question.shrinkage)
            people = each.plan.rostered if is_gross else each.plan.agents
            status = "guarantee" if each.name == "plan" else "estimate"
            columns[Column(name, each.title + basis, "count", None, status)] = people[0]  # type: ignore[arg-type]
            series.append(name)
    rows = tuple(zip(*columns.values(), strict=True))
    return replace(
        table, columns=tuple(columns), rows=rows, chart=replace(table.chart, series=tuple(series))
    )


def _kinds(result: StaffPlan) -> Table:
    columns: dict[Column, Sequence[Value]] = {Column("period", "Period", "text"): result.labels}
    for number, kind in enumerate(result.kinds, 1):
        if kind.plan:
            columns[Column(f"kind_{number}", kind.name, "count", status="estimate")] = (
                kind.plan.rostered
            )
    series = tuple(column.name for column in columns)[1:]
    axis = "Agents rostered" if is_paid(result) else "Agents taking calls"
    chart = Chart("periods", "A plan for each kind of day", "Period", axis, "period", series)
    return Table("Kinds of day", tuple(columns), tuple(zip(*columns.values(), strict=True)), chart)
