"""The log run through Lindley's recursion, and a test of whether its order matters."""

import heapq
from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.progress import Meter, silent

_SEED = 1
_SHUFFLED_ROWS = 8_000_000  # the work allowed, in rows times shuffles
_FEWEST_SHUFFLES, _MOST_SHUFFLES = 39, 399
# The chances of a false alarm, for waits that are too long and too short.
_LONGER, _SHORTER = 0.025, 0.005
# In a long log the tests see effects too small to matter: these are the least that count.
_MATERIAL, _MATERIAL_CORRELATION = 1.1, 0.05
# Shuffles of a long log may agree so closely that any material difference is beyond chance.
_SETTLED_SHUFFLES, _SETTLED_SPREAD = 10, 0.02
_LAGS, _STANDARD_ERRORS = 5, 3.2


@dataclass(frozen=True)
class Trace:
    """Customers in order, each with the gap before it. The queue is empty at each of `opens`."""

    gaps: Floats
    services: Floats
    opens: Ints

    def waits(self, servers: int = 1) -> Floats:
        """First come, first served."""
        if servers == 1:
            return self._lindley(self.gaps, self.services)
        waits = []
        for gaps, services in zip(
            np.split(self.gaps, self.opens[1:]),
            np.split(self.services, self.opens[1:]),
            strict=True,
        ):
            free = [0.0] * min(servers, len(gaps))  # when each server is next free
            for now, service in zip(np.cumsum(gaps).tolist(), services.tolist(), strict=True):
                start = max(now, free[0])
                heapq.heapreplace(free, start + service)
                waits.append(start - now)
        return np.array(waits)

    def order_effect(self, servers: int = 1, meter: Meter = silent) -> int:
        """1 if the order makes waits longer than chance explains, -1 if shorter, else 0.

        Independent, steady times are as likely in any order, so the replay's mean wait ranks
        anywhere among those of shuffles. For speed, c servers count as one c times as fast.
        """
        services = self.services / servers
        actual = self._lindley(self.gaps, services).mean()
        count = int(np.clip(_SHUFFLED_ROWS // len(services), _FEWEST_SHUFFLES, _MOST_SHUFFLES))
        random = np.random.default_rng(_SEED)
        inside = np.ones(len(services), dtype=bool)
        inside[self.opens] = False
        gaps, pool = self.gaps.copy(), self.gaps[inside]
        shuffled: list[float] = []
        at_least = at_most = 0  # the shuffles that wait at least, and at most, as long
        may_be_longer = may_be_shorter = True
        while len(shuffled) < count and (may_be_longer or may_be_shorter):
            random.shuffle(pool)
            random.shuffle(services)
            gaps[inside] = pool
            shuffled.append(self._lindley(gaps, services).mean())
            at_least += shuffled[-1] >= actual
            at_most += shuffled[-1] <= actual
            may_be_longer = at_least < _LONGER * (count + 1)
            may_be_shorter = at_most < _SHORTER * (count + 1)
            meter(len(shuffled) / count)
            is_long = count < _MOST_SHUFFLES and len(shuffled) >= _SETTLED_SHUFFLES
            if is_long and np.std(shuffled) < _SETTLED_SPREAD * np.mean(shuffled):
                break

        usual = np.median(shuffled)
        if may_be_longer and actual > _MATERIAL * usual:
            return 1
        return -1 if may_be_shorter and actual < usual / _MATERIAL else 0

    def _lindley(self, gaps: Floats, services: Floats) -> Floats:
        """W' = max(W + service − gap, 0): the height of the walk above its lowest point so far."""
        steps = np.empty(len(gaps))
        np.subtract(services[:-1], gaps[1:], out=steps[1:])
        # A step down by all the work of a session empties the queue for the next.
        steps[0] = 0
        steps[self.opens[1:]] = -np.add.reduceat(services, self.opens)[:-1]
        walk = np.cumsum(steps, out=steps)
        return walk - np.minimum.accumulate(walk)


def is_correlated(values: Floats) -> bool:
    """Whether values resemble their near neighbours, by rank.

    This sees bursts that the replay misses because a few huge gaps make all shuffles differ widely.
    """
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) < 2 or len(values) < 4 * _LAGS:
        return False
    ranks = (np.cumsum(counts) - counts / 2)[inverse]
    ranks -= ranks.mean()
    mean = np.mean([ranks[lag:] @ ranks[:-lag] for lag in range(1, _LAGS + 1)]) / (ranks @ ranks)
    return bool(mean > max(_STANDARD_ERRORS / np.sqrt(_LAGS * len(values)), _MATERIAL_CORRELATION))
