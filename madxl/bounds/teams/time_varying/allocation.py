"""The agents for each period of a day: the least agent time that the bound allows, or nearly."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.head_counts import fewest
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.time_varying.lagrangian_bound import LagrangianBound
from madxl.bounds.teams.time_varying.opening_hours import OpeningHours
from madxl.solvers import poisson

#: Halvings that place a quantile well within one agent, from a bracket of at most 100,000.
_HALVINGS = 20

#: Past this many agent periods, one more is below the accuracy of the bound.
_LOTS = 5000


class Allocation(NamedTuple):
    agents: Floats
    late: float


def plan(hours: OpeningHours, question: Question) -> Allocation:
    """Agents who meet the goal, and their late share. A target never makes them more."""
    goal = question.service_level
    floor = hours.sure_of(goal, 0.0, question)
    found = _fewest(hours, hours.bound(0.0), floor, goal)
    if question.target:
        other = _fewest(hours, hours.bound(question.target), hours.floor(question), goal)
        agents = min(found.agents, other.agents, key=np.sum)
        found = Allocation(agents, hours.late(agents, question.target))
    return found


def _fewest(hours: OpeningHours, bound: LagrangianBound, floor: Floats, goal: float) -> Allocation:
    roster = _by_margin(hours, floor, goal)
    lot = math.ceil(floor.sum() / _LOTS)
    tried: dict[int, Allocation] = {}

    def share(lots: int) -> float:
        agents = roster(lots * lot)
        tried[lots] = Allocation(agents, bound.worst_case(agents).share)
        return 1 - tried[lots].late

    stride = math.ceil(floor.sum() * (0.02 + hours.error) / lot)
    return tried[fewest(share, goal, 0, 0, stride)]


def _by_margin(hours: OpeningHours, floor: Floats, goal: float) -> Callable[[int], Floats]:
    """The roster with so many agents above the `floor`, if calls are to be answered at once.

    The least agent time puts each period at the goal's quantile of its N, plus a margin in
    proportion to its calls: at that point every agent saves as many waits as any other.
    """
    calls, is_open = hours.calls, hours.calls > 0
    base = np.where(is_open, _quantiles(hours, goal), 0)
    # Each margin at which a period leaves its floor, and the agents added by then.
    leaves = (floor - base)[is_open] / calls[is_open]
    order = leaves.argsort()
    margins, growth = leaves[order], calls[is_open][order].cumsum()
    added = np.append(0, (np.diff(margins) * growth[:-1]).cumsum())

    def roster(extra: int) -> Floats:
        last = added.searchsorted(extra, "right") - 1
        margin = margins[last] + (extra - added[last]) / growth[last]
        return floor + _apportioned(np.maximum(base + margin * calls - floor, 0), extra)

    return roster


def _quantiles(hours: OpeningHours, level: float) -> Floats:
    """For each period, what N stays under for this share of it, with N made continuous."""
    rule = hours.bound(0.0).rule
    low = np.zeros(len(hours.calls))
    high = low + poisson.worst_mean(1 - level, hours.offered_load(0.0).rule.present.max()) + 1
    for _ in range(min(math.ceil(math.log2(high[0])) + 3, _HALVINGS)):
        middle = (low + high) / 2
        is_low = rule.by_period(poisson.over(middle[rule.periods] - 1, rule.present)) > 1 - level
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return (low + high) / 2


def _apportioned(shares: Floats, total: int) -> Floats:
    """Whole numbers with this `total`, by largest remainder."""
    whole = np.floor(shares)
    whole[np.argsort(whole - shares, kind="stable")[: max(total - int(whole.sum()), 0)]] += 1
    return whole
