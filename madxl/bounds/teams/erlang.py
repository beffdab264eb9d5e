"""Erlang's estimates for one interval: any measure, the fewest agents, and the most calls."""

import math
from dataclasses import dataclass, replace

from madxl.bounds.teams.head_counts import Share, Staffing, fewest, most_calls
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.stationary.erlang_formulas import Measures, erlang_a, erlang_b, erlang_c
from madxl.bounds.teams.team_inputs import agent_count, is_over_cap, offered_load
from madxl.errors import ArgumentError, LimitError, NoBoundError
from madxl.laws.argument_checks import keyword, not_negative, positive, show
from madxl.notices import Remedy

MEASURES = ("level", "queued", "wait", "abandon", "occupancy", "blocked")

#: Patience may be this many times the mean service, or this small a part of it, before ψ is lost
#: to rounding.
_WIDEST_RATIO = 1e9


@dataclass(frozen=True)
class Erlang:
    """Erlang C for `calls` in an `interval`, or Erlang A if callers have a mean `patience`."""

    calls: float
    interval: float
    service_mean: float
    patience: float | None = None

    def __post_init__(self) -> None:
        store = object.__setattr__
        store(self, "calls", not_negative(self.calls, "calls"))
        store(self, "interval", positive(self.interval, "interval"))
        store(self, "service_mean", not_negative(self.service_mean, "service_mean"))
        is_idle = not self.load
        if self.patience is not None:
            store(self, "patience", positive(self.patience, "patience"))
            if not is_idle and not 1 / _WIDEST_RATIO <= self._patience <= _WIDEST_RATIO:
                raise LimitError(
                    f"Patience {show(self.patience)} is over {_WIDEST_RATIO:g} times more or less "
                    f"than the service mean, {show(self.service_mean)}. Give both in one unit.",
                    argument="patience",
                )

    @property
    def load(self) -> float:
        """The offered load, in erlangs."""
        return offered_load(self.calls, self.interval, self.service_mean)

    def estimate(self, agents: float, measure: str = "level", target: float = 0.0) -> float:
        """One of these, over all calls. For part of an agent it is interpolated linearly.

        "level" is the share answered within `target`, "queued" the share that finds no agent
        free, "wait" the mean wait, "abandon" the share that gives up, and "occupancy" the share
        of time that an agent is busy. "blocked" is the share lost if nobody can queue: Erlang B.
        """
        agents, measure = agent_count(agents), keyword(measure, "measure", MEASURES)
        target = not_negative(target, "target")
        if measure == "occupancy":
            carried = self._measured(agents, "level", target)[1]
            return min(carried / agents, 1.0) if agents else 0.0
        value = self._measured(agents, measure, target)[0]
        if value == math.inf:
            raise NoBoundError(
                f"Agents is {agents:,.10g}, but the calls keep {self.load:,.6g} busy, so with "
                f"{math.floor(agents):,} the queue grows without end.",
                argument="agents",
                remedy=Remedy("Add agents, or give {patience}."),
            )
        return value

    def staff(
        self,
        goal: float,
        target: float = 0.0,
        *,
        shrinkage: float = 0.0,
        max_occupancy: float = 1.0,
        measure: str = "level",
    ) -> Staffing:
        """The fewest agents who meet `goal`, within the cap on their occupancy.

        For any `measure` but "level" the goal is an upper limit. The share that comes with the
        agents is their service level, or for "blocked" the share that gets a line.
        """
        question = self._question(goal, target, measure, max_occupancy, shrinkage)
        load, agents, is_limit = self.load, 0, question.measure != "level"
        if self.calls:
            loses_calls = self.patience is not None or question.measure == "blocked"
            carried = load * (0 if is_limit else question.required_goal) if loses_calls else load
            stride = math.ceil(math.sqrt(load) / 2) or 1
            agents = fewest(
                lambda agents: self._judged(agents, question),
                question.required_goal,
                max(question.within_cap(carried), 1),
                math.ceil(load) + stride,
                stride,
                is_limit=is_limit,
            )
        if question.measure == "blocked":
            share = 1 - self._measured(agents, "blocked", 0.0)[0]
        else:
            share = self._outcome(agents, question.target).level
        return Staffing(agents, question.to_roster(agents), Share(share, "erlang"))

    def most_calls(
        self,
        agents: float,
        goal: float,
        target: float = 0.0,
        *,
        max_occupancy: float = 1.0,
        measure: str = "level",
    ) -> int:
        """The most whole calls in an interval, in place of `calls`, with which `goal` is met."""
        agents, question = agent_count(agents), self._question(goal, target, measure, max_occupancy)
        if question.measure == "wait" and question.required_goal >= (self.patience or math.inf):
            raise NoBoundError(
                "Callers give up sooner than the goal on average, so any number of calls meets it.",
                argument="goal",
            )
        return most_calls(
            lambda calls: replace(self, calls=calls)._judged(agents, question),
            question.required_goal,
            agents,
            positive(self.service_mean, "service_mean") / self.interval,
            is_limit=question.measure != "level",
        )

    def _question(
        self, goal: float, target: float, measure: str, max_occupancy: float, shrinkage: float = 0.0
    ) -> Question:
        question = Question(
            goal, target, measure=measure, shrinkage=shrinkage, max_occupancy=max_occupancy
        )
        if question.measure == "abandon" and self.patience is None:
            raise ArgumentError(
                "Without a patience nobody gives up.",
                argument="patience",
                remedy=Remedy("Give the mean wait before a caller does, as {patience}."),
            )
        return question

    def _judged(self, agents: float, question: Question) -> float:
        """The question's measure, or its worst value if the agents would be too busy."""
        value, carried = self._measured(agents, question.measure, question.target)
        if is_over_cap(carried, agents, question.max_occupancy):
            return 0.0 if question.measure == "level" else math.inf
        return value

    def _measured(self, agents: float, measure: str, target: float) -> tuple[float, float]:
        """The measure, and the carried load: calls that are lost or give up bring no work."""
        if part := agents % 1:
            (low, less), (high, more) = (
                self._measured(math.floor(agents) + extra, measure, target) for extra in (0, 1)
            )
            return (1 - part) * low + part * high, (1 - part) * less + part * more
        if measure == "blocked":
            lost = erlang_b(self.load, int(agents)) if self.calls else 0.0
            return lost, self.load * (1 - lost)
        outcome = self._outcome(int(agents), target)
        if measure != "wait":
            value = float(getattr(outcome, measure))
        elif self.patience is not None:
            value = outcome.abandon * self.patience
        else:
            value = math.inf if outcome.wait == math.inf else outcome.wait * self.service_mean
        return value, self.load * (1 - outcome.abandon)

    @property
    def _patience(self) -> float:
        """In mean services."""
        return math.inf if self.patience is None else self.patience / self.service_mean

    def _outcome(self, agents: int, target: float) -> Measures:
        load = self.load
        if not self.calls or (agents and not load):
            return Measures(1.0, 0.0, 0.0, 0.0)
        if not agents or (self.patience is None and load >= agents):
            return Measures(0.0, 1.0, float(self.patience is not None), math.inf)
        if self.patience is None:
            return erlang_c(load, agents, target / self.service_mean)
        return erlang_a(load, agents, target / self.service_mean, self._patience)
