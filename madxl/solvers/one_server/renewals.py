"""How few services one server who is always busy can start, as a generating function.

Let K(s) count its starts in a time s, in equilibrium, with services S of mean 1. Then
E(k − K(s))⁺ = E(S₁ + … + S_k − s)⁺. So ψ(s) = E[z^−K(s)] is convex in s, and grows with S in convex
order: sharing S among the points of a lattice errs on the safe side.

With z = E[exp(γS)], and ψ(s) = 1 − (z − 1)·s before time 0, it obeys ψ(s) = E[ψ(s − S)]/z. So
ψ(s)·exp(γs) is a mean of its own values over the last stretch as long as the longest service, and
never again exceeds their largest.
"""

import math

import numpy as np

from madxl.arrays import Floats
from madxl.laws.law import Discrete

#: The longest service takes from this many cells to twice as many.
_CELLS = 64

#: The stretches to follow. By then the largest of a stretch has nearly stopped falling.
_STRETCHES = 4


class Renewals:
    """ψ for each of the `rates` γ, for `services` of mean 1."""

    def __init__(self, services: Discrete, rates: Floats) -> None:
        # A power of two, so that the mean itself is a lattice point unless the range is vast.
        self._spacing = 2.0 ** math.floor(math.log2(services.support[1] / _CELLS))
        shared = services.scaled(1 / self._spacing).on_whole_numbers()
        cells, chances = shared.values.astype(int), shared.probabilities
        exponents = np.outer(cells * self._spacing, rates)
        #: z − 1.
        self.excess: Floats = chances @ np.expm1(exponents)

        weights = (chances[:, None] * np.exp(exponents))[cells > 0]
        weights, cells = weights / weights.sum(axis=0), cells[cells > 0]
        stretch = int(cells.max())
        levels = np.empty(((_STRETCHES + 1) * stretch, len(rates)))
        before = self._spacing * np.arange(stretch, 0, -1)[:, None]
        levels[:stretch] = (1 + self.excess * before) * np.exp(-rates * before)
        # Cells closer together than the shortest service do not depend on each other.
        shortest = int(cells.min())
        sources = np.arange(len(levels))[:, None] - cells
        for start in range(stretch, len(levels), shortest):
            now = slice(start, start + shortest)
            levels[now] = (weights * levels[sources[now]]).sum(axis=1)
        largest = np.maximum.accumulate(levels[::-1])[::-1][stretch : len(levels) - stretch + 1]
        # Between lattice points ψ lies under its chord, and Hoeffding's lemma bounds the bulge.
        self._ceilings = np.log(largest) + (rates * self._spacing) ** 2 / 8

    def ceilings(self, times: Floats) -> Floats:
        """For each time and rate, a bound on log ψ(s) + γs from that time on."""
        rows = np.minimum(times / self._spacing, len(self._ceilings) - 1)
        found: Floats = self._ceilings[rows.astype(int)]
        return found
