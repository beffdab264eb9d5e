"""Stretches of the logarithmic series Σ φᵏ/k, given φ − 1."""

import numpy as np

from madxl.arrays import Complexes
from madxl.laws import complex_math

#: Up to this many terms are added one by one. From here on `_beyond` is good to 1e-11.
_DIRECT_TERMS = 48

#: Where |φ|ⁿ is below exp(−_DEAD), the terms past n are lost in rounding.
_DEAD = 32.0

_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(3)


def log_series(excess: Complexes, skipped: int, last: int | None) -> Complexes:
    """Σ φᵏ/k over `skipped` < k ≤ `last`, for φ = 1 + `excess`. None is for ever: |φ| < 1."""
    phi = excess + 1
    if last is not None and last <= _DIRECT_TERMS:
        total: Complexes = _polynomial(phi, skipped, last) * phi**skipped
        return total
    if last is None:
        total = complex_math.log_on_right(-excess)
    else:  # on the real axis, put both branch cuts below on the same side
        excess = excess + 1e-300j
        total = complex_math.log(-excess)
    if skipped:
        total += _polynomial(phi, 0, skipped)
    total *= -1
    if last is not None:
        alive = np.abs(phi) > np.exp(-_DEAD / last)
        total[alive] -= _beyond(-complex_math.log1p(excess[alive]), last)
    return total


def _polynomial(phi: Complexes, skipped: int, last: int) -> Complexes:
    """Σ φ^(k − skipped)/k over `skipped` < k ≤ `last`, by Horner's rule."""
    total = phi * (1 / last)
    for k in range(last - 1, skipped, -1):
        total += 1 / k
        total *= phi
    return total


def _beyond(w: Complexes, n: int) -> Complexes:
    """Σ exp(−kw)/k over k > n, continued to Re w ≤ 0 with the logarithm's branch cut.

    With N = n + ½ it is ∫ exp(−Nu)/(2 sinh(u/2)) du from w to infinity: the exponential integral
    E₁(Nw) for the pole at 0, and Gauss–Laguerre for the smooth rest.
    """
    big = n + 0.5
    rest = (_WEIGHTS * _without_pole(w[:, None] + _NODES / big)).sum(axis=1)
    total: Complexes = complex_math.exp1(big * w) + complex_math.exp(-big * w) * rest / big
    return total


def _without_pole(u: Complexes) -> Complexes:
    """1/(2 sinh(u/2)) − 1/u."""
    square = u * u
    values: Complexes = u * (-1 / 24 + square * (7 / 5760 - square * (31 / 967680)))
    far = np.abs(u) > 0.05
    half = complex_math.exp(u[far] / 2)
    values[far] = 1 / (half - 1 / half) - 1 / u[far]
    return values
