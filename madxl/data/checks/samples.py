"""Warnings about samples that give poor figures: few rows, a coarse clock, a lone extreme."""

from collections.abc import Iterator

import numpy as np

from madxl.arrays import Floats
from madxl.data.customers.log import Log, known
from madxl.data.options import Options
from madxl.notices import Notice, Remedy

ENOUGH_ROWS = 150
_COARSE = 0.2  # a clock's tick, as a share of the mean time
_OUTLYING = 2.5  # times as far from the mean as any other value
_ROUNDING = 1e-6


def check_samples(log: Log, options: Options) -> Iterator[Notice]:
    """Without the warnings that the options have dealt with."""
    if not options.confidence:
        yield from _few_rows(log)
    yield from _coarse_clock(log)
    if not options.arrival_range:
        yield from _outliers(log, log.gaps, "gap")
    if not options.service_range:
        yield from _outliers(log, log.services, "service")


def _few_rows(log: Log) -> Iterator[Notice]:
    count = len(known(log.services)) or len(log.arrivals)
    if count < ENOUGH_ROWS:
        yield Notice(
            "few-rows",
            f"Only {count} customers: even with {ENOUGH_ROWS}, a bound is typically 15% to 25% "
            "off, and more in a busy queue.",
            Remedy("Collect more, or allow for it with {confidence}.", confidence=0.95),
        )


def _coarse_clock(log: Log) -> Iterator[Notice]:
    for values, name in ((known(log.gaps), "gap"), (known(log.services), "service")):
        distinct = np.unique(values)
        if len(distinct) < 2 or len(distinct) * 2 > len(values):
            continue
        tick = np.diff(distinct).min()
        ticks = distinct / tick
        if tick >= _COARSE * values.mean() and np.allclose(ticks, np.round(ticks), atol=1e-3):
            ties = np.count_nonzero(log.gaps == 0)
            yield Notice(
                "coarse-clock",
                f"The clock is coarse, with steps of {log.show(tick)}, and the "
                f"mean {name} is {log.show(values.mean())}"
                + (f" ({ties:,} gaps are 0)" if ties > 1 else "")
                + ". Rounding distorts the MAD and the range. Record finer times if you can.",
            )
            return


def _outliers(log: Log, values: Floats, name: str) -> Iterator[Notice]:
    sample = known(values)
    if len(sample) < 10:
        return
    for sign, end, extreme in ((1, "max", "longest"), (-1, "min", "shortest")):
        ordered = np.partition(sign * sample, -2)
        rest, last = ordered[:-1], ordered[-1]
        if last - rest.mean() > _OUTLYING * (rest[-1] - rest.mean()) + _ROUNDING * abs(last):
            rows = log.origins[values == sign * last]
            yield from rows.notice(
                "outlier",
                f"One {name} of {log.show(sign * last)} sets the {end}, in {rows}; "
                f"the next {extreme} is {log.show(sign * rest[-1])}. The worst case "
                "leans on it. Correct it if it is a mistake, and keep it if it can happen again.",
            )
