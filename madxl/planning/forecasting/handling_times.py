"""The service figures, and each period's pace: its mean handling time (AHT) over the whole mean."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.data.customers.log import known
from madxl.data.fitting.sample_figures import from_sample, typed_in
from madxl.data.options import Options
from madxl.errors import InfeasibleError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.spreads import AssumedSpread, assumed_spread, at_most
from madxl.notices import Notice, Remedy
from madxl.planning.past.history import History
from madxl.rounding import shown
from madxl.time_units import SECONDS

#: A period whose logged services all took no time must still have a pace above 0.
_FASTEST_PACE = 0.01


def services_and_paces(
    history: History, options: Options, spread: str, rows: Ints, count: int
) -> tuple[Ambiguity, Floats]:
    """The figures at a pace of 1, and `count` rows of paces. Each day counts towards its row."""
    if options.services:
        return _typed(options.services, options, spread), np.ones((count, history.periods.count))
    if not history.work.any():
        raise InfeasibleError(
            "The file gives no service that takes any time.",
            argument="service",
            remedy=Remedy("Check {service}, or type the figures as {services}."),
        )
    in_row = rows == np.arange(count)[:, None]
    timed, work, calls = in_row @ history.timed, in_row @ history.work, history.calls
    variance = _variance_between_days(history, rows, timed, work) if count > 1 else 0.0
    if calls is None:
        return assumed_spread(work.sum() / timed.sum(), spread), _paces(timed, work, variance)

    recorded = known(calls.services)
    whole = from_sample(recorded, "service", options.service_range, options.widen)
    paces = _paces(timed, work, max(variance, float(recorded.var())))
    # With its period's pace divided out, every logged service lies in the range that is planned on.
    levelled = known(calls.services / paces[rows[calls.days], history.periods.of(calls.times)])
    scale = levelled.mean() / whole.mean
    figures = from_sample(levelled / scale, "service", None, options.widen)
    if options.service_range:
        figures = replace(figures, min=min(figures.min, whole.min), max=max(figures.max, whole.max))
    return at_most(figures), np.where(history.counts.any(axis=0), paces * scale, 1)


def _typed(figures: tuple[float, ...], options: Options, spread: str) -> Ambiguity:
    """Four figures, whose MAD means at most that, or a mean alone."""
    mean, *others = figures
    if others:
        return at_most(typed_in(figures, options))
    return assumed_spread(mean, spread).scaled(SECONDS[options.service_unit or "s"])


def _variance_between_days(history: History, rows: Ints, timed: Floats, work: Floats) -> float:
    """The variance of one service that would explain how a period's mean moves from day to day."""
    seen = history.timed > 0
    gaps = history.work[seen] / history.timed[seen] - work[rows][seen] / timed[rows][seen]
    return float(history.timed[seen] @ gaps**2 / max(seen.sum() - np.count_nonzero(timed), 1))


def _paces(timed: Floats, work: Floats, variance: float) -> Floats:
    """A factor for the time of day, times one for the row, times one for what those two leave."""
    paces = np.ones(timed.shape) * credible_paces(timed.sum(axis=0), work.sum(axis=0), variance)
    if len(timed) > 1:
        paces *= credible_paces(timed.sum(axis=1), (work / paces).sum(axis=1), variance)[:, None]
        paces *= credible_paces(timed, work / paces, variance)
        paces *= timed.sum() / np.sum(timed * paces)
    return paces


def credible_paces(timed: Floats, work: Floats, variance: float) -> Floats:
    """Each cell's mean service over that of all. `variance` is that of a single service.

    A cell's mean is drawn towards the whole mean by as much as chance could have moved it, with
    Bühlmann and Straub's credibility weights. So cells that differ only by chance get 1.
    """
    seen = timed > 0
    result = np.ones(timed.shape)
    if seen.sum() < 2:
        return result
    calls, means, mean = timed[seen], work[seen] / timed[seen], work.sum() / timed.sum()
    between = calls @ (means - mean) ** 2
    within = max(variance - between / calls.sum(), 0)
    real = (between - (len(calls) - 1) * within) / (calls.sum() - calls @ calls / calls.sum())
    if real > 0:
        result[seen] += real / (real + within / calls) * (means / mean - 1)
    return np.maximum(result, _FASTEST_PACE)


def spread_notices(services: Ambiguity) -> Iterator[Notice]:
    if isinstance(services, AssumedSpread):
        yield Notice(
            "assumed-spread",
            f"Only mean services are given. Their spread was assumed to be {services.word}: "
            f"a MAD of {shown(services.mad, 's')}, and {shown(services.max, 's')} at most.",
            Remedy("Choose another with {spread}."),
        )
