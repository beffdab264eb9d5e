"""A rota: the people on each shift of each day, what they cost, and what they guarantee."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from madxl.arrays import Ints, Mask
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.lateness import floors
from madxl.bounds.teams.shifts.shift_kind import ShiftKind
from madxl.bounds.teams.shifts.shift_search import Choice
from madxl.bounds.teams.shifts.week_search import Grid, as_grid, covering, guaranteeing
from madxl.bounds.teams.team_inputs import head_count
from madxl.bounds.teams.week import Week
from madxl.errors import ArgumentError, InfeasibleError
from madxl.notices import Notice, Remedy
from madxl.planning.past.history import Periods
from madxl.planning.rota_patterns import Pattern, Timetable, shift_kinds
from madxl.progress import Meter, silent
from madxl.rounding import counted, listed, percent, shown
from madxl.time_units import HOUR

#: The most that one person works in a week.
WORKING_DAYS = 5


@dataclass(frozen=True)
class Shift:
    """The `people` who work from `start` to `end`, with breaks that begin at these times."""

    start: str
    end: str
    breaks: tuple[str, ...]
    people: int
    pattern: Pattern

    @property
    def kind(self) -> ShiftKind:
        return self.pattern.kind

    @property
    def paid_hours(self) -> float:
        """Of all its people."""
        return self.people * self.kind.paid_hours

    def as_dict(self) -> dict[str, object]:
        times = {"start": self.start, "end": self.end, "breaks": list(self.breaks)}
        return {**times, "people": self.people, "kind": str(self.kind)}


@dataclass(frozen=True, eq=False)
class Rota:
    """Each grid has a row a day. A shift belongs to the day on which it begins."""

    week: Week
    timetable: Timetable
    question: Question
    shifts: tuple[tuple[Shift, ...], ...]
    #: The agents on calls in the plan by period. A guaranteed rota need not cover them all.
    needs: Grid
    #: The share of its cost that the cheapest rota could save. None once it is changed by hand.
    gap: float | None

    @cached_property
    def rostered(self) -> Grid:
        """Those at work and not on a break."""
        people = np.zeros(self.timetable.has_calls.size, np.intp)
        for day, shift in self._all:
            people[self.timetable.cells(day, shift.pattern)] += shift.people
        return as_grid(people, self.week)

    @cached_property
    def agents(self) -> Grid:
        """Those whom shrinkage leaves on calls."""
        return tuple(tuple(map(self.question.on_calls, day)) for day in self.rostered)

    @cached_property
    def share(self) -> Share:
        """The share of calls that is sure to be answered within the target."""
        return self.week.share(self.agents, self.question.target)

    @property
    def paid_hours(self) -> float:
        return math.fsum(shift.paid_hours for _, shift in self._all)

    @property
    def cost(self) -> float:
        """Each kind's paid hours times its cost, times the rate if there is one."""
        hours = math.fsum(shift.paid_hours * shift.kind.cost for _, shift in self._all)
        return hours * (1 if self.question.rate is None else self.question.rate)

    @property
    def fte(self) -> float:
        """Full-time equivalents: the paid hours over those of a full-time week."""
        return self.paid_hours / self.question.week_hours

    @property
    def head_counts(self) -> dict[ShiftKind, int]:
        """The fewest people of each kind who can work it, one shift a day on at most five days."""
        return {
            kind: max(*daily, math.ceil(sum(daily) / WORKING_DAYS))
            for kind, daily in self._daily.items()
        }

    @property
    def people(self) -> int:
        return sum(self.head_counts.values())

    def with_people(self, day: int, shift: int, people: int) -> "Rota":
        """With so many `people` on `shifts[day][shift]`, and so with another guarantee."""
        if not (0 <= day < len(self.shifts) and 0 <= shift < len(self.shifts[day])):
            raise ArgumentError(f"The rota has no shifts[{day}][{shift}].", argument="shift")
        shifts = [list(each) for each in self.shifts]
        shifts[day][shift] = replace(shifts[day][shift], people=head_count(people, "people"))
        return replace(self, shifts=tuple(map(tuple, shifts)), gap=None)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return (*self._thin_periods(), *self._over_most(), *self._idle_hours(), *self._long_weeks())

    @property
    def _all(self) -> Iterator[tuple[int, Shift]]:
        return ((day, shift) for day, shifts in enumerate(self.shifts) for shift in shifts)

    @cached_property
    def _daily(self) -> dict[ShiftKind, list[int]]:
        """The people of each kind on each day."""
        daily = {kind: [0] * len(self.shifts) for kind in shift_kinds(self.question.shifts)}
        for day, shift in self._all:
            daily[shift.kind][day] += shift.people
        return daily

    def _thin_periods(self) -> Iterator[Notice]:
        if self.gap is not None:
            return
        least = self.week.by_day(floors(part, self.question) for part in self.week.parts)
        if (is_thin := np.less(self.agents, least)).any():
            when, days = _when(self.timetable, is_thin), int(is_thin.any(axis=1).sum())
            yield Notice(
                "thin-periods",
                f"On {counted(days, 'day')} the change leaves too few agents from {when}: they "
                "cannot keep up, are over the occupancy cap, or are not sure of half the goal.",
            )

    def _over_most(self) -> Iterator[Notice]:
        for kind, daily in self._daily.items():
            if kind.most is not None and max(daily) > kind.most:
                finding = f"Shift “{kind}” has {max(daily):,} on one day, which is over its cap."
                yield Notice("over-most", finding)

    def _idle_hours(self) -> Iterator[Notice]:
        if self.timetable.wraps:
            return
        periods = 0
        for day, shift in self._all:
            outside = ~np.isin(shift.pattern.on_calls, self.timetable.opening_hours(day))
            periods += shift.people * int(outside.sum())
        if hours := periods * self.timetable.periods.length / HOUR:
            yield Notice(
                "idle-hours",
                f"Some shifts do not fit within their day's opening hours, so {shown(hours)} of "
                f"the paid hours ({percent(hours / self.paid_hours)}) fall outside them.",
                Remedy("Add a shorter kind as {shifts}, or allow other starts."),
            )

    def _long_weeks(self) -> Iterator[Notice]:
        for kind, people in self.head_counts.items():
            hours = sum(self._daily[kind]) * kind.paid_hours
            if len(self.shifts) > 1 and hours > people * self.question.week_hours + 1e-6:
                yield Notice(
                    "long-weeks",
                    f"The head count lets people work five days, which on shift “{kind}” is "
                    f"{shown(hours / people)} paid hours each. Within "
                    f"{shown(self.question.week_hours)} hours a week it takes more people.",
                )


def guaranteed_rota(
    week: Week, periods: Periods, question: Question, meter: Meter = silent, *, quick: bool = False
) -> Rota:
    """The cheapest of the question's shifts whose guarantee meets its goal.

    A `quick` search leaves out branch and bound. Its rota is as sure, and may cost a little more.
    """
    offer = _Offer(week, periods, question)
    choice, plan = guaranteeing(week, offer.menu, question, meter, quick=quick)
    offer.check_caps(choice.people)
    return offer.rota(choice, plan)


def covering_rota(
    week: Week,
    periods: Periods,
    question: Question,
    needs: Sequence[Sequence[int]],
    meter: Meter = silent,
    *,
    quick: bool = False,
) -> Rota:
    """The cheapest of the question's shifts that keep the agents in `needs` on calls.

    A period with no calls needs nobody. The rota stands beside the guaranteed one, so where it
    must pass a cap it only warns.
    """
    offer, agents = _Offer(week, periods, question), np.ravel(needs)
    return offer.rota(covering(week, offer.menu, question, agents, meter, quick=quick), agents)


def check_shifts(week: Week, periods: Periods, question: Question) -> None:
    """Refuse kinds of shift that cannot work, as far as that shows without a search."""
    _Offer(week, periods, question)


def unrestricted(question: Question) -> Question:
    """With its kinds of shift free to start at any time, and with any number of people."""
    kinds = (replace(kind, starts=None, most=None) for kind in shift_kinds(question.shifts))
    return replace(question, shifts=tuple(map(str, kinds)))


class _Offer:
    """The shifts that a question allows in one week. Some take calls whenever there are any."""

    def __init__(self, week: Week, periods: Periods, question: Question) -> None:
        self.week, self.question, self.kinds = week, question, shift_kinds(question.shifts)
        has_calls = np.array([day.calls for day in week.days]) > 0
        self.timetable = Timetable(periods, has_calls, week.days[0].opening == "running")
        self.patterns, self.menu = self.timetable.menu(self.kinds)
        self._check_covers()

    def _check_covers(self) -> None:
        timetable = self.timetable
        if not (is_bare := timetable.has_calls.ravel() & ~self.menu.covered).any():
            return
        advice = "Allow more starts or a wider window for a break, or add a kind as {shifts}."
        if timetable.is_round_the_clock and not timetable.wraps:
            advice += " A shift runs on into the next day only with a running {opening}."
        raise InfeasibleError(
            f"There are calls from {_when(timetable, is_bare)}, but no shift can take them.",
            argument="shifts",
            remedy=Remedy(advice),
        )

    def check_caps(self, people: Ints) -> None:
        if not self.menu.over_caps(people):
            return
        raised = [
            kind if kind.most is None else replace(kind, most=max(kind.most, int(needed)))
            for kind, needed in zip(self.kinds, self.menu.by_kind(people).max(axis=0), strict=True)
        ]
        raise InfeasibleError(
            f"No rota was found that is sure of {self.question.aim} {self.question.in_time} within "
            "the caps on the people of each shift.",
            argument="shifts",
            remedy=Remedy("There is one with {shifts}.", shifts=tuple(map(str, raised))),
        )

    def rota(self, choice: Choice, needs: Ints) -> Rota:
        clock = self.timetable.clock
        days: list[list[Shift]] = [[] for _ in self.timetable.has_calls]
        for (day, each), people in zip(self.patterns, choice.people.tolist(), strict=True):
            if people:
                breaks = tuple(clock(start) for start, _ in each.breaks)
                days[day].append(Shift(clock(each.start), clock(each.end), breaks, people, each))
        shifts, gap = tuple(map(tuple, days)), choice.gap(self.menu)
        return Rota(
            self.week, self.timetable, self.question, shifts, as_grid(needs, self.week), gap
        )


def _when(timetable: Timetable, cells: Mask) -> str:
    """The times of day of these periods, on whichever days."""
    on_some_day = cells.reshape(timetable.has_calls.shape).any(axis=0)
    return listed(timetable.spans(np.flatnonzero(on_some_day)), most=4)
