"""Pasted cells as the forecast's table, read by the reader of files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from madxl.data.files.sheet import Pasted
from madxl.data.options import Options
from madxl.errors import MadxlError
from madxl.notices import Notice
from madxl.planning.past.history import History
from madxl.planning.past.layout import Reading, read_history
from madxl.progress import Progress, stage
from madxl_gui.scenario.inputs import Entry, ForecastRow


class PastedForecast(NamedTuple):
    rows: tuple[ForecastRow, ...]
    minutes: float
    #: How it was read, and then what to know about that.
    how: str
    notices: tuple[Notice, ...]


def read_forecast(
    text: str, options: Options, minutes: Entry, progress: Progress
) -> PastedForecast:
    """Counts without times are taken for periods of the `minutes` that the form has."""

    def read(options: Options) -> Reading:
        return read_history(Pasted(text), options, stage(progress, "Reading the cells", 0, 1))

    try:
        reading, has_times = read(options), True
    except MadxlError as error:
        if not (error.remedy and dict(error.remedy.changes).keys() == {"period"}):
            raise
        options = options.remedied(error.remedy)
        if isinstance(minutes, float) and minutes > 0:
            options = replace(options, period=minutes)
        reading, has_times = read(options), False
    history = reading.history
    labels = history.periods.edges[:-1] if has_times else reading.period_names
    notices = tuple(x for x in (*reading.failed, *reading.notices) if x.finding != reading.how)
    return PastedForecast(_rows(history, labels), history.periods.length / 60, reading.how, notices)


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
