"""Knowing an interval report by its shape, and which of its columns is which.

Evenly spaced times beside whole numbers are counts. Headings only choose among the columns.
"""

import re
from dataclasses import replace

import numpy as np

from madxl.arrays import Floats
from madxl.data.columns.column_names import called
from madxl.data.counts.column_kinds import (
    IN_TIME,
    PROFILE,
    Columns,
    correlation,
    has_profile,
    is_stopwatch,
    says_count,
)
from madxl.data.counts.interval_times import Starts, is_interval, past_noon, read_starts
from madxl.data.customers.row_filters import date_column
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.amounts import Notation, read_durations
from madxl.data.times.dates import are_weekdays, is_date
from madxl.data.times.text import key
from madxl.errors import MadxlError
from madxl.rounding import listed
from madxl.time_units import DAY, HOUR

_ROUND = 300  # seconds: a report's intervals start on multiples of this, if they are as long


def find_report(table: Table, options: Options) -> Options | None:
    """`options` with a report's columns, or None if the rows are not intervals.

    Where the rows do not show which column holds the counts, `count` stays None.
    """
    is_log = options.gap or options.id or options.event or options.layout == "log"
    if is_log and not options.is_report:
        return None
    columns = Columns(table, options)
    for time in [columns.own(options.arrival)] if options.arrival else _clock_columns(columns):
        if time and (found := _with_times(columns, time)):
            return found
    return None


def could_be_counts(table: Table, log: Options) -> bool:
    """Whether rows that pass for customers all have round times, beside what may be a count."""
    if not log.arrival or log.start or log.end or log.event or log.layout:
        return False
    columns = Columns(table, log)
    starts = read_starts(table.columns[columns.own(log.arrival) or ""], log)
    clock = starts.seconds[starts.timed]
    is_round = len(clock) > 2 and np.mean(clock % _ROUND == 0) > 0.9
    taken = [*map(columns.own, log.columns)]
    forecasts = (name not in taken and (x % 1 > 0).any() for name, x in columns.numbers.items())
    return bool(is_round and (columns.counts(*taken) or any(forecasts)))


def count_needed(table: Table, options: Options) -> MadxlError:
    columns = Columns(table, options)
    names = columns.counts(*map(columns.own, (options.arrival, options.date, options.service)))
    if not table.has_names and len(names) > 1:
        return refusal(
            "The columns have no headings. They could be days, or calls and handling times.",
            "For days use {layout}. Otherwise head them, or name the calls with {count}.",
            layout="grid",
        )
    return refusal(
        f"The calls could be counted in {listed([*map(repr, names)]) or 'no column'}.",
        "Name their column with {count}, and any that gave up with {abandoned}. If each column is "
        "a day, set {layout} to grid.",
    )


def _clock_columns(columns: Columns) -> list[str]:
    """Those that could start intervals. Their ends come last, and UTC after the local time."""
    names = [
        name
        for name, column in columns.table.columns.items()
        if name not in columns.durations
        and (column.mostly(is_interval) or (name in columns.numbers and not says_count(name)))
    ]
    clocks = [name for name in names if name not in columns.numbers]
    ends = {columns.end_of(name) for name in clocks} if len(clocks) > 1 else ()
    return sorted(
        names, key=lambda n: (called("end", n) or n in ends, n not in clocks, called("utc", n))
    )


def _with_times(columns: Columns, time: str) -> Options | None:
    options, table = columns.options, columns.table
    starts = read_starts(table.columns[time], options)
    distinct = np.unique(starts.seconds[starts.timed] % DAY)
    is_told = options.is_report
    if len(distinct) < (1 if is_told and (options.arrival or not starts.day_codes.any()) else 2):
        return None
    date, service = columns.own(options.date), columns.own(options.service)
    date = date or _date(columns, time, starts)
    if not (service or options.services):
        service = _service(
            columns, float(np.median(np.diff(distinct))) if distinct[1:].any() else 0
        )
    candidates = columns.counts(time, date, service, columns.minutes)
    _refuse_blank_counts(columns, starts, candidates)
    if is_told and not candidates:
        candidates = [name for name in columns.numbers if name not in (time, date, service)]
    count = columns.own(options.count)
    if not is_told and not _are_intervals(columns, time, starts, date, service, candidates):
        return None

    if not table.has_names and not count and len(candidates) > 1:
        first, *others = (columns.numbers[name] for name in candidates)
        alike = [_are_alike(first, other) for other in others]
        if len(alike) > 2 and np.mean(alike) > 0.5:
            return replace(options, layout="grid")
        if len(alike) <= 2 and not alike[0]:
            count = candidates[0]
    else:
        count = count or _count(columns, candidates)
    if not (service or options.services) and count:
        service = _unnamed_service(columns, time, date, count)
    found = replace(options, arrival=options.arrival or time, date=options.date or date)
    found = replace(found, service=options.service or service, count=options.count or count)
    return _with_additions(columns, found) if count else replace(found, layout="report")


def _refuse_blank_counts(columns: Columns, starts: Starts, counts: list[str]) -> None:
    """A form that was never filled in would pass for a log, with one customer in each interval."""
    steps = np.diff(starts.seconds[starts.timed])
    if counts or len(steps) < 6 or not np.mean(steps == np.median(steps)) > 0.8:
        return
    for name, column in columns.table.columns.items():
        is_for_counts = called("count", name) or is_date(name) or are_weekdays([name])
        if is_for_counts and not column.filled().any():
            raise refusal(
                f"The times are evenly spaced, but column {name!r} holds no counts.",
                "Fill it in. If each row is one customer, set {layout} to log.",
            )


def _date(columns: Columns, time: str, starts: Starts) -> str | None:
    """The column of dates, unless the times have their own. A bare time may bear 1899-12-30."""
    is_dated = np.mean(starts.day_codes[starts.timed] > 0) >= 0.5
    if is_dated and len(starts.days) > 2:
        return None
    others = columns.table.columns.items()
    date = date_column({n: c for n, c in others if n != time and n not in columns.durations})
    is_needed = not is_dated or re.search("1899|190[04]|1970|0001", starts.days[-1])
    return date if is_needed else None


def _are_intervals(
    columns: Columns,
    time: str,
    starts: Starts,
    date: str | None,
    service: str | None,
    counts: list[str],
) -> bool:
    if not counts or _has_own_moments(columns, time, starts):
        return False
    timed, table = starts.timed, columns.table
    days = table.columns[date].labels()[0] if date else starts.day_codes
    seconds = past_noon(starts, days)
    clock = seconds[timed]
    if not days.any():  # a day ends where the clock goes back
        days = np.cumsum(np.append(False, np.diff(np.nan_to_num(seconds)) < 0))
        days *= np.mean(np.diff(clock) < 0) < 0.5
    moments, same, rows = np.unique(
        2 * DAY * days[timed] + clock, return_inverse=True, return_counts=True
    )
    steps = np.diff(moments)[np.diff(moments // (2 * DAY)) == 0]
    if not len(steps):
        steps = np.diff(np.unique(clock))
    step = float(np.median(steps))
    is_round = np.mean((clock - np.median(clock[:1])) % _ROUND == 0) > 0.9
    if any(map(says_count, counts)) and is_round:
        return True
    # On a coarse clock customers fall on a grid too, but not the same number on each point.
    first = np.nan_to_num(columns.numbers[counts[0]][timed])
    if len(np.unique(first)) > 2 and (np.bincount(same, first)[same] == rows[same] * first).all():
        rows = np.ones_like(rows)  # rows that repeat a count are copies, from exports that overlap
    is_steady = np.bincount(rows).max() >= 0.8 * len(rows)
    share = np.mean(steps == step) + is_round * np.mean(steps == 2 * step)
    if not (is_steady and share >= (0.6 if is_round else 0.9) and len(steps) > table.has_names):
        return False
    if any(map(says_count, counts)) or not service or called("average", service):
        return True
    # Appointments are evenly spaced too, and their services fill much of the time between them.
    work = np.nan_to_num(columns.numbers.get(service, np.zeros(len(timed)))[timed])
    has_service = np.array([bool(re.search("[1-9]", c)) for c in table.columns[service]])[timed]
    for calls in (np.nan_to_num(columns.numbers[name][timed]) for name in counts):
        is_total = len(calls) >= 12 and correlation(calls, work) > 0.9
        is_idle = (calls == 0).sum() > 2 and np.array_equal(calls > 0, has_service)
        if is_total or is_idle or has_profile(np.bincount(same, calls).astype(float)):
            return True
    return step >= HOUR / 4 and _mean_seconds(columns, service) < step / 3


def _has_own_moments(columns: Columns, time: str, starts: Starts) -> bool:
    """Whether another column gives each row a moment of its own, as the start of a service does."""
    for name, column in columns.table.columns.items():
        if name != time and column.mostly(is_interval) and name != columns.end_of(time):
            later = (read_starts(column, columns.options).seconds - starts.seconds + HOUR) % DAY
            later = later[np.isfinite(later)]
            is_length = name in columns.durations and not called("start", name)
            if len(set(later)) > 2 and np.mean(later < 4 * HOUR) > 0.9 and not is_length:
                return True
    return False


def _mean_seconds(columns: Columns, service: str) -> float:
    notation = Notation(columns.options.decimal, columns.table.separator)
    try:
        read = read_durations(
            columns.table.columns[service], notation, columns.options.service_unit, "service_unit"
        )
    except MadxlError:
        return np.inf
    values = read.values[read.values > 0]
    return float(values.mean()) if read.in_seconds and len(values) else np.inf


def _count(columns: Columns, names: list[str]) -> str | None:
    """All the calls that came: those offered, and failing that those answered."""
    numbers = {name: np.nan_to_num(columns.numbers[name]) for name in names}
    names = [name for name in names if not called("abandoned", name)]

    def rank(name: str) -> tuple[bool, ...]:
        is_part = called("some calls", name) or bool(IN_TIME.search(key(name)))
        is_all = not called("answered", name)
        is_whole = called("offered", name) and is_all, called("count", name) and is_all
        return not is_part or called("planned", name), says_count(name), not is_part, *is_whole

    best = [name for name in names if rank(name) == max(map(rank, names))]
    if len(best) == 1 and called("answered", best[0]) and not columns.largest("abandoned"):
        return best[0] if all(map(says_count, names)) else None  # another may hold those who left
    if len(best) < 2:
        return next(iter(best), None)
    largest = max(best, key=lambda name: numbers[name].sum())
    is_sum = np.allclose(2 * numbers[largest], sum(numbers[name] for name in best))
    if called("total", largest) or (is_sum and len(best) > 2):
        return largest
    # Of two unknown columns, the calls rise and fall with the day while handling times hardly do.
    spreads = {name: numbers[name].std() / max(numbers[name].mean(), 1e-9) for name in best}
    *steadier, varied = sorted(best, key=spreads.__getitem__)
    is_plain = 2 * spreads[steadier[-1]] < spreads[varied] and has_profile(numbers[varied])
    return varied if is_plain and not says_count(varied) else None


def _service(columns: Columns, step: float) -> str | None:
    """The whole handling time before the talk alone, and a mean before a total. Of equals, none.

    A plain "Duration" that always equals the `step` between the rows is the interval's own.
    """
    ranks = {}
    for name in columns.durations:
        is_call = called("talk", name) or called("handling", name)
        others = ["waiting", "abandoned", "some calls"]
        others += [] if called("handling", name) else ["wrap-up"]
        others += [] if is_call else ["before service", "hold", "interval", "staffed"]
        if (is_call or called("service", name)) and not any(called(k, name) for k in others):
            is_said = is_call or called("serving", name) or called("average", name)
            is_fixed = len(set(columns.table.columns[name]) - {""}) == 1
            if is_said or not (is_fixed and _mean_seconds(columns, name) == step):
                ranks[name] = called("handling", name), is_call, called("average", name)
    best = [name for name in ranks if ranks[name] == max(ranks.values())]
    return best[0] if len(best) == 1 or (best and ranks[best[0]][1]) else None


def _unnamed_service(columns: Columns, time: str, *taken: str | None) -> str | None:
    """Without headings, the handling times follow the calls."""
    if columns.table.has_names:
        return None
    names = list(columns.table.columns)
    for name in names[names.index(taken[-1] or time) + 1 :]:
        column = columns.table.columns[name]
        if name not in taken and (name in columns.numbers or column.mostly(is_stopwatch)):
            return name
    return None


def _with_additions(columns: Columns, options: Options) -> Options:
    """Calls that were answered lack those that gave up, and talk lacks its wrap-up."""
    count, service = options.count or "", options.service or ""
    abandoned, wrap_up = options.abandoned, options.wrap_up
    if not abandoned and called("answered", count):
        parts = [n for n in columns.counts() if called("abandoned", n) and not _is_part(n)]
        is_plain = len(parts) < 2 or any(called("total", name) for name in parts)
        abandoned = columns.largest("abandoned") if is_plain else None
    if not wrap_up and service and not called("handling", service):
        others = sorted(
            (n for n in columns.durations if n != columns.own(service) and not _is_part(n)),
            key=lambda name: called("average", name) != called("average", service),
        )
        kinds = ["wrap-up", *["hold"] * called("talk", service)]
        found = (next((n for n in others if called(kind, n)), None) for kind in kinds)
        wrap_up = tuple(dict.fromkeys(filter(None, found)))
    return replace(options, abandoned=abandoned, wrap_up=wrap_up)


def _is_part(name: str) -> bool:
    """Such as the calls that gave up within 10 seconds, or the longest wrap-up."""
    return called("some calls", name) or bool(re.search(r"\d", name))


def _are_alike(one: Floats, other: Floats) -> bool:
    """Whether two columns could be the calls of two days."""
    both = np.isfinite(one + other)
    if not both.any() or not 0.5 * one[both].sum() < other[both].sum() < 2 * one[both].sum():
        return False
    return correlation(one[both], other[both]) > PROFILE or np.array_equal(one, other)
