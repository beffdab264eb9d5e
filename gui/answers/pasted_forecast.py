"""Pasted cells as the forecast's table, read by the reader of files."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from madxl.data.files.sheet import Pasted
from madxl.data.options import Options
from madxl.errors import MadxlError
from madxl.notices import Remedy
from madxl.planning.past.history import History
from madxl.planning.past.layout import Reading, read_history
from madxl.progress import Meter, Progress, stage
from madxl.rounding import as_typed, counted
from madxl_gui.scenario.inputs import Entry, ForecastRow

#: The most buttons that it may take to get from a refusal to a table.
_MOST_STEPS = 3


class Paste(NamedTuple):
    #: How the cells were read and what to know about that, or why they were not.
    words: str
    is_doubtful: bool
    #: Other ways to read them, each of which has been tried.
    remedies: tuple[Remedy, ...] = ()
    #: No rows, if the cells were refused.
    rows: tuple[ForecastRow, ...] = ()
    minutes: float = 0


def read_paste(text: str, options: Options, minutes: Entry, progress: Progress) -> Paste:
    """Counts without times are taken for periods of the `minutes` that the form has."""
    read = partial(_read, text, minutes=minutes, meter=stage(progress, "Reading the cells", 0, 1))

    def leads_to_rows(remedy: Remedy, before: Options, steps: int) -> bool:
        after = before.remedied(remedy)
        paste = read(after)
        further = (leads_to_rows(each, after, steps - 1) for each in paste.remedies if steps > 1)
        return bool(paste.rows) or any(further)

    paste = read(options)
    working = (each for each in paste.remedies if leads_to_rows(each, options, _MOST_STEPS))
    return paste._replace(remedies=tuple(working))


def _read(text: str, options: Options, *, minutes: Entry, meter: Meter) -> Paste:
    try:
        reading, has_times = _history(Pasted(text), options, minutes, meter)
    except MadxlError as error:
        return Paste(f"Nothing was pasted. {error.cause}", True, _with_changes(error.remedy))
    if pooled := next((each for each in reading.failed if each.code == "pooled"), None):
        # The table would forget this doubt, and then its plan would be called sure.
        question = "Nothing was pasted yet. Its rows seem to be for several queues: say which."
        return Paste(question, True, _with_changes(pooled.remedy, Remedy("", one_line=True)))
    history, length = reading.history, reading.history.periods.length / 60
    rows = _rows(history, history.periods.edges[:-1] if has_times else reading.period_names)
    how = reading.how
    if not has_times:
        how = (
            "The pasted table has no times, so it was read as "
            f"{counted(history.periods.count, 'period')} of {as_typed(length)} minutes. It holds "
            f"{counted(round(history.counts.sum()), 'call')} on "
            f"{counted(len(history.labels), 'day')}."
        )
    notices = [x for x in (*reading.failed, *reading.notices) if x.finding != reading.how]
    words = " ".join([how, *(notice.finding for notice in notices)])
    remedies = _with_changes(*(notice.remedy for notice in notices))
    return Paste(words, bool(notices), remedies[:1], rows, length)


def _history(cells: Pasted, options: Options, minutes: Entry, meter: Meter) -> tuple[Reading, bool]:
    """And whether the cells have times."""
    try:
        return read_history(cells, options, meter), True
    except MadxlError as error:
        if not (error.remedy and dict(error.remedy.changes).keys() == {"period"}):
            raise
        options = options.remedied(error.remedy)
    if isinstance(minutes, float) and minutes > 0:
        options = replace(options, period=minutes)
    return read_history(cells, options, meter), False


def _with_changes(*remedies: Remedy | None) -> tuple[Remedy, ...]:
    return tuple(each for each in remedies if each and each.changes)


def _rows(history: History, labels: Sequence[str]) -> tuple[ForecastRow, ...]:
    """A count that is unknown stays blank, so that the form asks for it."""
    known = 1 if history.unknown is None else 1 - history.unknown
    with np.errstate(divide="ignore", invalid="ignore"):
        calls, handling = history.counts / known, history.work / history.timed
    staffed = np.nan * calls if history.staffed is None else history.staffed
    days = history.labels if history.labels[1:] else (None,)
    return tuple(
        ForecastRow(
            labels[k] if labels else None,
            _entry(calls[d, k]),
            _entry(handling[d, k]) or None,
            _entry(staffed[d, k]),
            day,
        )
        for d, day in enumerate(days)
        for k in range(history.periods.count)
    )


def _entry(value: float) -> Entry:
    return float(f"{value:.12g}") if np.isfinite(value) else None
