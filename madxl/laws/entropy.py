"""The law of largest entropy with a given mean, MAD and range: the one that assumes least.

Its density is proportional to exp(a·x + b·|x − mean|), so each side of the mean is a truncated
exponential. Each side holds half the MAD, so β fixes both, and the entropy is largest at the β
where the two densities meet. Exponential and uniform laws have this form.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from madxl.arrays import Complexes, Floats
from madxl.laws import complex_math
from madxl.laws.ambiguity import ROUNDING, Ambiguity
from madxl.laws.law import Discrete, Law
from madxl.laws.line import Line

#: A side ends where its density has fallen by this many factors e: what is left is below rounding.
_DEEPEST_DECAY = 36.0

#: Halvings of β's range. Every β gives a law with the exact figures, so seven digits are plenty.
_HALVINGS = 23

#: Below this |s|·range the closed form cancels, and this many terms of the series are exact.
_SERIES_REACH, _SERIES_TERMS = 0.03, 8

#: Enough Gauss points to integrate exp(−36y) to rounding.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


class _Side(NamedTuple):
    """With chance `mass`: `start` + `length`·Y, for Y in [0, 1] with density ∝ exp(−decay·Y)."""

    mass: float
    start: float
    length: float
    decay: float


def largest_entropy(known: Ambiguity) -> Law:
    """For figures with a finite range. Their beta plays no part."""
    if not 0 < known.mad < known.largest_mad * (1 - ROUNDING):
        return known.worst_law()  # the only law with these figures
    half, below, above = known.mad / 2, known.mean - known.min, known.max - known.mean
    least, most = known.beta_range
    for _ in range(_HALVINGS):
        beta = (least + most) / 2
        if _log_density(1 - beta, half, below) > _log_density(beta, half, above):
            least = beta
        else:
            most = beta
    sides = _side(1 - beta, half, known.mean, known.min), _side(beta, half, known.mean, known.max)
    return TwoSided(known.mean, sides)


def _decay(share: float) -> float:
    """The k ≥ 0 for which the mean of Y, 1/k − 1/(eᵏ − 1), is `share` ≤ ½."""
    share = max(share, 1e-15)
    y = 1 - 2 * share
    if y < 1e-2:
        return y * (6 + y * y * (18 / 5 + y * y * 594 / 175))
    if share * _DEEPEST_DECAY < 1:
        return 1 / share
    k = y * (3 - y * y) / (2 * share * (1 - share))  # Cohen's inverse Langevin, good to 5%
    for _ in range(3):
        odds = 1 / math.expm1(k)
        k += (1 / k - odds - share) / (1 / k**2 - odds * (1 + odds))
    return k


def _log_area(k: float) -> float:
    """log ∫₀¹ exp(−k·y) dy."""
    return max(-k, 0.0) + math.log(-math.expm1(-abs(k)) / abs(k)) if k else 0.0


def _log_density(mass: float, half_mad: float, length: float) -> float:
    """Of a side, where it meets the mean."""
    share = half_mad / (mass * length)
    decay = _decay(share) if share < 0.5 else -_decay(1 - share)
    return math.log(mass / length) - _log_area(decay)


def _side(mass: float, half_mad: float, mean: float, end: float) -> _Side:
    """It starts where it is densest."""
    share = half_mad / (mass * abs(end - mean))
    start, stop = (mean, end) if share < 0.5 else (end, mean)
    decay = _decay(min(share, 1 - share))
    kept = _DEEPEST_DECAY / max(decay, _DEEPEST_DECAY)
    return _Side(mass, start, (stop - start) * kept, decay * kept)


@dataclass(frozen=True)
class TwoSided(Law):
    """A truncated exponential on each side of the mean."""

    mean: float
    sides: tuple[_Side, ...]

    @property
    def expectation(self) -> float:
        return self.mean

    @property
    def variance(self) -> float:
        return self.atoms.variance

    @cached_property
    def support(self) -> tuple[float, float]:
        ends = [side.start + y * side.length for side in self.sides for y in (0, 1)]
        return min(ends), max(ends)

    @cached_property
    def atoms(self) -> Discrete:
        y = (1 + _NODES) / 2
        mass, start, length, decay = np.transpose(self.sides)[..., None]
        weights = _WEIGHTS * np.exp(-decay * y)
        return Discrete(start + length * y, mass * weights / weights.sum(axis=1, keepdims=True))

    def scaled(self, factor: float) -> TwoSided:
        sides = (_Side(mass, a * factor, b * factor, k) for mass, a, b, k in self.sides)
        return TwoSided(self.mean * factor, tuple(sides))

    def log_mgf(self, theta: float) -> float:
        if abs(theta) * self._range < _SERIES_REACH:
            return theta * self.mean + math.log1p(self._centred_excess(np.array(theta)))
        left, right = (
            math.log(mass) + theta * start + _log_area(decay - theta * length) - _log_area(decay)
            for mass, start, length, decay in self.sides
        )
        return max(left, right) + math.log1p(math.exp(-abs(left - right)))

    def log_mgf_table(self, line: Line) -> Complexes:
        s, size = line.points, self.log_mgf(line.gamma)
        total = np.zeros_like(s)  # the transform over its value on the real axis
        for mass, start, length, decay in self.sides:
            # Integrate from the end at which exp(s·x) times the density is largest.
            if decay < line.gamma * length:
                start, length, decay = start + length, -length, -decay
            z = complex_math.join(line.gamma * length - decay - 1e-100, s.imag * length)  # never 0
            weight = math.log(mass) - _log_area(decay) - size
            total += complex_math.exp(s * start + weight) * complex_math.expm1(z) / z
        table = size + complex_math.log(total + 1e-150)
        if (near := np.abs(s) * self._range < _SERIES_REACH).any():
            table[near] = s[near] * self.mean + complex_math.log1p(self._centred_excess(s[near]))
        return table

    @property
    def _range(self) -> float:
        return self.support[1] - self.support[0]

    @cached_property
    def _series(self) -> Floats:
        """The central moments over their factorials, in units of the range, from the second."""
        orders = np.arange(2, _SERIES_TERMS + 1)
        x = (self.atoms.values - self.mean) / self._range
        terms: Floats = self.atoms.probabilities @ x[:, None] ** orders / orders.cumprod()
        return terms

    def _centred_excess(self, s: np.ndarray) -> np.ndarray:
        """E[exp(s·(X − mean))] − 1 near s = 0."""
        z = s * self._range
        return np.asarray(z * z * np.polynomial.polynomial.polyval(z, self._series))
