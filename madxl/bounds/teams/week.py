"""A team's week: a grid of days and periods, which start empty or run on into each other."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any, Self, TypeVar

import numpy as np

from madxl.bounds.teams.day import MOST_PERIODS, Day, Plan
from madxl.bounds.teams.head_counts import Share
from madxl.errors import ArgumentError, InfeasibleError, LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import each_named, is_list, label, not_negative, positive
from madxl.laws.spreads import DEFAULT_SPREAD, assumed_spread, at_most

#: The longest month.
MOST_DAYS = 31

Grid = Iterable[Iterable[float]]
_Cell = TypeVar("_Cell")


@dataclass(frozen=True)
class GridPlan:
    """For each day its periods' `agents` on calls and those `rostered`; the share of all calls."""

    agents: tuple[tuple[int, ...], ...]
    rostered: tuple[tuple[int, ...], ...]
    share: Share


@dataclass(frozen=True, init=False)
class Week:
    """Days with the same periods. `calls`, `paces` and agents are indexed by day, then by period.

    With the `opening` "empty", each day starts with nobody there, and each meets a plan's goal.
    With "running", the days follow each other and repeat, and the goal is for them all together.
    The other arguments are as in `Day`.
    """

    days: tuple[Day, ...]
    #: What is bounded and planned: the days, or under a running start all of them as one.
    parts: tuple[Day, ...]

    def __init__(
        self,
        calls: Grid,
        interval: float,
        services: Ambiguity | float,
        *,
        paces: Grid | None = None,
        error_mad: float | None = None,
        error_max: float | None = None,
        period_error: float | None = None,
        opening: str = "empty",
    ) -> None:
        grid = _calls(calls)

        def day(calls: Iterable[float], paces: Iterable[float] | None) -> Day:
            return Day(
                calls,
                interval,
                services,
                error_mad=error_mad,
                error_max=error_max,
                paces=paces,
                period_error=period_error,
                opening=opening,
            )

        # A fault that all days share is no fault of the first.
        is_running = day([0], None).opening == "running"
        if is_running and (periods := len(grid) * len(grid[0])) > MOST_PERIODS:
            raise LimitError(
                f"Calls has {periods:,} periods in all: with a running start it can have at most "
                f"{MOST_PERIODS}. Use longer periods.",
                argument="calls",
            )
        given = _like(grid, 1.0 if paces is None else paces, "paces")
        days = _by_day(lambda each: day(*each), list(zip(grid, given, strict=True)))
        parts = days
        if is_running:
            parts = (day(chain(*grid), chain(*(each.paces for each in days))),)
        object.__setattr__(self, "days", days)
        object.__setattr__(self, "parts", parts)

    @classmethod
    def of(cls, day: Day) -> Self:
        """The week of this one day, which keeps the integrals that the day has found."""
        week = object.__new__(cls)
        vars(week).update(days=(day,), parts=(day,))
        return week

    @classmethod
    def from_means(
        cls,
        calls: Grid,
        interval: float,
        service_mean: Grid | Iterable[float] | float,
        spread: str | tuple[float, float, float] = DEFAULT_SPREAD,
        **options: Any,
    ) -> Self:
        """A week from its average handling times: one for all, one for each period, or a grid.

        `spread` is a word, or the MAD (at most), min and max of a call of the overall mean length.
        It scales with each period's mean. The `options` are the errors and the opening.
        """
        grid = _calls(calls)
        given = _like(grid, service_mean, "service_mean")
        counts = np.array(_cells(lambda count, _: not_negative(count, "calls"), grid, grid))
        means = np.array(_cells(_handling_time, given, grid))
        if not counts.any():
            counts = np.ones_like(means)
        used = means[counts > 0]
        mean = float(np.clip(np.average(means, weights=counts), used.min(), used.max()))
        if isinstance(spread, str):
            services: Ambiguity = assumed_spread(mean, spread)
        else:
            services = at_most(Ambiguity(mean, *spread, name="service"))
        paces = (means / mean).tolist() if mean else None
        return cls(grid, interval, services, paces=paces, **options)

    def share(self, agents: Grid | Iterable[int] | int, target: float = 0.0) -> Share:
        """The share of all the calls that these `agents` are sure to answer within `target`."""
        rosters = zip(self.parts, self.by_part(agents), strict=True)
        return self._overall([part.share(roster, target) for part, roster in rosters])

    def staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
    ) -> GridPlan:
        """Agents whose `share` meets `goal`. A period with no calls gets 0."""
        limits = {"shrinkage": shrinkage, "max_occupancy": max_occupancy}
        plans = {part: part.staff(goal, target, **limits) for part in dict.fromkeys(self.parts)}
        return self._joined([plans[part] for part in self.parts])

    def erlang_share(
        self,
        agents: Grid | Iterable[int] | int,
        target: float = 0.0,
        *,
        patience: float | None = None,
    ) -> float:
        """Erlang's estimate of the share answered within `target`, each period on its own."""
        rosters = zip(self.parts, self.by_part(agents), strict=True)
        shares = [part.erlang_share(roster, target, patience=patience) for part, roster in rosters]
        return self._overall([Share(each, "erlang") for each in shares]).value

    def erlang_staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
        patience: float | None = None,
    ) -> GridPlan:
        """The agents that Erlang's estimate asks for, each period on its own."""
        limits = {"shrinkage": shrinkage, "max_occupancy": max_occupancy}
        return self._joined(
            [part.erlang_staff(goal, target, patience=patience, **limits) for part in self.parts]
        )

    def roster(
        self, agents: Grid | Iterable[int] | int, argument: str = "agents"
    ) -> tuple[tuple[int, ...], ...]:
        """`agents` as a grid of whole numbers. One day's, or one number, stand for every day's."""
        given = _like([day.calls for day in self.days], agents, argument)
        return _by_day(lambda column: self.days[0].roster(column, argument), given)

    def by_part(self, agents: Grid | Iterable[int] | int) -> tuple[tuple[int, ...], ...]:
        """`agents` as a roster for each of the `parts`."""
        roster = self.roster(agents)
        return roster if len(self.parts) == len(self.days) else (tuple(chain(*roster)),)

    def by_day(self, columns: Iterable[Iterable[_Cell]]) -> tuple[tuple[_Cell, ...], ...]:
        """A column for each of the `parts`, as one for each of the `days`."""
        cells, periods = tuple(chain(*columns)), len(self.days[0].calls)
        return tuple(cells[start : start + periods] for start in range(0, len(cells), periods))

    def _joined(self, plans: list[Plan]) -> GridPlan:
        return GridPlan(
            self.by_day(plan.agents for plan in plans),
            self.by_day(plan.rostered for plan in plans),
            self._overall([plan.share for plan in plans]),
        )

    def _overall(self, shares: list[Share]) -> Share:
        calls = [sum(part.calls) for part in self.parts]
        busy = [share for share, count in zip(shares, calls, strict=True) if count]
        if len(busy) < 2:
            return (busy or shares)[0]
        mean = np.average([each.value for each in shares], weights=calls)
        # Rounding must not put the mean of the days outside them.
        values = [each.value for each in busy]
        return Share(float(np.clip(mean, min(values), max(values))), busy[0].method)


def _calls(calls: object) -> list[list[Any]]:
    days: list[Any] = list(calls) if is_list(calls) else [calls]
    if not days:
        raise InfeasibleError("Calls is empty: a week needs at least one day.", argument="calls")
    if not all(map(is_list, days)):
        raise ArgumentError(
            "Calls must be a list of days, each with a number for each period.", argument="calls"
        )
    if len(days) > MOST_DAYS:
        raise LimitError(
            f"Calls has {len(days):,} days: it can have at most {MOST_DAYS}. In a sheet, give a "
            "row for each period and a column for each day.",
            argument="calls",
        )
    grid = [list(day) for day in days]
    if len(lengths := {len(day) for day in grid}) > 1:
        raise ArgumentError(
            f"Calls has days of {min(lengths):,} and of {max(lengths):,} periods. Give every day "
            "the same periods, with 0 calls where it is closed.",
            argument="calls",
        )
    return grid


def _like(calls: Any, values: object, argument: str) -> list[list[Any]]:
    """`values` in the shape of `calls`, from one number, one day's column or a whole grid."""
    days, periods = len(calls), len(calls[0])
    if not is_list(values):
        return [[values] * periods] * days
    given = list(values)
    grid = [list(day) for day in given] if given and all(map(is_list, given)) else [given]
    wrong = [len(day) for day in grid if len(day) != periods]
    if wrong or len(grid) not in (1, days):
        raise ArgumentError(
            f"{label(argument)} has {_shape(len(grid), [*wrong, periods][0])}, but calls has "
            f"{_shape(days, periods)}. Give one for each period, or a grid like the calls.",
            argument=argument,
        )
    return grid * (days // len(grid))


def _shape(days: int, periods: int) -> str:
    return f"{days:,} day{'s' * (days != 1)} of {periods:,} period{'s' * (periods != 1)}"


def _handling_time(mean: object, calls: float) -> float:
    """Reports often give 0 for a period with no calls."""
    return (positive if calls else not_negative)(mean, "service_mean")


def _by_day(check: Callable[[Any], _Cell], days: list[Any]) -> tuple[_Cell, ...]:
    """`check` of each day. If there are several, an error says in which one it lies."""
    return each_named("Day", check, days) if len(days) > 1 else (check(days[0]),)


def _cells(
    check: Callable[[Any, Any], float], grid: list[list[Any]], calls: list[list[Any]]
) -> tuple[tuple[float, ...], ...]:
    """`check` of each cell of `grid`, and of that period's calls."""

    def day(columns: tuple[list[Any], list[Any]]) -> tuple[float, ...]:
        return each_named("Period", lambda cell: check(*cell), zip(*columns, strict=True))

    return _by_day(day, list(zip(grid, calls, strict=True)))
