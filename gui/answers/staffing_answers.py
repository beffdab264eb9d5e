"""The answers to "how many people do I need?": for one period, and for a forecast."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from madxl import ArgumentError, Day, Team
from madxl.bounds.teams.team_inputs import head_count
from madxl.laws.argument_checks import not_negative, positive
from madxl.progress import Progress
from madxl.reports.staffing.day_reports import day_report
from madxl.reports.staffing.team_reports import team_report
from madxl.time_units import SECONDS
from madxl_gui.answers import entry_values
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import ForecastRow, Scenario, StaffingInputs
from madxl_gui.scenario.phrases import read_goal


def for_a_period(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.staffing
    calls, services, error, question, agents = together(
        lambda: not_negative(entry_values.needed(inputs, "calls"), "calls"),
        partial(entry_values.side, inputs, "service"),
        partial(forecast_error, inputs),
        partial(_question, inputs),
        partial(own_agents, inputs),
    )
    team = Team(calls, SECONDS["h"], services, **error)
    return Result(team_report(team, agents=agents, **question))


def for_a_forecast(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.staffing
    rows, minutes, services, error, question = together(
        partial(entry_values.each_row, inputs.forecast, _read_row),
        lambda: positive(entry_values.needed(inputs, "interval"), "interval"),
        partial(entry_values.side, inputs, "service"),
        partial(forecast_error, inputs),
        partial(_question, inputs),
    )
    if not rows:
        raise ArgumentError("Type or paste the calls that you expect in each period.")
    labels, calls, times, yours = zip(*rows, strict=True)
    paces = [
        1 if time is None else time / positive(services.mean, "service_mean") for time in times
    ]
    day = Day(calls, SECONDS["min"] * minutes, services, **error, paces=paces)
    plan = day.staff(question["goal"], **limits(inputs))
    agents = [
        planned if own is None else own for planned, own in zip(plan.agents, yours, strict=True)
    ]
    is_own = any(own is not None for own in yours)
    report = day_report(
        day, agents=agents if is_own else None, labels=labels, result=plan, **question
    )

    def fill(scenario: Scenario) -> Scenario:
        counts = iter([None] * len(agents) if is_own else map(float, agents))
        rows = (
            row if row == ForecastRow() else replace(row, agents=next(counts))
            for row in inputs.forecast
        )
        return scenario.set("staffing.forecast", tuple(rows))

    return Result(report, (roster_offer(is_own, fill),))


def roster_offer(is_own: bool, change: Callable[[Scenario], Scenario]) -> Offer:
    if is_own:
        return Offer("Back to the plan", change)
    return Offer("Change the agents", change, "Type over Your agents, and the guarantee follows.")


def own_agents(inputs: object) -> int | None:
    agents = entry_values.given(inputs, "agents")
    return None if agents is None else head_count(agents)


def limits(inputs: StaffingInputs) -> dict[str, float]:
    shrinkage, cap = together(
        *(partial(entry_values.share, inputs, x) for x in ("shrinkage", "max_occupancy"))
    )
    return {"shrinkage": shrinkage or 0.0, "max_occupancy": 1.0 if cap is None else cap}


def forecast_error(inputs: StaffingInputs, prefix: str = "") -> dict[str, float | None]:
    mad, most = together(
        partial(entry_values.share, inputs, f"{prefix}error_mad"),
        partial(entry_values.share, inputs, f"{prefix}error_max", 400),
    )
    return {"error_mad": mad, "error_max": most}


def _question(inputs: StaffingInputs) -> dict[str, Any]:
    (goal, target), limited, patience = together(
        partial(read_goal, inputs.goal),
        partial(limits, inputs),
        partial(entry_values.given, inputs, "patience"),
    )
    return {"goal": goal, "target": target, **limited, "patience": patience, "unit": "s"}


def _read_row(row: ForecastRow) -> list[Any]:
    return together(
        lambda: row.label or "",
        lambda: not_negative(entry_values.needed(row, "calls"), "calls"),
        lambda: (
            row.handling
            if row.handling is None
            else positive(entry_values.needed(row, "handling"), "handling")
        ),
        partial(own_agents, row),
    )
