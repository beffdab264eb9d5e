"""What each column of a report could hold, by its heading and a sample of its cells."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from madxl.arrays import Floats
from madxl.data.columns.column_names import called
from madxl.data.counts.interval_times import is_interval, read_starts
from madxl.data.counts.report_amounts import read_counts
from madxl.data.files.header import words
from madxl.data.files.table import Table
from madxl.data.options import Options
from madxl.data.times.column import Column
from madxl.data.times.dates import are_weekdays
from madxl.data.times.text import duration_readings, key, number_readings
from madxl.errors import MadxlError

IN_TIME = re.compile(r"service ?level|\b(sla?|gos|tsf)\b|within|in time|in \d+ ?s")
PROFILE = 0.5  # neighbouring counts that correlate this much follow the day's traffic
_DEPARTMENT = re.compile(r"(customer|client|kunden|klanten|field) ?service$|service ?(desk|client)")


@dataclass(frozen=True)
class Columns:
    """A sample of a table's rows, with what each column could be."""

    table: Table
    options: Options

    def own(self, name: str | None) -> str | None:
        """The table's spelling of a name."""
        return next((own for own in self.table.columns if key(own) == key(name or "")), None)

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        """The columns that mostly hold numbers."""
        found, options = {}, replace(self.options, decimal=self.options.decimal or ".")
        for name, column in self.table.columns.items():
            if column.mostly(number_readings):
                try:
                    found[name] = read_counts(column, self.options, self.table.separator)
                except MadxlError:  # asked again if the column is used
                    found[name] = read_counts(column, options, self.table.separator)
        return {name: values for name, values in found.items() if np.isfinite(values).any()}

    @cached_property
    def durations(self) -> list[str]:
        """The columns that are headed as a length of time, and hold one."""
        return [
            name
            for name, column in self.table.columns.items()
            if _is_duration(name)
            and not is_share(column)
            and (name in self.numbers or column.mostly(is_stopwatch))
        ]

    def counts(self, *but: str | None) -> list[str]:
        """The columns that could count calls."""
        return [
            name
            for name, values in self.numbers.items()
            if name not in but
            and not _is_duration(name)
            and not is_share(self.table.columns[name])
            and (says_count(name) or _looks_counted(name, values[np.isfinite(values)]))
        ]

    def largest(self, kind: str) -> str | None:
        """The column of all the calls of a kind, such as "abandoned", and not of some."""
        names = [name for name in self.counts() if called(kind, name)]
        return max(names, key=lambda name: np.nansum(self.numbers[name]), default=None)

    def end_of(self, time: str) -> str | None:
        """The column beside the starts, or beyond a dash, if that holds the intervals' ends."""
        columns = self.table.columns
        names = [n for n in columns if n == time or re.search(r"\d", "".join(columns[n].blocks))]
        place = names.index(time)
        for name in [*names[place + 1 : place + 2], *names[:place][-1:]]:
            if not _is_duration(name) and columns[name].mostly(is_interval):
                starts = read_starts(columns[time], self.options, columns[name])
                lengths = starts.lengths[np.isfinite(starts.lengths)]
                steps = np.diff(np.unique(starts.seconds[starts.timed]))
                longest = 2 * np.median(steps) if len(steps) else np.inf  # or it is another zone
                if len(lengths) and np.median(lengths) <= longest:
                    return name if np.mean(lengths == np.median(lengths)) > 0.6 else None
        return None

    @property
    def minutes(self) -> str | None:
        """The column of minutes, where the hour has one of its own."""
        name = self.own("minute") or self.own("min")
        return name if name in self.numbers and np.nanmax(self.numbers[name]) < 60 else None

    def labels(self, *but: str | None) -> list[str]:
        """The columns that could name a row's queue or day."""
        return [
            name
            for name, column in self.table.columns.items()
            if name not in but
            and name not in self.durations
            and (called("line", name) or called("calendar", name) or _holds_words(column))
            and not (name in self.numbers and says_count(name))
        ]

    def staffed(self, *but: str | None) -> str | None:
        if not self.table.has_names:  # calls, handling time and agents, in that order
            return next((name for name in self.numbers if name not in but), None)
        names = (n for n in self.numbers if called("staffed", n) and n not in self.durations)
        return next((n for n in names if n not in but and not says_count(n)), None)

    def in_time(self) -> tuple[str, bool] | None:
        """The column of calls answered in time, and whether it gives them as a share."""
        for name in self.numbers:
            if IN_TIME.search(key(name)) and not called("abandoned", name):
                return name, is_share(self.table.columns[name])
        return None


def is_stopwatch(cell: str) -> object:
    return duration_readings("0" * cell.startswith(":") + cell)


def _holds_words(column: Column) -> bool:
    cells = [cell for cell in set(column) if cell]
    worded = [c for c in cells if re.search(r"[^\W\d_]", c) and not is_stopwatch(c) and c[0] != "#"]
    return 2 * len(worded) > len(cells) or not cells or are_weekdays(cells[:7])


def _is_duration(name: str) -> bool:
    """Avg ACD Time and AHT are, Calls Handled and Interval Time are not."""
    kinds = ("service", "waiting", "wait", "talk", "handling", "wrap-up", "hold")
    is_timed = called("length", name) or not (called("count", name) or called("answered", name))
    is_named = any(called(kind, name) for kind in kinds) and not called("line", name)
    is_measured = called("length", name) and any(
        called(kind, name) for kind in ("average", "total", "abandoned", "staffed", "wait")
    )
    is_other = IN_TIME.search(key(name)) or _DEPARTMENT.search(key(name))
    return ((is_named and is_timed) or is_measured) and not is_other


def is_share(column: Column) -> bool:
    return called("share", column.name) or "%" in column.name + "".join(column.blocks[:1])


def says_count(name: str) -> bool:
    """Calls Offered does, and so does Agent Calls. Agent Count and Calls per Agent do not."""
    is_of_agents = called("staffed", name) and {"count", "per"} & set(words(name))
    kinds = ("count", "offered", "answered", "abandoned")
    return any(called(kind, name) for kind in kinds) and not is_of_agents


def _looks_counted(name: str, values: Floats) -> bool:
    """Whole numbers that are no index, date or head count."""
    steps = np.diff(values)
    is_other = any(called(kind, name) for kind in ("calendar", "staffed", "average"))
    if called("line", name) or called("id", name):  # unless it holds the calls of a team
        is_other |= not (has_profile(values) and min(np.mean(steps > 0), np.mean(steps < 0)) > 0.3)
    is_index = len(steps) > 2 and max(np.mean(steps == 1), np.mean(steps == -1)) > 0.9
    is_whole = np.mean(values % 1 == 0) > 0.9 or len(name) == 1  # a pasted forecast need not be
    return bool(is_whole and not is_other and not is_index and values.max() < 1e7)


def has_profile(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) >= 12 and correlation(values[1:], values[:-1]) > PROFILE


def correlation(one: Floats, other: Floats) -> float:
    return float(np.corrcoef(one, other)[0, 1]) if np.ptp(one) and np.ptp(other) else 0.0
