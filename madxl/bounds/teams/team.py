"""A team that takes a steady stream of calls, the M/G/c queue: what it is sure to achieve."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

from madxl.bounds.bound import Bound
from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.forecast_error.convex_family import worst_case
from madxl.bounds.teams.head_counts import Share, Staffing, fewest, most_calls
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.stationary.delay_probability import DelayBound, first_guess
from madxl.bounds.teams.stationary.loss_probability import most_blocked
from madxl.bounds.teams.stationary.waiting_time import WaitBounds
from madxl.bounds.teams.team_inputs import (
    ROUNDING,
    checked_services,
    is_over_cap,
    offered_load,
    volume_factor,
    whole_agents,
)
from madxl.errors import ArgumentError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import keyword, not_negative, positive, show
from madxl.notices import Remedy

#: The measures that have a guarantee.
SURE_MEASURES = ("level", "wait", "blocked")

#: A share within a target can only fall short of the share answered at once by its numerical
#: error, which is less than this.
_CLOSE = 1e-4


@dataclass(frozen=True)
class Team:
    """`calls` arrive at random in each `interval`, and `services` is a mean or an `Ambiguity`.

    `error_mad` is the forecast's mean absolute error as a share of `calls`, and `error_max` its
    largest error. Without that, the volume can be anything from 0 up. Part of an agent is left out.
    """

    calls: float
    interval: float
    services: Ambiguity | float
    _: KW_ONLY
    error_mad: float | None = None
    error_max: float | None = None
    #: The offered load, in erlangs.
    load: float = field(init=False, repr=False, compare=False)
    #: The true volume over the forecast, unless the forecast is exact.
    volume: Ambiguity | None = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        store = object.__setattr__
        store(self, "calls", not_negative(self.calls, "calls"))
        store(self, "interval", positive(self.interval, "interval"))
        store(self, "services", checked_services(self.services))
        store(self, "load", offered_load(self.calls, self.interval, self.service_mean))
        store(self, "volume", volume_factor(self.error_mad, self.error_max))

    @property
    def service_mean(self) -> float:
        return self.services.mean if isinstance(self.services, Ambiguity) else self.services

    @property
    def spread(self) -> Ambiguity | None:
        return self.services if isinstance(self.services, Ambiguity) else None

    def share(self, agents: float, target: float = 0.0) -> Share:
        """The share of calls sure to wait no longer than `target`, for every law of services."""
        return self._share(whole_agents(agents), not_negative(target, "target"))

    def wait(self, agents: float) -> Bound:
        """The mean wait is at most this, for every law of services. It takes their spread."""
        agents = whole_agents(agents)
        if self.spread is None:
            raise ArgumentError(
                "The mean service alone puts no limit on the mean wait.",
                argument="service_mad",
                remedy=Remedy("Give {service_mad}, {service_min} and {service_max}."),
            )
        if self.volume:
            raise NoBoundError(
                "The mean wait is bounded only for a forecast that is exact.",
                argument="error_mad",
                remedy=Remedy("Leave out {error_mad}, and give the busiest day's {calls}."),
            )
        if not self.calls or (agents and not self.load):
            return Bound(0.0, 0.0, True, "idle")
        if agents <= self.load:
            raise NoBoundError(
                f"The calls keep {show(self.load)} agents busy, so with {agents:,} the queue grows "
                f"without end. It takes at least {math.floor(self.load) + 1:,}.",
                argument="agents",
            )
        assert self._wait_bounds
        return self._wait_bounds.wait(agents)

    def blocked(self, agents: float) -> float:
        """The most that can be the share of calls turned away, if nobody can queue. It is tight."""
        agents = whole_agents(agents)
        return most_blocked(self.load, agents, self.volume) if self.calls else 0.0

    def staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
        measure: str = "level",
    ) -> Staffing:
        """The fewest agents whose `share` meets `goal`, within the cap on their occupancy.

        With the `measure` "wait" or "blocked", the goal is an upper limit on that. For "blocked",
        the share that comes with the agents is the one that gets a line.
        """
        question = Question(
            goal, target, measure=measure, shrinkage=shrinkage, max_occupancy=max_occupancy
        )
        agents = self.agents_for(question)
        if question.measure == "blocked":
            share = Share(1 - self.blocked(agents), "blocked", tight=True)
        else:
            share = self.share(agents, target)
        return Staffing(agents, question.to_roster(agents), share)

    def most_calls(
        self, agents: float, goal: float, target: float = 0.0, *, max_occupancy: float = 1.0
    ) -> int:
        """The most whole calls in an interval, in place of `calls`, whose `share` meets `goal`."""
        agents, question = whole_agents(agents), Question(goal, target, max_occupancy=max_occupancy)
        question.check_reachable(self.volume)

        def share(calls: int) -> float:
            team = replace(self, calls=calls)
            is_over = is_over_cap(team.load, agents, question.max_occupancy)
            return 0.0 if is_over else team._share(agents, question.target, question.goal).value

        each = positive(self.service_mean, "service_mean") / self.interval
        return most_calls(share, question.service_level, agents, each)

    def agents_for(self, question: Question, near: int | None = None) -> int:
        """The agents on calls that `staff` finds, without the work of finding their share.

        It is quicker if they are known to be `near` some number.
        """
        keyword(question.measure, "measure", SURE_MEASURES)
        question.refuse_all_but(["measure"], "One interval")
        goal, load = question.required_goal, self.load
        if not self.calls:
            return 0
        stride = math.ceil(math.sqrt(load) / 2) or 1
        if question.measure == "blocked":
            if load:
                Question(min(1 - goal, 1 - ROUNDING)).check_reachable(self.volume)

            def blocked(agents: int) -> float:
                carried = load * (1 - most_blocked(load, agents, None))
                is_over = is_over_cap(carried, agents, question.max_occupancy)
                return 1.0 if is_over else self.blocked(agents)

            return fewest(blocked, goal, 1, math.ceil(load), stride, is_limit=True)

        least = max(question.within_cap(load), math.floor(load) + 1)
        if question.measure == "wait":
            guess = least + 2 * stride
            return fewest(lambda c: self.wait(c).value, goal, least, guess, stride, is_limit=True)
        if load:
            question.check_reachable(self.volume)
        bounds = self._wait_bounds if load and question.target else None
        spare = bounds.spare_agents(goal, question.target) if bounds else math.inf
        start = first_guess(load, self.volume, goal, spare) if near is None else (near, 1)
        return fewest(lambda c: self._share(c, question.target, goal).value, goal, least, *start)

    def erlang(self, patience: float | None = None) -> Erlang:
        """The usual estimate for the same calls. It ignores the spread and the forecast's error."""
        return Erlang(self.calls, self.interval, self.service_mean, patience)

    def _share(self, agents: int, target: float, goal: float | None = None) -> Share:
        """With a `goal`, it may be a rougher bound that lies on the same side of it."""
        if not self.calls or (agents and not self.load):
            return Share(1.0, "idle", tight=True)
        if agents <= self.load:
            return Share(0.0, "overload", tight=self.volume is None)
        limit, in_time = None if goal is None else 1 - goal, None
        if target and self._wait_bounds:
            in_time = self._wait_bounds.share(agents, target, limit)
            if goal is not None and not goal - _CLOSE < in_time.value < goal:
                return in_time
        waiting = worst_case(DelayBound(self.load, agents), self.volume, limit=limit).share
        at_once = Share(1 - waiting, "at once", tight=agents == 1 and not target)
        return in_time if in_time and in_time.value > at_once.value else at_once

    @cached_property
    def _wait_bounds(self) -> WaitBounds | None:
        return WaitBounds(self.load, self.spread, self.volume) if self.spread else None
