"""An interval report: a row for each quarter or half hour, with its count and its mean service."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from madxl.arrays import Floats
from madxl.data.columns.preview import table_or_advice
from madxl.data.columns.roles import Customers, read_customers
from madxl.data.columns.shapes import interval_starts
from madxl.data.counts.intervals import Intervals
from madxl.data.customers import row_warnings
from madxl.data.customers.arrival_order import is_dated
from madxl.data.customers.log import named_days
from madxl.data.customers.row_filters import chosen_rows, chosen_times, groups_of
from madxl.data.customers.sessions import first_after_night, is_reversed, runs
from madxl.data.files.sheet import Pasted
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.amounts import Notation, read_numbers
from madxl.data.times.readings import Times
from madxl.progress import Meter, silent
from madxl.time_units import DAY


def read_intervals(path: Path | Pasted, options: Options, meter: Meter = silent) -> Intervals:
    table = table_or_advice(path, options, meter)
    assert options.arrival
    assert options.count
    count, table = len(table.origins), chosen_rows(table, options)
    starts = {options.arrival: interval_starts(table.columns[options.arrival])}
    table = replace(table, columns=table.columns | starts)
    counts = _counts(table, options.count, options)
    asked = replace(options, start=None, end=None, wait=None, outcome=None, served=())
    first, *others = (
        _assemble(table, count, rows, counts, options) for rows in read_customers(table, asked)
    )
    if any(not np.array_equal(np.sort(first.counts), np.sort(o.counts)) for o in others):
        raise refusal("The dates could have the day or the month first.", "Set {date_order}.")
    return first


def _counts(table: Table, name: str, options: Options) -> Floats:
    """A blank is no call. 1,234 is a count of over a thousand, unless the options say otherwise."""
    column = table.columns[name]
    mark = options.decimal or ("," if table.separator == ";" else ".")
    counts = np.where(column.filled(), read_numbers(column, Notation(mark)), 0)
    if len(wrong := np.flatnonzero(~(counts >= 0))[:1]) and 2 * (counts >= 0).sum() <= len(counts):
        raise refusal(
            f"Column {name!r} does not hold counts: {table.origins[wrong]} has "
            f"{column[int(wrong[0])][:60]!r}.",
            "Set {count} to the column with the number of calls.",
        )
    return counts


def _assemble(
    table: Table, count: int, rows: Customers, counts: Floats, options: Options
) -> Intervals:
    times, dated, groups = rows.arrivals, is_dated(rows), groups_of(table, options)
    if not isinstance(times, Times) or not rows.reading.has_time_of_day:
        raise refusal(
            f"Column {options.arrival!r} does not hold times of day.",
            "Set {arrival} to the column with each interval's start, such as 09:30.",
        )
    usable = np.isfinite(times.seconds) & (counts >= 0)
    notices = [
        *table.notices,
        *rows.notices,
        *row_warnings.notice("no-interval", table.origins[~usable]),
    ]
    places = np.flatnonzero(usable)
    places = places[np.argsort(groups.codes[places], kind="stable")]
    clock, codes = times.seconds[places], groups.codes[places]
    steps = np.diff(np.unique(clock % DAY))
    if not len(steps):
        raise refusal("The report has only one time of day.", "Check {arrival}.")

    if dated:
        days = (times.days[places] + clock // DAY).astype(np.intp)
    else:  # a day ends with its group, or where the clock goes back
        turns = np.diff(clock, prepend=clock[0]) * (-1 if is_reversed(np.diff(clock)) else 1)
        new = (turns < 0) & (not groups.are_days)
        new[[run.start for run in runs(codes)]] = False
        notices += row_warnings.notice("new-day", table.origins[places[new]])
        days = np.cumsum(new | (np.diff(codes, prepend=-1) != 0))
    local = days * DAY + clock % DAY
    kept, _, idle = chosen_times(local, dated, options)
    places, codes = places[kept], codes[kept]

    moments, first, same = np.unique(local[kept], return_index=True, return_inverse=True)
    services, calls = rows.services[places], counts[places]
    timed = np.bincount(same, calls * (services > 0))
    work = np.bincount(same, calls * np.where(services > 0, services, 0))
    days = (moments // DAY).astype(np.intp)
    lengths, often = np.unique(steps, return_counts=True)
    day_places, day_names = named_days(days, dated, codes[first], groups.names)
    return Intervals(
        time_of_day=moments % DAY,
        lengths=np.full(len(moments), lengths[np.argmax(often)]),
        counts=np.bincount(same, calls).astype(float),
        blank=np.zeros(len(moments), dtype=bool),
        services=work / np.where(timed > 0, timed, np.nan),
        dates=days if dated else None,
        day_places=day_places,
        day_names=day_names,
        opening=first_after_night(moments % DAY),
        options=options,
        columns=f"counts in {options.count!r}",
        notices=(*idle, *notices),
    )
