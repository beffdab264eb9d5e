"""What each column of a report could hold, by its heading and a sample of its cells."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from madxl.arrays import Floats
from madxl.data.columns.column_names import called
from madxl.data.counts.interval_times import is_interval, read_starts
from madxl.data.counts.report_amounts import read_counts
from madxl.data.files.table import Table
from madxl.data.options import Options
from madxl.data.times.column import Column
from madxl.data.times.dates import are_weekdays
from madxl.data.times.text import duration_readings, key, number_readings
from madxl.errors import MadxlError

IN_TIME = re.compile(r"service ?level|\b(sla?|gos|tsf)\b|within|in time|in \d+ ?s")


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
            if _is_duration(name) and (name in self.numbers or column.mostly(is_stopwatch))
        ]

    def counts(self, *but: str | None) -> list[str]:
        """The columns that could count calls."""
        return [
            name
            for name, values in self.numbers.items()
            if name not in but
            and not _is_duration(name)
            and not _is_share(self.table.columns[name])
            and (says_count(name) or _looks_counted(name, values[np.isfinite(values)]))
        ]

    def largest(self, kind: str) -> str | None:
        """The column of all the calls of a kind, such as "abandoned", and not of some."""
        names = [name for name in self.counts() if called(kind, name)]
        return max(names, key=lambda name: np.nansum(self.numbers[name]), default=None)

    def end_of(self, time: str) -> str | None:
        """The column after the starts, or after a dash, if that holds the intervals' ends."""
        names, columns = list(self.table.columns), self.table.columns
        following = (
            n
            for n in names[names.index(time) + 1 :]
            if re.search(r"\d", "".join(columns[n].blocks))
        )
        name = next(following, None)
        if name is None or _is_duration(name) or not columns[name].mostly(is_interval):
            return None
        lengths = read_starts(columns[time], self.options, columns[name]).lengths
        lengths = lengths[np.isfinite(lengths)]
        return name if len(lengths) and np.mean(lengths == np.median(lengths)) > 0.6 else None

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
                return name, _is_share(self.table.columns[name])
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
    return ((is_named and is_timed) or is_measured) and not IN_TIME.search(key(name))


def _is_share(column: Column) -> bool:
    return called("share", column.name) or "%" in column.name + "".join(column.blocks[:1])


def says_count(name: str) -> bool:
    return any(called(kind, name) for kind in ("count", "offered", "answered", "abandoned"))


def _looks_counted(name: str, values: Floats) -> bool:
    """Whole numbers that are no index, date or head count."""
    is_other = any(called(kind, name) for kind in ("calendar", "staffed", "line", "id", "average"))
    steps = np.diff(values)
    is_index = len(steps) > 2 and max(np.mean(steps == 1), np.mean(steps == -1)) > 0.9
    is_whole = np.mean(values % 1 == 0) > 0.9 or len(name) == 1  # a pasted forecast need not be
    return bool(is_whole and not is_other and not is_index and values.max() < 1e7)
