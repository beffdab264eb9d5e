"""What each worksheet function for a grid of days computes, from arguments already read.

A sheet has a row a period, where a `Week` has a row a day.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.pattern_staffing import staff_patterns
from madxl.bounds.teams.team_inputs import whole_agents
from madxl.bounds.teams.week import Grid, GridPlan, Week
from madxl.errors import ArgumentError
from madxl.laws.argument_checks import each_named, label
from madxl.laws.spreads import DEFAULT_SPREAD
from madxl.notices import Notice
from madxl.reports.report import Report
from madxl.reports.staffing import team_wording
from madxl.reports.staffing.day_reports import grid_answer
from madxl.reports.staffing.shift_reports import shifts_report
from madxl.sheets.declaration import Answer
from madxl.sheets.team_answers import asked_of, spread_of

_Cells = Sequence[Sequence[float | None]]


def plan(**given: Any) -> Answer:
    week, asked = _week(given), asked_of(given)
    found = week.staff(**asked)
    return Answer(_as_rows(found.rostered), lambda: _report(week, Question(**asked), found))


def roster(agents: _Cells, target: float = 0.0, **given: Any) -> Answer:
    week = _week(given)
    typed = _like_calls(agents, given["calls"], "agents")
    whole = each_named("Day", lambda day: each_named("Period", whole_agents, day), typed)
    share = week.share(whole, target)
    parts = team_wording.part_of_an_agent(chain(*typed))
    return Answer(share.value, partial(_report, week, Question(target=target), share, whole, parts))


def shifts(patterns: _Cells, costs: Sequence[float | None], **given: Any) -> Answer:
    week, question = _week(given), Question(**asked_of(given))
    works = [[cell or 0.0 for cell in row] for row in patterns]
    each = [cost or 0.0 for cost in costs]
    priced = None if set(costs) == {None} else each[0] if len(each) == 1 else each
    found = staff_patterns(week, works, priced, question)
    people = tuple(tuple(map(float, day)) for day in found.people)
    return Answer(people, partial(shifts_report, week, works, priced, question, found))


def _week(given: dict[str, Any]) -> Week:
    names = ("error_mad", "error_max", "period_error", "opening")
    return Week.from_means(
        [[count or 0.0 for count in day] for day in zip(*given["calls"], strict=True)],
        given["interval"],
        _like_calls(given["service_mean"], given["calls"], "service_mean"),
        spread_of(given) or DEFAULT_SPREAD,
        **{name: given[name] for name in names if name in given},
    )


def _like_calls(cells: _Cells, calls: _Cells, name: str) -> list[list[float]]:
    """One cell, a column or a grid, by day and period. A blank is 0, if the period has no calls."""
    periods, days = len(calls), len(calls[0])
    if len(cells[0]) not in (1, days):
        raise ArgumentError(
            f"{label(name)} has {len(cells[0]):,} columns, but calls has {days:,}. Give one cell, "
            "one column, or a grid like the calls.",
            argument=name,
        )

    def value(period: int, day: int) -> float:
        cell = cells[period % len(cells)][day % len(cells[0])]
        if cell is None and calls[period][day]:
            raise ArgumentError(
                f"Row {period + 1}, column {day + 1}: {label(name)} is blank, but there are calls.",
                argument=name,
            )
        return cell or 0.0

    return [[value(period, day) for period in range(periods)] for day in range(days)]


def _as_rows(columns: Iterable[Iterable[int]]) -> tuple[tuple[float, ...], ...]:
    return tuple(tuple(map(float, row)) for row in zip(*columns, strict=True))


def _report(
    week: Week,
    question: Question,
    result: GridPlan | Share,
    agents: Grid | None = None,
    notices: Iterable[Notice] = (),
) -> Report:
    report = grid_answer(week, question, result=result, agents=agents)
    return replace(report, notices=(*_one_row(week), *report.notices, *notices))


def _one_row(week: Week) -> Iterable[Notice]:
    if len(week.days) > 1 and len(week.days[0].calls) == 1:
        yield Notice(
            "one-row",
            f"The calls are in one row, so they count as {len(week.days)} days of one period each. "
            "The periods of a day go in a column.",
        )
