"""What the spacing of a report's rows shows: their lengths, repeats, and what a blank means."""

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.data.counts.report_rows import Rows
from madxl.data.files.table import Table
from madxl.data.options import Options, refusal
from madxl.time_units import DAY

#: A blank between two counts of this size is not a quiet interval.
_BUSY = 12

#: Blanks in less than this share of the rows are not the report's way to write 0.
_RARE = 0.03


def repeated_rows(rows: Rows, queues: Ints, counts: Floats, kept: Mask) -> Mask:
    """Rows that repeat an interval with its very count, as where two exports overlap."""
    order = np.flatnonzero(kept)
    order = order[np.lexsort((queues[order], rows.moments[order]))]
    again = (np.diff(rows.moments[order]) == 0) & (np.diff(queues[order]) == 0)
    later, calls = order[1:][again], np.nan_to_num(counts)
    same = calls[later] == calls[order[:-1][again]]
    copies = np.zeros(len(kept), dtype=bool)
    if len(later) > 1 and same.mean() > 0.9 and len(np.unique(calls[later])) > 1:
        copies[later[same]] = True
    return copies


def interval_lengths(
    rows: Rows, queues: Ints, stated: Floats, counts: Floats, kept: Mask, options: Options
) -> Floats:
    """Each interval's length: as stated, or else the step that its neighbours keep.

    A longer step alone is a gap in the report. Three in a row are longer intervals.
    """
    since = (rows.clock - rows.opening) % DAY
    series = rows.days * (queues.max() + 1) + queues
    points, places = np.unique((2 * DAY * series + since)[kept], return_inverse=True)
    steps = np.where(np.diff(points // (2 * DAY)) == 0, np.diff(points), np.nan)
    steps = np.append(steps, np.nan)
    across, often = np.unique(np.diff(np.unique(since[kept])), return_counts=True)
    if len(across):
        usual = float(across[often.argmax()])
    elif np.isfinite(stated[kept]).all() or options.period:
        usual = 60 * (options.period or 0)
    else:
        raise refusal("The report has only one time of day.", "Check {arrival}, or give {period}.")

    runs = np.cumsum(np.diff(steps, prepend=0) != 0) - 1  # NaN differs from all
    sizes, days = np.bincount(runs)[runs], np.unique(points // (2 * DAY), return_inverse=True)[1]
    is_whole_day = (sizes > 1) & (sizes == np.bincount(days)[days] - 1)
    is_run = ((sizes > 2) | is_whole_day) & np.isfinite(steps)
    if 0 < np.nanmin(np.append(counts[kept], 3)) < 3:  # empty intervals are left out
        is_run &= (steps <= usual) | (is_whole_day & (sizes > 5))
    found = np.where(is_run, steps, np.nan)
    found = np.where(
        is_run | ~np.roll(is_run, 1) | np.isnan(np.roll(steps, 1)), found, np.roll(found, 1)
    )
    shortest = np.full(days[-1] + 1, np.nan)
    np.fmin.at(shortest, days, found)
    found = np.where(np.isnan(found), np.nan_to_num(shortest, nan=usual)[days], found)
    lengths = np.full(len(kept), np.nan)
    lengths[kept] = np.where(np.isnan(stated[kept]), np.fmin(found, steps)[places], stated[kept])
    return lengths


def empty_intervals(
    table: Table, options: Options, rows: Rows, counts: Floats, services: Floats, kept: Mask
) -> Mask:
    """The empty counts that may mean no calls. A workbook's error cell reads as empty too.

    So a blank is unknown beside a handling time. So is a lone blank, if its neighbours are busy,
    the report writes its zeros, or it has hardly any blanks: unless that time is always blank.
    """
    blank = kept & ~table.columns[options.count or ""].filled() & np.isnan(counts)
    if not blank.any():
        return blank
    order = np.flatnonzero(kept)
    order = order[np.argsort(rows.moments[order], kind="stable")]
    days, calls = rows.days[order], counts[order]
    before, after = np.diff(days, prepend=-1) == 0, np.diff(days, append=-1) == 0
    lesser = np.minimum(
        np.where(before, np.roll(calls, 1), np.inf), np.where(after, np.roll(calls, -1), np.inf)
    )
    times = np.unique(rows.clock[order], return_inverse=True)[1]
    is_counted = (np.bincount(times, ~blank[order]) > 0)[times]
    is_counted |= before & after & (np.bincount(times) == 1)[times]
    is_odd = (lesser >= _BUSY) | (calls == 0).any() | (blank.sum() < _RARE * len(order))
    blank[order[np.isfinite(lesser) & is_counted & is_odd]] = False
    return np.asarray(blank & ~(services > 0))
