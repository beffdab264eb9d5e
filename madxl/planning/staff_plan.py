"""What `staff` found for the average day, and what it says of a planner's own roster."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from madxl.bounds.teams.day import Day, Plan
from madxl.bounds.teams.head_counts import Share, fewest
from madxl.errors import ArgumentError, LimitError
from madxl.notices import Remedy
from madxl.planning.evidence.traffic import Trial
from madxl.planning.evidence.verdict import Promise
from madxl.planning.past.availability import Availability
from madxl.planning.past.bursts import Bursts
from madxl.planning.planned import Planned, records
from madxl.rounding import counted
from madxl.time_units import HOUR, named_weekdays


@dataclass(frozen=True)
class Kind:
    """Weekdays that are alike, and the plan made from them alone."""

    weekdays: tuple[int, ...]  # Monday is 0
    days: int
    calls: float  # on an average one
    hours: tuple[str, str]  # between which most of them come
    plan: Plan | None  # unless they have too few services

    @property
    def name(self) -> str:
        return named_weekdays(self.weekdays)

    @property
    def spelled(self) -> str:
        """As `Options.days` takes them: sun-thu, or mon,wed."""
        return self.name.lower().replace(" to ", "-").replace(" ", "")

    @property
    def remedy(self) -> Remedy:
        return Remedy(
            "Plan each day with {WEEK}, or each kind alone, such as with {days}.",
            days=(self.spelled,),
        )


@dataclass(frozen=True)
class Roster:
    """The user's own people: their guarantee, Erlang's estimate, and the logged days under them."""

    agents: tuple[int, ...]
    rostered: tuple[int, ...]
    share: float
    erlang_share: float
    trial: Trial | None


@dataclass(frozen=True, eq=False, kw_only=True)
class StaffPlan(Planned):
    """The plans for one average day."""

    kinds: tuple[Kind, ...] = ()  # none, unless unlike days are mixed

    def __post_init__(self) -> None:
        given, periods = self.question.own_agents, self.periods
        if isinstance(given, Sequence) and len(given) != periods.count:
            raise ArgumentError(
                f"The roster has {counted(len(given), 'number')}, but the day has "
                f"{counted(periods.count, 'period')}, from {periods.edges[0]} to "
                f"{periods.edges[-1]}. Give one for each, or one for all.",
                argument="agents" if self.question.rostered is None else "rostered",
            )

    @property
    def days(self) -> int:
        """Those in the history."""
        return len(self.past.history.labels)

    @property
    def availability(self) -> Availability | None:
        return self.past.availability

    @property
    def bursts(self) -> Bursts | None:
        return self.past.bursts

    @cached_property
    def day(self) -> Day:
        """The average day, at the volume asked for. Its figures carry any doubt about them."""
        if not self.doubt:
            return self._day
        opening = self.settled.opening or "empty"
        return self.forecast.week(self.question.volume, opening, self.doubt).days[0]

    @property
    def _day(self) -> Day:
        return self.plans["sure"].week.days[0]

    @property
    def plan(self) -> Plan:
        """The guaranteed one."""
        plan = self.plans["sure"]
        return Plan(plan.agents[0], plan.rostered[0], plan.guarantee)

    @property
    def erlang(self) -> Plan:
        plan = self.plans["erlang"]
        estimate = self._day.erlang_share(plan.agents[0], self.question.target)
        return Plan(plan.agents[0], plan.rostered[0], Share(estimate, "erlang"))

    @property
    def erlang_share(self) -> float:
        """Erlang's estimate for the guaranteed plan's agents."""
        return self._day.erlang_share(self.plan.agents, self.question.target)

    @cached_property
    def roster(self) -> Roster | None:
        """The answer to the question's `agents`, or to its people `rostered`."""
        question, day = self.question, self._day
        if question.own_agents is None:
            return None
        agents = day.roster(question.own_agents)
        rostered = tuple(map(question.to_roster, agents))
        return Roster(
            agents,
            rostered if question.rostered is None else day.roster(question.rostered),
            day.share(agents, question.target).value,
            day.erlang_share(agents, question.target),
            self._replayed(agents),
        )

    def what_if(
        self,
        agents: Sequence[int] | int | None = None,
        *,
        rostered: Sequence[int] | int | None = None,
    ) -> "StaffPlan":
        """With this `roster` beside the plans. The log is not read again."""
        return replace(self, question=replace(self.question, agents=agents, rostered=rostered))

    def hours(self, agents: Sequence[int]) -> float:
        """Agent hours a day."""
        return sum(agents) * self.periods.length / HOUR

    def _replayed(self, agents: Sequence[int]) -> Trial | None:
        if not (self.backtest and self.traffic):
            return None
        return self.traffic.trial(np.array(self.backtest.rows), agents, self.question.target)

    def _promises(self) -> Iterator[Promise]:
        if (roster := self.roster) and roster.trial and self.backtest:
            yield Promise("Your roster", roster.share, roster.trial, self.backtest.calls)
        for promise in super()._promises():
            is_short = promise.trial.share < self.question.service_level
            yield promise._replace(remedy=self._more_agents()) if is_short else promise

    def _more_agents(self) -> Remedy | None:
        """The fewest agents more, in each period with calls, who meet the goal in the backtest."""
        question = self.question

        def roster(more: int) -> tuple[int, ...]:
            return tuple(agents and agents + more for agents in self.plan.agents)

        def share(more: int) -> float:
            trial = self._replayed(roster(more))
            assert trial
            return trial.share

        try:
            more = fewest(share, question.service_level, 0, 1, 1)
        except LimitError:
            return None
        if not more:
            return Remedy("Made from all the days it would have met it, so log more of them.")
        advice = f"With {more:,} more on calls in each period it would have met it: try"
        if question.shrinkage:
            rostered = tuple(map(question.to_roster, roster(more)))
            return Remedy(f"{advice} {{rostered}}.", rostered=rostered)
        return Remedy(f"{advice} {{agents}}.", agents=roster(more))

    def as_dict(self) -> dict[str, Any]:
        """What `madxl staff --json` prints."""
        plan, erlang, roster, tested = self.plan, self.erlang, self.roster, self.plans.get("tested")
        periods = {
            "label": self.labels,
            "calls": self._day.calls,
            "pace": self._day.paces,
            "agents": plan.agents,
            "rostered": plan.rostered,
            "tested_agents": tested.agents[0] if tested else [None] * len(self.labels),
            "erlang_agents": erlang.agents,
        }
        if roster:
            periods |= {"roster_agents": roster.agents, "roster_rostered": roster.rostered}
        kinds = [
            {"days": kind.spelled, "calls": kind.calls, "agents": kind.plan and kind.plan.agents}
            for kind in self.kinds
        ]
        return {
            "share": plan.share.value,
            "erlang_share": self.erlang_share,
            **({"roster_share": roster.share} if roster else {}),
            "days": self.days,
            "agent_hours": self.hours(plan.agents),
            "erlang_agent_hours": self.hours(erlang.agents),
            "periods": records(periods),
            "backtest": self._backtest_json(roster_share=roster and roster.trial),
            "dispersion": self.bursts and self.bursts.dispersion,
            "availability": self.availability and asdict(self.availability),
            "kinds": kinds,
            **self._shared_json(),
        }
