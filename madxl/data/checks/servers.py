"""Whether the log was served as the model has it: by so many servers, who lose no time.

The test is a replay of those who were served. With the right servers it gives the observed wait.
"""

from bisect import bisect_left
from functools import cache

import numpy as np

from madxl.data.checks.lindley_replay import Trace
from madxl.data.customers.absence import CLOCK_SLACK
from madxl.data.customers.log import Log, known
from madxl.data.customers.occupied import in_service
from madxl.data.fitting.log_model import Model
from madxl.notices import Notice, Remedy
from madxl.rounding import counted

_OVERLAPPING = 0.05  # the share of services: fewer are slips of the pen
_REPLAYED_ROWS = 20_000
# A replay matches within this factor of the observed wait, or this share of a mean service.
_FACTOR, _SHARE = 1.5, 0.1
_MATERIAL = 1.1  # a changeover that makes the wait longer by less is not worth a word


class Replays:
    """The mean wait of the log's first served customers, observed and with any servers."""

    def __init__(self, log: Log) -> None:
        first = int(np.argmax(np.isfinite(log.ends)))
        rows = slice(first, first + _REPLAYED_ROWS)
        served = np.isfinite(log.ends[rows])
        self.service = float(known(log.services).mean())
        services = np.nan_to_num(log.services[rows], nan=self.service) * ~log.gave_up[rows]
        opens = np.union1d([0], log.opens[(log.opens > first) & (log.opens < rows.stop)] - first)
        trace = Trace(np.nan_to_num(log.gaps[rows]), services, opens)
        self.observed = float(log.waits[rows][served].mean())
        self.wait = cache(lambda servers: float(trace.waits(servers)[served].mean()))

    def matches(self, servers: int) -> bool:
        low, high = sorted((self.wait(servers), self.observed))
        return high <= max(_FACTOR * low, low + _SHARE * self.service)

    def nearest(self, most: int) -> int:
        """Waits fall as servers are added, so the nearest lies where they pass the observed."""
        enough = 1 + bisect_left(range(1, most), True, key=lambda c: self.wait(c) <= self.observed)
        either = (max(enough - 1, 1), enough)
        return min(either, key=lambda c: (not self.matches(c), abs(self.wait(c) - self.observed)))


def check_servers(model: Model) -> Notice | None:
    """The finding "overlap" (more servers), "servers" (fewer), or "changeover"; or none."""
    log, given = model.recorded, model.options.servers
    if not np.isfinite(log.ends).any():
        return None
    replays = Replays(log)
    slack = min(CLOCK_SLACK if log.time_of_day is not None else 0, _SHARE * replays.service)
    busy = np.sort(in_service(log, max(slack, 1e-6 * replays.service)))
    if len(busy) < 2:
        return None
    at_once = int(busy[-1 - max(int(_OVERLAPPING * len(busy)), 1)])
    best = replays.nearest(int(busy[-1]))

    def replay(servers: int) -> str:
        return f"with {counted(servers, 'server')} gives {log.show(replays.wait(servers))}"

    observed = f"the observed {log.show(replays.observed)}"
    if at_once > given and not (best <= given and replays.matches(given)):
        start = (
            f"Services overlap: {np.count_nonzero(busy > given):,} of {len(busy):,} start while "
            f"{'the one server is' if given == 1 else f'all {given} servers are'} busy."
        )
        if best > given and replays.matches(best):
            return Notice(
                "overlap",
                f"{start} A replay {replay(best)}, which matches {observed}.",
                Remedy("Give {servers}.", servers=best),
            )
        return _no_match(start, replay(at_once), observed, at_once, replays)
    if model.options.occupied or replays.observed <= _MATERIAL * replays.wait(given):
        return None
    if best < given and replays.matches(best) and (busy[-1] <= best or not replays.matches(given)):
        return Notice(
            "servers",
            f"Fewer servers were at work: a replay {replay(given)}, and one {replay(best)}, which "
            f"matches {observed}.",
            Remedy("Give {servers}.", servers=best),
        )
    if not model.changeover or replays.observed - replays.wait(given) < _SHARE * replays.service:
        return None
    return Notice(
        "changeover",
        f"Time is lost between customers: a service starts on average {log.show(model.changeover)} "
        f"after it could have. Without that, a replay {replay(given)}, against {observed}.",
        Remedy("Count it in with {occupied}.", occupied=True),
    )


def _no_match(start: str, replay: str, observed: str, at_once: int, replays: Replays) -> Notice:
    finding = f"{start} No number of servers matches {observed}: a replay {replay}."
    if replays.wait(at_once) > replays.observed:
        return Notice(
            "overlap",
            f"{finding} The number on duty may vary, or the rows may be of separate queues.",
            Remedy("Try {servers}, or tell the queues apart with {group}.", servers=at_once),
        )
    return Notice(
        "overlap",
        f"{finding} The number on duty varies, or time is lost between customers.",
        Remedy(
            "Try {servers} with {occupied}, or plan with {STAFF}.", servers=at_once, occupied=True
        ),
    )
