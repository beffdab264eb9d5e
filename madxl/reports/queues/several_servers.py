"""The warning that goes with a queue's bound for several servers."""

from madxl.bounds.queue import Queue
from madxl.bounds.teams.stationary.cyclic_looseness import rotation_factor
from madxl.notices import Notice, Remedy
from madxl.rounding import counted, percent, shown

LOOSE = "several-servers"

#: Past this, the factor only says that the true wait is next to nothing.
_LARGEST_SAID = 1000

_REMEDY = Remedy("If people arrive at random, {MADSTAFF} is much sharper for a team.")
_MOST_CALLS = Remedy("If people arrive at random, {MADCALLS} shows that a team can take far more.")


def looseness(queue: Queue, *, is_most_traffic: bool = False) -> tuple[Notice, ...]:
    """How far the worst case can be off for a team of this size, if there are several servers."""
    if queue.servers == 1 or not 1e-9 < queue.load < 1:
        return ()
    factor = rotation_factor(queue.load, queue.servers)
    times = (
        f"about {shown(factor, digits=2)}" if factor < _LARGEST_SAID else f"over {_LARGEST_SAID:,}"
    )
    finding = (
        f"With {counted(queue.servers, 'server')} the worst case is safe but cautious. At a load "
        f"of {percent(queue.load)}, its method gives {times} times the true mean wait when times "
        "are exponential."
    )
    return (Notice(LOOSE, finding, _MOST_CALLS if is_most_traffic else _REMEDY),)
