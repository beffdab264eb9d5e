"""Samples of a function on Gauss–Legendre panels along the line s = γ + it, t ≥ 0."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from madxl.laws import complex_math
from madxl.laws.complex_math import Complexes, Floats

#: Points in a panel. High orders need the fewest points for each oscillation.
ORDER = 32

NODES, WEIGHTS = np.polynomial.legendre.leggauss(ORDER)

#: The highest orthonormal Legendre coefficients. They integrate to 0 whatever the panel
#: resolves, and respond to what it does not as strongly as the Gauss rule itself.
_NULL_RULES = (
    WEIGHTS[:, None]
    * np.polynomial.legendre.legvander(NODES, ORDER - 1)[:, -4:]
    * np.sqrt(2 * np.arange(ORDER - 4, ORDER) + 1)
).astype(complex)

#: Panels evaluated at once: few enough that the temporaries stay in the processor's cache.
_BATCH = 240

#: Panels have half their width up to this many full widths from t = 0.
_NARROW_SPAN = 15

#: Fewer panels of one width than this are cheaper to evaluate point by point.
_SHORTEST_RUN = 6

Transform = Callable[[Complexes, Complexes], Complexes]


def doubts(samples: Complexes) -> Floats:
    """For each row of samples, a generous estimate of the Gauss rule's error on [−1, 1].

    Any one null rule can vanish by chance, so it takes four, and their moduli.
    """
    estimates: Floats = np.abs(complex_math.product(samples, _NULL_RULES)).sum(axis=1)
    return estimates


@dataclass(frozen=True)
class Panels:
    """Panels, in any order, by centre (a point of the line) and half-width."""

    centres: Complexes
    halves: Floats

    @classmethod
    def between(cls, gamma: float, start: float, stop: float, width: float) -> Panels:
        """Panels from t = `start` to at least `stop`, at most `width` wide.

        The integrand is singular at distance γ from t = 0, so they start small and grow eightfold.
        Where the kernel is still large, they are only half as wide.
        """
        sizes = []
        edge = start
        while edge < stop and (size := max(7 * edge, 3 * gamma)) < width / 2:
            sizes.append(size)
            edge += size
        narrow = max(0, math.ceil((min(stop, _NARROW_SPAN * width) - edge) / (width / 2)))
        wide = max(0, math.ceil((stop - edge) / width - narrow / 2))
        halves = np.array([*sizes, width / 2, width]).repeat([1] * len(sizes) + [narrow, wide]) / 2
        return cls(gamma + 1j * (start + 2 * halves.cumsum() - halves), halves)

    def __len__(self) -> int:
        return len(self.halves)

    def __getitem__(self, chosen: slice | NDArray[np.intp]) -> Panels:
        return Panels(self.centres[chosen], self.halves[chosen])

    def __add__(self, other: Panels) -> Panels:
        return Panels(
            np.concatenate([self.centres, other.centres]),
            np.concatenate([self.halves, other.halves]),
        )

    @property
    def end(self) -> float:
        return float((self.centres.imag + self.halves).max())

    @property
    def points(self) -> Complexes:
        points = np.empty((len(self), ORDER), complex)
        points.real = self.centres[0].real
        points.imag = self.centres.imag[:, None] + self.halves[:, None] * NODES
        return points

    def halved(self) -> Panels:
        """Each panel as two, with those of equal width side by side."""
        order = self.halves.argsort()
        halves = self.halves[order] / 2
        centres = self.centres[order, None] + halves[:, None] * np.array([-1j, 1j])
        return Panels(centres.ravel(), halves.repeat(2))

    def batches(self) -> list[Panels]:
        if len(self) <= _BATCH:
            return [self]
        return [self[first : first + _BATCH] for first in range(0, len(self), _BATCH)]

    def tabulate(self, transform: Transform) -> Complexes:
        """`transform(origins, offsets)` at every point. Panels of equal width share offsets."""
        table = np.empty((len(self), ORDER), complex)
        changes = (self.halves[1:] != self.halves[:-1]).nonzero()[0] + 1
        alone: list[int] = []
        for first, last in itertools.pairwise([0, *changes.tolist(), len(self)]):
            if last - first < _SHORTEST_RUN:
                alone += range(first, last)
            else:
                offsets = 1j * self.halves[first] * NODES
                table[first:last] = transform(self.centres[first:last], offsets)
        if alone:
            points = self[np.array(alone)].points.ravel()
            table[alone] = transform(points, np.zeros(1, complex)).reshape(-1, ORDER)
        return table
