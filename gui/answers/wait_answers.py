"""The answers of the queue form, and of the planning form that asks about the same queue."""

from dataclasses import replace
from functools import partial
from typing import Any

from madxl import Ambiguity, Exponential, MadxlError, Queue
from madxl.bounds.queue import MOST_SERVERS
from madxl.laws.argument_checks import count, not_negative, positive
from madxl.laws.spreads import DEFAULT_SPREAD
from madxl.progress import Progress
from madxl.reports import wording
from madxl.reports.queues.capacity_reports import capacity_report, within_report
from madxl.reports.queues.chart_views import explored
from madxl.reports.report import Report
from madxl.time_units import SECONDS
from madxl_gui.answers import entry_values
from madxl_gui.answers.outcome import Offer, Result
from madxl_gui.captions import PLACES
from madxl_gui.scenario.entries import together
from madxl_gui.scenario.inputs import QueueInputs, Scenario
from madxl_gui.scenario.units import in_unit


def answer(scenario: Scenario, progress: Progress) -> Result:
    inputs = scenario.queue
    readers = read_queue, entry_values.statistic, entry_values.steps
    queue, stat, n = together(*(partial(read, inputs) for read in readers))
    return _with_team(explored(queue, stat, n, scenario.unit), queue, scenario)


def plan(scenario: Scenario, progress: Progress) -> Result:
    inputs, unknown, unit = scenario.queue, scenario.planning.solve_for, scenario.unit
    asked = replace(inputs, servers=1.0, n=None) if unknown == "servers" else inputs
    queue, stat, n, target = together(
        partial(read_queue, asked),
        lambda: unknown == "service_level" or entry_values.statistic(asked),
        partial(entry_values.steps, asked),
        lambda: not_negative(entry_values.needed(scenario.planning, "target"), "target"),
    )
    if unknown == "service_level":
        return _with_team(within_report(queue, target, n=n, unit=unit), queue, scenario)
    return _with_team(
        capacity_report(queue, target, unknown, stat=stat, n=n, unit=unit), queue, scenario
    )


def _with_team(report: Report, queue: Queue, scenario: Scenario) -> Result:
    """Where the report points to a team's bounds, the button takes the figures along."""
    if scenario.unit not in SECONDS or not any(
        "MADSTAFF" in notice.remedy.names for notice in report.notices[:1] if notice.remedy
    ):
        return Result(report)
    seconds = in_unit(scenario, "s").queue
    names = ("mean", "spread", "mad", "min", "max")
    changes: dict[str, Any] = {f"service_{x}": getattr(seconds, f"service_{x}") for x in names}
    if seconds.exponential == "service":
        changes["service_spread"] = DEFAULT_SPREAD
    changes["calls"] = SECONDS["h"] / (queue.arrival_mean * SECONDS[scenario.unit])
    changes["agents"] = float(queue.servers) if queue.servers > 1 else None

    def send(now: Scenario) -> Scenario:
        return now.set("staffing", replace(now.staffing, **changes)).set("view.form", "period")

    return Result(
        report,
        (Offer(PLACES["MADSTAFF"].action, send, "The figures are filled in. Check the goal."),),
    )


def read_queue(inputs: QueueInputs) -> Queue:
    def side(name: str) -> Ambiguity | Exponential:
        if inputs.exponential == name:
            return Exponential(
                positive(entry_values.needed(inputs, f"{name}_mean"), f"{name}_mean")
            )
        return entry_values.side(inputs, name, inputs.doubt.about(inputs))

    def servers() -> int:
        return count(entry_values.needed(inputs, "servers"), "servers", MOST_SERVERS)

    return Queue(*together(partial(side, "arrival"), partial(side, "service"), servers))


def with_figures(inputs: QueueInputs, changes: dict[str, Any]) -> QueueInputs:
    """With a side's mean and more filled in, and nothing that would stand in their way."""
    for side in wording.SIDES:
        if f"{side}_mean" in changes:
            exponential = "neither" if inputs.exponential == side else inputs.exponential
            inputs = replace(inputs, **{"exponential": exponential, f"{side}_spread": "own"})  # type: ignore[arg-type]
    return replace(inputs, **changes)


def traffic(scenario: Scenario) -> str:
    """The rate and load that the means imply, which show a rate mistaken for a gap."""
    try:
        gap, service, servers = (
            positive(entry_values.needed(scenario.queue, name), name)
            for name in ("arrival_mean", "service_mean", "servers")
        )
        queue = Queue(Exponential(gap), Exponential(service), servers)  # type: ignore[arg-type]
    except MadxlError:
        return "Give the time between arrivals, or a rate with its unit, such as 30/h."
    return wording.traffic(queue, scenario.unit)
