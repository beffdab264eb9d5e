"""Whole people near a fractional rota, by moving one person at a time.

It takes milliseconds where branch and bound takes seconds, and for a large team it already comes
within the gap at which that would stop. A move takes one person from one shift to another, or to or
from a shift that covers nothing and costs nothing.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.bounds.teams.shifts.shift_menu import COST_TOLERANCE, ShiftMenu

#: For each period, what so many people rostered add to the shortfall. A rota is good enough if the
#: sum is at most 0.
Shortfall = Callable[[Ints], Floats]

#: A move must change the share of late calls by more than rounding does.
_LEAST_GAIN = 1e-12


def rounded(people: Floats) -> Ints:
    """Rounds the running total, so that neighbouring shifts make up for each other."""
    return np.diff(np.rint(np.cumsum(people)), prepend=0).astype(np.intp)


def rounded_up(people: Floats) -> Ints:
    return np.asarray(np.ceil(people - COST_TOLERANCE), np.intp)


class _Moves(NamedTuple):
    """A row for each shift in `sources`, and a column for every shift."""

    sources: Ints
    costs: Floats
    shortfalls: Floats


class LocalSearch:
    def __init__(self, menu: ShiftMenu, shortfall: Shortfall, pulse: Callable[[], None]) -> None:
        """`pulse` is called at every move, and may cancel the search by raising."""
        from scipy import sparse

        self.menu, self.shortfall, self.pulse = menu, shortfall, pulse
        off_duty = sparse.csc_array((menu.cover.shape[0], 1))
        self.covers = sparse.csr_array(sparse.hstack([menu.cover, off_duty]).T)
        self.costs, self.groups = np.append(menu.costs, 0), np.append(menu.groups, -1)
        self.tick = COST_TOLERANCE * menu.costs.min()

    def improved(self, people: Ints) -> Ints:
        """Make the rota good enough, and then save on it for as long as it can be made so again."""
        best = self._repaired(people, np.inf)
        while self._suffices(best):
            moves = self._moves(best)
            saves = moves.costs < -self.tick
            if not saves.any():
                break
            harm = moves.shortfalls / np.maximum(-moves.costs, self.tick)
            cheaper = self._moved(best, moves, np.where(saves, harm, np.inf))
            cheaper = self._repaired(cheaper, self.menu.objective(best) - self.tick)
            if not self._suffices(cheaper):
                break
            best = cheaper
        return best

    def balanced(self, people: Ints) -> Ints:
        """With the least shortfall that moves at no cost can reach."""
        return self._repaired(people, self.menu.objective(people) + self.tick, enough=-np.inf)

    def _repaired(self, people: Ints, budget: float, enough: float = 0.0) -> Ints:
        """Make the moves that gain most for their cost, the free ones first."""
        while self.shortfall(self.menu.rostered(people)).sum() > enough:
            moves = self._moves(people)
            helps = moves.shortfalls < -_LEAST_GAIN
            helps &= moves.costs <= budget - self.menu.objective(people)
            if not helps.any():
                break
            worth = moves.shortfalls / np.maximum(moves.costs, self.tick)
            people = self._moved(people, moves, np.where(helps, worth, np.inf))
        return people

    def _suffices(self, people: Ints) -> bool:
        return bool(self.shortfall(self.menu.rostered(people)).sum() <= 0)

    def _moves(self, people: Ints) -> _Moves:
        self.pulse()
        menu, sources = self.menu, np.flatnonzero(np.append(people, 1))
        rostered = menu.rostered(people)
        now = self.shortfall(rostered)
        fewer, more = self.shortfall(rostered - 1) - now, self.shortfall(rostered + 1) - now
        left = self.covers[sources].toarray()
        # Nothing changes in a period that both shifts cover.
        shortfalls = (left @ fewer)[:, None] + (self.covers @ (more - left * (fewer + more)).T).T

        room = np.append(menu.group_caps - menu.by_kind(people).ravel(), np.inf)[self.groups]
        penalties = menu.penalty * ((room <= 0) * 1 - (room[sources, None] < 0))
        penalties *= self.groups != self.groups[sources, None]
        return _Moves(sources, self.costs - self.costs[sources, None] + penalties, shortfalls)

    @staticmethod
    def _moved(people: Ints, moves: _Moves, scores: Floats) -> Ints:
        """After the move with the lowest score."""
        source, destination = np.unravel_index(scores.argmin(), scores.shape)
        moved = np.append(people, 0)
        moved[moves.sources[source]] -= 1
        moved[destination] += 1
        return moved[:-1]
