"""How far one log's mean wait can stray from a bound, which is an average over many such logs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.bounds.bound import Side
from madxl.data.checks.lindley_replay import Trace
from madxl.laws.ambiguity import Ambiguity

_SIMULATED_ROWS, _FEWEST_RUNS = 500_000, 30
_RARE = 0.025  # the share of such logs that chance is not asked to explain, on each side
_STANDARD_ERRORS = 4


class Stretch(NamedTuple):
    """Customers whose services, and the gaps that follow them, have these figures."""

    customers: slice
    arrivals: Ambiguity
    services: Ambiguity


class Days(NamedTuple):
    """The mean waits of simulated logs."""

    means: Floats

    @property
    def mean(self) -> float:
        return float(self.means.mean())

    @property
    def margin(self) -> float:
        """For the error of `mean`."""
        return float(_STANDARD_ERRORS * self.means.std(ddof=1) / np.sqrt(len(self.means)))

    def reach(self, side: Side) -> float:
        """The longest mean wait that chance explains, or the shortest."""
        return float(np.quantile(self.means, 1 - _RARE if side == "upper" else _RARE))


def simulate(
    stretches: Sequence[Stretch], opens: Ints, count: int, side: Side, servers: int = 1
) -> Days:
    """Logs of `count` customers under the laws of the worst or the best case."""
    random = np.random.default_rng(1)
    # Several servers are replayed one customer at a time.
    runs = max(_SIMULATED_ROWS // (count if servers == 1 else 4 * count), _FEWEST_RUNS)

    def draw(figures: Ambiguity, customers: slice) -> Floats:
        law = figures.worst_law() if side == "upper" else figures.best_law()
        size = runs, customers.stop - customers.start
        return random.choice(law.values, size, p=law.probabilities)

    following, services = np.zeros((2, runs, count))
    for stretch in stretches:
        following[:, stretch.customers] = draw(stretch.arrivals, stretch.customers)
        services[:, stretch.customers] = draw(stretch.services, stretch.customers)
    all_opens = (count * np.arange(runs)[:, None] + opens).ravel()
    trace = Trace(np.roll(following.ravel(), 1), services.ravel(), all_opens)
    return Days(trace.waits(servers).reshape(runs, count).mean(axis=1))
