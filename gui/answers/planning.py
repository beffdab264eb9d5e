"""The planning form's answer: a service level, or a capacity."""

from collections.abc import Callable
from dataclasses import replace

from madxl import Capacity, Queue
from madxl.bounds.sweep import interval_at
from madxl.data.progress import Progress
from madxl.errors import LimitError
from madxl.export import capacity_report, service_level_report, wording
from madxl.export.report import Chart, Column, Table
from madxl.laws.checks import positive
from madxl_gui.answers import reading
from madxl_gui.answers.charts import values_of
from madxl_gui.answers.queue import NO_RUSH, arguments, read_queue
from madxl_gui.answers.result import ChartOption, Formula, Plot, Reach, Result
from madxl_gui.scenario.inputs import ChartChoice, Scenario

_POINTS = 21


def answer(scenario: Scenario, progress: Progress) -> Result:
    inputs, unknown, unit = scenario.queue, scenario.planning.solve_for, scenario.unit
    queue = read_queue(replace(inputs, servers=1.0) if unknown == "servers" else inputs)
    n = None if unknown == "servers" else reading.steps(inputs)
    target = reading.needed(scenario.planning, "target")
    known = arguments(queue) | {"target": target, "n": n}
    has_formula = inputs.exponential == "neither"
    if unknown == "service_level":
        return Result(
            service_level_report(queue, target, n=n, unit=unit),
            (Formula.of("Service level", "MADSLA", **known),) * has_formula,
            (_share_chart(queue, target, n, unit),),
            caveat=NO_RUSH,
        )
    stat = reading.statistic(inputs)
    found = queue.capacity(target, unknown, stat=stat, n=n)
    report = capacity_report(queue, target, unknown, stat=stat, n=n, unit=unit, result=found)
    name = report.results[0].label
    return Result(
        report,
        (Formula.of(name, "MADCAPACITY", solve_for=unknown, stat=stat, **known),) * has_formula,
        (_capacity_chart(found, name, target, stat, n, unit),),
        round_up={"capacity": unknown != "service_mean"},
        caveat=NO_RUSH,
    )


def _share_chart(queue: Queue, target: float, n: int | None, unit: str) -> ChartOption:
    def share(wait: float) -> float | None:
        try:
            return queue.service_level(wait, n).value
        except LimitError:
            return None

    x = Column("wait", wording.with_unit("Longest acceptable wait", unit))
    y = Column("share", "Share guaranteed", "percent")
    reach = Reach(0, 4 * max(target, queue.upper(n=n).value) or queue.arrival_mean, _POINTS, unit)
    return _curve("Service level by target", x, y, y.label, share, reach, (target, "Your target"))


def _capacity_chart(
    found: Capacity, name: str, target: float, stat: str, n: int | None, unit: str
) -> ChartOption:
    queue, unknown, limit = found.queue, found.solve_for, found.value

    def worst(value: float) -> float | None:
        changes, model = {unknown: value}, queue
        if unknown != "servers":
            side = unknown.replace("_mean", "s")
            factor = positive(value, unknown) / limit
            changes, model = {}, replace(queue, **{side: getattr(queue, side).scaled(factor)})
        bound = interval_at(model, changes, stat, n).upper
        return bound.value if bound else None

    if unknown == "servers":
        x = Column(unknown, "Servers", "count")
        reach = Reach(max(limit - 4, 1), limit + 4, 9)
    else:
        x = Column(unknown, wording.with_unit(wording.name_of(unknown), unit))
        # Only part of the way to a load of 1, where the wait would dwarf the rest of the curve.
        busier = 1.3 if n else min((1 + queue.load) / 2 / queue.load, 1.5)
        ends = [0.6, busier] if unknown == "service_mean" else [1 / busier, 1 / 0.6]
        reach = Reach(limit * ends[0], limit * ends[1], _POINTS, unit)
    stat_unit, quantity = wording.unit_of(stat, unit), wording.quantity(queue, stat)
    y = Column("upper", wording.with_unit("Worst case", stat_unit))
    title = f"Worst case by {wording.in_sentence(wording.name_of(unknown))}"
    axis = wording.with_unit(quantity, stat_unit)
    return _curve(title, x, y, axis, worst, reach, (limit, name), target)


def _curve(
    title: str,
    x: Column,
    y: Column,
    y_label: str,
    compute: Callable[[float], float | None],
    reach: Reach,
    marker: tuple[float, str],
    target: float | None = None,
) -> ChartOption:
    def draw(choice: ChartChoice, progress: Progress) -> Plot:
        values, rows = values_of(x.name, choice, reach), []
        for place, value in enumerate(values):
            progress("Computing the table", place / len(values))
            rows.append((value, compute(value)))
        chart = Chart("curve", title, x.label, y_label, x.name, (y.name,))
        return Plot(Table("Table", (x, y), tuple(rows), chart), marker, target)

    return ChartOption(x.name, title, draw, reach)
