"""The agents for each period of a day: the least agent time that the bound allows, or nearly."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.forecast_error.convex_family import WorstCase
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

#: It tries a large team's agents in strides, so many to a standard deviation of the load.
_STRIDES = 3

#: Two rankings are usual. Every plan is judged by the bound itself, so this only limits the work.
_MOST_RANKINGS = 5

#: Far more than the numerical error by which one more agent can seem to lower a share.
_NOISE = 1e-3


class Allocation(NamedTuple):
    agents: Floats
    case: WorstCase

    @property
    def cost(self) -> tuple[float, float]:
        return float(self.agents.sum()), self.case.share


def plan(hours: OpeningHours, question: Question) -> tuple[Floats, float]:
    """Agents who meet the goal, and their late share. A target never makes them more."""
    goal, bound = question.service_level, hours.bound(0.0)
    floor = hours.sure_of(goal, 0.0, question)
    at_once = _by_margin(hours, floor, goal)
    found = _within_target(hours, question, at_once) if question.target else None
    if found:
        extra = int(found.agents.sum() - floor.sum())
        if extra <= 0 or bound.exceeds(at_once(extra), 1 - goal + _NOISE, found.case):
            return found.agents, found.case.share

    lot = math.ceil(floor.sum() / _LOTS)
    stride = math.ceil(floor.sum() * (0.02 + hours.error) / lot)
    agents, case = _Search(bound, goal).fewest(at_once, lot, 0, stride)
    if found and found.agents.sum() <= agents.sum():
        return found.agents, found.case.share
    return agents, hours.sharpest(agents, 0.0, case, hours.targets(question.target)[:-1])[1].share


def _within_target(
    hours: OpeningHours, question: Question, at_once: Callable[[int], Floats]
) -> Allocation:
    """Plan for the target itself. If a shorter one proves more of that plan, go on with that."""
    goal, floor = question.service_level, hours.floor(question)
    targets = hours.targets(question.target)
    # To begin with, add the margins for chance and for the forecast's error in quadrature.
    load = hours.offered_load(0.0).mean
    margin = np.maximum(at_once(0) - load, 0)
    extra = np.hypot(margin, hours.error * load * -math.log(1 - goal)) - margin
    agents = np.maximum(at_once(int(extra.sum())), floor)
    strides = np.ceil(np.hypot(np.sqrt(1 + load), hours.error * load) / _STRIDES) * (floor > 0)

    target = next(each for each in targets if hours.can_reach(goal, each))
    while True:
        agents, case = _Search(hours.bound(target), goal).from_roster(agents, floor, strides)
        others = [each for each in targets if each != target]
        best, case = hours.sharpest(agents, target, case, others)
        has_no_slack = case.share >= (1 - goal) * (1 - _CLOSE_ENOUGH)
        if best >= target or has_no_slack or not hours.can_reach(goal, best):
            return Allocation(agents, case)
        target = best


@dataclass(frozen=True)
class _Search:
    """A search for agents who meet the `goal` by one `bound`. No roster is judged twice."""

    bound: LagrangianBound
    goal: float
    judged: dict[bytes, Allocation] = field(default_factory=dict)

    def judge(self, agents: Floats) -> Allocation:
        if (key := agents.tobytes()) not in self.judged:
            self.judged[key] = Allocation(agents, self.bound.worst_case(agents))
        return self.judged[key]

    def fewest(
        self, roster: Callable[[int], Floats], lot: int, guess: int, stride: int
    ) -> Allocation:
        """The first `roster` that meets the goal, counting its extra agents in lots."""

        def share(lots: int) -> float:
            return 1 - self.judge(roster(lots * lot)).case.share

        return self.judge(roster(lot * fewest(share, self.goal, 0, guess, stride)))

    def from_roster(self, agents: Floats, floor: Floats, strides: Floats) -> Allocation:
        """Rank the rosters near `agents`, move to the one that should meet the goal, and repeat."""
        most, least = 1 - self.goal, (1 - self.goal) * (1 - _CLOSE_ENOUGH)
        latest = self.judge(agents)
        for _ in range(_MOST_RANKINGS):
            ranking = Ranking(self.bound, latest.case, latest.agents, floor, strides)
            needed = ranking.extra_for(most)
            lot = max(int(ranking.extra_for(least) - needed), 1)
            agents = ranking.roster(math.ceil(needed) + lot // 2)
            has_settled = agents.tobytes() in self.judged
            latest = self.judge(agents)
            if lot > 1 and self.goal < 1 - latest.case.share <= 1 - least:
                return latest
            if has_settled:
                break
        self.fewest(ranking.roster, lot, math.ceil(needed / lot), 1)
        enough = (each for each in self.judged.values() if 1 - each.case.share >= self.goal)
        return min(enough, key=lambda each: each.cost)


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
