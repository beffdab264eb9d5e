"""Erlang's formulas: C (M/M/c), A for callers with a patience (M/M/c+M), and B (M/G/c/c).

With c agents, arrival rate λ and service rate μ, weigh the state in which one agent is free as 1.
The states with anybody free then weigh 1/B(c − 1), with B Erlang's loss formula. A caller who
would never give up waits V, and with a mean patience τ the weight of V near t > 0 is

    λ·exp(ψ(t)) dt,  ψ(t) = λτ·(1 − exp(−t/τ)) − cμt.

Without patience that is an exponential. With it, ψ is concave, and Gauss's rule on panels that
widen away from its peak works at any size, where incomplete gamma functions would underflow.
"""

import math
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.solvers import poisson

#: This many widths from its peak, exp(ψ) has fallen below any tolerance.
_REACH = 100.0

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class Measures(NamedTuple):
    """Over all calls: three shares, and the mean wait in mean services."""

    level: float
    queued: float
    abandon: float
    wait: float


def erlang_b(a: float, c: int) -> float:
    """Erlang B: P(N = c | N ≤ c)."""
    if not c:
        return 1.0
    if c >= a:
        return float(poisson.mass(c, a) / (1 - poisson.over(c, a)))
    # Both would underflow. The ratios P(N = c − k)/P(N = c) fall faster than exp(−k(k − 1)/2a).
    terms = min(c, math.ceil(10 * math.sqrt(a)) + 10)
    return 1 / (1 + float(np.cumprod((c - np.arange(terms)) / a).sum()))


def erlang_c(a: float, c: int, target: float) -> Measures:
    blocked = erlang_b(a, c)
    queued = c * blocked / (c - a + a * blocked)
    return Measures(1 - queued * math.exp(-(c - a) * target), queued, 0.0, queued / (c - a))


def erlang_a(a: float, c: int, target: float, patience: float) -> Measures:
    rate = min(a, c)
    peak = patience * math.log(a / rate)
    width = 1 / (c - rate + math.sqrt(rate / patience))
    # Patience is a second scale, on which ψ bends near 0.
    finest, reach = min(width, patience) / 2, _REACH * (width + 1 / c)
    steps = finest * 2.0 ** np.arange(math.ceil(math.log2(reach / finest)) + 1)
    start, end = max(-peak, -steps[-1]), steps[-1]
    marks = np.concatenate([-steps, steps, steps - peak, [0.0, -peak, target - peak]])
    edges = np.unique(np.clip(marks, start, end))
    halves = np.diff(edges)[:, None] / 2
    offsets = edges[:-1, None] + halves * (1 + _NODES)

    def exponent(offset: Floats | float) -> Floats:
        """ψ(peak + offset) − ψ(peak)."""
        return np.asarray(-rate * patience * np.expm1(-offset / patience) - c * offset)

    blocked = erlang_b(a, c - 1)
    free = math.exp(exponent(-peak))
    waits = a * blocked * halves * _WEIGHTS * np.exp(exponent(offsets))
    gives_up = -np.expm1(-(peak + offsets) / patience)
    total = free + waits.sum()
    in_time = free + (waits * (1 - gives_up))[offsets <= target - peak].sum()
    abandon = (waits * gives_up).sum() / total
    return Measures(
        *map(float, (in_time / total, waits.sum() / total, abandon, abandon * patience))
    )
