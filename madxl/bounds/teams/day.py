"""A team's day: periods with their own calls and agents, and work that passes between them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import OPENINGS, Question
from madxl.bounds.teams.team_inputs import (
    ROUNDING,
    checked_services,
    fraction,
    head_count,
    offered_load,
    volume_factor,
)
from madxl.bounds.teams.time_varying import allocation
from madxl.bounds.teams.time_varying.infinite_server import InfiniteServer
from madxl.bounds.teams.time_varying.opening_hours import OpeningHours
from madxl.errors import ArgumentError, InfeasibleError, LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import (
    each_named,
    is_list,
    keyword,
    label,
    not_negative,
    positive,
    show,
)
from madxl.laws.spreads import assumed_spread

#: A week of quarter hours.
MOST_PERIODS = 672

#: So many periods with no calls are a night, if they outlast the longest service too.
NIGHT = 4

#: A period is off its forecast by at most this many times `period_error`.
PERIOD_ERROR_RANGE = 3

_Item = TypeVar("_Item")
_Checked = TypeVar("_Checked")


@dataclass(frozen=True)
class Plan:
    """Each period's `agents` taking calls and those `rostered`, and the share of all calls."""

    agents: tuple[int, ...]
    rostered: tuple[int, ...]
    share: Share


@dataclass(frozen=True, init=False)
class Day:
    """Periods of one `interval` each, in which so many `calls` arrive at random.

    With the `opening` "empty" the day starts with nobody there, and so does each day after a night,
    unless the agents fall behind before it. The last period's agents stay until the line is empty.
    With "running" the periods repeat for ever. An agent whose shift ends finishes the call.

    `services` that are only a mean get the typical spread. A pace of 1.2 makes the services of that
    period's calls 1.2 times as long. The forecast's error is as in `Team`, and scales a whole day.
    On top of that, each period is off by at most `period_error` on average.
    """

    calls: tuple[float, ...]
    interval: float
    services: Ambiguity
    error_mad: float | None
    error_max: float | None
    paces: tuple[float, ...]
    period_error: float | None
    opening: str
    #: Each period's offered load, in erlangs.
    loads: tuple[float, ...] = field(init=False, repr=False, compare=False)
    #: The true volume over the forecast, unless the forecast is exact.
    volume: Ambiguity | None = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        calls: Iterable[float],
        interval: float,
        services: Ambiguity | float,
        *,
        error_mad: float | None = None,
        error_max: float | None = None,
        paces: Iterable[float] | None = None,
        period_error: float | None = None,
        opening: str = "empty",
    ) -> None:
        store = object.__setattr__
        store(self, "calls", _each(lambda value: not_negative(value, "calls"), _periods(calls)))
        store(self, "interval", positive(interval, "interval"))
        known = checked_services(services)
        store(self, "services", known if isinstance(known, Ambiguity) else assumed_spread(known))
        store(self, "error_mad", error_mad)
        store(self, "error_max", error_max)
        store(self, "volume", volume_factor(error_mad, error_max))
        checked = None if period_error is None else fraction(period_error, "period_error")
        store(self, "period_error", checked)
        store(self, "opening", keyword(opening, "opening", OPENINGS))
        given = self._column(1.0 if paces is None else paces, "paces")
        store(self, "paces", _each(_pace, zip(given, self.calls, strict=True)))
        store(self, "loads", _each(lambda each: offered_load(*each), self._periods()))
        if self.opening == "running" and any(self.calls) and self._longest_service > MOST_PERIODS:
            raise LimitError(
                f"The longest service lasts {show(self._longest_service)} periods: with a running "
                f"start it can last at most {MOST_PERIODS}. Are the interval and the services in "
                "the same unit?",
                argument="service_max",
            )

    def share(self, agents: Iterable[int] | int, target: float = 0.0) -> Share:
        """The share of all the calls that these `agents` are sure to answer within `target`."""
        roster, target = np.array(self.roster(agents), float), not_negative(target, "target")
        if self._leaves_work_overnight(roster):
            rows = slice(self.opening_hours[0][0].start, self.opening_hours[-1][0].stop)
            return Share(1 - self._hours(rows).late(roster[rows], target), _method(target))
        late = [hours.late(roster[rows], target) for rows, hours in self.opening_hours]
        return self._overall(late, target)

    def staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
    ) -> Plan:
        """Agents whose `share` meets `goal`. No period is starved, and one with no calls gets 0."""
        question = Question(goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy)
        if any(self.loads):
            question.check_reachable(self.volume)
        roster, late = np.zeros(len(self.calls)), []
        for rows, hours in self.opening_hours:
            roster[rows], share = allocation.plan(hours, question)
            late.append(share)
        agents = tuple(map(int, roster))
        return Plan(agents, tuple(map(question.to_roster, agents)), self._overall(late, target))

    def erlang_share(
        self, agents: Iterable[int] | int, target: float = 0.0, *, patience: float | None = None
    ) -> float:
        """Erlang's estimate of the share answered within `target`, each period on its own."""
        pairs = zip(self.erlangs(patience), self.roster(agents), strict=True)
        return self._per_call([each.estimate(count, "level", target) for each, count in pairs])

    def erlang_staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
        patience: float | None = None,
    ) -> Plan:
        """The agents that Erlang's estimate asks for, each period on its own."""
        periods = [
            each.staff(goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy)
            for each in self.erlangs(patience)
        ]
        return Plan(
            tuple(each.agents for each in periods),
            tuple(each.rostered for each in periods),
            Share(self._per_call([each.share.value for each in periods]), "erlang"),
        )

    def erlangs(self, patience: float | None = None) -> list[Erlang]:
        """Erlang's model of each period."""
        return [Erlang(*each, patience) for each in self._periods()]

    def roster(self, agents: Iterable[int] | int, argument: str = "agents") -> tuple[int, ...]:
        """`agents` as a whole number for each period. One number stands for every period."""
        return _each(lambda count: head_count(count, argument), self._column(agents, argument))

    @property
    def breaks(self) -> list[int]:
        """The periods without calls that are too few to end a day, counted from 0."""
        days = (range(rows.start, rows.stop) for rows, _ in self.opening_hours)
        return [period for day in days for period in day if not self.calls[period]]

    @cached_property
    def opening_hours(self) -> list[tuple[slice, OpeningHours]]:
        """The periods that are bounded together: each day from its first call to its last."""
        busy = np.flatnonzero(self.calls)
        if self.opening == "running":
            days = [slice(0, len(self.calls))] if len(busy) else []
        else:
            night = max(NIGHT, self._longest_service)
            firsts = np.flatnonzero(np.diff(busy, prepend=-math.inf) - 1 >= night)
            days = [slice(busy[a], busy[b - 1] + 1) for a, b in pairwise([*firsts, len(busy)])]
        return [(rows, self._hours(rows)) for rows in days]

    @property
    def _longest_service(self) -> float:
        """In periods."""
        return self.services.max * max(self.paces) / self.interval

    def _hours(self, rows: slice) -> OpeningHours:
        calls, paces, loads = (np.array(x[rows]) for x in (self.calls, self.paces, self.loads))
        repeats = self.opening == "running"
        queue = InfiniteServer.of(calls, paces / self.interval, self.services, repeats=repeats)
        factor, mad = None, self.period_error or 0.0
        if mad > 1e3 * ROUNDING:
            reach = PERIOD_ERROR_RANGE * mad
            factor = Ambiguity(1.0, mad, max(0.0, 1 - reach), 1 + reach)
        return OpeningHours(queue, loads, self.interval, self.volume, factor)

    def _leaves_work_overnight(self, roster: Floats) -> bool:
        """Whether agents who fall behind leave work for the next day, at the expected volume.

        All the work of a day's calls counts, however late it falls. A plan never falls behind.
        """
        for (rows, day), (tomorrow, _) in pairwise(self.opening_hours):
            if (roster[rows] >= day.work).all():
                continue
            backlog = 0.0
            for shortfall in day.loads - roster[rows]:
                backlog = max(backlog + shortfall, 0)
            if backlog > roster[rows.stop : tomorrow.start].sum():
                return True
        return False

    def _overall(self, late: list[float], target: float) -> Share:
        if not late:
            return Share(1.0, "idle", tight=True)
        calls = [hours.calls.sum() for _, hours in self.opening_hours]
        # Rounding must not put the mean of the days above the worst of them.
        return Share(1 - float(min(np.average(late, weights=calls), max(late))), _method(target))

    def _per_call(self, shares: list[float]) -> float:
        return float(np.average(shares, weights=self.calls)) if any(self.calls) else 1.0

    def _periods(self) -> Iterable[tuple[float, float, float]]:
        for calls, pace in zip(self.calls, self.paces, strict=True):
            yield calls, self.interval, self.services.mean * pace

    def _column(self, values: object, argument: str) -> list[object]:
        if not is_list(values):
            return [values] * len(self.calls)
        column = list(values)
        if len(column) != len(self.calls):
            raise ArgumentError(
                f"{label(argument)} has {len(column):,} periods, but calls has "
                f"{len(self.calls):,}. Give one for each period.",
                argument=argument,
            )
        return column


def _method(target: float) -> str:
    return "day target" if target else "day"


def _periods(calls: object) -> list[object]:
    if not is_list(calls):
        raise ArgumentError(
            f"Calls must be a number for each period, not {calls!r}.", argument="calls"
        )
    periods = list(calls)
    if not periods:
        raise InfeasibleError("Calls is empty: a day needs at least one period.", argument="calls")
    if len(periods) > MOST_PERIODS:
        raise LimitError(
            f"Calls has {len(periods):,} periods: it can have at most {MOST_PERIODS}. "
            "Take a week at a time.",
            argument="calls",
        )
    return periods


def _pace(period: tuple[object, float]) -> float:
    """A period with no calls has no pace to speak of, and reports often give it 0."""
    pace, calls = period
    return positive(pace, "paces") if calls else not_negative(pace, "paces") or 1.0


def _each(check: Callable[[_Item], _Checked], periods: Iterable[_Item]) -> tuple[_Checked, ...]:
    return each_named("Period", check, periods)
