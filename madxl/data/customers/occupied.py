"""The time that a server loses between customers, and services that count it."""

from dataclasses import replace

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.data.customers.log import Log


def changeovers(log: Log, servers: int) -> Floats:
    """For each customer, the time from when service could have started until it did.

    It could once the customer was there and a server was free: the customer's own agent, where the
    log names agents. Otherwise the k-th service to start needs the (k − servers)-th to end.
    """
    served = np.flatnonzero(np.isfinite(log.ends))
    lines = log.session_numbers()[served]
    if log.agent_names:
        lines, servers = lines * (len(log.agent_names) + 1) + log.agents[served] + 1, 1
    by_start, ends = _in_turn(log, served, lines)
    lines = np.sort(lines)
    free = np.full(len(served), -np.inf)
    free[servers:] = np.where(lines[servers:] == lines[:-servers], ends[:-servers], -np.inf)
    lost = np.full(len(log.arrivals), np.nan)
    lost[by_start] = np.clip(log.starts[by_start] - free, 0, log.waits[by_start])
    return np.where(log.agents < 0, np.nan, lost) if log.agent_names else lost


def occupied(log: Log, servers: int) -> Log:
    """With each changeover moved from the wait into the service."""
    lost = np.nan_to_num(changeovers(log, servers))
    return replace(log, services=log.services + lost, waits=log.waits - lost)


def in_service(log: Log, slack: float) -> Ints:
    """How many are being served as each service starts, but for those who end within `slack`."""
    served = np.flatnonzero(np.isfinite(log.waits) & (log.services > slack))
    sessions = log.session_numbers()[served]
    by_start, ends = _in_turn(log, served, sessions)
    # Complex numbers sort by their real part first, and `sessions` is sorted already.
    done = np.searchsorted(
        sessions + 1j * (ends - slack), sessions + 1j * log.starts[by_start], "right"
    )
    return np.arange(1, len(served) + 1) - done


def _in_turn(log: Log, served: Ints, lines: Ints) -> tuple[Ints, Floats]:
    """Line by line: the customers in the order of their starts, and the ends in their own order."""
    starts, ends = log.starts[served], log.ends[served]
    return served[np.lexsort((ends, starts, lines))], ends[np.lexsort((ends, lines))]
