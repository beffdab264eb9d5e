"""What each worksheet function computes, from arguments already read from their cells."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from madxl.bounds.bound import SIDES, Bound
from madxl.bounds.classic import classic_bound
from madxl.bounds.profile import Period, Profile
from madxl.bounds.queue import Queue, long_run_means
from madxl.bounds.statistic import Statistic
from madxl.bounds.sweep import Interval, interval_at
from madxl.bounds.walk import Path, Walk
from madxl.data.checks.confidence import confidence_limit
from madxl.errors import ArgumentError, MadxlError
from madxl.laws import conversions
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import each_named, keyword, positive
from madxl.laws.known import Exponential
from madxl.notices import Remedy
from madxl.reports import queues
from madxl.sheets.declaration import Answer

#: What a queue function's `bound` can ask for.
_CASES = (*SIDES, "likely")


def walk_upper(
    mean: float, mad: float, min: float, max: float = math.inf, **question: Any
) -> Answer:
    return _bound(Walk(Ambiguity(mean, mad, min, max)), "upper", **question)


def walk_lower(mean: float, mad: float, beta: float, **question: Any) -> Answer:
    return _bound(Walk(Ambiguity(mean, mad, beta=beta)), "lower", **question)


def gg1(bound: str = "upper", n: int | None = None, stat: str = "mean", **figures: Any) -> Answer:
    return _bound(_queue(**figures), bound, n, stat)


def gg1_together(cells: list[dict[str, Any]]) -> list[Answer | None]:
    """The long-run means for one server. All other cells, and all errors, are left to `gg1`."""
    asked = {}
    for place, figures in enumerate(cells):
        side, stat = figures.pop("bound", "upper"), figures.pop("stat", "mean")
        is_plain = side in SIDES and "n" not in figures and figures.get("servers", 1) == 1
        with suppress(MadxlError):
            if is_plain and Statistic.parse(stat).is_mean:
                asked[place] = _queue(**figures), side, stat
    answers: list[Answer | None] = [None] * len(cells)
    for place, result in zip(asked, long_run_means(list(asked.values())), strict=True):
        if result:
            answers[place] = _answer(*asked[place], None, result)
    return answers


def mg1(
    arrival_mean: float, bound: str = "upper", n: int | None = None, stat: str = "mean", **rest: Any
) -> Answer:
    arrivals = Exponential(positive(arrival_mean, "arrival_mean"))
    return _bound(Queue(arrivals, _side("service", rest)), bound, n, stat)


def gm1(
    service_mean: float, bound: str = "upper", n: int | None = None, stat: str = "mean", **rest: Any
) -> Answer:
    services = Exponential(positive(service_mean, "service_mean"))
    return _bound(Queue(_side("arrival", rest), services), bound, n, stat)


def within(target: float, n: int | None = None, **figures: Any) -> Answer:
    queue = _queue(**figures)
    share = queue.within(target, n)
    return Answer(
        share.value, lambda: queues.capacity_reports.within_report(queue, target, n=n, result=share)
    )


def service_level(target: float, n: int | None = None, **figures: Any) -> Answer:
    queue = _queue(**figures)
    share = queue.service_level(target, n)
    return Answer(
        share.value,
        lambda: queues.capacity_reports.service_level_report(queue, target, n=n, result=share),
    )


def capacity(
    target: float,
    solve_for: str = "arrival_mean",
    n: int | None = None,
    stat: str = "mean",
    **figures: Any,
) -> Answer:
    queue = _queue(**figures)
    found = queue.capacity(target, solve_for, stat=stat, n=n)
    return Answer(
        float(found.value),
        lambda: queues.capacity_reports.capacity_report(
            queue, target, stat=stat, n=n, result=found
        ),
    )


def path(bound: str = "upper", **columns: Sequence[float]) -> Answer:
    side = keyword(bound, "bound", SIDES)
    steps = each_named(
        "Row",
        lambda row: Ambiguity(row["means"], row["mads"], row["mins"], row["maxs"], row["betas"]),
        _rows(columns),
    )
    walk = Path(steps)
    result: Bound = getattr(walk, side)()
    return Answer(
        result.value, lambda: queues.queue_reports.path_report(walk, result=_only(side, result))
    )


def profile(bound: str = "upper", **columns: Sequence[float]) -> Answer:
    side = keyword(bound, "bound", _CASES)
    periods = each_named(
        "Row",
        lambda row: Period(row["customers"], _side("arrival", row), _side("service", row)),
        _rows(columns),
    )
    day = Profile(periods)
    if side == "likely":
        return Answer(
            tuple((wait,) for wait in day.likely()),
            lambda: queues.profile_reports.profile_report(day),
        )
    found = day.upper() if side == "upper" else day.lower()
    result = (found, None) if side == "upper" else (None, found)
    rows = tuple((period.value,) for period in found.periods)
    return Answer(rows, lambda: queues.profile_reports.profile_report(day, result=result))


def classic(method: str, **figures: Any) -> Answer:
    return Answer(
        classic_bound(method, **figures),
        lambda: queues.conversion_reports.classic_report([method], **figures),
    )


def fit(data: Sequence[float]) -> Answer:
    seen = Ambiguity.from_sample(data)
    assert seen.beta is not None
    row = seen.mean, seen.mad, seen.min, seen.max, seen.beta, float(len(data))
    return Answer((row,), lambda: queues.conversion_reports.sample_report(data))


def from_data(
    gaps: Sequence[float],
    services: Sequence[float],
    bound: str = "upper",
    n: int | None = None,
    stat: str = "mean",
    confidence: float | None = None,
) -> Answer:
    side, samples = keyword(bound, "bound", _CASES), {"arrival": gaps, "service": services}
    limits = {}
    if confidence is not None and side == "likely":
        raise ArgumentError(
            "The likely wait has no confidence limit: only the two bounds have one.",
            argument="confidence",
            remedy=Remedy("Leave out {confidence}."),
        )
    if confidence is not None:
        limits[side] = float(
            confidence_limit(gaps, services, confidence, bound=side, stat=stat, n=n)
        )
    queue = Queue(
        Ambiguity.from_sample(gaps, name="arrival"), Ambiguity.from_sample(services, name="service")
    )
    report = partial(queues.conversion_reports.samples_report, samples, queue, stat=stat, n=n)
    if limits:  # a limit can exist where the bound does not
        return Answer(
            limits[side], lambda: report(interval_at(queue, {}, stat, n), confidence, limits)
        )
    if side == "likely":
        likely = queues.conversion_reports.likely_from(samples, stat, n)
        return Answer(likely, partial(report, Interval(None, None, likely=likely)))
    result: Bound = getattr(queue, side)(stat, n)
    return Answer(result.value, partial(report, _only(side, result)))


def extremal(mean: float, mad: float, min: float, max: float, beta: float | None = None) -> Answer:
    known = Ambiguity(mean, mad, min, max, beta)
    law = known.worst_law() if beta is None else known.best_law()
    rows = np.column_stack([law.values, law.probabilities]).tolist()
    return Answer(tuple(map(tuple, rows)), lambda: queues.conversion_reports.law_report(known))


def from_sd(mean: float, sd: float, min: float, max: float) -> Answer:
    return Answer(
        (conversions.mads_from_sd(mean, sd, min, max),),
        lambda: queues.conversion_reports.from_sd_report(mean=mean, sd=sd, min=min, max=max),
    )


def range_rule(**given: Any) -> Answer:
    return Answer(
        (conversions.range_rule(**given),), lambda: queues.conversion_reports.range_report(**given)
    )


def mad_of(**given: Any) -> Answer:
    return Answer(
        conversions.mad_of(**given), lambda: queues.conversion_reports.mad_of_report(**given)
    )


def _bound(model: Queue | Walk, bound: str, n: int | None = None, stat: str = "mean") -> Answer:
    side = keyword(bound, "bound", _CASES)
    found = getattr(model, side)(stat, n)
    if side != "likely":
        return _answer(model, side, stat, n, found)
    result = Interval(None, None, likely=found)
    return Answer(
        found, lambda: queues.queue_reports.bounds_report(model, stat=stat, n=n, result=result)
    )


def _answer(model: Queue | Walk, side: str, stat: str, n: int | None, result: Bound) -> Answer:
    return Answer(
        result.value,
        lambda: queues.queue_reports.bounds_report(
            model, stat=stat, n=n, result=_only(side, result)
        ),
    )


def _only(side: str, result: Bound) -> Interval:
    return Interval(result, None) if side == "upper" else Interval(None, result)


def _side(name: str, figures: dict[str, Any]) -> Ambiguity:
    mean, mad, low, high = (figures[f"{name}_{each}"] for each in ("mean", "mad", "min", "max"))
    return Ambiguity(mean, mad, low, high, figures.get(f"{name}_beta"), name=name)


def _queue(servers: int = 1, **figures: float) -> Queue:
    return Queue(_side("arrival", figures), _side("service", figures), servers)


def _rows(columns: dict[str, Sequence[float]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
