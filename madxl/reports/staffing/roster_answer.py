"""What a question on a day or a week comes to: the rosters, with all their periods in one row."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

from madxl.bounds.teams.day import Day, Plan
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.week import GridPlan, Week
from madxl.errors import ArgumentError
from madxl.laws.spreads import MadAtMost
from madxl.notices import Remedy
from madxl.reports.staffing import team_wording
from madxl.time_units import SECONDS


@dataclass(frozen=True)
class RosterAnswer:
    """`known` is the plan for the goal or the share for the roster, if it has been found."""

    week: Week
    question: Question
    known: Plan | GridPlan | Share | None = None
    #: A roster to try, as `Week.roster` takes it: those on calls, or else those rostered.
    agents: Any = None
    rostered: Any = None

    def __post_init__(self) -> None:
        if self.question.goal is None and not self.has_roster:
            raise team_wording.nothing_asked()
        if self.agents is not None and self.rostered is not None:
            remedy = Remedy("Give those on calls as {agents}, or all of them as {rostered}.")
            raise ArgumentError("The roster is given twice.", argument="rostered", remedy=remedy)

    @property
    def day(self) -> Day:
        """The first day, whose services and errors are every day's."""
        return self.week.days[0]

    def of_periods(self, name: str) -> tuple[float, ...]:
        """The "calls", "paces" or "loads" of every period."""
        return tuple(chain(*(getattr(day, name) for day in self.week.days)))

    @property
    def has_calls(self) -> bool:
        return any(self.of_periods("calls"))

    @property
    def has_roster(self) -> bool:
        return self.agents is not None or self.rostered is not None

    @property
    def counts_rostered(self) -> bool:
        """Whether sentences and charts compare people rostered, and not people on calls."""
        return bool(self.question.shrinkage) and self.agents is None

    def people(self, plan: Plan) -> tuple[int, ...]:
        return plan.rostered if self.counts_rostered else plan.agents

    @cached_property
    def plan(self) -> Plan | None:
        """The agents who are sure to meet the goal."""
        asked, found = self.question, self.known
        if asked.goal is None:
            return None
        if not isinstance(found, Plan | GridPlan):
            found = self.week.staff(asked.service_level, self._target, **asked.limits)
        return found if isinstance(found, Plan) else _in_one_row(found)

    @cached_property
    def usual(self) -> Plan | None:
        """The agents that Erlang asks for."""
        asked = self.question
        if asked.goal is None:
            return None
        found = self.week.erlang_staff(
            asked.service_level, asked.target, patience=asked.patience, **asked.limits
        )
        return _in_one_row(found)

    @cached_property
    def chosen(self) -> Plan:
        """The roster that the report is about."""
        if self.plan and not self.has_roster:
            return self.plan
        asked = self.question
        if self.rostered is None:
            agents = tuple(chain(*self.week.roster(self.agents)))
            rostered = tuple(map(asked.to_roster, agents))
        else:
            rostered = tuple(chain(*self.week.roster(self.rostered, "rostered")))
            agents = tuple(map(asked.on_calls, rostered))
        known = self.known if isinstance(self.known, Share) else None
        return Plan(agents, rostered, known or self.share(agents))

    def share(self, agents: Iterable[int]) -> Share:
        return self.week.share(self.week.by_day([agents]), self._target)

    @property
    def _target(self) -> float:
        """An exact MAD is `MADDAY`'s, which counts only the calls that are answered at once."""
        return self.question.target if isinstance(self.day.services, MadAtMost) else 0.0

    def estimates(self, agents: Iterable[int], measure: str = "level") -> list[float]:
        """Erlang's estimate for each period on its own."""
        asked = self.question
        models = chain(*(day.erlangs(asked.patience) for day in self.week.days))
        pairs = zip(models, agents, strict=True)
        return [model.estimate(count, measure, asked.target) for model, count in pairs]

    def estimate(self, agents: Iterable[int], measure: str = "level") -> float:
        """The same over all the calls."""
        calls = self.of_periods("calls")
        if not any(calls):
            return float(measure == "level")
        pairs = zip(self.estimates(agents, measure), calls, strict=True)
        return sum(share * count for share, count in pairs) / sum(calls)

    @property
    def time_noun(self) -> str:
        """What agent time is counted in."""
        return "hour" if self.question.unit in SECONDS else "period"

    def time(self, agents: Iterable[int]) -> float:
        unit = self.question.unit
        return sum(agents) * (self.day.interval * SECONDS[unit] / 3600 if unit in SECONDS else 1.0)


def _in_one_row(plan: GridPlan) -> Plan:
    return Plan(tuple(chain(*plan.agents)), tuple(chain(*plan.rostered)), plan.share)
