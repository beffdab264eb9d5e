"""Periods from one opening to the next closing, or a cycle that never closes, and their bounds."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.forecast_error.convex_family import FLOOD, WorstCase
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.time_varying.infinite_server import InfiniteServer, OfferedLoad
from madxl.bounds.teams.time_varying.integrand import integrand
from madxl.bounds.teams.time_varying.lagrangian_bound import LagrangianBound
from madxl.laws.ambiguity import Ambiguity
from madxl.solvers import poisson

#: In periods. A longer target counts as this one, which keeps the integral short.
_LONGEST_TARGET = 672

#: What a cell of the integral, or the search for a price, may add to a share. The day's share then
#: errs by about 1e-4, or by 5e-4 where a target or errors by period make each node dearer.
_FINE, _COARSE = 1e-5, 4e-5

#: A call that is in time for a shorter target is in time. That can prove more, because the bound
#: sets each call against the agents who are idle one target later. In mean services:
_SHORTER_TARGETS = (64, 32, 16, 8, 4, 2, 1, 0)


@dataclass(frozen=True)
class OpeningHours:
    """The calls of a `queue`, each period's `loads` in erlangs, and the forecast's errors."""

    queue: InfiniteServer
    loads: Floats
    interval: float
    #: The true volume over the forecast: a day's, and then each period's.
    day_factor: Ambiguity | None
    period_factor: Ambiguity | None
    _offered: dict[float, OfferedLoad] = field(default_factory=dict, repr=False, compare=False)
    _bounds: dict[float, LagrangianBound] = field(default_factory=dict, repr=False, compare=False)

    @property
    def calls(self) -> Floats:
        return self.queue.calls

    @property
    def error(self) -> float:
        """About how far a period is off its forecast."""
        return math.hypot(*(each.mad for each in (self.day_factor, self.period_factor) if each))

    @property
    def work(self) -> Floats:
        """The agents that each period needs to keep up: its load, unless that is still building."""
        return np.minimum(self.loads, self.offered_load(0.0).at_ends)

    def late(self, agents: Floats, target: float) -> float:
        """The largest share of the calls that wait longer than `target`."""
        first, *rest = self.targets(target)
        return self.sharpest(agents, first, self.bound(first).worst_case(agents), rest)[1].share

    def sharpest(
        self, agents: Floats, target: float, case: WorstCase, others: Iterable[float]
    ) -> tuple[float, WorstCase]:
        """The one of `target`, whose `case` is known, and the `others` that proves the most."""
        for each in others:
            if not self.bound(each).exceeds(agents, case.share, case):
                other = self.bound(each).worst_case(agents)
                target, case = (each, other) if other.share < case.share else (target, case)
        return target, case

    def targets(self, target: float) -> list[float]:
        """`target` and the shorter ones that are worth trying, down to 0."""
        mean = self.interval * float(self.loads.sum() / self.calls.sum())
        # Past this, a longer target only makes the integral longer.
        longest = min(len(self.calls) + self.queue.longest_service, _LONGEST_TARGET) * self.interval
        target = min(target, longest)
        return [target, *(each * mean for each in _SHORTER_TARGETS if each * mean < 0.999 * target)]

    def can_reach(self, goal: float, target: float) -> bool:
        """Whether the bound for `target` leaves ample room for a reachable `goal`.

        However many agents there are, it counts a call as late if its target ends in a break.
        """
        rule, volume = self.offered_load(target).rule, self.day_factor
        lost = float(rule.by_period(rule.rates)[self.calls == 0].sum() / self.calls.sum())
        swamped = volume.mad / 2 if volume and volume.max == math.inf else 0.0
        return lost <= (1 - goal - swamped) / 2 or not target

    def bound(self, target: float) -> LagrangianBound:
        """The bound that uses this very target, and no shorter one."""
        target = self.targets(target)[0]
        if target not in self._bounds:
            rule, volume = self.offered_load(target).rule, self.day_factor
            if self._tolerance(target) == _COARSE:
                rule = rule.condensed(self.error)
            if self.period_factor:
                rule = rule.averaged_over(self.period_factor.worst_law())
            if volume and self.queue.repeats:
                # Work passes from day to day, so all days share one price.
                limited = Ambiguity(1.0, volume.mad, volume.min, min(volume.max, FLOOD / 1e3))
                rule, volume = rule.averaged_over(limited.worst_law()), None
            calls = float(self.calls.sum())
            self._bounds[target] = LagrangianBound(calls, rule, volume, self._tolerance(target))
        return self._bounds[target]

    def offered_load(self, target: float) -> OfferedLoad:
        target = self.targets(target)[0]
        if target not in self._offered:
            periods, tolerance = target / self.interval, self._tolerance(target)
            self._offered[target] = self.queue.offered_load(periods, tolerance)
        return self._offered[target]

    def floor(self, question: Question) -> Floats:
        """The fewest agents for each period: those sure of half the goal at its own mean load."""
        return self.sure_of(question.service_level / 2, question.target, question)

    def sure_of(self, level: float, target: float, question: Question) -> Floats:
        """Agents who reach `level` at each period's mean load, keep up, and are within the cap."""
        _, present, old, _ = self.offered_load(target)
        enough = np.ceil(poisson.worst_mean(1 - level, present))
        too_few = np.floor(present) if target else enough - 1
        # The best price for a level makes r = h(N_old) at that quantile of N_old.
        quantile, new = poisson.quantile(level, old), present - old
        while (enough - too_few > 1).any():
            agents = np.ceil((too_few + enough) / 2)
            margin = agents - quantile - new + poisson.tail_and_loss(agents - quantile, new)[1]
            is_enough = integrand(agents, margin, present, old)[0] < (1 - level) * margin
            is_enough |= agents == enough
            too_few, enough = np.where(is_enough, [too_few, agents], [agents, enough])
        capped = [
            question.within_cap(load) if question.max_occupancy < 1 else 0 for load in self.loads
        ]
        least = np.maximum(np.maximum(enough, np.floor(self.work) + 1), capped)
        return np.where(self.calls > 0, least, 0.0)

    def _tolerance(self, target: float) -> float:
        is_dear = target or self.period_factor or (self.day_factor and self.queue.repeats)
        return _COARSE if is_dear else _FINE
