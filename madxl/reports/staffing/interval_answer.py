"""What a question on one interval comes to: the head counts, and each measure for any team."""

import math
from dataclasses import dataclass
from functools import cached_property

from madxl.bounds.bound import Bound
from madxl.bounds.teams.erlang import Erlang
from madxl.bounds.teams.head_counts import Share, Staffing
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.errors import ArgumentError, NoBoundError
from madxl.reports import formulas
from madxl.reports.report import Call
from madxl.reports.staffing import team_wording

#: The settings that one interval can use, beside those that every calculation does.
USABLE = ("measure", "agents", "rostered", "patience")


def own_team(question: Question) -> float | None:
    """The agents on calls whom the question gives, with any part of one."""
    agents = question.agents if question.rostered is None else question.own_agents
    if agents is None or isinstance(agents, int | float):
        return agents
    name = "agents" if question.rostered is None else "rostered"
    raise ArgumentError(
        "A roster by period is for a day: one interval takes one number.", argument=name
    )


@dataclass(frozen=True)
class IntervalAnswer:
    """`known` is the staffing for the goal or the share for the agents, if it has been found."""

    team: Team
    question: Question
    known: Staffing | Share | None = None

    def __post_init__(self) -> None:
        self.question.refuse_all_but(USABLE, "One interval")
        if self.question.goal is None and self.own is None:
            raise team_wording.nothing_asked()

    @cached_property
    def own(self) -> float | None:
        return own_team(self.question)

    @cached_property
    def erlang(self) -> Erlang:
        return self.team.erlang(self.question.patience)

    def has_guarantee(self, measure: str) -> bool:
        if measure == "wait":
            return bool(self.team.spread and not self.team.volume)
        return measure in ("level", "blocked")

    @property
    def is_sure(self) -> bool:
        """Whether the question's own measure has a guarantee. If not, Erlang's estimate leads."""
        return self.has_guarantee(self.question.measure)

    @cached_property
    def plan(self) -> Staffing | None:
        """The agents who are sure to meet the goal."""
        if isinstance(self.known, Staffing):
            return self.known
        return self._staff(self.team) if self.is_sure else None

    @cached_property
    def usual(self) -> Staffing | None:
        """The agents that Erlang asks for."""
        return self._staff(self.erlang)

    @property
    def agents(self) -> float:
        """The team that the report is about."""
        if self.own is not None:
            return self.own
        chosen = self.plan or self.usual
        assert chosen
        return chosen.agents

    @cached_property
    def share(self) -> Share:
        """The guaranteed service level of those agents."""
        if isinstance(self.known, Share):
            return self.known
        if self.plan and self.own is None:
            return self.plan.share
        if self.question.measure == "blocked":
            return Share(1 - self.team.blocked(self.agents), "blocked", tight=True)
        return self.team.share(self.agents, self.question.target)

    @cached_property
    def wait(self) -> Bound | None:
        """The bound on those agents' mean wait, if there is one."""
        return self._wait(self.agents) if self.has_guarantee("wait") else None

    def guarantee(self, measure: str, agents: float) -> float | None:
        """None if the measure has no bound for these agents."""
        if not self.has_guarantee(measure):
            return None
        if measure == "level":
            is_chosen = agents == self.agents
            return (
                self.share if is_chosen else self.team.share(agents, self.question.target)
            ).value
        if measure == "blocked":
            return self.team.blocked(agents)
        bound = self.wait if agents == self.agents else self._wait(agents)
        return bound.value if bound else None

    def estimate(self, measure: str, agents: float) -> float | None:
        """None for the mean wait in a queue that grows without end."""
        try:
            return self.erlang.estimate(agents, measure, self.question.target)
        except NoBoundError:
            return None

    def guarantee_call(self, measure: str, terms: formulas.Terms) -> Call | None:
        if measure == "blocked":
            whole = {**terms, "agents": f"ROUNDDOWN(ROUND({terms['agents']},8),0)"}
            return None if self.team.volume else formulas.call("MADERLANG", whole, measure=measure)
        return formulas.call("MADTEAM" if measure == "level" else "MADTEAMWAIT", terms)

    def _wait(self, agents: float) -> Bound | None:
        return self.team.wait(agents) if math.floor(agents) > self.team.load else None

    def _staff(self, model: Team | Erlang) -> Staffing | None:
        asked = self.question
        if asked.goal is None:
            return None
        return model.staff(asked.goal, asked.target, measure=asked.measure, **asked.limits)
