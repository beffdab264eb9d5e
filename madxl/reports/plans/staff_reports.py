"""The report on a plan made from a log: a day's report, and the logged days under it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from os import PathLike
from pathlib import Path

from madxl.bounds.teams.question import Question
from madxl.planning.staff_plan import StaffPlan
from madxl.reports import wording
from madxl.reports.doubts import as_estimates
from madxl.reports.plans import backtest_reports
from madxl.reports.report import FINE, Chart, Column, Figure, Report, Status, Table, Value
from madxl.reports.staffing import team_wording
from madxl.reports.staffing.day_reports import day_report
from madxl.rounding import as_typed, counted, listed, percent, shown

#: How a headline tells of each failed check.
_FAILURES = {
    "pooled": "separate lines are mixed",
    "long-periods": "the periods hide a rush",
    "unlike-days": "unlike days are mixed",
    "bursts": "calls come in bursts",
    "backtest": "the plan misses the goal in its backtest",
    "availability": "agents were not always available",
    "changeover": "time is lost between customers",
}

#: A sentence spells out a day with at most this many changes of staff.
_MOST_SPELLED = 4


def staff_report(result: StaffPlan, *, source: str | PathLike[str] | None = None) -> Report:
    """About the plan, or the user's roster if there is one. `source` is the log's path."""
    asked, roster = result.question, result.roster
    question = replace(asked, unit="s")
    day = day_report(
        result.day,
        goal=asked.goal,
        agents=roster.agents if roster else None,
        target=asked.target,
        labels=result.labels,
        unit="s",
        result=result.plan,
        **question.limits,
    )
    tested = backtest_reports.Tested.of(result, question)
    share, periods = day.result("share"), _without(day.tables[0], "erlangs", "erlang_share")
    if result.failed or result.is_contradicted:
        [share] = as_estimates([replace(share, label="Answered at once, by the model")])

    path = None if source is None else Path(source).absolute()
    origin = _origin(result, path.name if path else "the log")
    kinds = [_kinds(result)] if result.kinds else []
    return replace(
        day,
        title=f"Staffing plan: {path.name}" if path else "Staffing plan",
        headline=_headline(result, question),
        sequel=wording.sentences(
            _beside(result), tested.summary() if tested else "", _assumed(result)
        ),
        results=(share, *_totals(result, day.results), *(tested.figures() if tested else ())),
        inputs=tuple(_inputs(result, day.inputs)),
        tables=(periods, *([tested.table()] if tested else ()), *kinds),
        assumptions=(origin, *(tested.method() if tested else ()), *day.assumptions),
        notices=(*result.failed, *(x for x in day.notices if x.code != "doubt"), *result.remarks),
        details=(origin, *(tested.method() if tested else ())),
        caveat=team_wording.caveat(result.day),
        source=path,
    )


def _headline(result: StaffPlan, question: Question) -> str:
    aim, roster = f"{question.aim} of calls", result.roster
    failures = listed([_FAILURES[notice.code] for notice in result.failed])
    if roster:
        yours = f"Your roster of {_hours(result, roster.agents)}"
        if roster.trial and roster.trial.share < result.question.service_level:
            share = percent(roster.trial.share, "down")
            return (
                f"{yours} misses the goal: in the backtest it answers {share} of calls "
                f"{question.in_time}, and not {question.aim}."
            )
        if failures:
            return f"{yours} has no guarantee, since {failures}."
        if roster.share < result.question.service_level:
            met = "meets the goal in the backtest, but " if roster.trial else ""
            return f"{yours} {met}does not guarantee {aim} {question.in_time}."
        return f"{yours} is sure to answer {aim} {question.in_time}, over many days."

    rostered = result.plan.rostered
    plan = f"{_when(result, rostered)} ({_hours(result, rostered)})"
    if failures:
        return f"The plan is {plan}, but it has no guarantee, since {failures}."
    promise = f"at least {aim} are sure to be answered {question.in_time}"
    return f"Roster {plan}, and {promise}, over many days."


def _when(result: StaffPlan, agents: Sequence[int]) -> str:
    """Such as "3 agents from 12:00 and 2 from 12:30 to 13:00", or else the range."""
    runs = [next(run) for _, run in groupby(enumerate(agents), key=lambda each: each[1])]
    if len(runs) > _MOST_SPELLED:
        least, most = min(filter(None, agents)), max(agents)
        if least == most:
            return f"{counted(most, 'agent')} while there are calls"
        return f"{least:,} to {most:,} agents, the most at {result.labels[agents.index(most)]}"
    steps = [
        f"{f'{count:,}' if period else counted(count, 'agent')} from {result.labels[period]}"
        for period, count in runs
    ]
    return f"{listed(steps)} to {result.periods.edges[-1]}"


def _hours(result: StaffPlan, agents: Sequence[int]) -> str:
    hours = result.hours(agents)
    return f"{shown(hours, digits=4)} agent hour{'s' * (hours != 1)} a day"


def _beside(result: StaffPlan) -> str:
    plan, erlang = result.plan, result.erlang
    if result.roster:
        return (
            f"The plan takes {_hours(result, plan.agents)} on calls, and Erlang C's "
            f"{shown(result.hours(erlang.agents), digits=4)}."
        )
    shrinkage = result.question.shrinkage
    return wording.sentences(
        f"That allows for {team_wording.typed_share(shrinkage)} shrinkage." if shrinkage else "",
        f"Erlang C estimates {_hours(result, erlang.rostered)}.",
    )


def _assumed(result: StaffPlan) -> str:
    """The warnings give the figures."""
    assumed = {"assumed-error": "how days differ", "assumed-spread": "how services vary"}
    gaps = [assumed[notice.code] for notice in result.remarks if notice.code in assumed]
    return f"The file does not show {' or '.join(gaps)}, so that is assumed." if gaps else ""


def _origin(result: StaffPlan, name: str) -> str:
    day, volume, found = result.day, result.question.volume, result.availability
    slowest = max(range(len(day.paces)), key=day.paces.__getitem__)
    return wording.sentences(
        f"The plan is made from {counted(result.days, 'day')} of {name}, in periods of "
        f"{as_typed(day.interval / 60)} minutes.",
        f"An average day has {counted(sum(day.calls) / volume, 'call')}, and a service takes "
        f"{shown(day.services.mean, 's')} on average.",
        f"That includes {shown(found.wrap_up, 's')} of wrap-up." if found else "",
        f"The slowest period, {result.labels[slowest]}, has a pace of {shown(day.paces[slowest])}."
        if day.paces[slowest] >= 1.05
        else "",
        f"The plan is for {as_typed(volume)} times those calls." if volume != 1 else "",
    )


def _totals(result: StaffPlan, figures: Sequence[Figure]) -> Iterator[Figure]:
    """The agent hours. The plan's stand or fall with its guarantee."""
    for figure in figures:
        if figure.name == "extra":
            yield replace(figure, label="Agent time over Erlang C's", note="", status="estimate")
        elif figure.name.endswith("_time"):
            planned: Status = "estimate" if result.failed else "guarantee"
            yield figure if figure.status or result.roster else replace(figure, status=planned)


def _inputs(result: StaffPlan, inputs: Sequence[Figure]) -> Iterator[Figure]:
    """What was measured has more digits than anybody would type."""
    for figure in inputs:
        if figure.name.startswith("service_") and not result.options.services:
            is_bare = figure.name == "service_mean" and not result.availability
            note = "Average handling time, as recorded" if is_bare else figure.note
            yield replace(figure, note=note, format="number", rounding=FINE)
        elif figure.name.startswith("error_") and result.error.source != "given":
            yield replace(figure, note=f"{figure.note} ({result.error.source})")
        else:
            yield figure


def _kinds(result: StaffPlan) -> Table:
    columns: dict[Column, Sequence[Value]] = {Column("period", "Period", "text"): result.labels}
    for number, kind in enumerate(result.kinds, 1):
        if kind.plan:
            columns[Column(f"kind_{number}", kind.name, "count", status="estimate")] = (
                kind.plan.rostered
            )
    series = tuple(column.name for column in columns)[1:]
    chart = Chart(
        "periods", "A plan for each kind of day", "Period", "Agents to roster", "period", series
    )
    return Table("Kinds of day", tuple(columns), tuple(zip(*columns.values(), strict=True)), chart)


def _without(table: Table, *names: str) -> Table:
    columns = tuple(column for column in table.columns if column.name not in names)
    rows = zip(*(table.values(column.name) for column in columns), strict=True)
    return replace(table, columns=columns, rows=tuple(rows))
