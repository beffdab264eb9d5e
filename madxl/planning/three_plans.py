"""The three plans for one forecast: guaranteed, tested, and Erlang C's."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from madxl.arrays import Ints
from madxl.bounds.teams.head_counts import Share
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.week import Week
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.rota import Rota, check_shifts, covering_rota, guaranteed_rota
from madxl.progress import Meter, part, silent
from madxl.time_units import HOUR

PlanName = Literal["sure", "tested", "erlang"]
PLAN_NAMES: tuple[PlanName, ...] = get_args(PlanName)
PLAN_TITLES = {"sure": "Guaranteed plan", "tested": "Tested plan", "erlang": "Erlang C"}

#: People by day, and then by period.
Grid = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    """One plan for the `week`: its `agents` on calls, and the people `rostered`.

    With kinds of shift, both are those of its `rota`. The tested plan is Erlang C's for a forecast
    that is higher by the share `margin`.
    """

    week: Week
    target: float
    agents: Grid
    rostered: Grid
    rota: Rota | None = None
    margin: float | None = None
    #: Its guarantee, if planning has found that already.
    known: Share | None = None

    @cached_property
    def guarantee(self) -> Share:
        """The share of calls that the bound proves in time with these agents."""
        if self.rota:
            return self.rota.share
        return self.known or self.week.share(self.agents, self.target)

    @property
    def share(self) -> float:
        return self.guarantee.value

    @property
    def agent_hours(self) -> float:
        """On calls."""
        return self._hours(self.agents)

    @property
    def paid_hours(self) -> float:
        return self.rota.paid_hours if self.rota else self._hours(self.rostered)

    def cost(self, rate: float | None) -> float | None:
        """At this `rate` for an ordinary paid hour."""
        if rate is None:
            return None
        shifts = (shift for day in self.rota.shifts for shift in day) if self.rota else ()
        return rate * (self.paid_hours + sum(x.paid_hours * (x.kind.cost - 1) for x in shifts))

    def on(self, rota: Rota) -> "Candidate":
        return replace(self, agents=rota.agents, rostered=rota.rostered, rota=rota)

    def _hours(self, people: Grid) -> float:
        return sum(map(sum, people)) * self.week.days[0].interval / HOUR


def three_plans(
    forecast: Forecast,
    question: Question,
    margin: float | None,
    meter: Meter = silent,
    *,
    quick: bool = False,
) -> dict[PlanName, Candidate]:
    """There is no tested plan without a `margin`. `quick` settles for dearer shifts."""
    week, periods = forecast.week(question.volume, question.opening or "empty"), forecast.periods

    def candidate(agents: Grid) -> Candidate:
        rostered = tuple(tuple(map(question.to_roster, day)) for day in agents)
        return Candidate(week, question.target, agents, rostered)

    def estimated(margin: float, meter: Meter) -> Candidate:
        needs = tuple(map(tuple, erlang_needs(forecast, question, margin).tolist()))
        if not question.shifts:
            return candidate(needs)
        return candidate(needs).on(
            covering_rota(week, periods, question, needs, meter, quick=quick)
        )

    plans: dict[PlanName, Candidate] = {}
    if question.shifts:
        rota = guaranteed_rota(week, periods, question, part(meter, 0, 0.8), quick=quick)
        plans["sure"] = Candidate(week, question.target, rota.agents, rota.rostered, rota)
    else:
        found = week.staff(question.service_level, question.target, **question.limits)
        plans["sure"] = replace(candidate(found.agents), known=found.share)
    if margin is not None:
        plans["tested"] = replace(estimated(margin, part(meter, 0.8, 0.9)), margin=margin)
    plans["erlang"] = estimated(0.0, part(meter, 0.9, 1))
    meter(1)
    return plans


def refuse_bad_shifts(forecast: Forecast, question: Question) -> None:
    """Before the history is replayed, which takes far longer."""
    if question.shifts:
        week = forecast.week(question.volume, question.opening or "empty")
        check_shifts(week, forecast.periods, question)


def erlang_needs(forecast: Forecast, question: Question, margin: float) -> Ints:
    """Erlang C's agents on calls, for a forecast that is higher by the share `margin`.

    The occupancy cap is on the calls that are expected, and so gets no margin.
    """
    padded = forecast.week(question.volume * (1 + margin), "empty")
    agents = np.array(padded.erlang_staff(question.service_level, question.target).agents)
    if question.max_occupancy == 1:
        return agents
    days = forecast.week(question.volume, "empty").days
    capped = np.array([list(map(question.within_cap, day.loads)) for day in days])
    return np.asarray(np.maximum(agents, capped))
