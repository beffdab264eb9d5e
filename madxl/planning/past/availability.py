"""What an agent column shows: wrap-up after calls, and agents who took no call while people waited.

Between two calls an agent pauses. A pause with nobody in line says nothing, since there was no call
to take. One that people wait through is wrap-up (after-call work, which belongs in the AHT) if it
is short, and time away (shrinkage) if it is long.
"""

from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats, Ints, Mask

#: After a longer pause, in seconds, the agent is taken to have left and come back.
LONGEST_PRESENT = 3600.0

#: A phone rings, or a customer walks up, for about this long. Nobody is kept waiting by then.
_RINGING = 10.0

#: Fewer pauses that end with people in line measure nothing.
_FEWEST_PAUSES = 20

#: Wrap-up lasts at most a mean service, or this many times the median pause if that is longer.
#: Of exponential wrap-up times, that leaves out under 2%.
_MEDIANS = 6

#: One name for several people, or for several chats at once: this share of its calls start with
#: most of the call before still to go.
_OVERLAPPING = 0.05


@dataclass(frozen=True)
class Availability:
    wrap_up: float  # the mean after a call, in seconds
    unattended: float  # of the time that people waited, the share with a present agent away
    away: float  # of the present agents' time while people waited, the share away


def measure_availability(
    arrivals: Floats, waits: Floats, services: Floats, agents: Ints
) -> Availability | None:
    """A value a call, with NaN or an agent of −1 where unknown. None if the log cannot tell."""
    starts, ends, next_starts = _turns(arrivals + waits, services, agents)
    pauses = next_starts - ends
    stays = pauses <= LONGEST_PRESENT

    watched = _Spells(arrivals, arrivals + waits).remaining(ends)
    seen = stays & (watched > 0)
    # An agent who takes the last call in line empties it: that pause is seen whole.
    ended = pauses[seen] <= watched[seen] + 1e-3
    if np.count_nonzero(ended) < _FEWEST_PAUSES:
        return None
    wrap_up, longest = _wrap_up(
        np.where(ended, pauses[seen], watched[seen]), ended, float(np.nanmean(services))
    )

    line = _Spells(arrivals + _RINGING, arrivals + waits)
    present = line.overlap(starts, np.where(stays, next_starts, ends))
    if not present:
        return Availability(wrap_up, 0.0, 0.0)
    is_away = stays & (pauses > longest)
    left, back = ends[is_away] + wrap_up, next_starts[is_away]
    somebody_away = _Spells(left, back)
    return Availability(
        wrap_up,
        unattended=line.overlap(somebody_away.starts, somebody_away.ends) / line.length,
        away=line.overlap(left, back) / present,
    )


def _turns(starts: Floats, services: Floats, agents: Ints) -> tuple[Floats, Floats, Floats]:
    """When each call of a known agent starts and ends, and when that agent's next one starts."""
    known = np.flatnonzero((agents >= 0) & np.isfinite(starts + services))
    order = known[np.lexsort((starts[known], agents[known]))]
    starts, services, agents = starts[order], services[order], agents[order]
    next_starts = np.where(np.diff(agents, append=-1) == 0, np.roll(starts, -1), np.inf)
    overlaps = np.bincount(agents, next_starts < starts + services / 2)
    alone = (overlaps <= _OVERLAPPING * np.bincount(agents))[agents]
    return starts[alone], np.minimum(starts + services, next_starts)[alone], next_starts[alone]


def _wrap_up(pauses: Floats, ended: Mask, mean_service: float) -> tuple[float, float]:
    """The mean of the short pauses, and the longest that counts as short.

    A pause that has not `ended` was seen only until the line emptied. Long ones are cut off more
    often, which Kaplan and Meier's estimate of their law allows for.
    """
    order = np.lexsort((~ended, pauses))
    lasting = np.cumprod(1 - ended[order] / np.arange(len(pauses), 0, -1))
    lengths, chances = pauses[order], -np.diff(lasting, prepend=1)
    median = lengths[np.searchsorted(np.cumsum(chances), chances.sum() / 2)]
    longest = float(max(mean_service, _MEDIANS * median))
    short = lengths <= longest
    return float(np.average(lengths[short], weights=chances[short])), longest


class _Spells:
    """The union of some intervals of time, as disjoint ones in order."""

    def __init__(self, starts: Floats, ends: Floats) -> None:
        real = np.flatnonzero(starts < ends)
        order = real[np.argsort(starts[real])]
        starts, reach = starts[order], np.maximum.accumulate(ends[order])
        opens = starts > np.append(-np.inf, reach)[:-1]
        self.starts, self.ends = starts[opens], reach[np.roll(opens, -1)]
        self.length = float(np.sum(self.ends - self.starts))

    def remaining(self, moments: Floats) -> Floats:
        """How long the spell at each moment goes on; 0 or less outside one."""
        latest = np.searchsorted(self.starts, moments, "right")
        return np.asarray(np.append(-np.inf, self.ends)[latest] - moments)

    def overlap(self, starts: Floats, ends: Floats) -> float:
        """The time within a spell, summed over these intervals."""
        if not self.length:
            return 0.0
        corners = np.column_stack([self.starts, self.ends]).ravel()
        so_far = np.append(0, np.cumsum(self.ends - self.starts)).repeat(2)[1:-1]
        return float(np.sum(np.interp(ends, corners, so_far) - np.interp(starts, corners, so_far)))
