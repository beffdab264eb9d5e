"""The bounds that use the spread of the services: on the share within a target, and the mean wait.

All are for one first-come-first-served line. There an agent more never lengthens a wait (Kiefer
and Wolfowitz), so one agent's bounds hold for any team, wherever one agent could keep up.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from madxl.bounds.bound import Bound
from madxl.bounds.teams.forecast_error.convex_family import WorstCase, worst_case
from madxl.bounds.teams.forecast_error.monotone_bound import most_late
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.stationary import always_busy
from madxl.bounds.teams.stationary.cyclic_assignment import CyclicAssignment
from madxl.bounds.teams.stationary.delay_probability import DelayBound
from madxl.bounds.teams.stationary.late_probability import LateBound
from madxl.errors import LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.known import Exponential
from madxl.solvers import moments
from madxl.solvers.one_server import pollaczek_khinchine
from madxl.solvers.step import Step

#: Rotation's cells to a deviation: for one volume, and for each of the many that an error takes.
_FINE, _COARSE = 128, 16

#: The times, in mean residual services, at which another bound may take over from the at-once one.
_HANDOVERS = np.geomspace(0.01, 30, 80)

#: Rotation's mean is found again off the lattice only where that can matter: it may gain this
#: factor, which keeps the result falling with the team, and not below this many mean services.
_NEAR, _FAINT = 0.99, 1e-6

#: In heavy traffic P(W > t) ≈ exp(−(c − a)·t/E[R]). The bounds take about this many times as many
#: spare agents as that does.
_CAUTION = 3


class WaitBounds:
    """For `load` erlangs of these `services`, times an unknown `volume`, and teams that keep up."""

    def __init__(self, load: float, services: Ambiguity, volume: Ambiguity | None) -> None:
        self._load, self._unit, self._volume = load, services.mean, volume
        self._law = services.worst_law().scaled(1 / services.mean)
        self._rotation = CyclicAssignment(self._law, load, _COARSE if volume else _FINE)

    def share(self, agents: int, target: float, limit: float | None = None) -> Share:
        """The best share within a `target` above 0.

        With a `limit` on the share that is late, it may be a rougher bound on the same side of it.
        """
        time = min(target / self._unit, pollaczek_khinchine.FOREVER)
        family = LateBound(self._load, agents, always_busy.residual_over(self._law, time))
        case = worst_case(family, self._volume, limit=limit)
        best = Share(1 - case.share, "target")
        if limit is not None and case.share <= limit:
            return best
        if self._volume is None:
            return self._sharpen(best, self._load, agents, time)

        tried: list[Share] = []

        @cache
        def late(volume: float) -> float:
            plain, load = family.best(volume)[0], volume * self._load
            share = Share(1 - plain, "target")
            is_open = load < agents and share.value < 1
            tried.append(self._sharpen(share, load, agents, time) if is_open else share)
            return plain if tried[-1] is share else 1 - tried[-1].value

        if _may_gain(case, late, limit):
            found = most_late(late, self._load, self._volume, case.share, limit)
            best = Share(1 - found, "by volume") if found < case.share else best
        return replace(best, hurried=any(share.hurried for share in tried))

    def spare_agents(self, goal: float, target: float) -> float:
        """Roughly the agents over the load whom the always-busy bounds take for a long `target`."""
        residual = always_busy.mean_residual(self._law) * self._unit
        return -_CAUTION * math.log1p(-goal) * residual / target

    def wait(self, agents: int) -> Bound:
        """The least bound on the mean wait."""
        load, residual = self._load, always_busy.mean_residual(self._law)
        alone = load * residual / (1 - load) if load < 1 else math.inf
        if agents == 1:
            return Bound(alone * self._unit, 0.0, True, "one agent")
        # For every s, E[W] ≤ s·P(W > 0) + E(W − s)⁺.
        waiting, times = DelayBound(load, agents).best(1.0)[0], residual * _HANDOVERS
        crossing = (waiting * times + self._crossings.stop_losses(load, agents, times)).min()
        found = {
            "one agent": alone,
            "always busy": min(always_busy.mean_wait(self._law, load, agents), float(crossing)),
        }
        if waits := self._rotation.stop_loss(load, agents):
            found["rotation"] = float((waiting * waits.times + waits.losses).min())
            if _FAINT < (near := _NEAR * float(waits.losses[0])) < min(found.values()):
                found["rotation"] = min(found["rotation"], max(self._rotation_mean(agents), near))
        method = min(found, key=found.__getitem__)
        return Bound(found[method] * self._unit, 0.0, False, method, hurried=not waits)

    @cached_property
    def _crossings(self) -> always_busy.Crossings:
        return always_busy.Crossings(self._law, self._load)

    def _sharpen(self, best: Share, load: float, agents: int, time: float) -> Share:
        if load < 1:
            late, is_exact = pollaczek_khinchine.overrun(load, self._law, time)
            share = Share(1 - late, "one agent")
            if agents == 1:
                return replace(_better(best, share), tight=is_exact, hurried=not is_exact)
            best = _better(best, share)
        late = min(
            always_busy.martingale_overrun(self._law, load, agents, time),
            always_busy.mean_wait(self._law, load, agents) / time,  # Markov's inequality
        )
        if always_busy.fewest_crossings(load, agents, time) < min(late, 1 - best.value):
            late = min(late, self._crossings.overrun(load, agents, time))
        best = _better(best, Share(1 - late, "always busy"))
        if not self._rotation.may_beat(1 - best.value, load, agents, time):
            return best
        if waits := self._rotation.stop_loss(load, agents):
            return _better(best, Share(1 - waits.overrun(time), "rotation"))
        return replace(best, hurried=True)

    def _rotation_mean(self, agents: int) -> float:
        """What a `Queue` gives for these agents, without the lattice's excess."""
        try:
            return sum(moments.mean(Step(self._law, Exponential(1 / self._load), agents), None))
        except LimitError:
            return math.inf


def _may_gain(case: WorstCase, late: Callable[[float], float], limit: float | None) -> bool:
    """Whether the bounds in `late` can help against the volume's law that is worst for `case`.

    No bound by volume is below what they give under that law, which has only a few atoms.
    """
    least, has_gain = 0.0, False
    for mass, knot in sorted(case.law(), key=lambda atom: -atom[0] * atom[1].waiting):
        waiting = knot.volume * late(knot.volume)
        least, has_gain = least + mass * waiting, has_gain or waiting < knot.waiting
        if limit is not None and least > limit:
            return False
    return has_gain


def _better(first: Share, second: Share) -> Share:
    return second if second.value > first.value else first
