"""The cheapest shifts that cover a need, or that keep the day bound's guarantee.

Covering each period's need wastes the surplus that whole shifts leave. The bound can spend it, so
the second search fixes the bound's prices, solves, prices the result afresh, and repeats. Whatever
a solver says, a rota counts only once the bound itself has passed it.
"""

from collections.abc import Iterator
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.bounds.teams.day import Day
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.integer_programme import Programme
from madxl.bounds.teams.shifts.lateness import Lateness, floors
from madxl.bounds.teams.shifts.local_search import LocalSearch, rounded
from madxl.bounds.teams.shifts.shift_menu import COST_TOLERANCE, ShiftMenu
from madxl.progress import Meter

#: The search stops this close to the cheapest. A forecast is never that good.
GAP = 0.005

#: The same for a quick search, which the weeks of a backtest use.
_QUICK_GAP = 0.02

#: The prices settle in two or three rounds. The rest are for rotas that the bound turns down.
_MOST_ROUNDS = 8


class Choice(NamedTuple):
    people: Ints
    #: The least that any rota can cost, as far as the search could tell.
    least: float

    def gap(self, menu: ShiftMenu) -> float:
        """The share of its cost that the cheapest rota could save."""
        cost = menu.objective(self.people)
        return 1 - self.least / cost if self.least < cost * (1 - COST_TOLERANCE) else 0.0


def to_roster(agents: Ints, question: Question) -> Ints:
    return np.array(list(map(question.to_roster, agents.tolist())), np.intp)


def on_calls(rostered: Ints, question: Question) -> Ints:
    return np.array(list(map(question.on_calls, rostered.tolist())), np.intp)


def cheapest_cover(menu: ShiftMenu, rostered: Ints, *, quick: bool = False) -> Choice:
    """At least those `rostered` in each period. Some shift takes calls wherever they are needed."""
    programme = Programme.covering(menu, rostered)
    people, least = programme.whole(_QUICK_GAP if quick else GAP / 5)
    if people is not None:
        return Choice(np.rint(people).astype(np.intp), menu.next_cost(least))
    people, least = programme.relaxed()
    assert people is not None
    return Choice(np.ceil(people).astype(np.intp), menu.next_cost(least))


class GuaranteeSearch:
    """For periods that one bound holds together: a day, or a running week."""

    def __init__(self, menu: ShiftMenu, day: Day, question: Question, meter: Meter) -> None:
        self.menu, self.day, self.question, self.meter = menu, day, question, meter
        self.allowed = 1 - question.service_level
        self.least_agents = floors(day, question)
        self.floor = to_roster(self.least_agents, question)
        self.covering = Programme.covering(menu, self.floor)
        self.done = 0.0
        self.known: dict[bytes, Lateness] = {}

    def cheapest(self, plan: Ints, *, quick: bool = False) -> Choice:
        """`plan` holds agents on calls who meet the goal, period by period."""
        menu, lateness = self.menu, self._near(plan)
        best, least = None, 0.0
        people = self._programme(lateness).relaxed().people
        if people is not None:
            agents = np.rint(menu.cover @ people * (1 - self.question.shrinkage))
            lateness = self._near(agents.astype(np.intp))
            people, least = self._programme(lateness).relaxed()
        if people is not None:
            best = self._settled(rounded(people), lateness)
            # If even parts of people pass a cap, the rota is only wanted for the message.
            quick |= menu.over_caps(people) > 0.01
        if best is None:
            best = self._checked(plan=plan)
        if not quick:
            best, least = self._branched(best, least)
        return Choice(self._checked(self._balanced(best), best, plan=plan), menu.next_cost(least))

    def _settled(self, people: Ints, lateness: Lateness) -> Ints | None:
        """The cheapest rota that the bound passes, of those that local search finds from here."""
        best, allowed = None, self.allowed
        for attempt in range(_MOST_ROUNDS):
            people = self._local(lateness, allowed).improved(people)
            if best is not None and self.menu.objective(people) >= self.menu.objective(best):
                break
            lateness = self._judged(people)
            if self._is_sure(people):
                best = people
            elif attempt:
                allowed -= max(lateness.late - self.allowed, 0)
        return best

    def _checked(self, *rotas: Ints, plan: Ints) -> Ints:
        """The first of these that the day's own `share` passes, or else a cover of the `plan`.

        More agents only lower the bound, but it is computed to a tolerance. So even a cover may
        take a few more.
        """

        def covers() -> Iterator[Ints]:
            for extra in count():
                needs = to_roster(plan + extra * (plan > 0) * (1 + plan // 100), self.question)
                yield cheapest_cover(self.menu, needs, quick=True).people

        def passes(people: Ints) -> bool:
            self._pulse()
            rostered = self.menu.rostered(people)
            share = self.day.share(on_calls(rostered, self.question).tolist(), self.question.target)
            return share.value >= self.question.service_level and all(rostered >= self.floor)

        return next(filter(passes, chain(rotas, covers())))

    def _branched(self, best: Ints, least: float) -> tuple[Ints, float]:
        """Branch and bound, on one day's shifts at a time so that every solve is short."""
        menu, days = self.menu, np.unique(self.menu.days)
        for number, day in enumerate(days):
            self.done = (number + 0.5) / (len(days) + 0.5)
            if menu.objective(best) * (1 - GAP) <= menu.next_cost(least):
                break
            lateness = self._judged(best)
            fixed = np.where(menu.days == day, np.nan, best)
            people, bound = self._programme(lateness).whole(GAP / len(days), fixed)
            if len(days) == 1:
                least = max(least, bound)
            if people is not None:
                found = self._settled(np.rint(people).astype(np.intp), lateness)
                if found is not None and menu.objective(found) < menu.objective(best):
                    best = found
        return best, least

    def _balanced(self, best: Ints) -> Ints:
        """Of the rotas that cost the same, prefer one that promises more."""
        return self._local(self._judged(best), self.allowed).balanced(best)

    def _programme(self, lateness: Lateness) -> Programme:
        self._pulse()
        return self.covering.keeping(lateness, self.allowed, self.question.shrinkage)

    def _local(self, lateness: Lateness, allowed: float) -> LocalSearch:
        spread = (lateness.at_floor - allowed) / len(self.floor)
        # One person under a floor outweighs all that agents can save.
        weight = 1 + float(lateness.saved(lateness.agents[-1]).sum())

        def shortfall(rostered: Ints) -> Floats:
            under = np.maximum(self.floor - rostered, 0)
            saved = lateness.saved(on_calls(rostered, self.question))
            return np.asarray(spread - saved + weight * under)

        return LocalSearch(self.menu, shortfall, self._pulse)

    def _is_sure(self, people: Ints) -> bool:
        above_floor = all(self.menu.rostered(people) >= self.floor)
        return above_floor and 1 - self._judged(people).late >= self.question.service_level

    def _judged(self, people: Ints) -> Lateness:
        return self._near(on_calls(self.menu.rostered(people), self.question))

    def _near(self, agents: Ints) -> Lateness:
        agents = np.maximum(agents, self.least_agents)
        if (key := agents.tobytes()) not in self.known:
            self._pulse()
            target = self.question.target
            self.known[key] = Lateness.near(self.day, target, agents, self.least_agents)
        return self.known[key]

    def _pulse(self) -> None:
        self.meter(self.done)
