"""The cheapest shifts that keep the day bound's guarantee, or that just cover a need.

Covering each period's need wastes the surplus that whole shifts leave, and the bound can spend it.
The search fixes the bound's prices, solves the linear relaxation, and prices the result afresh.
Local search makes the people whole, and branch and bound follows if that leaves a gap. Whatever a
solver says, a rota counts only once the bound itself has passed it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.integer_programme import Solution, programme
from madxl.bounds.teams.shifts.lateness import Lateness
from madxl.bounds.teams.shifts.local_search import LocalSearch, rounded, rounded_up
from madxl.bounds.teams.shifts.shift_menu import COST_TOLERANCE, ShiftMenu, on_calls, to_roster
from madxl.progress import Meter

#: The periods on calls of all the shifts in one solve, such as 250 shifts of 16. Its first node
#: then takes about two seconds. A smaller solve gets more nodes in the same time.
_MOST_CELLS = 4000

#: A running week is branched on day by day, until this many in a row have saved nothing.
_MOST_FRUITLESS = 2

#: The prices settle in two or three rounds. The rest are for rotas that the bound turns down.
_MOST_ROUNDS = 8


class Choice(NamedTuple):
    people: Ints
    #: The least that any rota can cost, at the last prices.
    least: float

    def gap(self, menu: ShiftMenu) -> float:
        """The share of its cost that the cheapest rota could save."""
        cost = menu.objective(self.people)
        return 1 - self.least / cost if self.least < cost * (1 - COST_TOLERANCE) else 0.0


class ShiftSearch:
    """For periods that one bound holds together: a day, or a running week."""

    def __init__(
        self,
        menu: ShiftMenu,
        floor: Ints,
        bound: Callable[[Ints], Lateness],
        question: Question,
        meter: Meter,
    ) -> None:
        """`bound` gives the bound near any agents who are at or above the `floor`."""
        self.menu, self.floor, self.bound = menu, floor, bound
        self.question, self.meter = question, meter
        self.allowed = 1 - question.service_level
        self.fewest_rostered = to_roster(floor, question)
        self.done = 0.0
        self.known: dict[bytes, Lateness] = {}

    def cheapest(self, start: Ints, gap: float) -> Choice | None:
        """From agents who meet the goal, to within the share `gap` of the cheapest if it can."""
        menu, first = self.menu, self._near(start)
        relaxed, least = self._relaxed(first)
        if relaxed is None:
            return None
        agents = np.rint(menu.cover @ relaxed * (1 - self.question.shrinkage))
        if (lateness := self._near(agents.astype(np.intp))) is not first:
            relaxed, least = self._relaxed(lateness)
        if relaxed is None:
            return None
        if (best := self._settled(rounded(relaxed), lateness)) is None:
            # With shrinkage an agent can take two more people, and then no single move helps.
            cover = self._relaxed(Lateness.none(first.roster)).people
            if cover is None or (best := self._settled(rounded_up(cover), first)) is None:
                return None

        # If even parts of people pass a cap, the rota is only wanted for the message.
        days = np.unique(menu.days) if menu.over_caps(relaxed) < 0.01 else ()
        fruitless = 0
        for number, day in enumerate(days):
            cost = menu.objective(best)
            if cost * (1 - gap) <= menu.next_cost(least) or fruitless == _MOST_FRUITLESS:
                break
            self.done = (number + 0.5) / (len(days) + 0.5)
            best, proved = self._branched(best, menu.days == day, best + relaxed > 0, gap)
            least = max(least, proved)
            fruitless = 0 if menu.objective(best) < cost else fruitless + 1

        # Of the rotas that cost the same, prefer one that promises more.
        balanced = self._local(self._judged(best), self.allowed).balanced(best)
        return Choice(balanced if self._is_sure(balanced) else best, menu.next_cost(least))

    def _relaxed(self, lateness: Lateness) -> Solution:
        self._pulse()
        return programme(self.menu, lateness, self.question).relaxed()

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

    def _branched(self, best: Ints, free: Mask, likely: Mask, gap: float) -> tuple[Ints, float]:
        """Branch and bound on the `free` shifts: the better rota, and the least cost, if proved.

        A solve cannot be cancelled, so to keep it short it may take only the `likely` shifts.
        """
        menu, lateness = self.menu, self._judged(best)
        cells = menu.cover.sum(axis=0)
        # With shrinkage the bound's agents are whole variables too, which doubles a node's time.
        is_slow = self.question.shrinkage and lateness.widths.any()
        if cells.sum() > _MOST_CELLS / (2 if is_slow else 1):
            free = free & likely
        if not 0 < cells @ free <= _MOST_CELLS:
            return best, 0.0
        periods = menu.cover @ free > 0
        others = menu.rostered(best * ~free)[periods]
        own = programme(menu.only(free, periods), lateness.only(periods), self.question, others)
        self._pulse()
        people, least = own.whole(gap, nodes=math.ceil((_MOST_CELLS / cells.sum()) ** 2))
        if people is not None:
            start = best.copy()
            start[free] = np.rint(people)
            found = self._settled(start, lateness)
            if found is not None and menu.objective(found) < menu.objective(best):
                best = found
        return best, least if free.all() else 0.0

    def _local(self, lateness: Lateness, allowed: float) -> LocalSearch:
        spread = (lateness.at_floor - allowed) / len(self.floor)
        # One person under a floor outweighs all that agents can save.
        weight = 1 + float(lateness.saved(lateness.agents[-1]).sum())

        def shortfall(rostered: Ints) -> Floats:
            under = np.maximum(self.fewest_rostered - rostered, 0)
            saved = lateness.saved(on_calls(rostered, self.question))
            return np.asarray(spread - saved + weight * under)

        return LocalSearch(self.menu, shortfall, self._pulse)

    def _is_sure(self, people: Ints) -> bool:
        is_above_floor = all(self.menu.rostered(people) >= self.fewest_rostered)
        return is_above_floor and 1 - self._judged(people).late >= self.question.service_level

    def _judged(self, people: Ints) -> Lateness:
        return self._near(on_calls(self.menu.rostered(people), self.question))

    def _near(self, agents: Ints) -> Lateness:
        agents = np.maximum(agents, self.floor)
        if (key := agents.tobytes()) not in self.known:
            self._pulse()
            self.known[key] = self.bound(agents)
        return self.known[key]

    def _pulse(self) -> None:
        self.meter(self.done)
