"""The share of calls that wait at all, in the long run, from the mean service alone.

With unlimited agents the number present is N ~ Poisson(a), whatever the law of the services. With
c agents nobody leaves earlier, so the busy agents B are at least min(N, c). Their mean is a too, so
for s < c

    (c − s)·P(B = c) ≤ E(B − s)⁺ = a − s + E(s − B)⁺ ≤ a − s + E(s − N)⁺ = E(N − s)⁺.

A call waits only if it finds B = c, and random arrivals see time averages. Nothing here depends on
the order of service. If some give up, leave them out of N: the argument stands, and N is smaller.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass

from madxl.laws.ambiguity import Ambiguity
from madxl.solvers import poisson

#: N falls this many standard deviations below its mean less than once in 1e18 times.
_DEVIATIONS = 9


@dataclass(frozen=True)
class DelayBound:
    """Those bounds for one agent or more, as a `Family` whose price is 1/(c − s)."""

    load: float
    agents: int

    def waiting(self, volume: float, price: float) -> float:
        if not price:
            return 1.0
        s = self.agents - round(1 / price)
        mean, chance = _beyond(s, volume * self.load)
        return price * max(mean - s * chance, 0.0)

    def best(self, volume: float, near: float = 0.0) -> tuple[float, float]:
        """The bound falls as s rises, until E[N | N > s] reaches c, as it has by s = c − 1."""
        a, c = volume * self.load, self.agents
        if a >= c:
            return 1.0, 0.0

        def is_past(s: int) -> bool:
            mean, chance = _beyond(s, a)
            return mean >= c * chance

        lowest = min(max(int(a - _DEVIATIONS * math.sqrt(a)), 0), c - 1) if a else c - 1
        price = 1 / (c - bisect_left(range(c - 1), True, lo=lowest, key=is_past))
        return min(self.waiting(volume, price), 1.0), price

    def landmarks(self) -> Iterable[float]:
        """The volume that overloads the team, and the shoulder just below it."""
        overload = self.agents / self.load
        return overload, overload / (1 + 0.1 / math.sqrt(self.agents))


def first_guess(
    load: float, volume: Ambiguity | None, goal: float, most_spare: float = math.inf
) -> tuple[int, int]:
    """Where a search for the agents who meet a reachable `goal` should start, and its stride.

    A long target may show that chance takes no more than `most_spare` agents over the load.
    """
    # With no error, the bound meets it from c = min over s of s + E(N − s)⁺/(1 − goal) on.
    exact = max(math.ceil(min(float(poisson.worst_mean(1 - goal, load)), load + most_spare)), 1)
    if volume is None or not load:
        return exact, 1
    # Days that are e busier can hold (1 + 1/e)·MAD/2 of all calls, and a large team must cover e.
    half, for_chance = volume.mad / 2, exact - load
    if half < (1 - goal - half) * (volume.max - 1):
        margin = math.hypot(for_chance, load * half / (1 - goal - half))
    else:
        for_error = (volume.max - 1) * load
        margin = max(math.hypot(for_chance, for_error), for_error + 0.3 * for_chance)
    return math.ceil(load + margin), math.ceil(for_chance / 8) or 1


def _beyond(s: int, a: float) -> tuple[float, float]:
    """E[N; N > s] = a·P(N ≥ s), and P(N > s)."""
    return a * float(poisson.over(s - 1, a)) if s else a, float(poisson.over(s, a))
