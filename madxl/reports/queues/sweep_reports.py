"""Reports on a queue or walk as one figure moves, or two."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from madxl.bounds.bound import SIDES
from madxl.bounds.queue import Queue
from madxl.bounds.sweep import (
    MOST_POINTS,
    Interval,
    changed,
    interval_at,
    sweep_names,
    sweep_points,
)
from madxl.bounds.walk import Walk
from madxl.errors import ArgumentError, LimitError, NoBoundError
from madxl.laws.argument_checks import keyword, number
from madxl.notices import Notice
from madxl.progress import Progress, stage
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted
from madxl.reports.queues.queue_reports import bounds_report
from madxl.reports.queues.several_servers import LOOSE, looseness
from madxl.reports.report import FINE, Chart, Column, Format, Report, Table, Value
from madxl.rounding import as_typed, shown

#: A figure's name, and the values it takes.
Axis = tuple[str, Iterable[float]]

#: More curves than this cannot be told apart.
_MOST_CURVES = 6


def sweep_report(
    model: Queue | Walk,
    name: str,
    values: Iterable[float],
    *,
    stat: str = "mean",
    n: int | None = None,
    unit: str = "",
    result: Sequence[Interval] | None = None,
    progress: Progress | None = None,
) -> Report:
    """The bounds and the likely value at each value of the figure `name`, and as given."""
    name, values = _read_axis(model, (name, values))
    points = sweep_points([(name, values)])
    found = _compute(model, points, stat, n, progress) if result is None else result
    base = _base(model, points, found, stat, n, unit)
    terms = formulas.with_change(formulas.terms_of(base.inputs), name, f"{{{name}}}")
    result_unit = wording.unit_of(stat, unit)
    axis = _axis_column(name, unit)
    series = _series(found)
    columns = [
        wording.case_column(each, result_unit, formulas.bound(model, each, stat, terms))
        for each in (*wording.CASES, "likely")
        if each in (*wording.CASES, *series)
    ]
    columns.insert(2, Column("status", "Bounds", "text"))
    rows = tuple(
        (value, *(_value(point, column.name) for column in columns))
        for value, point in zip(values, found, strict=True)
    )
    quantity = wording.quantity(model, stat)
    title = f"{quantity} by {wording.in_sentence(wording.name_of(name))}"
    chart = Chart(
        "curve", title, axis.label, wording.with_unit(quantity, result_unit), name, series
    )
    table = Table("Table", (axis, *columns), rows, chart)
    return doubted(replace(base, title=title, tables=(table,)), doubt_of(model))


def grid_report(
    model: Queue | Walk,
    down: Axis,
    across: Axis,
    *,
    stat: str = "mean",
    n: int | None = None,
    unit: str = "",
    result: Sequence[Interval] | None = None,
    progress: Progress | None = None,
) -> Report:
    """A two-way table each of the worst, best and likely value. `result` goes row by row."""
    row_name, row_values = _read_axis(model, down)
    name, values = _read_axis(model, across)
    points = sweep_points([(row_name, row_values), (name, values)])
    found = _compute(model, points, stat, n, progress) if result is None else result
    base = _base(model, points, found, stat, n, unit)
    quantity = wording.quantity(model, stat)
    names = " and ".join(wording.in_sentence(wording.name_of(each)) for each in (row_name, name))
    axis = _axis_column(row_name, unit)
    y_label = wording.with_unit(quantity, wording.unit_of(stat, unit))

    def column(side: str, place: int, value: float) -> Column:
        terms = formulas.terms_of(base.inputs)
        for each in sorted((row_name, name), key=lambda x: x == "load"):  # the load comes last
            terms = formulas.with_change(
                terms, each, repr(value) if each == name else f"{{{each}}}"
            )
        case = wording.case_column(side, "", formulas.bound(model, side, stat, terms))
        return replace(case, name=f"{side}_{place}", label=_setting(name, value, unit))

    def table(side: str) -> Table:
        columns = [column(side, place, value) for place, value in enumerate(values, 1)]
        cells = [_value(each, side) for each in found]
        width = len(values)
        rows = tuple((y, *cells[i * width : (i + 1) * width]) for i, y in enumerate(row_values))
        places = {round(i * (width - 1) / (_MOST_CURVES - 1)) for i in range(_MOST_CURVES)}
        series = tuple(columns[place].name for place in sorted(places))
        title = wording.case_column(side, "").label
        chart = Chart("curve", f"{title} by {names}", axis.label, y_label, row_name, series)
        return Table(title, (axis, *columns), rows, chart)

    loose = [
        f"{'All' if all(flags) else 'Some'} {wording.CASES[side].lower()}s in the table are valid "
        "but not tight."
        for side in SIDES
        if any(flags := [not b.tight for each in found if (b := getattr(each, side))])
    ]
    report = replace(
        base,
        title=f"{quantity} by {names}",
        tables=tuple(map(table, _series(found))),
        assumptions=(*base.assumptions, *loose),
    )
    return doubted(report, doubt_of(model))


def _value(result: Interval, series: str) -> Value:
    if series == "status":
        return _status(result)
    return result.likely if series == "likely" else wording.value_of(getattr(result, series))


def _series(found: Sequence[Interval]) -> tuple[str, ...]:
    """Those that have a value anywhere."""
    return tuple(x for x in (*SIDES, "likely") if any(_value(f, x) is not None for f in found))


def _read_axis(model: Queue | Walk, axis: Axis) -> tuple[str, list[float]]:
    name = keyword(axis[0], "sweep", sweep_names(model))
    values: list[float] = []
    for value in axis[1]:
        if len(values) == MOST_POINTS:
            raise LimitError(
                f"A table has room for {MOST_POINTS:,} values of {name} at most. Take fewer."
            )
        values.append(number(value, name))
    if not values:
        raise ArgumentError(f"A table needs at least one value of {name}.", argument=name)
    return name, values


def _compute(
    model: Queue | Walk,
    points: list[dict[str, float]],
    stat: str,
    n: int | None,
    progress: Progress | None,
) -> list[Interval]:
    done = stage(progress, "Computing the table", 0, 1)
    found = []
    for point in points:
        found.append(interval_at(model, point, stat, n))
        done(len(found) / len(points))
    return found


def _base(
    model: Queue | Walk,
    points: list[dict[str, float]],
    found: Sequence[Interval],
    stat: str,
    n: int | None,
    unit: str,
) -> Report:
    """The report on the model as given, with what there is to say about the table."""

    def where(place: int) -> str:
        return " and ".join(
            wording.in_sentence(_setting(name, value, unit))
            for name, value in sorted(points[place].items(), key=lambda pair: pair[0] != "load")
        )

    worst = [(each.upper.value, place) for place, each in enumerate(found) if each.upper]
    if not worst:
        first = _reason(found[0], f"Nothing in the table has a bound. At {where(0)}: ")
        raise NoBoundError(first.finding, remedy=first.remedy)
    given = interval_at(model, {}, stat, n)
    report = bounds_report(model, stat=stat, n=n, unit=unit, result=given)

    ends = [
        f"{shown(value, wording.unit_of(stat, unit), 'up')} at {where(place)}"
        for value, place in sorted({min(worst), max(worst)})
    ]
    extent = "is " + ends[0] if len(ends) == 1 else "runs from {} to {}".format(*ends)
    summary = f"In the table, the worst case {extent}."
    notices = [each for each in report.notices if given.upper and each.code != LOOSE]
    for what, missing in (
        ("bound", [place for place, each in enumerate(found) if not each.upper]),
        ("best case", [place for place, each in enumerate(found) if each.upper and not each.lower]),
    ):
        if missing and found[missing[0]].reason not in notices:
            lack = f"There is no {what} at {len(missing):,} of the table's {len(found):,} points."
            notices.append(_reason(found[missing[0]], f"{lack} At {where(missing[0])}: "))
    largest = changed(
        model, max((points[place] for _, place in worst), key=lambda x: x.get("servers", 0))
    )
    if isinstance(largest, Queue) and isinstance(model, Queue):
        notices += looseness(model if given.upper and model.servers >= largest.servers else largest)
    assumptions = report.assumptions
    if "load" in points[0]:
        assumptions += ("To change the load, the arrivals' mean, MAD and range scale together.",)
    headline, sequel = (report.headline, summary) if given.upper else (summary, "")
    sequel = wording.sentences(sequel, "" if doubt_of(model) else report.sequel)
    return replace(
        report, headline=headline, sequel=sequel, notices=tuple(notices), assumptions=assumptions
    )


def _reason(result: Interval, opening: str) -> Notice:
    assert result.reason
    return replace(result.reason, finding=opening + result.reason.finding)


def _axis_column(name: str, unit: str) -> Column:
    formats: dict[str, Format] = {"load": "percent", "n": "count", "servers": "count"}
    label = wording.with_unit(wording.name_of(name), unit * _is_time(name))
    return Column(name, label, formats.get(name, "number"), rounding=FINE)


def _is_time(name: str) -> bool:
    return name.endswith(("mean", "mad", "min", "max"))


def _setting(name: str, value: float, unit: str) -> str:
    """Such as "Load 80%"."""
    text = as_typed(float(f"{value:.6g}"), unit * _is_time(name))
    return {
        "load": f"Load {100 * value:.6g}%",
        "servers": f"{text} server{'s' * (value != 1)}",
        "n": f"n = {as_typed(value)}",
    }.get(name, f"{wording.name_of(name)} {text}")


def _status(result: Interval) -> str:
    if not (result.upper and result.upper.tight):
        return "Not tight" if result.upper else "No bound"
    return "Worst case tight" if result.lower and not result.lower.tight else "Tight"
