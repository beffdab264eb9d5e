"""A quadrature rule for a day's integral, and its reduction to few nodes.

Time is counted in periods. A piece is a part of a period over which both the agents and the arrival
rate of one target earlier are constant. Within a piece the integrand depends only on the offered
load m and on the part of it that is old, and at a fixed part it is convex in m. So sharing each
node between its two neighbours on a grid of m can only raise the integral (Edmundson and Madansky).
Nodes whose old parts are nearly equal are then merged, at their mean.
"""

from dataclasses import dataclass, replace

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.laws.law import Discrete

#: Grid cells for each standard deviation that m crosses in a whole period. Sharing then adds
#: about 3e-4 to the late share.
_CELLS = 5.0

#: Only a swing of hundreds of standard deviations wants more cells in one piece.
_MOST_CELLS = 60

#: Old parts are nearly equal if their square roots are in the same one of so many bands.
_BANDS = 20


@dataclass(frozen=True)
class Quadrature:
    """Moments of a day, as the nodes of a rule."""

    #: The period whose agents are on duty. After closing, that is the last one.
    periods: Ints
    pieces: Ints
    weights: Floats
    #: The arrival rate one target earlier.
    rates: Floats
    #: The offered load m: the mean number present in the infinite-server queue.
    present: Floats
    #: The mean number of those who arrived at least one target ago.
    old: Floats

    def by_period(self, values: Floats) -> Floats:
        """The integral over each period of what has these `values` at the nodes."""
        return np.bincount(self.periods, self.weights * values).astype(float)

    def taken(self, nodes: Ints) -> "Quadrature":
        return Quadrature(**{name: column[nodes] for name, column in vars(self).items()})

    def averaged_over(self, factor: Discrete) -> "Quadrature":
        """The rule for the mean of the integral, if a random `factor` scales every arrival rate."""
        count = len(self.weights)
        rule = self.taken(np.tile(np.arange(count), len(factor)))
        scale, chance = np.repeat([factor.values, factor.probabilities], count, axis=1)
        return replace(
            rule,
            weights=chance * rule.weights,
            rates=scale * rule.rates,
            present=scale * rule.present,
            old=scale * rule.old,
        )

    def condensed(self, error: float) -> "Quadrature":
        """Fewer nodes. A forecast `error`, as a MAD, makes the integrand straighter."""
        firsts = np.flatnonzero(np.diff(self.pieces, prepend=-1))
        # On the scale of 2√(1 + m), one unit is about a standard deviation of a Poisson count.
        scaled = 2 * np.sqrt(1 + self.present)
        low, high = np.minimum.reduceat(scaled, firsts), np.maximum.reduceat(scaled, firsts)
        lengths = np.add.reduceat(self.weights, firsts)
        wanted = _CELLS * (high - low) * np.sqrt(lengths / np.hypot(1, error * high))
        cells = np.clip(np.ceil(wanted), 1, _MOST_CELLS)[self.pieces]
        least = np.minimum.reduceat(self.present, firsts)[self.pieces]
        most = np.maximum.reduceat(self.present, firsts)[self.pieces]
        low, step = low[self.pieces], np.maximum(high - low, 1e-300)[self.pieces] / cells

        marks = np.minimum(np.floor((scaled - low) / step), cells - 1) + np.c_[:2]
        grid = np.clip(((low + marks * step) / 2) ** 2 - 1, least, most)
        grid = np.where(marks == 0, least, np.where(marks == cells, most, grid))
        upper = np.clip((self.present - grid[0]) / np.maximum(grid[1] - grid[0], 1e-300), 0, 1)
        shares = (np.array([1 - upper, upper]) * self.weights).ravel()

        part = self.old / np.maximum(self.present, 1e-300)
        bands = np.minimum(np.floor(_BANDS * np.sqrt(part)), _BANDS - 1)
        keys = ((self.pieces * (_MOST_CELLS + 1) + marks) * _BANDS + bands).ravel()
        used = np.flatnonzero(shares)
        _, first, merged = np.unique(keys[used], return_index=True, return_inverse=True)
        weights = np.bincount(merged, shares[used]).astype(float)
        parts = np.bincount(merged, (shares * np.tile(part, 2))[used]) / weights
        present = grid.ravel()[used[first]]
        rule = self.taken(used[first] % len(part))
        return replace(rule, weights=weights, present=present, old=np.minimum(parts, 1) * present)
