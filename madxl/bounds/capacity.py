"""The most traffic, slowest service or fewest servers whose worst case meets a target.

Longer gaps, shorter services and more servers each lower every worst case, so a bracket holds
the answer.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from madxl.bounds.bound import Bound
from madxl.bounds.statistic import Statistic
from madxl.errors import NoBoundError
from madxl.laws.argument_checks import show
from madxl.notices import Remedy
from madxl.solvers.bracket import Bracket
from madxl.solvers.estimate import GRID_TOLERANCE, MOMENT_TOLERANCE

UNKNOWNS = ("arrival_mean", "service_mean", "servers")

#: The search stays within this many factors e of a load of 1 (with n) or of ½ (in the long run).
_WIDEST_SEARCH = 16.0

#: A bracket this narrow, relatively, is the answer even if the worst case jumps within it.
_NARROWEST = 1e-9


@dataclass(frozen=True)
class CapacitySearch:
    """Each method takes the `worst` case at any value, and gives the limit with its worst case."""

    target: float
    statistic: Statistic
    n: int | None
    most_servers: int

    def fewest_servers(self, worst: Callable[[int], Bound], offered: float) -> tuple[int, Bound]:
        too_few = 0 if self.n is not None else math.floor(offered * (1 + 1e-9))
        stride, most = 1, self.most_servers
        while (bound := worst(enough := min(too_few + stride, most))).value > self.target:
            if enough == most:
                raise self._unreachable(f"with {most:,} servers", bound)
            too_few, stride = enough, 2 * stride
        while enough - too_few > 1:
            middle = (enough + too_few) // 2
            if (found := worst(middle)).value <= self.target:
                enough, bound = middle, found
            else:
                too_few = middle
        return enough, bound

    def highest_load(self, worst: Callable[[float], Bound]) -> tuple[float, Bound]:
        """Regula falsi (Illinois) on log(worst case) against logit(load): nearly a straight line.

        It aims just below the target, so that rounding cannot tip the answer over it.
        """
        margin = (GRID_TOLERANCE if self.statistic.is_tail else MOMENT_TOLERANCE) / 2
        aim = self.target * (1 - margin)

        def attempt(x: float) -> tuple[tuple[float, Bound], float]:
            load = math.exp(x) if self.n else 1 / (1 + math.exp(-x))
            bound = worst(load)
            if not bound.value or not aim:
                return (load, bound), math.inf if bound.value else -math.inf
            return (load, bound), math.log(bound.value / aim)

        x, stride = 0.0, 1.0
        bracket = Bracket[float]()  # the target is met at its low end
        while True:
            found, miss = attempt(x)
            if abs(miss) <= margin / 2:
                return found
            if miss < 0:
                met = found
            bracket.move(x, miss, is_low=miss < 0)

            low, high = bracket.low, bracket.high
            if low and high:
                if high.x - low.x < _NARROWEST:
                    return met
                span = low.miss - high.miss
                share = low.miss / span if math.isfinite(span) else 0.5
                x = low.x + share * (high.x - low.x)
            elif abs(x) < _WIDEST_SEARCH:
                leap = max(stride, abs(miss)) if math.isfinite(miss) else stride
                x = math.copysign(min(abs(x) + leap, _WIDEST_SEARCH), -miss)
                stride *= 2
            elif high:
                raise self._unreachable(f"at a load of {100 * found[0]:.1g}%", found[1])
            elif self.n is None:  # the load is then 1 to within the tolerance
                return found
            else:
                raise NoBoundError(
                    f"Target {show(self.target)} sets no limit: after {self.n:,} customers it is "
                    f"met even at a load of {found[0]:,.0f} times capacity.",
                    argument="target",
                    remedy=Remedy("Lower it, or leave out {n}."),
                )

    def overlap(self, unknown: str, longest: float, shortest: float, least: float) -> float:
        """The `longest` service over the `shortest` gap, for a target that leaves no room to wait.

        Nobody waits just when there are that many servers. No search could tell, since a worst
        case underflows long before it is 0. `least` is the statistic when nobody waits.
        """
        if self.target < least:
            cause = f"The {self.statistic.describe()} includes the service itself: {show(least)}."
        elif not shortest:
            cause = "Customers can arrive together when the shortest time between arrivals is 0."
        elif longest == math.inf:
            cause = "A service with no longest time can outlast any number of arrivals."
        elif unknown == "servers" and longest > self.most_servers * shortest:
            cause = f"It would take more than the limit of {self.most_servers:,}."
        else:
            return longest / shortest
        raise NoBoundError(
            f"Target {show(self.target)} cannot be reached: no "
            f"{'number of servers' if unknown == 'servers' else 'load'} can promise it. {cause} "
            "Raise the target.",
            argument="target",
        )

    def _unreachable(self, where: str, best: Bound) -> NoBoundError:
        cause = (
            "It includes the service itself."
            if self.statistic.kind in ("sojourn", "system")
            else "Customers can arrive together when the shortest time between arrivals is 0."
        )
        return NoBoundError(
            f"Target {show(self.target)} cannot be reached: even {where}, the worst case of the "
            f"{self.statistic.describe()} is {best.value:.6g}. {cause} Raise the target.",
            argument="target",
        )
