"""Waits when each agent takes every c-th call, which bound a single line's in convex order (Wolff).

One agent's wait W is the maximum of a walk whose step is a service less c gaps. Only E(W − s)⁺
carries over to the team. `solvers.wiener_hopf` estimates that on grids that depend on the question.
Here the lattice is the same for every target and team, so that the bound falls with both, and each
approximation errs upwards:

- The step is shared among lattice points, and raised to a floor.
- W is compound Poisson, with the positive half of Spitzer's measure as its jumps. What wraps around
  the FFT's period adds jumps.
- Jumps and waits past the lattice's end x are lost. As P(W > x) ≤ exp(−θx) wherever E[exp(θ·step)]
  is at most 1, each loss is at most (x + 1/θ)·exp(−θx). Both are added back.

Times are in mean services.
"""

import math
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.laws import complex_math
from madxl.laws.law import Discrete
from madxl.solvers import poisson
from madxl.solvers.lattices.stop_loss import WaitLaw

#: θx at the lattice's end.
_REACH = 26.0

#: The two losses, as a share of x, and as much again for rounding.
_LOST = 4 * (1 + 1 / _REACH) * math.exp(-_REACH)

#: The lattice is at most this many of the step's standard deviations long. That is too short only
#: near overload, where a team that is always busy gives the better bound.
_LONGEST = 2**10

#: The longest service takes at most this many of those deviations, or the cells are widened.
_WIDEST = 2**6

#: The step's floor, past twice the longest service. Hardly a wait that long meets such a gap.
_FLOOR = 30.0

#: Smaller tails are not told apart, so that rounding cannot make one rise with the team.
_LEAST_TAIL = 1e-8


class StopLoss(NamedTuple):
    """Bounds on E(W − s)⁺ at rising `times` s, from 0."""

    times: Floats
    losses: Floats

    def overrun(self, time: float) -> float:
        """P(W > t) ≤ E(W − s)⁺/(t − s) for every s < t."""
        usable = self.times < time
        with np.errstate(over="ignore"):
            ratios = self.losses[usable] / (time - self.times[usable])
        return max(float(ratios.min(initial=1.0)), _LEAST_TAIL)


class CyclicAssignment:
    """A lattice with `resolution` cells to a deviation of the step, at loads near `usual_load`."""

    def __init__(self, services: Discrete, usual_load: float, resolution: int) -> None:
        deviation = math.sqrt(services.variance + 1 / max(usual_load, 1))
        self._services, self._most_cells = services, _LONGEST * resolution
        self._spacing = max(deviation, services.support[1] / _WIDEST) / resolution

    def may_beat(self, late: float, load: float, agents: int, time: float) -> bool:
        """False only if the bound on P(W > `time`) is sure to be `late` or more.

        The walk overshoots by at most the longest service b, so P(W > s) ≥ exp(−θ*·(s + b)), and
        the bound is at least exp(1 − θ*·(t + b)). It is also at least E(W − t)⁺/t, where W is no
        less than one step, and so by Jensen's inequality at least E(S − c/a − t)⁺/t.
        """
        first_step = self._services.values - agents / load - time
        if late <= max(_LEAST_TAIL, self._services.probabilities @ first_step.clip(0) / time):
            return False
        needed = (1 - math.log(late)) / (time + self._services.support[1])
        return self._services.log_mgf(needed) < agents * math.log1p(needed / load)

    def stop_loss(self, load: float, agents: int) -> StopLoss | None:
        """None if the lattice is too short. It then is for every smaller team too."""
        step = self._step(load, agents)
        cells = 2 ** math.ceil(math.log2(self._services.support[1] / self._spacing + 2))
        while step.log_mgf(_REACH / cells) > 0:
            cells *= 2
            if cells > self._most_cells:
                return None
        tilt, points = _REACH / cells / 2, np.arange(cells)
        tilted = step.probabilities * np.exp(tilt * step.values)
        transform = np.fft.rfft(
            np.bincount(step.values.astype(int) % (2 * cells), tilted, 2 * cells)
        )
        jumps = np.fft.irfft(-complex_math.log1p(-transform))[:cells] * np.exp(-tilt * points)
        jumps[0] = 0
        masses = np.fft.irfft(complex_math.expm1(np.fft.rfft(jumps, 2 * cells) - jumps.sum()))
        wait = WaitLaw(self._spacing * points, masses[:cells], is_exact=True)
        return StopLoss(wait.values, wait.stop_loss() + _LOST * cells * self._spacing)

    def _step(self, load: float, agents: int) -> Discrete:
        """In cells. Its tail at each is the slope of the true step's stop-loss function there."""
        longest = self._services.support[1]
        floor = min((agents + 8 * math.sqrt(agents) + 30) / load, 2 * longest + _FLOOR)
        cells = np.arange(-math.ceil(floor / self._spacing), math.ceil(longest / self._spacing) + 1)
        # For the sum G of c gaps, E(y − G)⁺ = E(N − c)⁺/a, where N counts the arrivals in a time y.
        room = np.maximum(self._services.values[:, None] - self._spacing * cells, 0)
        losses = self._services.probabilities @ poisson.tail_and_loss(agents, load * room)[1] / load
        tails = np.maximum.accumulate(np.diff(losses[::-1]) / self._spacing)[::-1].clip(0, 1)
        return Discrete(cells, -np.diff(tails, prepend=1.0, append=0.0))
