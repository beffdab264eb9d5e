"""The answers to "how many people do I need?" from typed figures: one period, and a forecast."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from madxl import Ambiguity, ArgumentError, Team
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import agent_count, head_count
from madxl.bounds.teams.week import Week
from madxl.laws.argument_checks import not_negative, positive
from madxl.laws.spreads import at_most
from madxl.progress import Progress
from madxl.reports.report import Report
from madxl.reports.staffing.call_capacity import calls_report
from madxl.reports.staffing.day_reports import day_answer, grid_answer
from madxl.reports.staffing.team_reports import interval_report
from madxl.time_units import SECONDS
from madxl_gui.answers import entry_values, questions
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.scenario.entries import LONG_TIME, together
from madxl_gui.scenario.inputs import ForecastRow, Scenario

#: The fields of a question that describe the traffic, and so go to a `Team` or a `Week`.
_TRAFFIC = ("error_mad", "error_max", "period_error", "opening")


class _Period(NamedTuple):
    day: str
    label: str
    calls: float
    handling: float | None
    own: int | None


_Days = Sequence[Sequence[_Period]]
_People = tuple[int, ...]


def for_a_period(scenario: Scenario, progress: Progress) -> Result:
    inputs, finds_calls = scenario.staffing, scenario.staffing.find == "calls"
    field = questions.roster_field(inputs)

    def own() -> float | None:
        count = (entry_values.needed if finds_calls else entry_values.given)(inputs, "agents")
        return count and (head_count if field == "rostered" else agent_count)(count, field)

    calls, services, question = together(
        lambda: 0 if finds_calls else not_negative(entry_values.needed(inputs, "calls"), "calls"),
        partial(entry_values.side, inputs, "service"),
        partial(questions.read_question, inputs, "period", **{field: own}),
    )
    question, services = _in_suitable_unit(question, services)
    team = Team(calls, SECONDS["h"] / SECONDS[question.unit], services, **_traffic(question))
    question = replace(question, error_mad=None, error_max=None)
    report = (calls_report if finds_calls else interval_report)(team, question)
    # This form's interval is always an hour, so a longer one is no remedy.
    notices = (replace(x, remedy=None) if x.code == "few-calls" else x for x in report.notices)
    return Result(replace(report, notices=tuple(notices)))


def for_a_forecast(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.staffing
    rows, minutes, typed, question = together(
        partial(entry_values.each_row, inputs.forecast, _read_row),
        lambda: positive(entry_values.needed(inputs, "interval"), "interval"),
        partial(entry_values.side, inputs, "service"),
        partial(questions.read_question, inputs, "forecast"),
    )
    days = _by_day(rows)
    question, services = _in_suitable_unit(question, typed)
    paces = [
        [
            1 if x.handling is None else x.handling / positive(typed.mean, "service_mean")
            for x in day
        ]
        for day in days
    ]
    calls = [[period.calls for period in day] for day in days]
    interval = minutes * SECONDS["min"] / SECONDS[question.unit]
    answer = _for_days if days[1:] else _for_one_day
    # A grid's MAD means "at most", as it does in MADPLAN.
    services = at_most(services) if days[1:] else services
    week = Week(calls, interval, services, paces=paces, **_traffic(question))
    report, people = answer(week, question, days, questions.roster_field(inputs))
    is_own = any(period.own is not None for period in rows)

    def fill(scenario: Scenario) -> Scenario:
        counts = iter([None] * len(people) if is_own else map(float, people))
        rows = (
            row if row == ForecastRow() else replace(row, agents=next(counts))
            for row in inputs.forecast
        )
        return scenario.set("staffing.forecast", tuple(rows))

    return Result(report, (roster_offer(is_own, fill),))


def _for_one_day(week: Week, question: Question, days: _Days, field: str) -> tuple[Report, _People]:
    """The report, and its people in the question's `field`: the plan's, but for the user's own."""
    labels, own = [x.label for x in days[0]], [x.own for x in days[0]]
    planned: Any = own
    if None in own:  # the plan fills the blanks
        report = day_answer(week.days[0], question, labels)
        planned = report.tables[0].values(field)
        if all(each is None for each in own):
            return report, planned
    roster: dict[str, Any] = {field: questions.filled(own, planned)}
    return day_answer(week.days[0], replace(question, **roster), labels), roster[field]


def _for_days(week: Week, question: Question, days: _Days, field: str) -> tuple[Report, _People]:
    labels, own = [x.label for x in days[0]], [[x.own for x in day] for day in days]
    plan = week.staff(question.service_level, question.target, **question.limits)
    people = list(map(questions.filled, own, getattr(plan, field)))
    roster = {field: people} if any(x is not None for day in own for x in day) else {}
    report = grid_answer(week, question, labels, [day[0].day for day in days], plan, **roster)
    if question.shrinkage and "agents" not in roster:  # the headline counts people rostered
        tables = sorted(report.tables, key=lambda table: table.name != "Agents rostered")
        report = replace(report, tables=tuple(tables))
    return report, tuple(chain.from_iterable(people))


def roster_offer(is_own: bool, change: Callable[[Scenario], Scenario]) -> Offer:
    if is_own:
        return Offer("Back to the plan", change)
    return Offer("Change the agents", change, "Type over the numbers, and the guarantee follows.")


def _traffic(question: Question) -> dict[str, Any]:
    return {name: x for name in _TRAFFIC if (x := getattr(question, name)) is not None}


def _in_suitable_unit(question: Question, services: Ambiguity) -> tuple[Question, Ambiguity]:
    """From seconds to minutes, where services are as long as a clinic's."""
    if services.mean < LONG_TIME:
        return question, services
    names = ("target", "patience", *("goal",) * (question.measure == "wait"))
    times: dict[str, Any] = {name: (x := getattr(question, name)) and x / 60 for name in names}
    return replace(question, **times, unit="min"), services.scaled(1 / 60)


def _read_row(row: ForecastRow) -> _Period:
    calls, handling, own = together(
        lambda: not_negative(entry_values.needed(row, "calls"), "calls"),
        lambda: (
            None
            if row.handling is None
            else positive(entry_values.needed(row, "handling"), "handling")
        ),
        partial(questions.own_count, row),
    )
    return _Period(row.day or "", row.label or "", calls, handling, own)


def _by_day(rows: Sequence[_Period]) -> _Days:
    """A row that names no day belongs to the day above it."""
    if not rows:
        raise ArgumentError("Type or paste the calls that you expect in each period.")
    days: list[list[_Period]] = []
    for row in rows:
        if not days or row.day not in ("", days[-1][0].day):
            days.append([])
        days[-1].append(row)
    for day in days[1:]:
        if [x.label for x in day] != [x.label for x in days[0]]:
            raise ArgumentError(
                f"{day[0].day} has other periods than the first day. Give every day the same "
                "periods, with 0 calls where it is closed.",
                argument="day",
            )
    return days
