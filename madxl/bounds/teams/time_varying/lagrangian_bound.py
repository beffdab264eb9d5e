"""The calls that wait in a stretch of periods that starts empty.

Let N(t) be the number present with unlimited agents, B(t) the agents at work, and I(t) be 1 when a
call would have to wait. If I = 1 then B ≥ c, and otherwise nobody waits, so B ≥ N. By any moment
the team has done no more work than unlimited agents: ∫B ≤ ∫N. Together these give ∫I·(N − c) ≥ 0.
Random arrivals see time averages, so for every price y ≥ 0 the expected calls that wait are

    E∫λ·I ≤ E∫I·(λ + y·(N − c)) ≤ ∫E[λ + y·(N − c)]⁺ dt.

If some give up, leave them out of N: the argument stands, and N is smaller. The right side is
convex in y, and rising and convex in the mean of N.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.forecast_error.convex_family import most_waiting
from madxl.bounds.teams.head_counts import fewest
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.time_varying.infinite_server import Spill
from madxl.laws.ambiguity import Ambiguity
from madxl.solvers import poisson

#: How far above its least the bound may be left: absolutely, and relatively.
_ABSOLUTE, _RELATIVE = 1e-5, 1e-3

#: The bound is valid at any price, so this only limits the work.
_MOST_PRICES = 60

#: Halvings that place a quantile well within one agent, from a bracket of at most 100,000.
_HALVINGS = 20


@dataclass(frozen=True)
class Stretch:
    """Periods with their `calls`, their offered `loads`, and the work that spills between them."""

    calls: Floats
    loads: Floats
    spill: Spill
    volume: Ambiguity | None

    @property
    def work(self) -> Floats:
        """The agents that each period needs to keep up: its load, unless that is still building."""
        return np.minimum(self.loads, self.spill.at_ends)

    def waiting(self, agents: Floats) -> float:
        """The largest share of its calls that wait."""
        return most_waiting(_Priced(self, agents), self.volume)

    def plan(self, question: Question) -> tuple[Floats, float]:
        """Agents who meet the goal, and the share that waits with them.

        The least agent time would put each period at the goal's quantile of its N, plus a margin
        in proportion to its calls: at that point every agent saves as many waits as any other.
        The margin grows until the goal is met, and no period goes below its own floor.
        """
        floor, is_open = self._floor(question), self.calls > 0
        base = np.where(is_open, self._quantiles(question.service_level), 0)
        # Each margin at which a period leaves its floor, and the agents added by then.
        leaves = (floor - base)[is_open] / self.calls[is_open]
        order = leaves.argsort()
        margins, growth = leaves[order], self.calls[is_open][order].cumsum()
        added = np.append(0, (np.diff(margins) * growth[:-1]).cumsum())
        # Past a few thousand agents, one more is below the accuracy of the bound.
        lot = math.ceil(floor.sum() / 5000)
        tried: dict[int, tuple[Floats, float]] = {}

        def share(lots: int) -> float:
            extra = lots * lot
            last = added.searchsorted(extra, "right") - 1
            margin = margins[last] + (extra - added[last]) / growth[last]
            agents = floor + _apportioned(np.maximum(base + margin * self.calls - floor, 0), extra)
            tried[lots] = agents, self.waiting(agents)
            return 1 - tried[lots][1]

        stride = math.ceil(floor.sum() * (0.02 + (self.volume.mad if self.volume else 0)) / lot)
        return tried[fewest(share, question.service_level, 0, 0, stride)]

    def _floor(self, question: Question) -> Floats:
        """Agents who meet the goal at each period's own mean, keep up, and are within the cap."""
        for_goal = np.ceil(
            poisson.worst_mean(1 - question.service_level, self.spill.by_period(self.spill.present))
        )
        keeping_up = np.floor(self.work) + 1
        capped = [
            question.within_cap(load) if question.max_occupancy < 1 else 0 for load in self.loads
        ]
        return np.where(self.calls > 0, np.maximum(np.maximum(for_goal, keeping_up), capped), 0.0)

    def _quantiles(self, level: float) -> Floats:
        """For each period, what N stays under for this share of it, with N made continuous."""
        spill = self.spill
        low = np.zeros(len(self.calls))
        high = low + poisson.worst_mean(1 - level, spill.present.max()) + 1
        for _ in range(min(math.ceil(math.log2(high[0])) + 3, _HALVINGS)):
            middle = (low + high) / 2
            is_low = (
                spill.by_period(poisson.over(middle[spill.periods] - 1, spill.present)) > 1 - level
            )
            low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
        return (low + high) / 2


def _apportioned(shares: Floats, total: int) -> Floats:
    """Whole numbers with this `total`, by largest remainder."""
    whole = np.floor(shares)
    whole[np.argsort(whole - shares, kind="stable")[: max(total - int(whole.sum()), 0)]] += 1
    return whole


class _Tangent(NamedTuple):
    price: float
    value: float
    slope: float


@dataclass(frozen=True)
class _Priced:
    """The bounds for one roster, as a `Family`. At volume z the price stands for y/z."""

    stretch: Stretch
    agents: Floats

    def waiting(self, volume: float, price: float) -> float:
        return self._tangent(volume, price).value if price else 1.0

    def best(self, volume: float, near: float = 0.0) -> tuple[float, float]:
        """Bracket the best price, and then go to where the tangents at its two ends meet."""
        calls, present = self.stretch.calls, self._present
        low = _Tangent(0.0, 1.0, (volume * present.sum() - self.agents.sum()) / calls.sum())
        if low.slope >= 0:
            return 1.0, 0.0
        # From the largest rate on, only N ≥ c counts, and so the bound no longer falls.
        dearest = float(calls.max())
        price = near or calls.sum() / (1 + np.sqrt(present)).sum()
        best, high, factor = low, None, 1.3
        for _ in range(_MOST_PRICES):
            found = self._tangent(volume, min(price, dearest))
            best = min(best, found, key=lambda tangent: tangent.value)
            if found.slope < 0 and found.price < dearest:
                low = found
            else:
                high = found
            tolerance = max(min(_ABSOLUTE, _RELATIVE * best.value), 1e-16)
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
        work = float(self._present.sum())
        return [float(self.agents.sum()) / work] if work else []

    @cached_property
    def _present(self) -> Floats:
        return self.stretch.spill.by_period(self.stretch.spill.present)

    def _tangent(self, volume: float, price: float) -> _Tangent:
        """With s = c − λ/y, the integrand is y·E(N − s)⁺ and its slope E[N − c; N > s]."""
        calls, spill = self.stretch.calls, self.stretch.spill
        margins = (calls / price)[spill.periods]
        levels = self.agents[spill.periods] - margins
        tail, loss = poisson.tail_and_loss(levels, volume * spill.present)
        weights = spill.weights / calls.sum()
        return _Tangent(
            price, price * float(weights @ loss), float(weights @ (loss - margins * tail))
        )
