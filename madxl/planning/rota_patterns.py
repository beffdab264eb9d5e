"""Every way to work each kind of shift on each day: its start, and the places of its breaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.bounds.teams.shifts.shift_kind import HOURS_TOLERANCE, Break, ShiftKind
from madxl.bounds.teams.shifts.shift_menu import MOST_PATTERNS, ShiftMenu
from madxl.errors import ArgumentError, InfeasibleError, LimitError
from madxl.notices import Remedy
from madxl.planning.past.history import Periods
from madxl.rounding import shown
from madxl.time_units import DAY, HOUR


class Pattern(NamedTuple):
    """Counted in periods from the day's first. A shift may begin before that, or end after it."""

    kind: ShiftKind
    start: int
    end: int
    #: The start and end of each break.
    breaks: tuple[tuple[int, int], ...]

    @property
    def spells(self) -> tuple[tuple[int, int], ...]:
        """The start and end of each spell on calls."""
        edges = [self.start, *(edge for each in self.breaks for edge in each), self.end]
        return tuple((a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)

    @property
    def on_calls(self) -> Ints:
        return np.concatenate([np.arange(*spell) for spell in self.spells])


@dataclass(frozen=True, eq=False)
class Timetable:
    """The `periods` of each day, and those that have calls."""

    periods: Periods
    #: A row a day.
    has_calls: Mask
    is_running: bool

    @property
    def is_round_the_clock(self) -> bool:
        return math.isclose(self.periods.count * self.periods.length, DAY)

    @property
    def wraps(self) -> bool:
        """Whether a shift runs on into the next day, and from the last day into the first."""
        return self.is_running and self.is_round_the_clock

    def clock(self, period: int) -> str:
        """As that period begins."""
        return replace(self.periods, start=self._seconds(period), count=0).edges[0]

    def span(self, start: int, end: int) -> str:
        return f"{self.clock(start)} to {self.clock(end)}"

    def spans(self, periods: Ints) -> list[str]:
        """Each run of these rising periods."""
        runs = np.split(periods, np.flatnonzero(np.diff(periods) > 1) + 1)
        return [self.span(run[0], run[-1] + 1) for run in runs if len(run)]

    def opening_hours(self, day: int) -> range:
        """From the day's first period with calls to its last."""
        busy = np.flatnonzero(self.has_calls[day])
        return range(busy[0], busy[-1] + 1) if len(busy) else range(0)

    def cells(self, day: int, pattern: Pattern) -> Ints:
        """The periods in which a shift takes calls, counted through all the days."""
        own, count = pattern.on_calls, self.periods.count
        if self.wraps:
            return np.asarray((day * count + own) % self.has_calls.size)
        return np.asarray(day * count + own[(own >= 0) & (own < count)])

    def menu(self, kinds: Sequence[ShiftKind]) -> tuple[list[tuple[int, Pattern]], ShiftMenu]:
        """Each day's patterns, and the same as the search takes them."""
        self._check_fit(kinds)
        found = [
            (day, each) for day in range(len(self.has_calls)) for each in self._of_day(day, kinds)
        ]
        for kind in kinds:
            if self.has_calls.any() and not any(each.kind == kind for _, each in found):
                raise InfeasibleError(
                    f"Shift “{kind}” has no start at which a period begins and from which it meets "
                    f"any calls. Periods last {self._length}, from "
                    f"{self.span(0, self.periods.count)}: widen its starts.",
                    argument="shifts",
                )
        return found, ShiftMenu.of(
            [self.cells(*each) for each in found],
            self.has_calls.size,
            np.array([each.kind.paid_hours * each.kind.cost for _, each in found]),
            np.array([day for day, _ in found], np.intp),
            np.array([kinds.index(each.kind) for _, each in found], np.intp),
            np.array([np.inf if kind.most is None else kind.most for kind in kinds]),
        )

    def _of_day(self, day: int, kinds: Sequence[ShiftKind]) -> list[Pattern]:
        every = (each for kind in kinds for each in self._of_kind(day, kind))
        found = list(islice(every, MOST_PATTERNS + 1))
        if len(found) > MOST_PATTERNS:
            raise LimitError(
                f"With periods of {self._length}, these shifts can be worked in over "
                f"{MOST_PATTERNS:,} ways on one day, which is the limit. Narrow their starts or "
                "the windows of their breaks, count short breaks as shrinkage, or plan on longer "
                "periods.",
                argument="shifts",
            )
        return sorted(found, key=lambda each: each[1:])

    def _of_kind(self, day: int, kind: ShiftKind) -> Iterator[Pattern]:
        length = self._count(kind.hours)
        for start in self._starts(day, kind, length):
            for breaks in self._placed(kind.breaks, start, start):
                yield Pattern(kind, start, start + length, breaks)

    def _starts(self, day: int, kind: ShiftKind, length: int) -> list[int]:
        """Those within the opening hours, or else those that stick out least."""
        hours = self.opening_hours(day)
        every = range(self.periods.count) if self.wraps else range(1 - length, hours.stop)
        allowed = [start for start in every if kind.may_start(self._seconds(start))]
        if self.wraps:
            return allowed
        inside = [min(start + length, hours.stop) - max(start, hours.start) for start in allowed]
        most = max([1, *inside])
        best = [start for start, each in zip(allowed, inside, strict=True) if each == most]
        # A shift that outlasts the day begins with it.
        return best[-1:] if most == len(hours) else best

    def _placed(
        self, breaks: Sequence[Break], start: int, back: int
    ) -> Iterator[tuple[tuple[int, int], ...]]:
        """Every placing of the `breaks` in turn, from the period `back` on."""
        if not breaks:
            yield ()
            return
        step = self.periods.length / HOUR
        earliest = start + math.ceil((breaks[0].earliest - HOURS_TOLERANCE) / step)
        latest = start + math.floor((breaks[0].latest + HOURS_TOLERANCE) / step)
        for place in range(max(earliest, back), latest + 1):
            end, rest = place + self._count(breaks[0].hours), None
            for rest in self._placed(breaks[1:], start, end):
                yield ((place, end), *rest)
            if rest is None:  # a later place leaves even less room
                return

    def _check_fit(self, kinds: Sequence[ShiftKind]) -> None:
        for kind in kinds:
            if fault := self._misfit(kind):
                fitted = (k.fitted_to(self.periods.length) if self._misfit(k) else k for k in kinds)
                raise InfeasibleError(
                    f"Shift “{kind}” does not fit periods of {self._length}: {fault}.",
                    argument="shifts",
                    remedy=Remedy(
                        "The nearest that fits is {shifts}. A short break can count as shrinkage, "
                        "or shorter periods may fit.",
                        shifts=tuple(map(str, fitted)),
                    ),
                )

    def _misfit(self, kind: ShiftKind) -> str:
        def is_whole(hours: float) -> bool:
            whole = max(self._count(hours), 1) * self.periods.length / HOUR
            return abs(whole - hours) <= HOURS_TOLERANCE

        for each in kind.breaks:
            if not is_whole(each.hours):
                return f"a break of {shown(each.minutes, 'min')} is not a whole number of them"
        if not is_whole(kind.hours):
            return "its length is not a whole number of them"
        if next(self._placed(kind.breaks, 0, 0), None) is None:
            return "a break must begin as a period does, and its window allows no such time"
        return ""

    def _count(self, hours: float) -> int:
        return round(hours * HOUR / self.periods.length)

    def _seconds(self, period: int) -> float:
        return self.periods.start + period * self.periods.length

    @property
    def _length(self) -> str:
        return shown(self.periods.length / 60, "min")


def shift_kinds(texts: Sequence[str]) -> list[ShiftKind]:
    kinds = list(dict.fromkeys(map(ShiftKind.parse, texts)))
    if not kinds:
        remedy = Remedy("Give one, such as {shifts}.", shifts=("8.5,break=30@3.5-4.5",))
        raise ArgumentError("There is no kind of shift.", argument="shifts", remedy=remedy)
    return kinds
