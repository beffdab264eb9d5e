"""Reports on the planning questions: a service level, and a capacity."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from madxl.bounds.bound import Bound
from madxl.bounds.queue import Capacity, Queue
from madxl.bounds.sweep import Interval, interval_at
from madxl.errors import LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import positive
from madxl.progress import Progress
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted, doubted_table
from madxl.reports.input_figures import model_inputs
from madxl.reports.queues.queue_reports import about_queue, cases, each_value, trust
from madxl.reports.queues.several_servers import looseness
from madxl.reports.report import (
    DOWN,
    FINE,
    Call,
    Chart,
    Column,
    Figure,
    Reach,
    Report,
    Rounding,
    Table,
    Value,
    View,
)
from madxl.rounding import as_typed, counted

_POINTS = 21

_Asked = TypeVar("_Asked")

_SHARES = {"MADWITHIN": Queue.within, "MADSLA": Queue.service_level}

#: For each unknown: its label, its place in a sentence, and its safe side. Near a load of 100% a
#: limit's last digit matters much, so it has a fourth, and no part of it counts as noise.
_LIMITS = {
    "arrival_mean": (
        "Shortest arrival mean",
        "a mean time between arrivals of at least {}",
        Rounding("up", 4, 0),
    ),
    "service_mean": (
        "Longest service mean",
        "a mean service time of at most {}",
        Rounding("down", 4, 0),
    ),
    "servers": ("Fewest servers", "{}", Rounding("up")),
}


def within_report(
    queue: Queue,
    target: float,
    *,
    n: int | None = None,
    unit: str = "",
    result: Bound | None = None,
) -> Report:
    """The share of customers sure to wait no longer than `target`, and the likely share."""
    return _share_report("MADWITHIN", queue, target, n, unit, result)


def service_level_report(
    queue: Queue,
    target: float,
    *,
    n: int | None = None,
    unit: str = "",
    result: Bound | None = None,
) -> Report:
    """The same, with the guarantee of `Queue.service_level`, which is never higher."""
    return _share_report("MADSLA", queue, target, n, unit, result)


def _share_report(
    function: str, queue: Queue, target: float, n: int | None, unit: str, result: Bound | None
) -> Report:
    promise = partial(_SHARES[function], queue, n=n)
    bound = result or promise(target)
    inputs = (*_inputs(queue, n, unit), _target(target, unit, "The longest acceptable wait"))
    terms = formulas.terms_of(inputs)
    live = formulas.call(function, terms) if formulas.has_figures(terms) else None
    share = replace(
        wording.guarantee("share", "Service level", bound, "", DOWN, live), format="percent"
    )
    expect = partial(queue.likely_within, n=n)
    likely = (replace(x, format="percent") for x in wording.likely(_in_reach(expect, target), ""))
    when = "" if n is None else f" {wording.horizon(n, 'customer')}"
    wait = f"wait no longer than {as_typed(target, unit)}{when}."
    report = Report(
        "Service level",
        f"At least {share.text} of people {wait}"
        if share.value
        else f"These figures cannot guarantee that any share of people {wait}",
        (share, *likely),
        inputs,
        assumptions=wording.assumptions_of(queue, unit),
        details=(wording.trust("share", bound),),
        views=(_share_view(queue, target, unit, live, promise, expect),),
    )
    return doubted(about_queue(report, queue, terms, unit), doubt_of(queue))


def capacity_report(
    queue: Queue,
    target: float,
    solve_for: str = "arrival_mean",
    *,
    stat: str = "mean",
    n: int | None = None,
    unit: str = "",
    result: Capacity | None = None,
) -> Report:
    """The most traffic, slowest service or fewest servers whose worst case meets `target`."""
    found = result or queue.capacity(target, solve_for, stat=stat, n=n)
    unknown, stat_unit = found.solve_for, wording.unit_of(stat, unit)
    inputs = (
        *(each for each in _inputs(queue, n, unit) if not each.name == unknown == "servers"),
        _target(target, stat_unit, "The most that the worst case may be"),
    )
    terms = formulas.terms_of(inputs)
    is_live = formulas.has_figures(terms)
    live = formulas.call("MADCAPACITY", terms, solve_for=unknown, stat=stat) if is_live else None
    label, need, rounding = _LIMITS[unknown]
    limit = Figure("capacity", label, found.value, unit, "", "number", live, "guarantee", rounding)
    amount, assumptions = limit.text, wording.assumptions_of(queue, unit)
    if unknown == "servers":
        limit, amount = replace(limit, unit="", format="count"), counted(found.value, "server")
    else:
        side = unknown.removesuffix("_mean")
        assumptions += (f"The {side} MAD and range scale with the {side} mean.",)

    def call_at(side: str, value: str) -> Call | None:
        moved = _moved(terms, unknown, value)
        return formulas.bound(found.queue, side, stat, moved) if is_live else None

    worst, there = Interval(found.bound, None), _without_betas(found.queue)
    likely = _in_reach(partial(there.likely, n=n), stat)
    columns = (
        wording.case_column("upper", stat_unit, call_at("upper", "{tried}")),
        wording.case_column("likely", stat_unit, call_at("likely", "{tried}")),
    )
    report = Report(
        "Capacity",
        f"With {need.format(amount)}, the {wording.about(queue, stat, n)} is sure to be at most "
        f"{as_typed(target, stat_unit)}.",
        (
            limit,
            *cases(worst, stat_unit, lambda side: call_at(side, "{capacity}")),
            *wording.likely(likely, stat_unit, call_at("likely", "{capacity}")),
        ),
        inputs,
        assumptions=assumptions,
        details=trust(worst, found.queue, stat),
        views=(_capacity_view(replace(found, queue=there), columns, target, stat, n, unit),),
    )
    report = about_queue(report, found.queue, _moved(terms, unknown, "{capacity}"), unit)
    if unknown == "arrival_mean":
        report = replace(report, notices=looseness(found.queue, is_most_traffic=True))
    return doubted(report, doubt_of(queue))


def _inputs(queue: Queue, n: int | None, unit: str) -> list[Figure]:
    """Without the betas, which bear on best cases only."""
    return [each for each in model_inputs(queue, n, unit) if not each.name.endswith("_beta")]


def _without_betas(queue: Queue) -> Queue:
    sides = queue.arrivals, queue.services
    arrivals, services = (replace(x, beta=None) if isinstance(x, Ambiguity) else x for x in sides)
    return Queue(arrivals, services, queue.servers)


def _in_reach(compute: Callable[[_Asked], float], asked: _Asked) -> float | None:
    """None where it would take too long."""
    try:
        return compute(asked)
    except LimitError:
        return None


def _target(target: float, unit: str, note: str) -> Figure:
    return Figure("target", "Target", float(target), unit, note, "exact")


def _moved(terms: formulas.Terms, unknown: str, value: str) -> formulas.Terms:
    if unknown == "servers":
        return formulas.with_change(terms, unknown, value)
    return formulas.with_mean(terms, unknown.removesuffix("_mean"), value)


def _share_view(
    queue: Queue,
    target: float,
    unit: str,
    live: Call | None,
    promise: Callable[[float], Bound],
    expect: Callable[[float], float],
) -> View:
    def shares(wait: float) -> tuple[Value, ...]:
        return _in_reach(lambda time: promise(time).value, wait), _in_reach(expect, wait)

    x = Column("wait", wording.with_unit("Longest acceptable wait", unit), rounding=FINE)
    at_wait = live and formulas.call(live.function, {**dict(live.terms), "target": "{wait}"})
    columns = (
        Column("share", "Share in time, at least", "percent", at_wait, "guarantee", DOWN),
        replace(wording.case_column("likely", ""), format="percent"),
    )
    title, marker = "Service level by target", (target, "Your target")
    chart = Chart("curve", title, x.label, "Share in time", x.name, ("share", "likely"), marker)
    reach = Reach(0, 4 * max(target, queue.service_mean) or queue.arrival_mean, _POINTS, unit)
    return _curve("target", queue, (x, *columns), chart, shares, reach)


def _capacity_view(
    found: Capacity, columns: Sequence[Column], target: float, stat: str, n: int | None, unit: str
) -> View:
    queue, unknown, limit = found.queue, found.solve_for, found.value

    def waits(value: float) -> tuple[Value, ...]:
        changes, model = {unknown: value}, queue
        if unknown != "servers":
            side = unknown.replace("_mean", "s")
            factor = positive(value, unknown) / limit
            changes, model = {}, replace(queue, **{side: getattr(queue, side).scaled(factor)})
        there = interval_at(model, changes, stat, n)
        return wording.value_of(there.upper), there.likely

    if unknown == "servers":
        x, reach = Column("tried", "Servers", "count"), Reach(max(limit - 4, 1), limit + 4, 9)
    else:
        x = Column("tried", wording.with_unit(wording.name_of(unknown), unit), rounding=FINE)
        # Only part of the way to a load of 1, where the wait would dwarf the rest of the curve.
        busier = 1.3 if n else min((1 + queue.load) / 2 / queue.load, 1.5)
        ends = [0.6, busier] if unknown == "service_mean" else [1 / busier, 1 / 0.6]
        reach = Reach(limit * ends[0], limit * ends[1], _POINTS, unit)
    title = f"Worst case by {wording.in_sentence(wording.name_of(unknown))}"
    axis = wording.with_unit(wording.quantity(queue, stat), wording.unit_of(stat, unit))
    marker = limit, _LIMITS[unknown][0]
    chart = Chart("curve", title, x.label, axis, x.name, ("upper", "likely"), marker, target)
    return _curve(unknown, queue, (x, *columns), chart, waits, reach)


def _curve(
    name: str,
    queue: Queue,
    columns: tuple[Column, ...],
    chart: Chart,
    compute: Callable[[float], tuple[Value, ...]],
    reach: Reach,
) -> View:
    def draw(values: Sequence[float], progress: Progress) -> Table:
        rows = tuple((value, *compute(value)) for value in each_value(values, progress))
        return doubted_table(Table("Table", columns, rows, chart), doubt_of(queue))

    return View(name, chart.title, draw, reach)
