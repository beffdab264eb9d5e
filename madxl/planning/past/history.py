"""Logged days on one grid of periods: what a plan is made from, and what it is tried on."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.time_units import DAY

#: A day that lacks this many expected calls before its first or after its last was closed then,
#: or not logged. Chance does that to one day in 160,000.
MISSING_CALLS = 12

_BY_DAY = (
    *("dates", "named_weekdays", "spans", "counts", "timed", "work"),
    *("unknown", "staffed", "in_time"),
)


@dataclass(frozen=True)
class Periods:
    """Equal periods of the clock. Times are seconds, and `start` is after midnight."""

    start: float
    length: float
    count: int

    @property
    def starts(self) -> Floats:
        """From the first period's start."""
        return self.length * np.arange(self.count, dtype=float)

    @cached_property
    def edges(self) -> tuple[str, ...]:
        """The clock at each period's start, and at the last one's end."""
        seconds = np.rint(self.start + self.length * np.arange(self.count + 1)) % DAY
        letters = 8 if (seconds % 60).any() else 5
        clocks = (f"{s // 3600:02.0f}:{s // 60 % 60:02.0f}:{s % 60:02.0f}" for s in seconds)
        return tuple(clock[:letters] for clock in clocks)

    def of(self, times: Floats) -> Ints:
        return np.asarray(np.minimum(times // self.length, self.count - 1), dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Calls:
    """A value a call, by day and then in order of arrival. NaN is a value that the log lacks."""

    days: Ints
    times: Floats  # seconds from the first period's start
    services: Floats
    waits: Floats  # until the service, or until the caller gave up
    gave_up: Mask
    agents: Ints  # −1 for none

    def take(self, which: Ints | Mask) -> "Calls":
        return Calls(**{name: values[which] for name, values in vars(self).items()})

    @property
    def moments(self) -> Floats:
        """The arrivals on one line of time, with days so far apart that no call joins two."""
        return np.asarray(self.times + 10 * DAY * self.days)


@dataclass(frozen=True, eq=False)
class Counted:
    """A report's own intervals whose count is known, by day and then in order of time."""

    days: Ints
    times: Floats  # of each start, in seconds from the first period's start
    lengths: Floats  # seconds
    counts: Floats

    def take(self, which: Ints | Mask) -> "Counted":
        return Counted(**{name: values[which] for name, values in vars(self).items()})


@dataclass(frozen=True, eq=False)
class History:
    """The tables have a row a day and a column a period."""

    periods: Periods
    labels: tuple[str, ...]
    dates: Ints | None  # ordinals
    spans: Floats  # each day's first and last call, in periods
    counts: Floats
    timed: Floats  # the calls whose service is known
    work: Floats  # the sum of those services
    calls: Calls | None  # an interval report has none
    intervals: Counted | None = None  # a log has none
    unknown: Floats | None = None  # the share of each period that a report gives no count for
    named_weekdays: Ints | None = None  # of days that have a weekday, but no date
    closed: tuple[int, ...] = ()  # the dates that a report lists with no calls. They have no row
    staffed: Floats | None = None  # the agents that a report lists; NaN where it lists none
    in_time: Floats | None = None  # the calls that it says were answered in time; or NaN

    @classmethod
    def of_calls(
        cls, calls: Calls, periods: Periods, labels: tuple[str, ...], dates: Ints | None
    ) -> "History":
        shape = (len(labels), periods.count)
        cells = calls.days * periods.count + periods.of(calls.times)
        counts, timed, work = (
            tabulate(cells, values, shape)
            for values in (np.ones(len(cells)), np.isfinite(calls.services), calls.services)
        )
        spans = day_spans(calls.days, calls.times, calls.times, periods, len(labels))
        return cls(periods, labels, dates, spans, counts, timed, work, calls)

    @property
    def weekdays(self) -> Ints | None:
        """Monday is 0."""
        return self.named_weekdays if self.dates is None else (self.dates - 1) % 7

    @cached_property
    def logged(self) -> Floats:
        """The share of each period of each day that was observed: counts / logged is a rate."""
        return self._open if self.unknown is None else np.maximum(self._open - self.unknown, 0)

    @cached_property
    def _open(self) -> Floats:
        """The share of each period that lies within its day's own hours.

        Where a day starts far later or ends far sooner than the others, as the first and last day
        of an export often do, its silence would thin out the average.
        """
        edges = np.arange(self.periods.count + 1)
        shares = np.ones(self.counts.shape)
        total = self.counts.sum(axis=0)
        for day, (own, (first, last)) in enumerate(zip(self.counts, self.spans, strict=True)):
            others = np.append(0, np.cumsum(total - own)) / max(len(self.labels) - 1, 1)
            # Only whole periods count as silent: within one, the others may start late too.
            before, through = others[int(first)], others[int(np.ceil(last))]
            quiet = min(own.sum() / (through - before), 1) if through > before else 1
            start = first if quiet * before >= MISSING_CALLS else 0
            end = last if quiet * (others[-1] - through) >= MISSING_CALLS else edges[-1]
            shares[day] = np.diff(np.clip(edges, start, end))
        return shares

    @property
    def part_days(self) -> Mask:
        return np.asarray((self._open < 1).any(axis=1))

    @property
    def usual_hours(self) -> tuple[str, str]:
        """The clock before and after all but a twentieth of the calls at each end."""
        so_far = np.cumsum(self.counts.sum(axis=0))
        first, last = np.searchsorted(so_far, so_far[-1] * np.array([0.05, 0.95]))
        return self.periods.edges[first], self.periods.edges[last + 1]

    def only(self, days: Mask) -> "History":
        kept: dict[str, Any] = {
            name: values[days] for name in _BY_DAY if (values := getattr(self, name)) is not None
        }
        for name in ("calls", "intervals"):
            if rows := getattr(self, name):
                rows = rows.take(days[rows.days])
                kept[name] = replace(rows, days=(np.cumsum(days) - 1)[rows.days])
        return replace(self, labels=tuple(compress(self.labels, days)), **kept)

    def on(self, weekdays: list[int]) -> "History":
        assert self.weekdays is not None
        return self.only(np.isin(self.weekdays, weekdays))

    def without_cut_ends(self) -> "History":
        """Without a first day that starts late or a last that ends early, as an export's may."""
        whole = np.full(len(self.labels), True)
        whole[0], whole[-1] = self._open[0, 0] == 1, self._open[-1, -1] == 1
        return self.only(whole) if 0 < whole.sum() < len(whole) else self

    def with_wrap_up(self, seconds: float) -> "History":
        calls = self.calls and replace(self.calls, services=self.calls.services + seconds)
        return replace(self, work=self.work + seconds * self.timed, calls=calls)


def tabulate(cells: Ints, values: Floats | Mask, shape: tuple[int, int]) -> Floats:
    """The sum of the known values in each cell of a table."""
    sums = np.bincount(cells, np.nan_to_num(values), minlength=shape[0] * shape[1])
    return sums.reshape(shape).astype(float)


def day_spans(days: Ints, starts: Floats, ends: Floats, periods: Periods, count: int) -> Floats:
    """Each day's first start and last end, in periods. A day with no rows spans them all."""
    spans = np.tile([0.0, periods.count], (count, 1))
    listed, firsts = np.unique(days, return_index=True)  # the rows are in order by day and time
    lasts = np.append(firsts[1:], len(days)) - 1
    spans[listed] = np.column_stack([starts[firsts], ends[lasts]]) / periods.length
    return np.asarray(np.minimum(spans, periods.count))
