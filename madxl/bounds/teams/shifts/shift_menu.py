"""The shifts that a search may put people on."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.question import Question

#: For one day. With more, a single solve can take too long to wait for, or to cancel.
MOST_PATTERNS = 2000

#: A person over a cap counts as this many of the dearest shift. So a search passes a cap only
#: where it must, and its result then shows the cap that would do.
_OVER_CAP = 1000

#: Costs are compared to this share of the cheapest shift's.
COST_TOLERANCE = 1e-6


def to_roster(agents: Ints, question: Question) -> Ints:
    return np.array(list(map(question.to_roster, agents.tolist())), np.intp)


def on_calls(rostered: Ints, question: Question) -> Ints:
    return np.array(list(map(question.on_calls, rostered.tolist())), np.intp)


@dataclass(frozen=True, eq=False)
class ShiftMenu:
    """Each array has an item a shift, but `caps`, which has one a kind."""

    #: Sparse, with a row for each period of each day, and 1 where a shift takes calls.
    cover: Any
    costs: Floats
    #: The day on which each shift begins.
    days: Ints
    kinds: Ints
    #: The most people on one day, or infinity.
    caps: Floats

    @classmethod
    def of(
        cls, cells: list[Ints], periods: int, costs: Floats, days: Ints, kinds: Ints, caps: Floats
    ) -> "ShiftMenu":
        """From the `cells` in which each shift takes calls, of so many `periods` in all."""
        from scipy import sparse

        rows = np.concatenate([np.zeros(0, int), *cells])
        columns = np.repeat(np.arange(len(cells)), list(map(len, cells)))
        cover = sparse.csc_array((np.ones(len(rows)), (rows, columns)), (periods, len(cells)))
        return cls(cover, costs, days, kinds, caps)

    def only(self, shifts: Mask, periods: Mask | slice) -> "ShiftMenu":
        cover = self.cover[:, shifts][periods]
        return ShiftMenu(
            cover, self.costs[shifts], self.days[shifts], self.kinds[shifts], self.caps
        )

    def rostered(self, people: Ints) -> Ints:
        """In each period, with these `people` on each shift."""
        return np.asarray(np.rint(self.cover @ people), dtype=np.intp)

    @property
    def covered(self) -> Mask:
        """The periods in which some shift takes calls."""
        return np.asarray(self.cover.sum(axis=1) > 0)

    def by_kind(self, people: Ints | Floats) -> Floats:
        """The people of each kind (a column) on each day (a row)."""
        totals = np.bincount(self.groups, people, self.group_caps.size)
        return totals.astype(float).reshape(-1, len(self.caps))

    @cached_property
    def groups(self) -> Ints:
        """Shifts of one kind on one day are a group, which shares a cap."""
        return self.days * len(self.caps) + self.kinds

    @cached_property
    def group_caps(self) -> Floats:
        return np.tile(self.caps, self.days.max(initial=0) + 1)

    @property
    def penalty(self) -> float:
        """For each person over a cap."""
        return _OVER_CAP * float(self.costs.max(initial=0))

    def over_caps(self, people: Ints | Floats) -> float:
        return float(np.maximum(self.by_kind(people) - self.caps, 0).sum())

    def objective(self, people: Ints) -> float:
        """The cost, with any penalties."""
        return float(self.costs @ people) + self.penalty * self.over_caps(people)

    def next_cost(self, least: float) -> float:
        """No rota costs between `least` and this: its cost is a multiple of the shifts' divisor."""
        tick = COST_TOLERANCE * float(self.costs.min())
        divisor = float(self.costs[0])
        for cost in np.unique(self.costs):
            while cost > tick:  # Euclid's algorithm
                divisor, cost = cost, abs(math.remainder(divisor, cost))
        return divisor * math.ceil(least / divisor - 1e-3) if divisor > 1e3 * tick else least
