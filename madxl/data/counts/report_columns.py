"""Knowing an interval report by its shape, and which of its columns is which.

Evenly spaced times beside whole numbers are counts. Headings only choose among the columns.
"""

import re
from dataclasses import replace

import numpy as np

from madxl.arrays import Floats
from madxl.data.columns.column_names import called
from madxl.data.counts.column_kinds import IN_TIME, Columns, is_stopwatch, says_count
from madxl.data.counts.interval_times import Starts, is_interval, past_noon, read_starts
from madxl.data.customers.row_filters import date_column
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.amounts import Notation, read_durations
from madxl.data.times.text import key
from madxl.errors import MadxlError
from madxl.rounding import listed
from madxl.time_units import DAY, HOUR

_ROUND = 300  # seconds: a report's intervals start on multiples of this, if they are as long
_PROFILE = 0.5  # neighbouring counts that correlate this much follow the day's traffic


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
    return bool(is_round and columns.counts(*map(columns.own, log.columns)))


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
        "Name their column with {count}. If each column is a day, set {layout} to grid.",
    )


def _clock_columns(columns: Columns) -> list[str]:
    """Those that could start intervals. One that is headed as their ends comes last."""
    names = [
        name
        for name, column in columns.table.columns.items()
        if name not in columns.durations
        and (column.mostly(is_interval) or (name in columns.numbers and not says_count(name)))
    ]
    return sorted(names, key=lambda name: (called("end", name), name in columns.numbers))


def _with_times(columns: Columns, time: str) -> Options | None:
    options, table = columns.options, columns.table
    starts = read_starts(table.columns[time], options)
    distinct = np.unique(starts.seconds[starts.timed] % DAY)
    is_told = options.is_report
    if len(distinct) < (1 if is_told and (options.arrival or not starts.day_codes.any()) else 2):
        return None
    date, service = columns.own(options.date), columns.own(options.service)
    if not date and np.mean(starts.day_codes[starts.timed] > 0) < 0.5:
        date = date_column({n: c for n, c in table.columns.items() if n != time})
    if not (service or options.services):
        service = _service(columns)
    candidates = columns.counts(time, date, service)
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
        is_total = len(calls) >= 12 and _correlation(calls, work) > 0.9
        is_idle = (calls == 0).sum() > 2 and np.array_equal(calls > 0, has_service)
        if is_total or is_idle or _has_profile(np.bincount(same, calls).astype(float)):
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
        is_all = called("offered", name), called("count", name) and not called("answered", name)
        return says_count(name), not is_part, *is_all

    best = [name for name in names if rank(name) == max(map(rank, names))]
    if len(best) < 2:
        return next(iter(best), None)
    largest = max(best, key=lambda name: numbers[name].sum())
    is_sum = np.allclose(2 * numbers[largest], sum(numbers[name] for name in best))
    if called("total", largest) or (is_sum and len(best) > 2):
        return largest
    # Of two unknown columns, the calls rise and fall with the day while handling times hardly do.
    spreads = {name: numbers[name].std() / max(numbers[name].mean(), 1e-9) for name in best}
    *steadier, varied = sorted(best, key=spreads.__getitem__)
    is_plain = 2 * spreads[steadier[-1]] < spreads[varied] and _has_profile(numbers[varied])
    return varied if is_plain and not says_count(varied) else None


def _service(columns: Columns) -> str | None:
    """The whole handling time before the talk alone, and a mean before a total."""
    names = [
        name
        for name in columns.durations
        if (called("service", name) or called("talk", name) or called("handling", name))
        and not any(
            called(kind, name) for kind in ("waiting", "abandoned", "wrap-up", "some calls")
        )
    ]
    return max(
        names, key=lambda name: (called("handling", name), called("average", name)), default=None
    )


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
    if not abandoned and called("answered", count) and not called("offered", count):
        abandoned = columns.largest("abandoned")
    if not wrap_up and called("talk", service) and not called("handling", service):
        like = [n for n in columns.durations if called("average", n) == called("average", service)]
        kinds = ([n for n in like if called(kind, n)] for kind in ("wrap-up", "hold"))
        wrap_up = tuple(names[0] for names in kinds if names)
    return replace(options, abandoned=abandoned, wrap_up=wrap_up)


def _has_profile(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) >= 12 and _correlation(values[1:], values[:-1]) > _PROFILE


def _are_alike(one: Floats, other: Floats) -> bool:
    """Whether two columns could be the calls of two days."""
    both = np.isfinite(one + other)
    if not both.any() or not 0.5 * one[both].sum() < other[both].sum() < 2 * one[both].sum():
        return False
    return _correlation(one[both], other[both]) > _PROFILE or np.array_equal(one, other)


def _correlation(one: Floats, other: Floats) -> float:
    return float(np.corrcoef(one, other)[0, 1]) if np.ptp(one) and np.ptp(other) else 0.0
