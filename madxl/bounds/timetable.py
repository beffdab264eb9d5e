"""One server's day by the clock: periods of one length, in which people arrive at random.

Poisson arrivals see time averages, so a period's mean wait is the average work in hand. That is a
maximum of sums of services, hence convex in each, and the extremal laws bound it as in Theorem 1.
It also grows with every period's arrivals, which `Profile`, counting customers and not time, cannot
promise.
"""

from dataclasses import dataclass

from madxl.bounds import likely
from madxl.bounds.bound import Bound, Side
from madxl.bounds.extremal import extremal_law, is_attained
from madxl.bounds.profile import MOST_PERIODS, ProfileBound
from madxl.errors import InfeasibleError, LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import not_negative, positive
from madxl.laws.law import Discrete
from madxl.solvers.estimate import Estimate
from madxl.solvers.one_server.workload import mean_work


@dataclass(frozen=True)
class Timetable:
    """The expected `customers` and the `services` of each period. The day starts empty."""

    length: float
    customers: tuple[float, ...]
    services: tuple[Ambiguity, ...]

    def __post_init__(self) -> None:
        positive(self.length, "length")
        if not sum(not_negative(count, "customers") for count in self.customers):
            raise InfeasibleError("A day needs at least one period with customers.")
        if len(self.customers) > MOST_PERIODS:
            raise LimitError(f"A day can have {MOST_PERIODS:,} periods. Take a part of it.")

    @property
    def loads(self) -> list[float]:
        pairs = zip(self.customers, self.services, strict=True)
        return [count * known.mean / self.length for count, known in pairs]

    def bound(self, side: Side) -> ProfileBound:
        """The solver's slots can only lengthen waits, so a best case gives up their error."""
        tight = all(is_attained(known, side) for known in self.services)
        waits = self._waits([extremal_law(known, side).atoms for known in self.services])
        periods = [Bound(x - error * (side == "lower"), error, tight) for x, error in waits]
        value, error = (
            self.overall([x.value for x in periods]),
            self.overall([x.error for x in periods]),
        )
        return ProfileBound(Bound(value, error, tight), tuple(periods))

    def likely(self) -> tuple[float, ...]:
        """An estimate of each period's mean wait, made as `Queue.likely` is."""
        laws = {known: likely.law(known).atoms for known in set(self.services)}
        return tuple(wait.value for wait in self._waits([laws[x] for x in self.services]))

    def overall(self, values: list[float]) -> float:
        """The mean over all customers of a figure given by period."""
        return sum(n * x for n, x in zip(self.customers, values, strict=True)) / sum(self.customers)

    def _waits(self, laws: list[Discrete]) -> list[Estimate]:
        return mean_work(self.customers, laws, self.length)
