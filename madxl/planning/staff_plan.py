"""What `staff` found, as plain records."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from madxl.bounds.teams.day import Day, Plan
from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.errors import ArgumentError
from madxl.notices import Notice, Remedy
from madxl.planning.evidence.backtest import Backtest, Traffic, Trial
from madxl.planning.forecasting.average_day import VolumeError
from madxl.planning.past.availability import Availability
from madxl.planning.past.bursts import Bursts
from madxl.planning.past.history import Periods
from madxl.rounding import counted
from madxl.time_units import WEEKDAYS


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
        """Such as "Sun to Thu", or "Mon, Wed"."""
        return self.spelled.title().replace("-", " to ").replace(",", ", ")

    @property
    def spelled(self) -> str:
        """As `Options.days` takes them: sun-thu, or mon,wed."""
        days = self.weekdays
        firsts = [day for day in days if (day - 1) % 7 not in days]
        if len(firsts) == 1 and len(days) > 2:
            return f"{WEEKDAYS[firsts[0]][:3]}-{WEEKDAYS[(firsts[0] + len(days) - 1) % 7][:3]}"
        return ",".join(WEEKDAYS[day][:3] for day in days)

    @property
    def remedy(self) -> Remedy:
        return Remedy("Plan and test each kind alone, such as with {days}.", days=(self.spelled,))


@dataclass(frozen=True)
class Roster:
    """The user's own agents: their guarantee, Erlang's estimate, and the logged days under them."""

    agents: tuple[int, ...]
    share: float
    erlang_share: float
    trial: Trial | None


@dataclass(frozen=True, eq=False, kw_only=True)
class StaffPlan:
    """Times are in seconds."""

    options: Options
    question: Question
    days: int
    periods: Periods
    day: Day  # the average one, at the volume asked for
    error: VolumeError
    plan: Plan
    erlang: Plan
    availability: Availability | None
    kinds: tuple[Kind, ...]  # none, unless unlike days are mixed
    backtest: Backtest | None = None  # an interval report has none
    bursts: Bursts | None = None
    failed: tuple[Notice, ...] = ()  # the checks after which nothing is sure
    remarks: tuple[Notice, ...] = ()
    traffic: Traffic | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        agents, periods = self.question.agents, self.periods
        if isinstance(agents, Sequence) and len(agents) != periods.count:
            raise ArgumentError(
                f"The roster has {counted(len(agents), 'number')}, but the day has "
                f"{counted(periods.count, 'period')}, from {periods.edges[0]} to "
                f"{periods.edges[-1]}. Give one for each, or one for all.",
                argument="agents",
            )

    @property
    def labels(self) -> tuple[str, ...]:
        """Of the periods."""
        return self.periods.edges[:-1]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The weightiest first."""
        return (*self.failed, *self.remarks)

    @property
    def doubt(self) -> str:
        """Why nothing is sure, or else nothing."""
        return self.day.services.doubt

    @property
    def is_contradicted(self) -> bool:
        """Whether the logged days fall short of the share proved for the roster, or the plan."""
        if roster := self.roster:
            return bool(roster.trial and roster.trial.share < roster.share)
        return bool(self.backtest and self.backtest.plan.share < self.plan.share.value)

    @property
    def erlang_share(self) -> float:
        """Erlang's estimate for the plan's agents, within the target."""
        return self.day.erlang_share(self.plan.agents, self.question.target)

    @cached_property
    def roster(self) -> Roster | None:
        """The answer to the question's `agents`."""
        if self.question.agents is None:
            return None
        agents, target = self.day.roster(self.question.agents), self.question.target
        return Roster(
            agents,
            self.day.share(agents).value,
            self.day.erlang_share(agents, target),
            self.traffic.trial(agents, target) if self.traffic else None,
        )

    def what_if(self, agents: Sequence[int] | int | None) -> "StaffPlan":
        """With this `roster` beside the plans. The log is not read again."""
        return replace(self, question=replace(self.question, agents=agents))

    def hours(self, agents: Sequence[int]) -> float:
        """Agent hours a day."""
        return sum(agents) * self.day.interval / 3600

    def as_dict(self) -> dict[str, Any]:
        """What `madxl staff --json` prints."""
        day, roster = self.day, self.roster
        periods = {
            "label": self.labels,
            "calls": day.calls,
            "pace": day.paces,
            "agents": self.plan.agents,
            "rostered": self.plan.rostered,
            "erlang_agents": self.erlang.agents,
            **({"roster_agents": roster.agents} if roster else {}),
        }
        return {
            "share": self.plan.share.value,
            "guaranteed": not self.failed,
            "erlang_share": self.erlang_share,
            **({"roster_share": roster.share} if roster else {}),
            "days": self.days,
            "period": day.interval / 60,
            "services": {x: getattr(day.services, x) for x in ("mean", "mad", "min", "max")},
            "error": asdict(self.error),
            "agent_hours": self.hours(self.plan.agents),
            "erlang_agent_hours": self.hours(self.erlang.agents),
            "periods": _records(periods),
            "backtest": self.backtest and _backtest(self.backtest, roster),
            "dispersion": self.bursts and self.bursts.dispersion,
            "availability": self.availability and asdict(self.availability),
            "kinds": [
                {
                    "days": kind.spelled,
                    "calls": kind.calls,
                    "agents": kind.plan and kind.plan.agents,
                }
                for kind in self.kinds
            ],
            "warnings": [notice.as_dict() for notice in self.warnings],
        }


def _backtest(backtest: Backtest, roster: Roster | None) -> dict[str, Any]:
    named = {
        "share": backtest.plan,
        "erlang_share": backtest.erlang,
        "roster_share": roster.trial if roster else None,
        "observed_share": backtest.observed,
    }
    trials = {name: trial for name, trial in named.items() if trial}
    days = {"label": backtest.labels, "calls": backtest.calls}
    return {
        **{name: trial.share for name, trial in trials.items()},
        "held_out": backtest.held_out,
        "days": _records(days | {name: trial.days for name, trial in trials.items()}),
    }


def _records(columns: Mapping[str, Sequence[object]]) -> list[dict[str, object]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
