"""Pasted counts that have no times, such as one column of a forecast."""

import re
from dataclasses import replace

from madxl.data.columns.preview import with_guess
from madxl.data.counts.interval_times import is_interval
from madxl.data.counts.report_rows import is_total
from madxl.data.files.delimited import pasted_sheet
from madxl.data.files.sheet import Pasted
from madxl.data.options import Options, refusal
from madxl.data.times.dates import is_date
from madxl.data.times.text import number_readings
from madxl.errors import ArgumentError
from madxl.time_units import DAY


def as_report(pasted: Pasted, options: Options) -> tuple[Pasted, Options, tuple[str, ...]]:
    """Cells that show neither a log nor a report are a forecast: with its options and names."""
    rows = [[cell.strip() for cell in row] for row in pasted_sheet(pasted, options).rows]
    names: tuple[str, ...] = ()
    if not any(
        is_interval(cell) and not cell.startswith(("0:0", "00:0"))
        for row in rows
        for cell in row[:2]
    ):
        pasted, names = _with_times(rows, options)
    guess = with_guess(pasted, options)
    return pasted, guess if guess.is_report else replace(options, layout="report"), names


def _with_times(rows: list[list[str]], options: Options) -> tuple[Pasted, tuple[str, ...]]:
    """The cells behind a column of times, and the names that the periods had, if any.

    The periods follow each other from midnight, or from the start of `options.between`.
    """
    if len(filled := [row for row in rows if any(row)]) == 1:  # one row of counts
        rows = [[cell] for cell in filled[0]]
    counted = [k for k, row in enumerate(rows) if any(map(number_readings, row))]
    if not counted:
        raise ArgumentError("The pasted table holds no numbers: copy the cells with the calls.")
    if any(is_date(cell) for k in counted for cell in rows[k]):
        raise ArgumentError("The pasted table has dates, but no times of day: copy those too.")
    if not options.period:
        raise refusal(
            "The pasted table has no times of day, so it does not show how long a period is.",
            "For half hours, use {period}.",
            period=30,
        )
    headings, body = rows[: counted[0]], rows[counted[0] : counted[-1] + 1]
    lines, names = ["\t".join(["Time", *row]) for row in headings if any(row)], list[str]()
    opening = options.hours[0] if options.hours else 0
    for row in body:
        if any(map(is_total, row)):
            lines.append("\t".join(["Total", *row]))
            continue
        minutes, seconds = divmod(round(opening + 60 * options.period * len(names)) % DAY, 60)
        lines.append(
            "\t".join([f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:02.0f}", *row])
        )
        names.append(
            row[0] if row and re.search(r"[^\W\d]", row[0]) and not is_interval(row[0]) else ""
        )
    return Pasted("\n".join(lines)), tuple(names) if any(names) else ()
