"""Probability laws as the solvers need them, and the law on finitely many atoms."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from madxl.arrays import Complexes, Floats
from madxl.laws import complex_math
from madxl.laws.line import Line

#: Up to this exponent, a sum of expm1 terms is safer than factoring out the largest term.
_MILD_EXPONENT = 30.0


class Law(ABC):
    """The distribution of one time or step."""

    @property
    @abstractmethod
    def expectation(self) -> float: ...

    @property
    @abstractmethod
    def variance(self) -> float: ...

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]: ...

    @property
    @abstractmethod
    def atoms(self) -> Discrete:
        """The law itself if it is discrete, otherwise a fine quadrature rule for it."""

    @abstractmethod
    def scaled(self, factor: float) -> Law: ...

    @abstractmethod
    def log_mgf(self, theta: float) -> float:
        """log E[exp(θX)], accurate near θ = 0 and infinite where it diverges."""

    @abstractmethod
    def log_mgf_table(self, line: Line) -> Complexes:
        """log E[exp(sX)] at each point s of `line`."""


class Discrete(Law):
    """A law on finitely many values. Values of probability 0 are left out."""

    def __init__(self, values: ArrayLike, probabilities: ArrayLike) -> None:
        weights = np.asarray(probabilities, dtype=float)
        kept = weights > 0
        self.values: Floats = np.asarray(values, dtype=float)[kept]
        self.probabilities: Floats = weights[kept]
        self._mean = float(self.probabilities @ self.values)
        listed = self.values.tolist()
        self._support: tuple[float, float] = min(listed), max(listed)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def expectation(self) -> float:
        return self._mean

    @property
    def variance(self) -> float:
        return float(self.probabilities @ (self.values - self._mean) ** 2)

    @property
    def support(self) -> tuple[float, float]:
        return self._support

    @property
    def atoms(self) -> Discrete:
        return self

    def scaled(self, factor: float) -> Discrete:
        return Discrete(self.values * factor, self.probabilities)

    def on_whole_numbers(self) -> Discrete:
        """Each value shared between its two neighbours. The law grows in convex order."""
        below, above = np.divmod(self.values, 1)
        weights = np.concatenate([1 - above, above]) * np.tile(self.probabilities, 2)
        return Discrete(np.concatenate([below, below + 1]), weights)

    def tilted(self, theta: float) -> Discrete:
        """The law with each probability multiplied by exp(θx), and normalised."""
        exponents = theta * self.values
        weights = self.probabilities * np.exp(exponents - exponents.max())
        return Discrete(self.values, weights / weights.sum())

    def log_mgf(self, theta: float) -> float:
        extreme = self._support[1 if theta > 0 else 0]
        if theta * (extreme - self._mean) < _MILD_EXPONENT:
            centred = np.expm1(theta * (self.values - self._mean))
            return theta * self._mean + math.log1p(self.probabilities @ centred)
        shrunk = np.exp(theta * (self.values - extreme))
        return theta * extreme + math.log(self.probabilities @ shrunk)

    def log_mgf_table(self, line: Line) -> Complexes:
        # About this centre the transform is 1 on the real axis, so nothing overflows.
        centre = self.log_mgf(line.gamma) / line.gamma
        excess = line.mgf_excess(self.values - centre, self.probabilities)
        return centre * line.points + complex_math.log1p(excess)
