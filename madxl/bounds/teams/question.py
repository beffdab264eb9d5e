"""The staffing question, which cells, commands, the window and reports all share."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields

from madxl.bounds.teams.team_inputs import (
    MOST_AGENTS,
    ROUNDING,
    agent_count,
    fraction,
    head_count,
    too_many_agents,
    volume_factor,
)
from madxl.errors import ArgumentError, InfeasibleError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import keyword, not_negative, positive, show
from madxl.laws.spreads import DEFAULT_SPREAD, SPREADS
from madxl.notices import Remedy
from madxl.rounding import as_typed

OPENINGS = ("empty", "running")

#: What a goal can be set on. It is a floor under the service level, and a limit on the others: the
#: mean wait (ASA), and the shares that wait at all, that give up, and that find every line busy.
GOAL_MEASURES = ("level", "wait", "queued", "abandon", "blocked")

#: A larger factor is a percentage, or a number of calls.
_LARGEST_VOLUME = 20

_HOURS_IN_A_WEEK = 168


@dataclass(frozen=True)
class Question:
    """Answer the share `goal` of calls within the time `target`: a service level.

    Each field is the command-line flag of the same name. A calculation refuses any that it cannot
    use. Without a goal, only a roster is judged.
    """

    goal: float | None = None
    target: float = 0.0
    _: KW_ONLY
    #: For any but "level", `goal` is an upper limit, which for "wait" is a time.
    measure: str = "level"
    #: The share of paid time that is not spent taking calls.
    shrinkage: float = 0.0
    max_occupancy: float = 1.0
    #: The calls to plan for, as a factor of the forecast.
    volume: float = 1.0
    #: The forecast's error as shares of it: a day's on average and at most, and a period's.
    error_mad: float | None = None
    error_max: float | None = None
    period_error: float | None = None
    #: How services vary, where only their means are known.
    spread: str = DEFAULT_SPREAD
    #: "empty" or "running". None is empty, unless a history runs round the clock.
    opening: str | None = None
    #: A roster to try, by period or as one number: those on calls, or else those rostered.
    #: One number on calls may hold part of an agent, which Erlang's measures take.
    agents: Sequence[int] | float | None = None
    rostered: Sequence[int] | int | None = None
    #: The mean wait before a caller gives up, for Erlang A.
    patience: float | None = None
    #: Kinds of shift, such as "8.5,break=30@3.5-4.5".
    shifts: Sequence[str] = ()
    #: The paid hours of a full-time week, and the cost of one.
    week_hours: float = 40.0
    rate: float | None = None
    #: The first of the seven days to plan.
    week_of: datetime.date | None = None
    #: Days whose calls the planner knows better than the forecast does.
    day_calls: Mapping[datetime.date, float] | Sequence[tuple[datetime.date, float]] = ()
    #: Of `target`, `patience` and the times that go with them, for a report to name.
    unit: str = ""

    def __post_init__(self) -> None:
        self._check_goal()
        self._check_forecast()
        self._check_roster()

    def _check_goal(self) -> None:
        self._keep(measure=keyword(self.measure, "measure", GOAL_MEASURES))
        if self.goal is not None:
            self._keep(goal=_goal(self.goal, self.measure))
        self._keep(
            target=not_negative(self.target, "target"),
            shrinkage=fraction(self.shrinkage, "shrinkage"),
            max_occupancy=fraction(self.max_occupancy, "max_occupancy"),
        )
        for name, refused, reason in (
            ("shrinkage", 1, "Shrinkage is 100%, so nobody ever takes a call: it must be less."),
            ("max_occupancy", 0, "Max occupancy is 0, so nobody may work: it must be above 0."),
        ):
            if getattr(self, name) == refused:
                raise InfeasibleError(reason, argument=name)

    def _check_forecast(self) -> None:
        volume_factor(self.error_mad, self.error_max)
        if self.period_error is not None:
            fraction(self.period_error, "period_error")
        self._keep(spread=keyword(self.spread, "spread", tuple(SPREADS)))
        if self.opening is not None:
            self._keep(opening=keyword(self.opening, "opening", OPENINGS))
        if positive(self.volume, "volume") > _LARGEST_VOLUME:
            raise InfeasibleError(
                f"Volume is {show(self.volume)}, but it is a factor, at most {_LARGEST_VOLUME}: "
                "for a tenth more calls, give 1.1.",
                argument="volume",
            )
        overruled = dict(self.day_calls).items()
        self._keep(
            week_of=self.week_of and _date(self.week_of, "week_of"),
            day_calls=tuple(
                (_date(day, "day_calls"), not_negative(n, "day_calls")) for day, n in overruled
            ),
        )

    def _check_roster(self) -> None:
        for name, one in (("agents", agent_count), ("rostered", head_count)):
            if isinstance(given := getattr(self, name), Iterable):
                self._keep(**{name: tuple(head_count(each, name) for each in given)})
            elif given is not None:
                self._keep(**{name: one(given, name)})
        if self.agents is not None and self.rostered is not None:
            raise ArgumentError(
                "The roster is given twice.",
                argument="rostered",
                remedy=Remedy("Give those on calls as {agents}, or all of them as {rostered}."),
            )
        self._keep(shifts=(self.shifts,) if isinstance(self.shifts, str) else tuple(self.shifts))
        if positive(self.week_hours, "week_hours") > _HOURS_IN_A_WEEK:
            raise InfeasibleError(
                f"Week hours is {show(self.week_hours)}, but a week has {_HOURS_IN_A_WEEK}.",
                argument="week_hours",
            )
        if self.rate is not None:
            not_negative(self.rate, "rate")

    def _keep(self, **checked: object) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def refuse_all_but(self, usable: Iterable[str], calculation: str) -> None:
        """Refuse any setting that `calculation` would ignore, so that a new one never is."""
        allowed = {"goal", "target", "shrinkage", "max_occupancy", "unit", *usable}
        for each in fields(self):
            if each.name not in allowed and getattr(self, each.name) != each.default:
                raise ArgumentError(
                    f"{calculation} cannot use every setting that was given.",
                    argument=each.name,
                    remedy=Remedy(f"Leave out {{{each.name}}}."),
                )

    @property
    def service_level(self) -> float:
        """The goal, for a calculation that cannot do without a share of calls in time."""
        if self.measure != "level":
            remedy = Remedy("Leave out {measure}.")
            raise ArgumentError("Only a service level will do.", argument="measure", remedy=remedy)
        return self.required_goal

    @property
    def required_goal(self) -> float:
        if self.goal is None:
            remedy = Remedy("Give {goal}, such as 0.8 for 80% of calls.")
            raise ArgumentError("There is no goal to plan for.", argument="goal", remedy=remedy)
        return self.goal

    def check_reachable(self, volume: Ambiguity | None) -> None:
        """Half the MAD of an error with no limit can come as rare days that swamp any team."""
        goal = self.service_level
        if volume and volume.max == math.inf and goal >= 1 - volume.mad / 2 - ROUNDING:
            raise NoBoundError(
                f"No team can promise {show(100 * goal)}%: a forecast error with no limit "
                f"can put {show(50 * volume.mad)}% of all calls on a few days that swamp any team.",
                argument="error_max",
                remedy=Remedy("Give the largest error as {error_max}, or lower {goal}."),
            )

    def within_cap(self, load: float) -> int:
        """The fewest agents who carry `load` erlangs within the occupancy cap."""
        return _rounded_up(load / self.max_occupancy, "max_occupancy")

    def to_roster(self, agents: int) -> int:
        """The people to roster, so that shrinkage leaves these `agents` on calls."""
        return _rounded_up(agents / (1 - self.shrinkage), "shrinkage")

    def on_calls(self, rostered: int) -> int:
        """The whole agents that shrinkage leaves on calls, of the people `rostered`."""
        return math.floor(rostered * (1 - self.shrinkage) * (1 + ROUNDING))

    @property
    def own_agents(self) -> Sequence[int] | int | None:
        """The whole agents on calls under the roster to try, whichever way it was given."""
        if self.rostered is None:
            return head_count(self.agents) if isinstance(self.agents, float) else self.agents
        if isinstance(self.rostered, int):
            return self.on_calls(self.rostered)
        return tuple(map(self.on_calls, self.rostered))

    @property
    def limits(self) -> dict[str, float]:
        """As keyword arguments for the `staff` methods."""
        return {"shrinkage": self.shrinkage, "max_occupancy": self.max_occupancy}

    @property
    def aim(self) -> str:
        """Such as "80%", or for a mean wait "30 s"."""
        if self.measure == "wait":
            return as_typed(self.required_goal, self.unit)
        return f"{as_typed(100 * (self.goal or 0))}%"

    @property
    def in_time(self) -> str:
        """Such as "within 20 s", or for 1,800 seconds "within 30 min"."""
        if self.unit == "s" and self.target > 60 and self.target % 60 == 0:
            hours, minutes = divmod(self.target / 60, 60)
            is_hours = hours > 1 and not minutes
            return (
                f"within {as_typed(hours, 'h') if is_hours else as_typed(self.target / 60, 'min')}"
            )
        return f"within {as_typed(self.target, self.unit)}" if self.target else "at once"

    @property
    def erlang(self) -> str:
        """The name of the estimate that goes beside the guarantee."""
        return "Erlang C" if self.patience is None else "Erlang A"


def read_volume(text: str) -> float:
    """A factor as it is typed: 1.1, 110% and +10% are the same."""
    typed = text.strip().replace("\N{MINUS SIGN}", "-")
    try:
        if not typed.endswith("%"):
            return float(typed)
        return (float(typed[:-1].replace(" ", "")) + 100 * (typed[0] in "+-")) / 100
    except ValueError:
        raise ArgumentError(
            f"Volume is {text!r}: give a factor such as 1.1, or a change such as +10%.",
            argument="volume",
        ) from None


def _goal(value: object, measure: str) -> float:
    goal = not_negative(value, "goal") if measure == "wait" else fraction(value, "goal")
    if goal == (1 if measure == "level" else 0):
        reason = "which no team can promise when calls come at random"
    elif not goal:
        reason = "which takes nobody: it must be above 0"
    elif goal == 1 and measure != "wait":
        reason = "which takes nobody: it must be less"
    else:
        return goal
    raise InfeasibleError(f"Goal is {'100%' if goal else 0}, {reason}.", argument="goal")


def _rounded_up(agents: float, argument: str) -> int:
    """Rounded up, but 14/0.7 is 20, whatever binary fractions make of it."""
    if agents > MOST_AGENTS:
        raise too_many_agents(argument)
    return math.ceil(agents * (1 - ROUNDING))


def _date(value: object, argument: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(value)[:10])
    except ValueError:
        raise ArgumentError(
            f"{str(value)!r} is not a date. Write the year first, such as 2025-03-17.",
            argument=argument,
        ) from None
