"""A team's day or week: periods with their own calls and agents, and work that spills over."""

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
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import checked_services, head_count, offered_load, volume_factor
from madxl.bounds.teams.time_varying.infinite_server import spill
from madxl.bounds.teams.time_varying.lagrangian_bound import Stretch
from madxl.errors import ArgumentError, InfeasibleError, LimitError, MadxlError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import label, not_negative, positive
from madxl.laws.spreads import assumed_spread

#: A week of quarter hours.
MOST_PERIODS = 672

#: So many periods with no calls are a night, if they outlast the longest service too.
NIGHT = 4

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

    The day starts empty, and so does each day after a night, unless the agents fall behind before
    it. An agent whose shift ends finishes the call. `services` that are only a mean get the typical
    spread. A pace of 1.2 makes the services of that period's calls 1.2 times as long. The
    forecast's error is as in `Team`, and scales a whole day.
    """

    calls: tuple[float, ...]
    interval: float
    services: Ambiguity
    error_mad: float | None
    error_max: float | None
    paces: tuple[float, ...]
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
    ) -> None:
        store = object.__setattr__
        store(self, "calls", _each(lambda value: not_negative(value, "calls"), _periods(calls)))
        store(self, "interval", positive(interval, "interval"))
        known = checked_services(services)
        store(self, "services", known if isinstance(known, Ambiguity) else assumed_spread(known))
        store(self, "error_mad", error_mad)
        store(self, "error_max", error_max)
        store(self, "volume", volume_factor(error_mad, error_max))
        given = self._column(1.0 if paces is None else paces, "paces")
        store(self, "paces", _each(_pace, zip(given, self.calls, strict=True)))
        store(self, "loads", _each(lambda each: offered_load(*each), self._periods()))

    def share(self, agents: Iterable[int] | int) -> Share:
        """The share of all the calls that is sure to be answered at once, for these `agents`."""
        roster = np.array(self.roster(agents), float)
        if self._leaves_work_overnight(roster):
            rows = slice(self._stretches[0][0].start, self._stretches[-1][0].stop)
            return Share(1 - self._stretch(rows).waiting(roster[rows]), "day")
        return self._overall([each.waiting(roster[rows]) for rows, each in self._stretches])

    def staff(self, goal: float, *, shrinkage: float = 0.0, max_occupancy: float = 1.0) -> Plan:
        """Agents whose `share` meets `goal`. No period is starved, and one with no calls gets 0."""
        question = Question(goal, shrinkage=shrinkage, max_occupancy=max_occupancy)
        if any(self.loads):
            question.check_reachable(self.volume)
        roster, waiting = np.zeros(len(self.calls)), []
        for rows, stretch in self._stretches:
            roster[rows], share = stretch.plan(question)
            waiting.append(share)
        agents = tuple(map(int, roster))
        return Plan(agents, tuple(map(question.to_roster, agents)), self._overall(waiting))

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

    def roster(self, agents: Iterable[int] | int) -> tuple[int, ...]:
        """`agents` as a whole number for each period. One number stands for every period."""
        return _each(head_count, self._column(agents, "agents"))

    @property
    def breaks(self) -> list[int]:
        """The periods without calls that are too few to end a day, counted from 0."""
        days = (range(rows.start, rows.stop) for rows, _ in self._stretches)
        return [period for day in days for period in day if not self.calls[period]]

    @cached_property
    def _stretches(self) -> list[tuple[slice, Stretch]]:
        """Each day from its first call to its last, after which nobody else can have to wait."""
        busy = np.flatnonzero(self.calls)
        night = max(NIGHT, self.services.max * max(self.paces) / self.interval)
        firsts = np.flatnonzero(np.diff(busy, prepend=-math.inf) - 1 >= night)
        days = [slice(busy[a], busy[b - 1] + 1) for a, b in pairwise([*firsts, len(busy)])]
        return [(rows, self._stretch(rows)) for rows in days]

    def _stretch(self, rows: slice) -> Stretch:
        calls, paces, loads = (np.array(x[rows]) for x in (self.calls, self.paces, self.loads))
        return Stretch(calls, loads, spill(calls, paces, self.services, self.interval), self.volume)

    def _leaves_work_overnight(self, roster: Floats) -> bool:
        """Whether some day opens on a backlog, at the expected volume. A plan never leaves one."""
        for (rows, day), (tomorrow, _) in pairwise(self._stretches):
            backlog = 0.0
            for shortfall in day.work - roster[rows]:
                backlog = max(backlog + shortfall, 0)
            if backlog > roster[rows.stop : tomorrow.start].sum():
                return True
        return False

    def _overall(self, waiting: list[float]) -> Share:
        if not waiting:
            return Share(1.0, "idle", tight=True)
        calls = [stretch.calls.sum() for _, stretch in self._stretches]
        # Rounding must not put the mean of the days above the worst of them.
        return Share(1 - float(min(np.average(waiting, weights=calls), max(waiting))), "day")

    def _per_call(self, shares: list[float]) -> float:
        return float(np.average(shares, weights=self.calls)) if any(self.calls) else 1.0

    def _periods(self) -> Iterable[tuple[float, float, float]]:
        for calls, pace in zip(self.calls, self.paces, strict=True):
            yield calls, self.interval, self.services.mean * pace

    def _column(self, values: object, argument: str) -> list[object]:
        if not isinstance(values, Iterable) or isinstance(values, str):
            return [values] * len(self.calls)
        column = list(values)
        if len(column) != len(self.calls):
            raise ArgumentError(
                f"{label(argument)} has {len(column):,} periods, but calls has "
                f"{len(self.calls):,}. Give one for each period.",
                argument=argument,
            )
        return column


def _periods(calls: object) -> list[object]:
    if not isinstance(calls, Iterable) or isinstance(calls, str):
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
    """`check` of each period. An error says in which one it lies."""
    checked = []
    for number, period in enumerate(periods, start=1):
        try:
            checked.append(check(period))
        except MadxlError as error:
            raise error.after(f"Period {number}: ") from None
    return tuple(checked)
