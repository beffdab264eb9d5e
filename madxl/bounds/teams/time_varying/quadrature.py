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

#: About what the sharing may add to the late share.
_TOLERANCE = 2.5e-4

#: The grid's cells for an average period. Only swings of many standard deviations want more.
_MOST_CELLS = 30

#: Old parts are nearly equal if their square roots are in the same one of so many bands.
_BANDS = 20

#: Of m, eleven digits are kept. Where it is level, rounding errors would else order the nodes, and
#: a sheet's calls, which have 15 digits, would get another grid than the calls that were exported.
_BITS = 36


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
        digits, powers = np.frexp(self.present)
        present = np.ldexp(np.rint(np.ldexp(digits, _BITS)), powers - _BITS)
        rule = replace(self, present=present).taken(np.lexsort((present, self.pieces)))
        part = rule.old / np.maximum(rule.present, 1e-300)
        grid = rule._grid(part, error)
        nodes = np.arange(len(part))
        ends = grid[np.array([grid.searchsorted(nodes, "right") - 1, grid.searchsorted(nodes)])]
        below, above = rule.present[ends]
        upper = (rule.present - below) / np.maximum(above - below, 1e-300)
        shares = (np.array([1 - upper, upper]) * rule.weights).ravel()

        bands = np.minimum(_BANDS * np.sqrt(part), _BANDS - 1).astype(int)
        used = shares > 0
        keys, merged = np.unique((ends * _BANDS + bands).ravel()[used], return_inverse=True)
        weights = np.bincount(merged, shares[used]).astype(float)
        parts = np.bincount(merged, (shares * np.tile(part, 2))[used]) / weights
        rule = rule.taken(keys // _BANDS)
        return replace(rule, weights=weights, old=np.minimum(parts, 1) * rule.present)

    def _grid(self, part: Floats, error: float) -> Ints:
        """The nodes to keep, if each piece's are in order of m.

        A cell of weight w and width δ adds about w·δ²/12 times the integrand's curvature. For a
        given number of cells the sum is least when all add the same.
        """
        is_gap = np.diff(self.pieces) > 0
        deviation = np.sqrt(1 + self.present)
        # The fewer calls are old, the less their count rounds off the corner of max(λ, y·h).
        curvature = (1.6 - 1.2 * part) / deviation / np.hypot(deviation, error * self.present)
        costs = self.weights * curvature / 12
        lengths = np.cbrt((costs[1:] + costs[:-1]) / 2 * np.diff(self.present) ** 2) * ~is_gap
        places = np.append(0, lengths.cumsum())
        total, periods = max(places[-1], 1e-100), self.weights.sum()
        step = max(np.sqrt(_TOLERANCE * periods / total), total / (_MOST_CELLS * periods))
        is_kept = np.diff(places // step, prepend=-1) > 0
        return np.flatnonzero(is_kept | np.append(is_gap, True) | np.append(True, is_gap))
