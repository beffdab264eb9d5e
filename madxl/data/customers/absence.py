"""How a log says that a time does not exist, and what a start before its arrival means."""

import re

import numpy as np

from madxl.arrays import Floats, Mask
from madxl.data.times.column import Column
from madxl.data.times.readings import Reading, Times
from madxl.time_units import DAY

#: Two systems' clocks differ by this many seconds, and nobody minds.
CLOCK_SLACK = 5.0
# A start that seems more hours than this before its arrival is most of a day after it.
_MOST_EARLY = 3 * 3600


def blanks(column: Column, values: Floats) -> Mask:
    """The cells without a value that do not even try: "", "-", "NULL" or 0000-00-00.

    A spreadsheet's error, such as #REF!, is a fault.
    """
    lacking = np.isnan(values)
    if lacking.any():
        lacking[lacking] = [not re.search("[1-9#]", cell) for cell in column.keep(lacking)]
    return lacking


def placeholders(reading: Reading) -> dict[str, Mask]:
    """By role, the times such as 0:00:00 or 1970-01-01 that stand for none.

    Midnight is a real time where it lies as near to the row's other times as is usual.
    """
    times = reading.times
    zero = {role: column.seconds <= 0 for role, column in times.items()}
    found = {role: np.zeros_like(mask) for role, mask in zero.items()}
    later = [role for role in ("start", "end") if role in times]
    both = zero["start"] & zero["end"] if len(later) == 2 else False
    if "arrival" not in times:
        return {role: mask | both for role, mask in found.items()}
    for role in reversed(later):
        since = times[role].since(times["arrival"])
        usual = since[np.isfinite(since) & ~zero[role] & ~zero["arrival"]]
        longest = 2 * np.quantile(usual, 0.99) + 60 if len(usual) else np.inf
        bare = np.isnan(times[role].days - times["arrival"].days)
        far = (since < -CLOCK_SLACK * reading.has_time_of_day) | (bare & (since > longest))
        found[role] = (zero[role] & far) | (both & ~zero["arrival"])
        if reading.has_time_of_day:
            found[role] |= since < -365 * DAY
            found["arrival"] = zero["arrival"] & bare & (far | both)
    return found


def are_placeholders(services: Floats) -> bool:
    """Whether services of 0 stand apart from the short ones, which rounding would not explain."""
    zeros, distinct = np.count_nonzero(services == 0), np.unique(services[services >= 0])
    if not zeros or len(distinct) < 2:
        return False
    short = np.count_nonzero((services > 0) & (services <= 10 * np.diff(distinct).min()))
    return bool(short < zeros)


def time_until(later: Times, times: dict[str, Times]) -> Floats:
    """The time from each arrival, which by bare clock times may be up to 21 hours."""
    arrivals = times["arrival"]
    since = later.since(arrivals)
    wrapped = np.isnan(later.days - arrivals.days) & (since < -_MOST_EARLY)
    if "end" in times:  # if the end is soon after the arrival, the start is just mistyped
        wrapped &= ~(np.abs(times["end"].since(arrivals)) < _MOST_EARLY)
    if not (arrivals.seconds >= 13 * 3600).any():  # 1:05 after 12:55 may be a clock without PM
        wrapped &= later.seconds > arrivals.seconds
    return since + DAY * wrapped


def without_slack(waits: Floats, services: Floats) -> Floats:
    """A start a few seconds before its arrival is a wait of 0, unless seconds are long here."""
    served = services[services > 0]
    slack = min(CLOCK_SLACK, float(np.median(served)) / 2) if len(served) else CLOCK_SLACK
    return np.where((waits < 0) & (waits >= -slack), 0.0, waits)
