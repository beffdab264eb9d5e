"""The calls that wait longer than a target τ in the Mt/G/ct queue, by a Lagrange multiplier.

Let N(u) be the number present in the infinite-server queue, m its mean, and B(u) the busy agents.
Let I(u) be 1 if a call at u − τ would still be waiting. If I = 1 then B ≥ c, and always
B ≥ min(N, c). So B − N ≥ I·(c − N)⁺ − (N − c)⁺. By any moment the team has done no more work than
unlimited agents: ∫(B − N) ≤ 0. Under FCFS, I does not depend on the calls since u − τ, so (c − N)⁺
can give way to h(N_old), its mean given the older calls. By PASTA the expected late calls are
E∫λ(u − τ)·I, and for every multiplier y ≥ 0, the price, they are at most

    ∫ y·(m − c) + E max(λ(u − τ), y·h(N_old)) du.

At τ = 0 that holds for any order of service. The integrand is convex in y and in c. It is
directionally convex in λ and the two Poisson means, so errors by period do most harm when they are
all equal and have the three-point law.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.forecast_error.convex_family import WorstCase, worst_case
from madxl.bounds.teams.team_inputs import ROUNDING
from madxl.bounds.teams.time_varying.integrand import integrand
from madxl.bounds.teams.time_varying.quadrature import Quadrature
from madxl.laws.ambiguity import Ambiguity

#: A small share is found to this many times the tolerance, relatively.
_RELATIVE = 100

#: The search over volumes may add this many times the tolerance.
_FOR_VOLUMES = 5

#: The bound is valid at any price, so this only limits the work.
_MOST_PRICES = 60


@dataclass(frozen=True)
class LagrangianBound:
    """The bound for one target. Late calls are counted as a share of the forecast's `calls`.

    At the volume z, a price stands for y/z.
    """

    calls: float
    #: It includes the errors that share one price with each other.
    rule: Quadrature
    #: The factor of which each value gets a price of its own.
    volume: Ambiguity | None
    #: How far above its least the search for a price may leave the share.
    tolerance: float

    def worst_case(self, agents: Floats) -> WorstCase:
        """The largest late share, with the volumes and prices that prove it."""
        return worst_case(_Roster(self, agents), self.volume, _FOR_VOLUMES * self.tolerance)

    def exceeds(self, agents: Floats, share: float, like: WorstCase) -> bool:
        """A quick test that `worst_case` is over `share`, under the law of a case `like` it."""
        roster = _Roster(self, agents)
        late = sum(
            mass * knot.volume * roster.best(knot.volume, knot.price)[0]
            for mass, knot in like.law()
        )
        return min(late, 1.0) - self.tolerance > share

    def best_price(self, agents: Floats, volume: float = 1.0) -> float:
        """It is 0 if the agents are overloaded, when every call counts as late."""
        return _Roster(self, agents).best(volume)[1]

    def late_by_period(self, agents: Floats, volume: float, price: float) -> Floats:
        """Each period's term, for a roster or a row of rosters. Their sum bounds the late calls.

        A term depends only on its own period's agents, and is falling and convex in them.
        """
        if np.ndim(agents) > 1:
            return np.array([self.late_by_period(each, volume, price) for each in agents])
        late = price * self.at_nodes(agents, volume, price)[0] if price else self.rule.rates
        return volume * self.rule.by_period(late) / self.calls

    def at_nodes(self, agents: Floats, volume: float, price: float) -> tuple[Floats, Floats]:
        """The integrand over the price, and the integrand's derivative in the price."""
        rule = self.rule
        margins = rule.rates / price
        value, slope = integrand(
            agents[rule.periods], margins, volume * rule.present, volume * rule.old
        )
        return value, value - margins * slope

    @cached_property
    def work(self) -> float:
        return float(self.rule.weights @ self.rule.present)

    @cached_property
    def usual_price(self) -> float:
        """The best price puts the rate over the price near one standard deviation of N."""
        return self.calls / float((1 + np.sqrt(self.rule.by_period(self.rule.present))).sum())

    @cached_property
    def highest_price(self) -> float:
        """With no target, only N ≥ c counts from the largest rate on, and the bound cannot fall."""
        has_target = (self.rule.old < self.rule.present).any()
        return float(self.rule.rates.max()) * (1e12 if has_target else 1)


class _Tangent(NamedTuple):
    price: float
    value: float
    slope: float


@dataclass(frozen=True)
class _Roster:
    """The bounds for these `agents`, as a `Family`."""

    bound: LagrangianBound
    agents: Floats

    def waiting(self, volume: float, price: float) -> float:
        return self._tangent(volume, price).value if price else 1.0

    def best(self, volume: float, near: float = 0.0) -> tuple[float, float]:
        """Bracket the best price, and then go to where the tangents at its two ends meet."""
        bound = self.bound
        low = _Tangent(0.0, 1.0, (volume * bound.work - self._time) / bound.calls)
        if low.slope >= -ROUNDING:
            return 1.0, 0.0
        price = near or bound.usual_price
        best, high, factor = low, None, 1.3
        for _ in range(_MOST_PRICES):
            found = self._tangent(volume, min(price, bound.highest_price))
            best = min(best, found, key=lambda tangent: tangent.value)
            if found.slope < 0 and found.price < bound.highest_price:
                low = found
            else:
                high = found
            tolerance = max(bound.tolerance * min(1, _RELATIVE * best.value), 1e-16)
            if best.value <= tolerance or (high and high.slope <= 0):
                break
            if high:
                price = (
                    low.value - high.value + high.slope * high.price - low.slope * low.price
                ) / (high.slope - low.slope)
                if best.value - (high.value + high.slope * (price - high.price)) <= tolerance:
                    break
                if not low.price:
                    price = max(price, high.price / factor)
            else:
                price = low.price * factor
            factor *= factor if factor < 10 else 1
        return best.value, best.price

    def landmarks(self) -> Iterable[float]:
        """The volume that is more work than the agents have time."""
        return [self._time / self.bound.work] if self.bound.work else []

    @cached_property
    def _time(self) -> float:
        return float(self.bound.rule.weights @ self.agents[self.bound.rule.periods])

    def _tangent(self, volume: float, price: float) -> _Tangent:
        value, slope = self.bound.at_nodes(self.agents, volume, price)
        weights = self.bound.rule.weights / self.bound.calls
        return _Tangent(price, price * float(weights @ value), float(weights @ slope))
