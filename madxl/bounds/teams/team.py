"""A team that takes a steady stream of calls: the share sure to be in time, and the mean wait."""

import math
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from madxl.bounds.bound import Bound
from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.forecast_error.convex_family import most_waiting
from madxl.bounds.teams.head_counts import Share, Staffing, fewest
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.stationary.delay_probability import AtOnce, first_guess
from madxl.bounds.teams.stationary.waiting_time import Targets
from madxl.bounds.teams.team_inputs import checked_services, head_count, offered_load, volume_factor
from madxl.errors import ArgumentError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import not_negative, positive, show
from madxl.notices import Remedy


@dataclass(frozen=True)
class Team:
    """`calls` arrive at random in each `interval`, and `services` is a mean or an `Ambiguity`.

    `error_mad` is the forecast's mean absolute error as a share of `calls`, and `error_max` its
    largest error. Without that, the volume can be anything from 0 up.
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

    def share(self, agents: int, target: float = 0.0) -> Share:
        """The share of calls sure to wait no longer than `target`, for every law of services."""
        agents, target = head_count(agents), not_negative(target, "target")
        if not self.calls or (agents and not self.load):
            return Share(1.0, "idle", tight=True)
        if agents <= self.load:
            return Share(0.0, "overload", tight=self.volume is None)
        waiting = most_waiting(AtOnce(self.load, agents), self.volume)
        at_once = Share(1 - waiting, "at once", tight=agents == 1 and not target)
        if target and at_once.value < 1 and self._targets:
            return self._targets.share(agents, target, at_once)
        return at_once

    def wait(self, agents: int) -> Bound:
        """The mean wait is at most this, for every law of services. It takes their spread."""
        agents = head_count(agents)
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
        assert self._targets
        return self._targets.wait(agents)

    def staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
    ) -> Staffing:
        """The fewest agents whose `share` meets `goal`, within the cap on their occupancy."""
        question = Question(goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy)
        shares: dict[int, Share] = {}

        def share(agents: int) -> float:
            shares[agents] = self.share(agents, target)
            return shares[agents].value

        if not self.calls:
            return Staffing(0, 0, self.share(0))
        if self.load:
            question.check_reachable(self.volume)
        least = max(question.within_cap(self.load), math.floor(self.load) + 1)
        agents = fewest(
            share,
            question.service_level,
            least,
            *first_guess(self.load, self.volume, question.service_level),
        )
        return Staffing(agents, question.to_roster(agents), shares[agents])

    def erlang(self, patience: float | None = None) -> Erlang:
        """The usual estimate for the same calls. It ignores the spread and the forecast's error."""
        return Erlang(self.calls, self.interval, self.service_mean, patience)

    @cached_property
    def _targets(self) -> Targets | None:
        return Targets(self.load, self.spread, self.volume) if self.spread else None
