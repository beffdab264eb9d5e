"""Waits in a team that is kept busy with dummy calls, which bound those in the real one.

The device is Gamarnik and Goldberg's. More calls never shorten a wait in a first-come-first-served
line, and with no agent ever idle, each starts services as a renewal process of its own. Looking
back, let A(u) count the arrivals in the last u, and D(u + t) the starts from then until t from now:

    P(W > t) ≤ P(A(u) ≥ D(u + t) for some u ≥ 0).

Times are in mean services, so the load a is also the arrival rate. There are c > a agents, and R
is what remains of a service at a random moment: P(R > x) = E(S − x)⁺. Each bound grows with S in
convex order, so the three-point law's covers every law. None rises with t or c.
"""

import math
from itertools import pairwise

import numpy as np

from madxl.arrays import Floats
from madxl.laws.law import Discrete
from madxl.solvers import poisson
from madxl.solvers.one_server.pollaczek_khinchine import decay_rate
from madxl.solvers.one_server.renewals import Renewals

#: Neighbouring rates, and the ends of a block of arrivals, differ by this factor.
_RATIO = 1.08

#: The first block, in expected arrivals.
_FIRST_BLOCK = 0.1

#: The largest rate, times the longest service: it suits a share of exp(−this) that waits.
_STEEPEST = 25.0

#: The blocks run to this many times the time that a team with one agent to spare takes to settle.
_SETTLING = 50.0

_HALVINGS = 30


def martingale_overrun(services: Discrete, load: float, agents: int, time: float) -> float:
    """P(W > t) ≤ (E[exp(γR)]·exp(−γt))ᶜ, for every γ with a·E[exp(γR)] ≤ c. Best near overload.

    Take z = E[exp(γS)], and let rᵢ be the time from u + t to agent i's next start. Then
    z^(A − D)·exp(γ·Σrᵢ) is a supermartingale in u, since a·(z − 1) ≤ c·γ. It is at least 1 where A
    reaches D, and the bound is its mean at u = 0.
    """
    if time <= mean_residual(services):  # by Jensen's inequality, no γ gives less than 1
        return 1.0
    atoms = list(zip(services.values.tolist(), services.probabilities.tolist(), strict=True))

    def excess(rate: float) -> float:
        return sum(chance * math.expm1(rate * value) for value, chance in atoms)

    def is_falling(rate: float) -> bool:
        slope = sum(chance * value * math.exp(rate * value) for value, chance in atoms)
        return slope < (time + 1 / rate) * excess(rate)

    rate = width = decay_rate(load / agents, services)
    if rate and not is_falling(rate):  # the logarithm of the bound is convex in γ
        rate = 0.0
        for _ in range(_HALVINGS):
            width /= 2
            rate += width * is_falling(rate + width)
    if not rate:
        return 1.0
    return math.exp(agents * min(math.log(excess(rate) / rate) - rate * time, 0.0))


class Crossings:
    """The expected number of times that A climbs to D. Best with a few agents to spare.

    A rises by one at a time, so by Rice's formula

        P(W > t) ≤ P(D(t) = 0) + a·∫ P(A(u) = D(u + t) − 1) du.

    For any z, P(A(u) = d − 1) ≤ z^(1 − d)·exp(a·u·(z − 1))·p(a·u·z), where p(μ) is the largest mass
    of a Poisson law, and falls with its mean μ. `Renewals` bounds E[z^−D] by an exponential in u.
    Each block of u takes p at its start and the z that suits it, and is integrated exactly. The
    last block runs to infinity, so nothing is cut off.

    The blocks and rates suit loads near `usual_load`, and are valid at any.
    """

    def __init__(self, services: Discrete, usual_load: float) -> None:
        self._services = services
        size = (usual_load + 1) * mean_residual(services)
        steepest = _STEEPEST / services.support[1]
        self._rates = _ladder(min(1 / (4 * size), steepest / 100), steepest)
        self._renewals = Renewals(services, self._rates)
        self._starts = np.append(0.0, _ladder(_FIRST_BLOCK, _SETTLING * size * (usual_load + 1)))
        z = 1 + self._renewals.excess
        means = np.outer(self._starts, z)
        # Robbins' bound on n! gives p(μ) ≤ 1/√(2π⌊μ⌋), where the mass itself would lose digits.
        peaks = np.where(
            means < 100,
            poisson.mass(np.floor(small := np.minimum(means, 100)), small),
            1 / np.sqrt(2 * math.pi * np.maximum(means - 1, 1)),
        )
        self._log_peaks = np.log(z * peaks)

    def overrun(self, load: float, agents: int, time: float) -> float:
        """A bound on P(W > `time`)."""
        terms = self._blocks(load, agents) + self._delay(load, agents, time)
        return min(self._no_start(agents, time) + _sum_of_least(terms), 1.0)

    def stop_losses(self, load: float, agents: int, times: Floats) -> Floats:
        """Bounds on E(W − t)⁺: from t on, each block's term falls at least as exp(−c·γ·t)."""
        blocks = self._blocks(load, agents) - np.log(agents * self._rates)
        longest = self._services.support[1]
        return np.array(
            [
                self._no_start(agents, time) * (longest - time)
                + _sum_of_least(blocks + self._delay(load, agents, time))
                for time in times
            ]
        )

    def _blocks(self, load: float, agents: int) -> Floats:
        """The logarithm of each block's integral at each rate, but for `_delay`."""
        fall = agents / load * self._rates - self._renewals.excess  # for each expected arrival
        speed = np.maximum(np.abs(fall), 1e-300)
        starts, ends = self._starts[:, None], np.append(self._starts[1:], math.inf)[:, None]
        highest = -fall * np.where(fall > 0, starts, ends)
        highest[-1, fall <= 0] = math.inf
        terms: Floats = highest + np.log(-np.expm1(speed * (starts - ends)) / speed)
        return terms + self._log_peaks

    def _delay(self, load: float, agents: int, time: float) -> Floats:
        return agents * (self._renewals.ceilings(self._starts / load + time) - self._rates * time)

    def _no_start(self, agents: int, time: float) -> float:
        """P(D(t) = 0)."""
        return residual_over(self._services, time) ** agents


def fewest_crossings(load: float, agents: int, time: float) -> float:
    """What `Crossings.overrun` is at least, unless it is 1. It takes no time to find.

    By Jensen's inequality it counts at least the crossings of the straight line c·(u + t). Those
    are the M/D/1 queue's: with ρ = a/c they number P(W > ct)/(1 − ρ), and P(W > x) ≥ ρ^(2x + 2).
    """
    occupancy = load / agents
    return math.pow(occupancy, 2 * agents * time + 2) / (1 - occupancy)


def mean_wait(services: Discrete, load: float, agents: int) -> float:
    """E[W] ≤ X/(c − a), where X is the largest mean of R given that its service is young.

    The work present, with each waiting call counted as 1, has a square that does not drift. With
    Little's law that gives a·E[W] = a·E[R]/(c − a) + Σ (E[rⱼ] − E[R]), over what remains to the
    other agents j at the moments when one starts a dummy.

    Without agent j the others would still start dummies at the rate (c − 1 − a)⁺, at moments that
    know nothing of rⱼ. With j they start them at (c − a)·(c − 1)/c. The older j's service, the
    further back lie all its starts, and the longer is the line. So the rate of the extra dummies
    falls with that age, and the mean of rⱼ at them is at most X.
    """
    spare, usual = agents - load, mean_residual(services)
    return usual / spare + (_young_residual(services) - usual) * min((agents - 1) / load, 1 / spare)


def residual_over(services: Discrete, time: float) -> float:
    """P(R > `time`)."""
    return min(float(services.probabilities @ np.maximum(services.values - time, 0)), 1.0)


def mean_residual(services: Discrete) -> float:
    return (1 + services.variance) / 2


def _young_residual(services: Discrete) -> float:
    """The largest E[R | age ≤ y] = E[min(R, y)]/P(R ≤ y).

    Between two services, f = P(R ≤ y) has a constant slope k, so the ratio is α/f + (1 − f/2)/k.
    """
    largest = area = share = 0.0
    for start, end in pairwise(sorted({0.0, *services.values.tolist()})):
        slope = float(services.probabilities[services.values > start].sum())
        reached = share + slope * (end - start)
        alpha = area - share * (1 - share / 2) / slope
        peak = min(max(math.sqrt(max(-2 * alpha * slope, 0.0)), share), reached)
        largest = max(largest, (alpha / peak if peak else 0.0) + (1 - peak / 2) / slope)
        area, share = area + (end - start) * (1 - (share + reached) / 2), reached
    return largest


def _ladder(low: float, high: float) -> Floats:
    rungs: Floats = low * _RATIO ** np.arange(math.ceil(math.log(high / low, _RATIO)) + 1)
    return rungs


def _sum_of_least(logarithms: Floats) -> float:
    with np.errstate(over="ignore"):
        return float(np.exp(logarithms.min(axis=1)).sum())
