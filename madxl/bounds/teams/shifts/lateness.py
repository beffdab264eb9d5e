"""The day bound near one roster, as a sum over periods.

With its Lagrange multipliers (the prices) and the worst law of the forecast's error held fixed, the
bound on the share of late calls has one term for each period, convex in that period's agents. Both
are at an optimum, so holding them fixed errs only to second order in a change of agents.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.day import Day
from madxl.bounds.teams.question import Question

#: The corners of each term, in steps from the roster. They lie closest where the next one will.
_CORNERS = np.array([-8, -4, -2, -1, 0, 1, 2, 4, 8, 16])

#: A step is this many standard deviations of a Poisson count, or else one agent. A chord then
#: overstates a term by what a two-hundredth of a standard deviation in agents would save.
_STEP = 0.2


def floors(day: Day, question: Question) -> Ints:
    """The fewest agents for each period, so that no period is starved for the sake of the rest."""
    agents = np.zeros(len(day.calls), np.intp)
    for rows, hours in day.opening_hours:
        agents[rows] = hours.floor(question)
    return agents


@dataclass(frozen=True, eq=False)
class Lateness:
    """Piecewise linear terms. Each table has a row a corner and a column a period."""

    #: Rising, from the period's floor.
    agents: Ints
    terms: Floats
    roster: Ints
    #: The bound itself, for that roster.
    late: float

    @classmethod
    def near(cls, day: Day, target: float, floor: Ints, roster: Ints) -> "Lateness":
        """`roster` is at or above the `floor`, so it leaves no work overnight."""
        steps = np.maximum(np.rint(_STEP * np.sqrt(roster)), 1).astype(np.intp)
        agents = np.vstack([floor, np.maximum(roster + np.outer(_CORNERS, steps), floor)])
        terms, late = np.zeros(agents.shape), 0.0
        for rows, hours in day.opening_hours:
            weight = float(hours.calls.sum()) / sum(day.calls)
            own, (first, *shorter) = roster[rows].astype(float), hours.targets(target)
            best, worst = hours.sharpest(own, first, hours.bound(first).worst_case(own), shorter)
            late += weight * worst.share
            for mass, (volume, _, price) in worst.law():
                if price:  # at a price of 0, every call counts as late
                    each = hours.bound(best).late_by_period(1.0 * agents[:, rows], volume, price)
                    terms[:, rows] += weight * mass * each
        return cls(agents, terms, roster, late)

    @classmethod
    def none(cls, floor: Ints) -> "Lateness":
        """For a plain cover, which asks nothing but the `floor`."""
        return cls(floor[None], np.zeros((1, len(floor))), floor, 0.0)

    def only(self, periods: Mask) -> "Lateness":
        """With the agents of all other periods held as they are."""
        agents, terms = self.agents[:, periods], self.terms[:, periods]
        return Lateness(agents, terms, self.roster[periods], self.late)

    @property
    def floor(self) -> Ints:
        return np.asarray(self.agents[0])

    @cached_property
    def widths(self) -> Ints:
        return np.diff(self.agents, axis=0)

    @cached_property
    def savings(self) -> Floats:
        """The share of all calls that each agent between two corners saves from being late."""
        return np.asarray(-np.diff(self.terms, axis=0) / np.maximum(self.widths, 1))

    @property
    def at_floor(self) -> float:
        return self.late + float(self.saved(self.roster).sum())

    def saved(self, agents: Ints) -> Floats:
        """In each period, by its agents above the floor."""
        filled = np.clip(agents - self.agents[:-1], 0, self.widths)
        return np.asarray((filled * self.savings).sum(axis=0))
