"""Both bounds side by side, and how they change as one figure moves."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from madxl.bounds.queue import Queue
from madxl.bounds.result import Bound
from madxl.bounds.walk import Walk
from madxl.errors import ArgumentError, LimitError, MadxlError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.checks import count, keyword, number, positive

MOST_POINTS = 10_000

FIGURES = ("mean", "mad", "min", "max", "beta")

Model = TypeVar("Model", Queue, Walk)


@dataclass(frozen=True)
class Interval:
    """A worst and a best case. Where one is missing, `reason` says why."""

    upper: Bound | None
    lower: Bound | None
    reason: str = ""


def interval(model: Queue | Walk, stat: str = "mean", n: int | None = None) -> Interval:
    """Both bounds. It raises if there is no upper one; a lower one may be missing."""
    upper = model.upper(stat, n)
    try:
        return Interval(upper, model.lower(stat, n))
    except (NoBoundError, LimitError) as error:
        return Interval(upper, None, str(error))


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


def vary(model: Model, name: str, value: float) -> Model:
    """`model` with one figure changed. For "load", the arrivals' figures scale together."""
    if isinstance(model, Walk):
        return Walk(_with_figure(model.step, name, value, ""))
    if name == "servers":
        return Queue(model.arrivals, model.services, value)  # type: ignore[arg-type]
    if name == "load":
        factor = positive(model.load, "service_mean") / positive(value, "load")
        return replace(model, arrivals=model.arrivals.scaled(factor))
    side, figure = name.split("_")
    times = getattr(model, f"{side}s")
    if isinstance(times, Ambiguity):
        times = _with_figure(times, figure, value, side)
    else:
        times = times.scaled(positive(value, name) / times.expectation)
    return replace(model, **{f"{side}s": times})


def interval_at(
    model: Queue | Walk, changes: dict[str, float], stat: str = "mean", n: int | None = None
) -> Interval:
    """Both bounds after `changes`. Figures with no bound give the reason instead of raising."""
    try:
        for name, value in changes.items():
            if keyword(name, "sweep", sweep_names(model)) == "n":
                n = value  # type: ignore[assignment]
            else:
                model = vary(model, name, value)  # type: ignore[type-var]
        if "load" in changes and changes["load"] == 1 and n is None:
            raise NoBoundError("The load is 100%, so the queue grows without end.")
        return interval(model, stat, n)
    except ArgumentError:
        raise
    except MadxlError as error:
        return Interval(None, None, str(error))


def sweep(
    model: Queue | Walk,
    name: str,
    values: Iterable[float],
    stat: str = "mean",
    n: int | None = None,
) -> Iterator[Interval]:
    """Both bounds at each value of `name`, one at a time so that a caller can stop."""
    return (interval_at(model, {name: value}, stat, n) for value in values)


def _with_figure(known: Ambiguity, figure: str, value: float, name: str) -> Ambiguity:
    figures = {each: getattr(known, each) for each in FIGURES}
    return Ambiguity(**{**figures, figure: value}, name=name)
