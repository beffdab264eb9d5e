"""Which of several columns of times are the arrival, the start and the end, by the rows' order."""

from itertools import permutations

import numpy as np

from madxl.data.columns.column_names import called
from madxl.data.columns.events import Guess
from madxl.data.customers.absence import CLOCK_SLACK
from madxl.data.files.header import words
from madxl.data.files.table import Table
from madxl.data.options import EVENT_ROLES, Options
from madxl.data.times.amounts import Notation
from madxl.data.times.readings import Times, read_times
from madxl.data.times.spelling import read_timestamps
from madxl.errors import MadxlError
from madxl.time_units import HOUR

_MOST_CLOCKS = 10
_IN_ORDER = 0.9  # the share of rows in which one time must follow the other
_ARRIVING = 0.8  # the share that must have an arrival
_LONGEST_USUAL = 3 * HOUR  # of a wait or a service, by bare clock times


def in_order(table: Table, names: list[str]) -> Guess:
    """An arrival, a start and an end that follow each other in the rows.

    Of several such, the best named; and then the last, since what comes before is not this queue.
    """
    if len(names) < 3:
        return {}
    times, delays = _delays(table, names)

    def merit(columns: tuple[str, ...]) -> tuple[float, ...]:
        arrival, start, end = columns
        said = sum(called(role, name) for role, name in zip(EVENT_ROLES, columns, strict=True))
        said += called("serving", start) + called("serving", end)
        later = sum(delays[name, end] > 0 for name in times if name != end)
        filled = np.isfinite(times[start].seconds).mean()
        return said, later, round(filled, 1), -delays[start, end], -delays[arrival, start]

    sound = [
        (arrival, start, end)
        for arrival, start, end in permutations(times, 3)
        if delays[arrival, start] >= 0 < delays[start, end]
        and not (called("queueing", end) or "start" in words(end))
        and np.isfinite(times[arrival].seconds).mean() >= _ARRIVING
        and not (np.isfinite(times[start].seconds) & np.isnan(times[arrival].seconds)).mean() > 0.05
    ]
    return dict(zip(EVENT_ROLES, max(sound, key=merit), strict=True)) if sound else {}


def later_ones(table: Table, names: list[str]) -> set[str]:
    """The columns that follow another in the rows, and so hold no arrivals."""
    delays = _delays(table, names)[1] if len(names) > 1 else {}
    return {b for (a, b), delay in delays.items() if delay > 0 and not delays[b, a] >= delay}


def stopwatches(table: Table, names: list[str]) -> list[str]:
    """Of columns that look like clock times, those that jump about within an hour or so of 0:00."""
    found = []
    for name in names:
        stamps = read_timestamps(table.columns[name])
        seconds = stamps.seconds[np.isfinite(stamps.seconds)]
        steps = np.diff(seconds)
        is_jumping = min((steps > 0).sum(), (steps < 0).sum()) > np.count_nonzero(steps) / 5
        if not any(stamps.dates) and is_jumping and np.median(seconds) < HOUR:
            found.append(name)
    return found


def _delays(
    table: Table, names: list[str]
) -> tuple[dict[str, Times], dict[tuple[str, str], float]]:
    """The columns' times, and the usual delay from each to each other."""
    columns = {name: table.columns[name] for name in names[:_MOST_CLOCKS]}
    try:
        reading = next(read_times(columns, None, Options(), Notation(None, table.separator)))
    except MadxlError:
        return {}, {}
    times = {
        name: t.without((t.seconds == 0) & reading.has_time_of_day)
        for name, t in reading.times.items()
    }
    slack = CLOCK_SLACK * reading.has_time_of_day
    pairs = permutations(times, 2)
    return times, {(a, b): _usual_delay(times[a], times[b], slack) for a, b in pairs}


def _usual_delay(first: Times, last: Times, slack: float) -> float:
    """The mean time from one column to the other, or NaN if the rows are not in that order."""
    delays = last.since(first)
    delays = delays[np.isfinite(delays)]
    is_varied = all(len(np.unique(t.seconds[np.isfinite(t.seconds)])) > 1 for t in (first, last))
    if not is_varied or len(delays) < 2 or np.mean(delays >= -slack) < _IN_ORDER:
        return np.nan
    is_bare = np.isnan(first.days - last.days).all()
    if is_bare and np.median(delays) > _LONGEST_USUAL:
        return np.nan
    return float(np.maximum(delays, 0).mean())
