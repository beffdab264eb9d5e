"""Whether arrivals within a period are random, or come in bursts.

Cut each period into runs of three slots. If arrivals are Poisson, each of a run's n calls falls in
its middle slot with chance 1/3, at any rate that is steady or changes steadily. So with b calls
there, (3b − n)²/2n has mean 1 and variance 2 − 3/2n, independently from run to run. Its mean over
the runs is the index of dispersion: how many times as much the counts vary as Poisson counts do.

So a rush that builds up through a period is no burst. And a slot is a whole number of the clock's
ticks, so rounded times change no count's law.
"""

from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints, Mask

#: The chance of a false alarm, shared among the widths. Under 5%, as the tail is a gamma fit.
_FALSE_ALARMS = 0.03

#: Slots to a period. Wide ones see slow waves, and narrow ones see groups in thin traffic.
_SLOTS = (6, 24, 96)

#: A long log shows effects too small to matter. The margin of agents over the load grows with the
#: root of the dispersion, so this much asks for a tenth more margin.
_MATERIAL = 1.2

#: The usual ticks of a clock, in milliseconds, and the share of times that must lie on one. Of a
#: finer clock's times at most half do.
_TICKS, _ON_THE_TICK = (900_000, 300_000, 60_000, 30_000, 15_000, 10_000, 5_000, 1_000), 0.75


@dataclass(frozen=True)
class Bursts:
    """The evidence at the width of slot, in seconds, where it is strongest."""

    found: bool
    dispersion: float
    width: float


def clock_tick(times: Floats) -> float:
    """The step in which the clock counts, in seconds, even if a few times are finer."""
    ticks = np.rint(times * 1000).astype(np.int64)
    usual = next((tick for tick in _TICKS if np.mean(ticks % tick == 0) >= _ON_THE_TICK), 1)
    return max(usual, int(np.gcd.reduce(ticks - ticks[0]))) / 1000


def find_bursts(days: Ints, times: Floats, period: float, tick: float) -> Bursts | None:
    """Times are seconds from the first period's start, in order by day. None: no run to test."""
    from scipy.special import gammaincc

    # A run in which the doors opened or closed has two rates.
    silences = (np.diff(times) > period) | (np.diff(days) != 0)
    at_edge = np.append(True, silences) | np.append(silences, True)
    periods, within = np.divmod(times + tick / 1000, period)  # the nudge undoes binary rounding
    cells = days * (int(periods.max()) + 1) + periods.astype(np.int64)

    widths = sorted({max(period / slots // tick, 1) * tick for slots in _SLOTS})
    evidence = []
    for width in widths:
        n, b = _runs(cells, (within // width).astype(np.int64), int(period / width / 3), at_edge)
        if len(n):
            total, variance = np.sum((3 * b - n) ** 2 / (2 * n)), np.sum(2 - 1.5 / n)
            chance = gammaincc(len(n) ** 2 / variance, total * len(n) / variance)
            dispersion = float(total / len(n))
            found = bool(chance < _FALSE_ALARMS / len(widths) and dispersion > _MATERIAL)
            evidence.append(Bursts(found, dispersion, width))
    return max(evidence, key=lambda bursts: (bursts.found, bursts.dispersion), default=None)


def _runs(cells: Ints, slots: Ints, whole: int, at_edge: Mask) -> tuple[Ints, Ints]:
    """The calls in each run of two calls or more, and in its middle. A period has `whole` runs."""
    runs, places = np.divmod(slots, 3)
    firsts = np.flatnonzero(np.diff(cells * (whole + 1) + runs, prepend=-1))
    calls = np.diff(firsts, append=len(slots))
    middles = np.add.reduceat(places % 2, firsts)
    kept = (calls > 1) & (runs[firsts] < whole) & ~np.logical_or.reduceat(at_edge, firsts)
    return calls[kept], middles[kept]
