"""An interval report: the calls in each quarter or half hour, and their mean handling time."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from madxl.arrays import Floats, Mask
from madxl.data.columns.column_names import called
from madxl.data.columns.shapes import untimed_totals
from madxl.data.counts.column_kinds import Columns, is_share
from madxl.data.counts.interval_gaps import empty_intervals, interval_lengths, repeated_rows
from madxl.data.counts.interval_times import Starts, read_starts
from madxl.data.counts.intervals import Intervals
from madxl.data.counts.report_amounts import read_counts, read_services
from madxl.data.counts.report_checks import (
    check_measures,
    in_words,
    left_out,
    other_days,
    part_of_the_work,
    pooled,
)
from madxl.data.counts.report_rows import (
    Labels,
    joined,
    place_rows,
    queue_labels,
    subtotals,
)
from madxl.data.counts.report_table import long_table, unmerged
from madxl.data.customers import row_warnings
from madxl.data.customers.log import named_days
from madxl.data.customers.row_filters import chosen_rows, chosen_times
from madxl.data.files.sheet import Pasted
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.data.times.text import key
from madxl.progress import Meter, part, silent
from madxl.time_units import DAY, HOUR

_HOURLY = re.compile(r"(per |/ ?)h(ou)?r?\b")  # the heading of a rate


def read_intervals(path: Path | Pasted, asked: Options, meter: Meter = silent) -> Intervals:
    """Columns that the options do not name are found. The services may be missing."""
    table, options, layout = long_table(path, asked, part(meter, 0, 0.6))
    columns, time = Columns(table.spread(), options), options.arrival or ""
    end = columns.end_of(time)
    taken = (time, end, options.date, options.count, options.service, *options.additions)
    taken += (columns.minutes,)
    names = [*dict.fromkeys([*options.groups, *columns.labels(*taken)])]
    table = chosen_rows(unmerged(table, [*names, time]), options)
    starts = _starts(table, columns, time, end)
    meter(0.7)

    labels = [Labels.of(table.columns[name], fill=name in options.groups) for name in names]
    rows, notices = place_rows(table, starts, labels, options)
    counts, answered = _counts(table, columns, np.isfinite(rows.clock))
    kept = np.isfinite(rows.clock) & ~subtotals(rows, starts.lengths, counts)
    notices += [*table.notices, *left_out(table, options, rows, kept, counts)]
    queues = queue_labels(rows, kept)
    queue = joined(queues, len(kept)).codes
    repeats = repeated_rows(rows, queue, counts, kept)
    notices += row_warnings.notice("repeated-rows", table.origins[repeats])
    kept &= ~repeats
    check_measures(rows, queues, kept)
    meter(0.8)

    services, are_totals, noted = read_services(table, options, answered, kept, queue)
    noted += part_of_the_work(columns)
    lengths = interval_lengths(rows, queue, starts.lengths, counts, kept, options)
    if called("end", time) and np.isnan(starts.lengths).all():
        rows = rows.earlier(lengths)
    if _HOURLY.search(key(options.count or "")):
        counts = counts * lengths / HOUR
    blank = empty_intervals(table, options, rows, counts, services, kept)
    if options.time_filters:
        kept[kept], _, idle = chosen_times(rows.moments[kept], rows.day_names is None, options)
        noted += idle
    notices += row_warnings.notice("no-count", table.origins[kept & ~blank & np.isnan(counts)])
    counts = np.where(blank, 0, counts)
    meter(0.9)

    moments, same = np.unique(rows.moments[kept], return_inverse=True)

    def added(values: Floats | Mask) -> Floats:
        return np.bincount(same, values[kept]).astype(float)

    def stated(values: Floats) -> Floats:
        return np.where(added(np.isfinite(values)) > 0, added(np.nan_to_num(values)), np.nan)

    timed = np.where(services > 0, counts, np.nan)
    longest = np.zeros(len(moments))
    np.maximum.at(longest, same, lengths[kept])
    days, dated = (moments // DAY).astype(np.intp), rows.day_names is None
    day_places, day_names = named_days(days, dated, days, rows.day_names or [])
    staffed, in_time = _observed(table, columns, counts, taken)
    return Intervals(
        time_of_day=moments % DAY,
        lengths=longest,
        counts=added(counts),
        blank=added(~blank) == 0,
        services=stated(timed * services) / np.where(stated(timed) > 0, stated(timed), np.nan),
        staffed=None if staffed is None else stated(staffed),
        in_time=None if in_time is None else stated(in_time),
        dates=days if dated else None,
        day_places=day_places,
        day_names=day_names,
        weekdays=None if rows.weekdays is None else rows.weekdays[np.unique(days)],
        opening=rows.opening,
        options=replace(asked, layout="grid") if layout else options,
        columns=in_words(options, layout, longest, are_totals, queues),
        notices=(*other_days(table, options), *noted, *notices),
        failed=tuple(pooled(rows, queues, counts, kept, options)),
    )


def _starts(table: Table, columns: Columns, time: str, end: str | None) -> Starts:
    starts = read_starts(table.columns[time], columns.options, table.columns.get(end or ""))
    if not starts.timed.any() or (starts.day_codes.any() and not np.nanmax(starts.seconds)):
        raise untimed_totals(columns.table, columns.options) or refusal(
            f"Column {time!r} does not hold times of day.",
            "Set {arrival} to the column with each interval's start, such as 09:30.",
        )
    minutes = columns.minutes
    if minutes and not np.nan_to_num(starts.seconds % HOUR).any():
        return replace(starts, seconds=starts.seconds + 60 * _numbers(table, columns, minutes))
    return starts


def _numbers(table: Table, columns: Columns, name: str) -> Floats:
    return read_counts(table.columns[name], columns.options, table.separator)


def _counts(table: Table, columns: Columns, rows: Mask) -> tuple[Floats, Floats]:
    """All the calls of each row, and those that were answered."""
    name = columns.options.count or ""
    counts, filled = _numbers(table, columns, name), table.columns[name].filled()
    if 2 * np.isfinite(counts[filled & rows]).sum() <= (filled & rows).sum():
        wrong = np.flatnonzero(np.isnan(counts) & filled & rows)[:1]
        has = [f": {table.origins[wrong]} has {table.columns[name][k][:60]!r}" for k in wrong]
        raise refusal(
            f"Column {name!r} does not hold counts{''.join(has)}.",
            "Set {count} to the column with the number of calls.",
        )

    def summed(names: Iterable[str]) -> Floats:
        parts = [np.where(table.columns[n].filled(), _numbers(table, columns, n), 0) for n in names]
        return np.asarray(np.sum(parts, axis=0))

    if columns.options.lost:
        if shares := [n for n in columns.options.lost if is_share(table.columns[n])]:
            raise refusal(
                f"Column {shares[0]!r} holds shares, and not counts.",
                "Set {abandoned} to a count or to none, or export the calls offered.",
            )
        lost = summed(columns.options.lost)
        return np.where(~filled & (lost > 0), 0, counts) + lost, counts
    if (answered := columns.largest("answered")) == name:
        return counts, counts
    if answered:
        return counts, _numbers(table, columns, answered)
    return counts, counts - summed(filter(None, [columns.largest("abandoned")]))


def _observed(
    table: Table, columns: Columns, counts: Floats, taken: tuple[str | None, ...]
) -> tuple[Floats | None, Floats | None]:
    """The agents, and the calls answered in time, where the report gives them."""
    agents, in_time = columns.staffed(*taken), None
    if level := columns.in_time():
        name, is_share = level
        in_time = _numbers(table, columns, name)
        if is_share:
            in_time = counts * in_time / (100 if (in_time > 1).any() else 1)
    return _numbers(table, columns, agents) if agents else None, in_time
