"""Restating a scenario's times in another unit."""

from dataclasses import fields, replace
from typing import Any

from madxl.bounds.statistic import Statistic
from madxl.time_units import SECONDS
from madxl_gui.scenario.inputs import Doubt, Scenario, Unit, View

_TIMES = (
    "mean",
    "mad",
    "min",
    "max",
    "sd",
    "floor",
    "gap",
    "service",
    "observed",
    "length",
    "target",
)


def in_unit(scenario: Scenario, unit: Unit) -> Scenario:
    """The same durations in `unit`. To or from no unit, the numbers stay."""
    if not (unit and scenario.unit) or unit == scenario.unit:
        return replace(scenario, unit=unit)
    factor = SECONDS[scenario.unit] / SECONDS[unit]
    target = _scaled(scenario.planning.target, factor ** _target_power(scenario))
    return replace(
        scenario,
        unit=unit,
        queue=_restated(scenario.queue, factor),
        planning=replace(scenario.planning, target=target),
        day=_restated(scenario.day, factor),
        converters=_restated(scenario.converters, factor),
        view=View(scenario.view.form),
    )


def _target_power(scenario: Scenario) -> int:
    """The power of the time unit in which the planning target is measured."""
    stat = scenario.queue.stat
    if scenario.planning.solve_for == "service_level" or stat in ("p", "cvar"):
        return 1
    return Statistic.parse(stat).time_power


def _restated(record: Any, factor: float) -> Any:
    changes: dict[str, Any] = {}
    for name in (field.name for field in fields(record)):
        value = getattr(record, name)
        if isinstance(value, Doubt):
            changes[name] = replace(value, times=tuple(time * factor for time in value.times))
        elif isinstance(value, tuple):
            changes[name] = tuple(_restated(row, factor) for row in value)
        elif name.rpartition("_")[2] in _TIMES:
            changes[name] = _scaled(value, factor)
    return replace(record, **changes)


def _scaled(entry: Any, factor: float) -> Any:
    return entry * factor if isinstance(entry, float) else entry
