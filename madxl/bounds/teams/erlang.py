"""Erlang's estimates, which assume exponential services: C, A with patience, and B.

With c agents, arrival rate λ and service rate μ, weigh the state in which one agent is free as 1.
The states with anybody free then weigh 1/B(c − 1), with B Erlang's loss formula. A caller who
would never give up waits V, and with a mean patience τ the weight of V near t > 0 is

    λ·exp(ψ(t)) dt,  ψ(t) = λτ·(1 − exp(−t/τ)) − cμt.

Without patience that is an exponential. With it, ψ is concave, and Gauss's rule on panels that
widen away from its peak works at any size, where incomplete gamma functions would underflow.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.head_counts import Share, Staffing, fewest
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import head_count, offered_load
from madxl.errors import LimitError, NoBoundError
from madxl.laws.argument_checks import keyword, not_negative, positive, show
from madxl.notices import Remedy
from madxl.solvers import poisson

MEASURES = ("level", "queued", "wait", "abandon", "occupancy", "blocked")

#: Patience may be this many times the mean service, or this small a part of it, before ψ is lost
#: to rounding.
_WIDEST_RATIO = 1e9

#: This many widths from its peak, exp(ψ) has fallen below any tolerance.
_REACH = 100.0

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class _Outcome(NamedTuple):
    """Over all calls: three shares, and the mean wait in mean services."""

    level: float
    queued: float
    abandon: float
    wait: float


@dataclass(frozen=True)
class Erlang:
    """Erlang C for `calls` in an `interval`, or Erlang A if callers have a mean `patience`."""

    calls: float
    interval: float
    service_mean: float
    patience: float | None = None

    def __post_init__(self) -> None:
        store = object.__setattr__
        store(self, "calls", not_negative(self.calls, "calls"))
        store(self, "interval", positive(self.interval, "interval"))
        store(self, "service_mean", not_negative(self.service_mean, "service_mean"))
        is_idle = not self.load
        if self.patience is not None:
            store(self, "patience", positive(self.patience, "patience"))
            if not is_idle and not 1 / _WIDEST_RATIO <= self._patience <= _WIDEST_RATIO:
                raise LimitError(
                    f"Patience {show(self.patience)} is over {_WIDEST_RATIO:g} times more or less "
                    f"than the service mean, {show(self.service_mean)}. Give both in one unit.",
                    argument="patience",
                )

    @property
    def load(self) -> float:
        """The offered load, in erlangs."""
        return offered_load(self.calls, self.interval, self.service_mean)

    def estimate(self, agents: int, measure: str = "level", target: float = 0.0) -> float:
        """One of these, over all calls.

        "level" is the share answered within `target`, "queued" the share that finds no agent
        free, "wait" the mean wait, "abandon" the share that gives up, and "occupancy" the share
        of time that an agent is busy. "blocked" is the share lost if nobody can queue: Erlang B.
        """
        agents, measure = head_count(agents), keyword(measure, "measure", MEASURES)
        target, load = not_negative(target, "target"), self.load
        if measure == "blocked":
            return _blocked(load, agents) if self.calls else 0.0
        outcome = self._outcome(agents, target)
        if measure == "occupancy":
            return min(load * (1 - outcome.abandon) / agents, 1.0) if agents else 0.0
        if measure != "wait":
            return float(getattr(outcome, measure))
        if self.patience is not None:
            return outcome.abandon * self.patience
        if outcome.wait == math.inf:
            raise NoBoundError(
                f"Agents is {agents:,}, but the calls keep {load:,.6g} busy, so the queue grows "
                "without end.",
                argument="agents",
                remedy=Remedy("Add agents, or give {patience}."),
            )
        return outcome.wait * self.service_mean

    def staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
    ) -> Staffing:
        """The fewest agents whose level meets `goal`, within the cap on their occupancy."""
        question = Question(goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy)
        load, agents = self.load, 0

        def level(agents: int) -> float:
            outcome = self._outcome(agents, target)
            # Those who give up bring no work, so with patience the cap depends on the agents.
            carried = load * (1 - outcome.abandon)
            is_over = question.max_occupancy < 1 and agents < question.within_cap(carried)
            return 0.0 if is_over else outcome.level

        if self.calls:
            least = max(
                question.within_cap(load * (question.service_level if self.patience else 1)), 1
            )
            stride = math.ceil(math.sqrt(load) / 2) or 1
            agents = fewest(level, question.service_level, least, math.ceil(load) + stride, stride)
        return Staffing(agents, question.to_roster(agents), Share(level(agents), "erlang"))

    @property
    def _patience(self) -> float:
        """In mean services."""
        return math.inf if self.patience is None else self.patience / self.service_mean

    def _outcome(self, agents: int, target: float) -> _Outcome:
        load = self.load
        if not self.calls or (agents and not load):
            return _Outcome(1.0, 0.0, 0.0, 0.0)
        if not agents or (self.patience is None and load >= agents):
            return _Outcome(0.0, 1.0, float(self.patience is not None), math.inf)
        if self.patience is None:
            return _erlang_c(load, agents, target / self.service_mean)
        return _erlang_a(load, agents, target / self.service_mean, self._patience)


def _blocked(a: float, c: int) -> float:
    """Erlang B: P(N = c | N ≤ c)."""
    if not c:
        return 1.0
    if c >= a:
        return float(poisson.mass(c, a) / (1 - poisson.over(c, a)))
    # Both would underflow. The ratios P(N = c − k)/P(N = c) fall faster than exp(−k(k − 1)/2a).
    terms = min(c, math.ceil(10 * math.sqrt(a)) + 10)
    return 1 / (1 + float(np.cumprod((c - np.arange(terms)) / a).sum()))


def _erlang_c(a: float, c: int, target: float) -> _Outcome:
    blocked = _blocked(a, c)
    queued = c * blocked / (c - a + a * blocked)
    return _Outcome(1 - queued * math.exp(-(c - a) * target), queued, 0.0, queued / (c - a))


def _erlang_a(a: float, c: int, target: float, patience: float) -> _Outcome:
    rate = min(a, c)
    peak = patience * math.log(a / rate)
    width = 1 / (c - rate + math.sqrt(rate / patience))
    # Patience is a second scale, on which ψ bends near 0.
    finest, reach = min(width, patience) / 2, _REACH * (width + 1 / c)
    steps = finest * 2.0 ** np.arange(math.ceil(math.log2(reach / finest)) + 1)
    start, end = max(-peak, -steps[-1]), steps[-1]
    marks = np.concatenate([-steps, steps, steps - peak, [0.0, -peak, target - peak]])
    edges = np.unique(np.clip(marks, start, end))
    halves = np.diff(edges)[:, None] / 2
    offsets = edges[:-1, None] + halves * (1 + _NODES)

    def exponent(offset: Floats | float) -> Floats:
        """ψ(peak + offset) − ψ(peak)."""
        return np.asarray(-rate * patience * np.expm1(-offset / patience) - c * offset)

    blocked = _blocked(a, c - 1)
    free = math.exp(exponent(-peak))
    waits = a * blocked * halves * _WEIGHTS * np.exp(exponent(offsets))
    gives_up = -np.expm1(-(peak + offsets) / patience)
    total = free + waits.sum()
    in_time = free + (waits * (1 - gives_up))[offsets <= target - peak].sum()
    abandon = (waits * gives_up).sum() / total
    return _Outcome(
        *map(float, (in_time / total, waits.sum() / total, abandon, abandon * patience))
    )
