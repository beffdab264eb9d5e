"""A day of periods with different figures, the queue carried over from each to the next."""

from collections.abc import Iterable
from dataclasses import dataclass

from madxl.bounds import likely
from madxl.bounds.bound import Bound, Side
from madxl.bounds.extremal import extremal_law, is_attained
from madxl.bounds.queue import Queue
from madxl.errors import ArgumentError, InfeasibleError, LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import count
from madxl.solvers.estimate import NEGLIGIBLE
from madxl.solvers.lattices import lindley
from madxl.solvers.step import Step

MOST_PERIODS = 2_000
MOST_CUSTOMERS = 50_000

#: A step with so few atoms may be the extremal one, and must then give the bound's own digits.
_EXTREMAL_ATOMS = 9


@dataclass(frozen=True)
class Period:
    """`customers` whose services, and the gaps that follow them, have these figures."""

    customers: int
    arrivals: Ambiguity
    services: Ambiguity

    def __post_init__(self) -> None:
        object.__setattr__(self, "customers", count(self.customers, "customers", MOST_CUSTOMERS))
        if not isinstance(self.arrivals, Ambiguity) or not isinstance(self.services, Ambiguity):
            raise ArgumentError("A period's arrivals and services must each be an Ambiguity.")
        Queue(self.arrivals, self.services)  # for its checks

    @property
    def load(self) -> float:
        return Queue(self.arrivals, self.services).load


@dataclass(frozen=True)
class ProfileBound:
    """The mean wait over all customers, and in each period."""

    overall: Bound
    periods: tuple[Bound, ...]


@dataclass(frozen=True, init=False)
class Profile:
    """One server's day. The first customer finds it idle, and a period may be overloaded."""

    periods: tuple[Period, ...]

    def __init__(self, periods: Iterable[Period]) -> None:
        object.__setattr__(self, "periods", tuple(periods))
        if not self.periods:
            raise InfeasibleError("A profile needs at least one period.")
        if not all(isinstance(period, Period) for period in self.periods):
            raise ArgumentError("A profile is a list of Period values.", argument="periods")
        if len(self.periods) > MOST_PERIODS or self.customers > MOST_CUSTOMERS:
            raise LimitError(
                f"The profile has {len(self.periods):,} periods and {self.customers:,} customers: "
                f"it can have at most {MOST_PERIODS:,} and {MOST_CUSTOMERS:,}. "
                "Take a day at a time.",
                argument="customers",
            )

    @property
    def customers(self) -> int:
        return sum(period.customers for period in self.periods)

    def upper(self) -> ProfileBound:
        """The worst mean waits. Tight, because Theorem 1 needs only independence."""
        return self._bound("upper")

    def lower(self) -> ProfileBound:
        """The best mean waits, tight when every beta is given."""
        return self._bound("lower")

    def likely(self) -> tuple[float, ...]:
        """An estimate of each period's mean wait, made as `Queue.likely` is."""
        runs = [
            lindley.Run(likely.few_steps(period.services, period.arrivals), period.customers)
            for period in self.periods
        ]
        rough = any(len(run.law) > _EXTREMAL_ATOMS for run in runs)
        waits = tuple(mean.value for mean in lindley.run_means(runs, rough=rough))
        if any(likely.has_beta(period.arrivals, period.services) for period in self.periods):
            return tuple(map(max, waits, (best.value for best in self.lower().periods)))
        return waits

    def _bound(self, side: Side) -> ProfileBound:
        runs = []
        tight = True
        for period in self.periods:
            step = Step(extremal_law(period.services, side), extremal_law(period.arrivals, side))
            runs.append(lindley.Run(step.atoms, period.customers))
            tight &= is_attained(period.services, side) and is_attained(period.arrivals, side)
        means = lindley.run_means(runs)
        if side == "lower":  # a wait of 0 must not show as the transform's rounding
            noise = NEGLIGIBLE * max(period.services.max for period in self.periods)
            means = [mean._replace(value=mean.value * (mean.value > noise)) for mean in means]
        customers = self.customers
        shares = [period.customers / customers for period in self.periods]
        value = sum(share * mean.value for share, mean in zip(shares, means, strict=True))
        error = sum(share * mean.error for share, mean in zip(shares, means, strict=True))
        return ProfileBound(
            Bound(value, error, tight), tuple(Bound(*mean, tight) for mean in means)
        )
