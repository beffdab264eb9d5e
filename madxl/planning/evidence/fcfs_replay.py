"""Calls replayed through a team whose size changes."""

import math
from heapq import heappop, heappush, heapreplace

import numpy as np

from madxl.arrays import Floats, Ints


def replay(arrivals: Floats, services: Floats, changes: Floats, agents: Ints) -> Floats:
    """Each call's wait in one line, first come, first served. `arrivals` are in order.

    From `changes[k]` on, a call starts only while fewer than `agents[k]` are in service. So when
    the team shrinks, the first to finish a call go home. The last team stays until the line is
    empty; if it has no agents, those left wait for ever.
    """
    # When each agent is next free. The entry that never is lets a team have no agents.
    free = [math.inf]
    gone: list[float] = []  # when those who went home finished, the latest last
    sizes = iter(np.minimum(agents, len(arrivals)).tolist())
    moments = iter(changes.tolist())
    change = next(moments)
    starts = []
    for arrival, service in zip(arrivals.tolist(), services.tolist(), strict=True):
        start = arrival if arrival > free[0] else free[0]
        while start >= change and change < math.inf:
            size = next(sizes)
            while len(free) - 1 > size:
                gone.append(heappop(free))
            while len(free) - 1 < size:
                heappush(free, max(gone.pop(), change) if gone else change)
            change = next(moments, math.inf)
            start = max(arrival, free[0])
        heapreplace(free, start + service)
        starts.append(start)
    return np.asarray(np.array(starts) - arrivals)
