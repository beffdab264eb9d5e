"""The answer for one server's day."""

from functools import partial
from typing import Any

from madxl import Ambiguity, Constant, Period, Profile, Queue
from madxl.bounds.timetable import Timetable
from madxl.laws.argument_checks import not_negative, positive
from madxl.progress import Progress
from madxl.reports.queues.profile_reports import profile_report, timetable_report
from madxl_gui.answers import entry_values
from madxl_gui.answers.outcome import Result
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import PeriodRow, Scenario


def answer(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.day
    doubt = inputs.doubt.about(inputs, *inputs.periods)

    def services(source: object) -> Ambiguity:
        known = entry_values.side(source, "service", doubt)
        Queue(Constant(1), known)  # for its checks
        return known

    def read(row: PeriodRow) -> list[Any]:
        return together(
            lambda: row.label or "",
            lambda: not_negative(entry_values.needed(row, "customers"), "customers"),
            lambda: (
                None if inputs.by_clock else entry_values.ambiguity(row, "arrival", doubt=doubt)
            ),
            lambda: services(row) if inputs.service_by_period else None,
            partial(_optional_time, row, "observed"),
        )

    def period(row: PeriodRow) -> Period:
        _, customers, arrivals, own, _ = read(row)
        return Period(customers, arrivals, own or shared)

    rows, shared, length, target = together(
        partial(entry_values.each_row, inputs.periods, read),
        lambda: None if inputs.service_by_period else services(inputs),
        lambda: inputs.by_clock and positive(entry_values.needed(inputs, "length"), "length"),
        partial(_optional_time, inputs, "target"),
    )
    labels, customers, _, own, observed = zip(*rows, strict=True) if rows else [()] * 5
    shown: dict[str, Any] = {
        "labels": labels,
        "observed": observed,
        "target": target,
        "unit": scenario.unit,
    }
    if inputs.by_clock:
        day = Timetable(length, customers, tuple(each or shared for each in own))
        return Result(timetable_report(day, **shown))
    return Result(profile_report(Profile(entry_values.each_row(inputs.periods, period)), **shown))


def _optional_time(inputs: object, name: str) -> float | None:
    value = entry_values.given(inputs, name)
    return value and not_negative(value, name)
