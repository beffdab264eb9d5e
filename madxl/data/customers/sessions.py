"""What the order and spacing of arrivals show: midnights, new days, closed hours, slips."""

import numpy as np
from scipy.ndimage import median_filter

from madxl.arrays import Floats, Ints, Mask
from madxl.data.times.readings import wrap
from madxl.time_units import DAY

SHORTEST_CLOSURE = 1800.0
NIGHT = 3 * 3600.0  # a stretch of the clock this long, in which nobody ever comes
# Among n exponential gaps, one passes (ln n + 7) means in about one log of a thousand.
_CLOSURE_ODDS = 7
_RUN = 3  # rows on each side that must agree before the clock is believed to have gone back
_SLIP = 3000.0  # a wrong hour moves a time by about 3,600 s


def is_reversed(steps: Floats) -> bool:
    return _backward_share(steps) > 0.75


def is_shuffled(steps: Floats) -> bool:
    return 0.25 < _backward_share(steps) <= 0.75


def _backward_share(steps: Floats) -> float:
    """The share of the steps that go back: near 0 in order, ½ shuffled, 1 newest first."""
    return int(np.count_nonzero(steps < 0)) / max(int(np.count_nonzero(steps)), 1)


def as_one_day(clock: Floats) -> Floats:
    """Bare clock times in any order, as running seconds. The day starts after its longest lull."""
    ordered = np.sort(clock % DAY)
    opening = ordered[np.argmax(np.diff(ordered, prepend=ordered[-1] - DAY))]
    return np.asarray(clock % DAY + DAY * (clock % DAY < opening))


def first_after_night(clock: Floats) -> float:
    """When calls begin. A day that runs past midnight starts after its night."""
    moments = np.unique(clock)
    lulls = np.diff(moments, prepend=moments[-1] - DAY)
    return float(moments[np.argmax(lulls) if lulls[0] < NIGHT <= lulls.max() else 0])


def unwind(clock: Floats) -> tuple[Floats, Ints]:
    """Bare clock times, in file order, as running seconds; and the day of the log of each."""
    one_day = np.zeros(len(clock), dtype=np.intp)
    steps = wrap(np.diff(clock))
    if is_reversed(steps):
        times, days = unwind(clock[::-1])
        return times[::-1], days[::-1]
    if is_shuffled(steps):
        return as_one_day(clock), one_day

    times = clock + DAY * np.round(np.cumsum(np.r_[0, steps - np.diff(clock)]) / DAY)
    if len(times) < 2 * _RUN or not (steps > 0).any():
        return times, one_day
    windows = np.lib.stride_tricks.sliding_window_view(times, _RUN)
    fall = max(5 * np.median(steps[steps > 0]), min(SHORTEST_CLOSURE, np.ptp(times) / 4))
    restarts = np.zeros(len(times), dtype=bool)
    stays_back = windows[_RUN:].max(axis=1) < windows[:-_RUN].min(axis=1)
    restarts[_RUN : len(windows)] = stays_back & (steps[_RUN - 1 : len(windows) - 1] < -fall)
    days = np.cumsum(restarts)
    # Blocks of one day that were pasted in the wrong order do not interleave. Days do.
    changes = np.count_nonzero(np.diff(days[np.argsort(times, kind="stable")]))
    return times, days if changes > 2 * days[-1] else one_day


def closures(gaps: Floats, time_of_day: Floats | None) -> Mask:
    """Which gaps are closed hours. `time_of_day` is that of the arrival that ends each.

    Such a gap is far too long for the traffic, or spans a time of day at which nobody ever comes.
    """
    closed = gaps > _longest_lull(gaps)
    if time_of_day is None or np.isnan(gaps).all():
        return closed
    hours = np.unique(time_of_day % DAY)
    lulls = np.diff(hours, append=hours[0] + DAY)
    daily = np.zeros_like(closed)
    for dead in (hours + lulls / 2)[lulls > _longest_lull(lulls)]:
        daily |= (time_of_day - dead) % DAY < gaps
    # Appointments on the hour leave the same lulls every day too, but those are ordinary gaps.
    return closed | (daily & (gaps > 3 * np.median(gaps[gaps > 0]))) if daily.any() else closed


def _longest_lull(gaps: Floats) -> float:
    """The longest gap that the traffic explains, judged by the gaps below it."""
    ordered = np.sort(gaps[gaps > 0])
    if len(ordered) < 3:
        return np.inf
    counts = np.arange(1, len(ordered) + 1)
    limits = (np.log(len(ordered)) + _CLOSURE_ODDS) * np.cumsum(ordered) / counts
    limits = np.maximum(limits, SHORTEST_CLOSURE)
    passed = (ordered[1:] > limits[:-1]) & (2 * counts[:-1] >= len(ordered))
    return float(limits[np.argmax(passed)]) if passed.any() else np.inf


def runs(codes: Ints) -> list[slice]:
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    return list(map(slice, starts, [*starts[1:], len(codes)]))


def mistyped(waits: Floats, services: Floats) -> Mask:
    """Which of these customers, in line, have a wait or service that a mistyped hour explains."""
    served = services[services > 0]
    # A wait can jump by a whole service, and a service has a long tail of its own.
    usual = float(np.median(served)) if len(served) else 0.0
    return _slips(waits, 8, usual) | _slips(services, 20)


def out_of_place(times: Floats, parts: Ints) -> Mask:
    """Which arrivals lie an hour or so from those round them, in a file that is in their order."""
    slipped = np.zeros(len(times), dtype=bool)
    for members in runs(parts):
        if not is_shuffled(np.diff(times[members])):
            slipped[members] = _slips(times[members], 8)
    return slipped


def _slips(values: Floats, steps: float, least_step: float = 0.0) -> Mask:
    """Which values lie an hour or so, and so many of their usual steps, from their neighbours."""
    known = np.flatnonzero(np.isfinite(values))
    slipped = np.zeros(len(values), dtype=bool)
    if len(known) >= 5:
        series = values[known]
        jump = np.abs(series - median_filter(series, 5, mode="mirror"))
        usual = max(np.median(np.abs(np.diff(series))), least_step)
        slipped[known] = jump > max(_SLIP, steps * usual)
    return slipped
