"""The agents for each period of a day: the least agent time that the bound allows, or nearly."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.head_counts import fewest
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.time_varying.lagrangian_bound import LagrangianBound
from madxl.bounds.teams.time_varying.marginal_analysis import Ranking
from madxl.bounds.teams.time_varying.opening_hours import OpeningHours
from madxl.solvers import poisson

#: Halvings that place a quantile well within one agent, from a bracket of at most 100,000.
_HALVINGS = 20

#: Past this many agent periods, one more is below the accuracy of the bound.
_LOTS = 5000

#: Marginal analysis stops when the late share is within this part of what the goal allows.
_CLOSE_ENOUGH = 0.004

#: It ranks a large team's agents in blocks, so many to a standard deviation of the load.
_BLOCKS = 3

#: Two rankings are usual. Every plan is judged by the bound itself, so this only limits the work.
_MOST_RANKINGS = 8

#: Far more than the numerical error by which one more agent can seem to lower a share.
_NOISE = 1e-3


class Allocation(NamedTuple):
    agents: Floats
    late: float


def plan(hours: OpeningHours, question: Question) -> Allocation:
    """Agents who meet the goal, and their late share. A target never makes them more."""
    goal = question.service_level
    floor = hours.sure_of(goal, 0.0, question)
    at_once = _by_margin(hours, floor, goal)
    if question.target:
        found = _within_target(hours, question, at_once)
        extra = int(found.agents.sum() - floor.sum())
        if extra <= 0 or hours.late(at_once(extra), 0.0) > 1 - goal + _NOISE:
            return found

    lot = math.ceil(floor.sum() / _LOTS)
    stride = math.ceil(floor.sum() * (0.02 + hours.error) / lot)
    other = _fewest(hours.bound(0.0), goal, at_once, lot, 0, stride)
    if not question.target:
        return other
    if found.agents.sum() <= other.agents.sum():
        return found
    return Allocation(other.agents, hours.late(other.agents, question.target))


def _within_target(
    hours: OpeningHours, question: Question, at_once: Callable[[int], Floats]
) -> Allocation:
    """Plan for the target itself. If a shorter one proves more of that plan, go on with that."""
    goal, floor = question.service_level, hours.floor(question)
    targets = hours.targets(question.target)
    # A goal near 100% takes more standard deviations of the forecast's error.
    load = hours.offered_load(0.0).mean
    margin = np.maximum(at_once(0) - load, 0)
    extra = np.hypot(margin, hours.error * load * -math.log(1 - goal)) - margin
    agents = np.maximum(at_once(int(extra.sum())), floor)
    target = next(each for each in targets if hours.can_reach(goal, each))
    while True:
        found = _by_marginal_analysis(hours, target, goal, floor, agents)
        late = {
            each: found.late if each == target else hours.bound(each).worst_case(found.agents).share
            for each in targets
        }
        best = min(late, key=late.__getitem__)
        if best >= target or not hours.can_reach(goal, best):
            return Allocation(found.agents, late[best])
        target, agents = best, found.agents


def _by_marginal_analysis(
    hours: OpeningHours, target: float, goal: float, floor: Floats, agents: Floats
) -> Allocation:
    """Rank the rosters near `agents`, move to the one that should meet the goal, and repeat."""
    bound, load = hours.bound(target), hours.offered_load(target).mean
    strides = np.ceil(np.hypot(np.sqrt(1 + load), hours.error * load) / _BLOCKS) * (floor > 0)
    known = []
    for _ in range(_MOST_RANKINGS):
        case = bound.worst_case(agents)
        known.append(Allocation(agents, case.share))
        ranking = Ranking(bound, case, agents, floor, strides)
        extra = ranking.extra_for(1 - goal)
        agents = ranking.roster(math.ceil(extra))
        if any((np.abs(agents - each.agents) <= strides).all() for each in known):
            break
    lot = max(int(ranking.extra_for((1 - goal) * (1 - _CLOSE_ENOUGH)) - extra), 1)
    found = _fewest(bound, goal, ranking.roster, lot, math.ceil(extra / lot), 1)
    enough = [found, *(each for each in known if 1 - each.late >= goal)]
    return min(enough, key=lambda each: (each.agents.sum(), each.late))


def _fewest(
    bound: LagrangianBound,
    goal: float,
    roster: Callable[[int], Floats],
    lot: int,
    guess: int,
    stride: int,
) -> Allocation:
    """The first `roster` that meets the goal, counting its extra agents in lots."""
    tried: dict[int, Allocation] = {}

    def share(lots: int) -> float:
        agents = roster(lots * lot)
        tried[lots] = Allocation(agents, bound.worst_case(agents).share)
        return 1 - tried[lots].late

    return tried[fewest(share, goal, 0, guess, stride)]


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
