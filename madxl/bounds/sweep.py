"""Both bounds and the likely value side by side, and how they change as one figure moves."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from madxl.bounds.bound import Bound
from madxl.bounds.extremal import horizon
from madxl.bounds.queue import MOST_SERVERS, Queue
from madxl.bounds.walk import Walk
from madxl.errors import ArgumentError, LimitError, MadxlError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import count, keyword, number, positive
from madxl.laws.law import Law
from madxl.notices import Notice

MOST_POINTS = 10_000

FIGURES = ("mean", "mad", "min", "max", "beta")


@dataclass(frozen=True)
class Interval:
    """A worst and a best case. Where one is missing, `reason` says why.

    A queue's has an estimate too, unless that would take too long.
    """

    upper: Bound | None
    lower: Bound | None
    reason: Notice | None = None
    likely: float | None = None


def interval(model: Queue | Walk, stat: str = "mean", n: int | None = None) -> Interval:
    """Both bounds. It raises if there is no upper one; a lower one may be missing."""
    upper, likely = model.upper(stat, n), None
    if isinstance(model, Queue):
        with suppress(LimitError):
            likely = model.likely(stat, n)
    try:
        return Interval(upper, model.lower(stat, n), likely=likely)
    except (NoBoundError, LimitError) as error:
        return Interval(upper, None, error.as_notice("no-bound"), likely)


def sweep_names(model: Queue | Walk) -> tuple[str, ...]:
    """What a sweep of this model can move."""
    if isinstance(model, Walk):
        return (*FIGURES, "n")
    figures = [
        f"{name}_{figure}"
        for name, times in (("arrival", model.arrivals), ("service", model.services))
        for figure in (FIGURES if isinstance(times, Ambiguity) else ("mean",))
    ]
    return ("load", *figures, "servers", "n")


def sweep_values(name: str, start: float, stop: float, points: float) -> list[float]:
    """Evenly spaced values; whole and distinct ones for `n` and `servers`."""
    values = np.linspace(
        number(start, "from"), number(stop, "to"), count(points, "count", MOST_POINTS)
    )
    if name in ("n", "servers"):
        return list(dict.fromkeys(values.round().tolist()))
    return [float(f"{value:.14g}") for value in values]


def sweep_points(axes: Sequence[tuple[str, Sequence[float]]]) -> list[dict[str, float]]:
    """The changes at each point of a one-way or two-way table, row by row."""
    by_name = dict(axes)
    if len(by_name) != len(axes) or len(axes) > 2:
        raise ArgumentError(
            "A table can sweep one figure, or two different ones.", argument="sweep"
        )
    if (size := math.prod(map(len, by_name.values()))) > MOST_POINTS:
        raise LimitError(
            f"The table has {size:,} cells: it can have at most {MOST_POINTS:,}. Take fewer values."
        )
    return [dict(zip(by_name, point, strict=True)) for point in product(*by_name.values())]


def interval_at(
    model: Queue | Walk, changes: dict[str, float], stat: str = "mean", n: int | None = None
) -> Interval:
    """Both bounds after `changes`. Figures with no bound give the reason instead of raising."""
    changes = {keyword(name, "sweep", sweep_names(model)): x for name, x in changes.items()}
    try:
        n = horizon(changes.get("n", n))
        if changes.get("load") == 1 and n is None:  # scaling might round it to just under 1
            raise NoBoundError("The load is 100%, so the queue grows without end.")
        return interval(changed(model, changes), stat, n)
    except ArgumentError:
        raise
    except MadxlError as error:
        return Interval(None, None, error.as_notice("no-bound"))


def changed(model: Queue | Walk, changes: dict[str, float]) -> Queue | Walk:
    """All figures change at once, since one alone may be infeasible.

    The load comes last, and scales the arrivals' figures together.
    """
    if isinstance(model, Walk):
        return Walk(_with_figures(model.step, changes, ""))
    queue = Queue(
        _changed_side(model.arrivals, changes, "arrival"),
        _changed_side(model.services, changes, "service"),
        count(changes.get("servers", model.servers), "servers", MOST_SERVERS),
    )
    if "load" not in changes:
        return queue
    positive(queue.service_mean, "service_mean")
    factor = queue.load / positive(changes["load"], "load")
    return replace(queue, arrivals=queue.arrivals.scaled(factor))


def _changed_side(times: Ambiguity | Law, changes: dict[str, float], name: str) -> Ambiguity | Law:
    if isinstance(times, Ambiguity):
        return _with_figures(times, changes, name)
    mean = changes.get(f"{name}_mean")
    return (
        times if mean is None else times.scaled(positive(mean, f"{name}_mean") / times.expectation)
    )


def _with_figures(known: Ambiguity, changes: dict[str, float], name: str) -> Ambiguity:
    prefix = f"{name}_" if name else ""
    figures = {each: changes[prefix + each] for each in FIGURES if prefix + each in changes}
    return replace(known, **figures, name=name)  # type: ignore[arg-type]
