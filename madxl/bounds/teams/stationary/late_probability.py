"""The share of calls that wait longer than a target τ, in a first-come-first-served M/G/c queue.

At time t + τ, split the N calls in the infinite-server queue into those that came by t and those
that came since. They are independent Poisson counts: N_old has the mean a·E(S − τ)⁺/E[S], and N_new
has the rest of the load a. The idle agents number at most (c − N)⁺, and their mean is c − a. If a
call at t would be late, none is idle at t + τ, and that event does not depend on N_new. So with
h(n) = E(c − n − N_new)⁺,

    c − a ≤ E[h(N_old); in time].

By PASTA that is the share of calls too. For any Lagrange multiplier y ≥ 0 it follows that

    P(late) ≤ y·E(N − c)⁺ + E(1 − y·h(N_old))⁺.

The bound rises as mass moves from N_new to N_old, so the three-point services cover every law. At
τ = 0 it is the bound of `delay_probability`.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.stationary.delay_probability import DelayBound
from madxl.bounds.teams.team_inputs import ROUNDING
from madxl.solvers import poisson

#: A Poisson count lies this many standard deviations, and as many again as the second figure, from
#: its mean less than once in 1e18 times.
_DEVIATIONS, _SKEW = 9, 30


class _Summands(NamedTuple):
    """The bound's parts at one volume, for the values n < c that N_old can take, from the top."""

    chances: Floats
    #: h(n), which rises along the array.
    idle: Floats
    #: E(N − c)⁺, and the chance that N_old lies above those values.
    excess: float
    above: float


class LateBound:
    """Those bounds as a `Family` whose price is y. `old` is E(S − τ)⁺/E[S].

    Each is convex and rising in the volume, and so is its product with the volume.
    """

    def __init__(self, load: float, agents: int, old: float) -> None:
        self._load, self._agents, self._old = load, agents, old
        self._known: dict[float, _Summands] = {}

    def waiting(self, volume: float, price: float) -> float:
        if not price:
            return 1.0
        chances, idle, excess, above = self._summands(volume)
        late = price * excess + above + float(chances @ np.maximum(1 - price * idle, 0))
        return late * (1 + ROUNDING)

    def best(self, volume: float, near: float = 0.0) -> tuple[float, float]:
        """The best y is 1/h(n), for the n at which E[h(N_old); N_old ≥ n] passes E(N − c)⁺."""
        if volume * self._load >= self._agents:
            return 1.0, 0.0
        chances, idle, excess, _ = self._summands(volume)
        place = int(np.searchsorted(np.cumsum(chances * idle), excess, side="right"))
        price = 1 / max(float(idle[min(place, len(idle) - 1)]), 1e-100)
        return min(self.waiting(volume, price), 1.0), price

    def landmarks(self) -> Iterable[float]:
        return DelayBound(self._load, self._agents).landmarks()

    def _summands(self, volume: float) -> _Summands:
        if volume not in self._known:
            self._known[volume] = self._summands_at(volume * self._load)
        return self._known[volume]

    def _summands_at(self, a: float) -> _Summands:
        c, old = self._agents, self._old * a
        reach = _DEVIATIONS * math.sqrt(old) + _SKEW
        highest = min(math.ceil(old + reach), c - 1)
        counts = np.arange(highest, min(max(math.floor(old - reach), 0), highest) - 1, -1.0)
        # E(k − X)⁺ = (k − μ)·P(X < k) + μ·P(X = k − 1), for a Poisson count X of mean μ.
        room, new = c - counts, a - old
        masses = poisson.mass(room - 1, new)
        below = 1 - poisson.over(c - highest - 1, new) - masses[0] + np.cumsum(masses)
        excess = a * poisson.over(c - 1, a) - c * poisson.over(c, a)
        return _Summands(
            poisson.mass(counts, old),
            np.maximum((room - new) * below + new * masses, 0),
            max(float(excess), 0.0),
            float(poisson.over(highest, old)),
        )
