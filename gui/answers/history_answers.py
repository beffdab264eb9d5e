"""The answers to "how many people do I need?" from a log: the coming week, and an average day."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from madxl import ArgumentError, MadxlError
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import head_count
from madxl.data.options import Options
from madxl.laws.argument_checks import not_negative
from madxl.notices import Remedy
from madxl.planning.day_plan import staff
from madxl.planning.forecasting.forecast_notices import day_name
from madxl.planning.planned import Planned
from madxl.planning.rota import Shift
from madxl.planning.staff_plan import StaffPlan
from madxl.planning.week_plan import WeekPlan, plan_week
from madxl.progress import Progress
from madxl.reports.plans.staff_reports import staff_report
from madxl.reports.plans.week_reports import week_report
from madxl.time_units import SHORT_WEEKDAYS
from madxl_gui.answers import entry_values, log_options, questions, shift_rows
from madxl_gui.answers.last_result import LastResult
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.answers.staffing_answers import roster_offer
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import DayRow, ForecastRow, Scenario, ShiftRow, StaffingInputs

_Plans = TypeVar("_Plans", bound=Planned)

_planned_week, _tested_week = LastResult[WeekPlan](), LastResult[WeekPlan]()
_planned_day = LastResult[StaffPlan]()


@contextmanager
def _in_the_forms_words() -> Iterator[None]:
    """The refusals whose remedies name settings that these forms have in another shape."""
    try:
        yield
    except MadxlError as error:
        if error.argument == "day_calls":
            remedy = Remedy("Clear {day_calls} to go on.", day_calls=())
            raise ArgumentError(error.cause, argument="day_calls", remedy=remedy) from None
        typed = error.remedy.names if error.remedy else ()
        if error.argument == "arrival" and "arrivals" in typed:
            remedy = Remedy("If a column holds them, choose it as {arrival}.")
            raise ArgumentError(
                "The file shows no times of arrival.", argument="arrival", remedy=remedy
            ) from None
        if error.argument == "service" and "services" in typed:
            advice = "Type their average as {handling}, such as 240 or 4 min, or choose {service}."
            raise ArgumentError(
                "The file shows no handling times.", argument="services", remedy=Remedy(advice)
            ) from None
        raise


@_in_the_forms_words()
def for_the_week(scenario: Scenario, progress: Progress) -> Result:
    """The plans first, and then the same with their backtest."""
    inputs = scenario.staffing
    path, options, question = _asked(scenario, "week", day_calls=partial(_day_calls, inputs))
    # Without shifts, these only price a plan.
    unpriced = replace(question, rate=None, week_hours=Question.week_hours)
    unpriced = question if question.shifts else unpriced
    key = _state_of(path), options, unpriced, inputs.is_forecast

    def result(found: WeekPlan) -> Result:
        found = replace(found, question=question)
        weekdays = [name.partition(" ")[0] for name in _day_names(found)]
        changed, offer = _with_own_shifts(found, inputs, "week", weekdays)
        report = week_report(changed, plan=inputs.plan, source=path)
        return Result(report, (offer, *_day_offers(found, inputs)))

    if tested := _tested_week.find(key):
        return result(tested)
    plan = partial(plan_week, path, options, unpriced, is_forecast=inputs.is_forecast)
    planned = _planned_week.get(key, plan, progress)

    def fuller(progress: Progress) -> Result:
        return result(_tested_week.get(key, planned.backtested, progress))

    return replace(result(planned), fuller=fuller if planned.is_pending else None)


@_in_the_forms_words()
def for_a_day(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.staffing
    (path, options, question), own = together(
        partial(_asked, scenario, "history"),
        partial(entry_values.each_row, inputs.roster, questions.own_count),
    )
    key = _state_of(path), options, question
    found = _planned_day.get(key, partial(staff, path, options, question), progress)
    found, shifts = _with_own_shifts(found, inputs, "history", [None])
    found, roster = _with_own_roster(found, inputs, own)
    offers = (roster,) if inputs.roster else (roster, shifts)
    return Result(staff_report(found, inputs.plan, source=path), offers)


def _asked(
    scenario: Scenario, page: str, **more: Callable[[], Any]
) -> tuple[str, Options, Question]:
    inputs, path = scenario.staffing, scenario.log.path
    assert path
    shifts = partial(shift_rows.read_kinds, inputs)
    options, question = together(
        partial(log_options.plan_options, scenario.log, inputs.period),
        partial(questions.read_question, inputs, page, shifts=shifts, **more),
    )
    return path, options, question


def _state_of(path: str) -> object:
    try:
        state = Path(path).stat()
    except OSError:  # the reader says why
        return object()
    return path, state.st_mtime_ns, state.st_size


def _setting(name: str, value: object) -> Callable[[Scenario], Scenario]:
    return lambda now: now.set(f"staffing.{name}", value)


def _with_own_roster(
    found: StaffPlan, inputs: StaffingInputs, own: Sequence[int | None]
) -> tuple[StaffPlan, Offer]:
    field = questions.roster_field(inputs)
    planned = getattr(found.plans[found.chosen(inputs.plan)], field)[0]
    if tuple(row.label for row in inputs.roster) == found.labels:
        changed = found.what_if(**{field: questions.filled(own, planned)})
        return changed, roster_offer(True, _setting("roster", ()))
    if inputs.roster:
        raise ArgumentError(
            "Your roster is for other periods than these.",
            remedy=Remedy("Clear it to go on.", roster=()),
        )
    remedy = found.warnings and found.warnings[0].remedy
    changes: dict[str, Any] = dict(remedy.changes) if remedy and inputs.plan == "sure" else {}
    advised = changes.get("rostered") or changes.get("agents")
    if "rostered" in changes and field == "agents":
        advised = [found.question.on_calls(people) for people in changes["rostered"]]
    rows = zip(found.labels, found.day.calls, advised or planned, strict=True)
    roster = tuple(ForecastRow(label, calls, agents=float(n)) for label, calls, n in rows)
    offer = roster_offer(False, _setting("roster", roster))
    return found, replace(offer, text="Try that roster") if advised else offer


def _with_own_shifts(
    found: _Plans, inputs: StaffingInputs, page: str, days: Sequence[str | None]
) -> tuple[_Plans, Offer]:
    """With the people that the planner has put on the shifts in the table of this `page`."""
    name, plan = f"{page}_rota", found.chosen(inputs.plan)

    def showing_shifts(change: Callable[[Scenario], Scenario]) -> Callable[[Scenario], Scenario]:
        return lambda now: change(now).set(f"view.{page}", shift_rows.chart_of(None))

    if not (rota := found.plans[plan].rota):
        length = found.periods.length
        return found, Offer(
            "Plan the shifts",
            showing_shifts(partial(shift_rows.with_shifts, length)),
            "Change the kinds of shift to yours, and the rota follows.",
        )
    planned = {
        (d, k): ShiftRow(days[d], _shift_name(shift), float(shift.people))
        for d, shifts in enumerate(rota.shifts)
        for k, shift in enumerate(shifts)
    }
    if not (rows := getattr(inputs, name)):
        done = "Type over a shift's people, and the guarantee follows."
        return found, Offer(
            "Change the shifts", showing_shifts(_setting(name, tuple(planned.values()))), done
        )
    if [(x.day, x.shift) for x in rows] != [(x.day, x.shift) for x in planned.values()]:
        raise ArgumentError(
            "The plan now has other shifts than those that you changed.",
            remedy=Remedy("Clear your changes to go on.", **{name: ()}),
        )
    own = entry_values.each_row(rows, _people)
    for (place, row), people in zip(planned.items(), own, strict=True):
        if people not in (None, row.people):
            found = found.with_people(plan, *place, people)
    return found, Offer("Back to the planned shifts", _setting(name, ()))


def _people(row: ShiftRow) -> int | None:
    people = entry_values.given(row, "people")
    return None if people is None else head_count(people, "people")


def _shift_name(shift: Shift) -> str:
    breaks = f", break {' and '.join(shift.breaks)}" if shift.breaks else ""
    return f"{shift.start}–{shift.end}{breaks}"


def _day_names(found: WeekPlan) -> list[str]:
    """Such as "Mon 2025-03-17"."""
    dates, weekdays = found.forecast.dates, found.forecast.weekdays
    if dates:
        return [day_name(date) for date in dates]
    if weekdays is None:
        return [str(k) for k in range(1, len(found.calls) + 1)]
    return [SHORT_WEEKDAYS[k] for k in weekdays]


def _day_calls(inputs: StaffingInputs) -> list[tuple[str, float]]:
    def read(row: DayRow) -> tuple[str, float] | None:
        calls = entry_values.given(row, "calls")
        date = (row.day or "").rpartition(" ")[2]
        return None if calls is None else (date, not_negative(calls, "calls"))

    return list(filter(None, entry_values.each_row(inputs.day_calls, read)))


def _day_offers(found: WeekPlan, inputs: StaffingInputs) -> Iterator[Offer]:
    if inputs.day_calls:
        yield Offer("Back to the forecast", _setting("day_calls", ()))
    elif found.forecast.dates:
        days = zip(_day_names(found), found.forecast.calls.sum(axis=1), strict=True)
        rows = tuple(DayRow(name, float(round(calls))) for name, calls in days)
        done = "Type the calls of any day that you know better than the forecast does."
        yield Offer("Change a day's calls", _setting("day_calls", rows), done)
