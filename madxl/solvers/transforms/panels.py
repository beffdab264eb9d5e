"""Gauss–Legendre panels along the line s = γ + it, t ≥ 0."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from madxl.arrays import Complexes, Floats
from madxl.laws.line import Line

#: Points in a panel. High orders need the fewest points for each oscillation.
_ORDER = 32

_NODES, WEIGHTS = np.polynomial.legendre.leggauss(_ORDER)

#: The highest orthonormal Legendre coefficients. They integrate to 0 whatever the panel
#: resolves, and respond to what it does not as strongly as the Gauss rule itself.
_NULL_RULES = (
    WEIGHTS[:, None]
    * np.polynomial.legendre.legvander(_NODES, _ORDER - 1)[:, -4:]
    * np.sqrt(2 * np.arange(_ORDER - 4, _ORDER) + 1)
).astype(complex)

#: The widest panel, over the step's spread: narrow enough that no peak of |φ| can be missed.
WIDTH = 4.25

#: Panels evaluated at once: few enough that the temporaries stay in the processor's cache.
_BATCH = 240

#: Panels have half their width up to this many full widths from t = 0.
_NARROW_SPAN = 15


def doubts(samples: Complexes) -> Floats:
    """For each row of samples, a generous estimate of the Gauss rule's error on [−1, 1].

    Any one null rule can vanish by chance, so it takes four, and their moduli.
    """
    estimates: Floats = np.abs(samples @ _NULL_RULES).sum(axis=-1)
    return estimates


@dataclass(frozen=True)
class Panels(Line):
    """Panels in any order, a row each. Those of equal width are cheapest side by side."""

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
        widths = np.array([*sizes, width / 2, width]).repeat([1] * len(sizes) + [narrow, wide])
        halves = widths / 2
        return cls(gamma, start + widths.cumsum() - halves, halves, _NODES)

    @classmethod
    def on(cls, edges: Floats) -> Panels:
        """Panels between successive `edges`, for laws that bring their own γ."""
        halves = np.diff(edges) / 2
        return cls(0.0, edges[:-1] + halves, halves, _NODES)

    def __len__(self) -> int:
        return len(self.halves)

    def __getitem__(self, chosen: slice | NDArray[np.intp]) -> Panels:
        return Panels(self.gamma, self.centres[chosen], self.halves[chosen], _NODES)

    def __add__(self, other: Panels) -> Panels:
        centres = np.concatenate([self.centres, other.centres])
        return Panels(self.gamma, centres, np.concatenate([self.halves, other.halves]), _NODES)

    @property
    def end(self) -> float:
        return float((self.centres + self.halves).max())

    def halved(self) -> Panels:
        order = self.halves.argsort()
        halves = self.halves[order] / 2
        centres = self.centres[order, None] + halves[:, None] * (-1, 1)
        return Panels(self.gamma, centres.ravel(), halves.repeat(2), _NODES)

    def batches(self) -> list[Panels]:
        return [self[first : first + _BATCH] for first in range(0, len(self), _BATCH)]
