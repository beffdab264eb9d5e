"""What a team's questions return, and the searches for the fewest agents and most calls."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from madxl.bounds.teams.team_inputs import MOST_AGENTS, MOST_ERLANGS, ROUNDING, too_many_agents
from madxl.errors import LimitError
from madxl.solvers.bracket import Bracket

#: Past this, neighbouring whole numbers of calls differ by no more than rounding.
_MOST_CALLS = 10**12


@dataclass(frozen=True)
class Share:
    """A share of calls answered in time, and the `method` that gave it.

    Every method but "erlang" proves that the true share is at least `value`. A `tight` share is
    reached by a law that fits the figures. Any other may rise in a later release. It is `hurried`
    if another bound, which might have been sharper, would have taken too long.
    """

    value: float
    method: str
    tight: bool = False
    hurried: bool = field(default=False, repr=False)


@dataclass(frozen=True)
class Staffing:
    """The `agents` who must be taking calls, those `rostered` to cover shrinkage, and the share."""

    agents: int
    rostered: int
    share: Share


def fewest(
    measure: Callable[[int], float],
    goal: float,
    least: int,
    guess: int,
    stride: int,
    *,
    is_limit: bool = False,
) -> int:
    """The fewest agents from `least` on whose rising `measure`, a share, reaches `goal`.

    If the goal `is_limit`, the measure falls as agents are added, and must not exceed it.
    """
    agents = _first(lambda c: _miss(measure(c), goal, is_limit), least, MOST_AGENTS, guess, stride)
    if agents is None:
        raise too_many_agents("goal")
    return agents


def most_calls(
    measure: Callable[[int], float],
    goal: float,
    agents: float,
    erlangs_a_call: float,
    *,
    is_limit: bool = False,
) -> int:
    """The most whole calls whose `measure` meets `goal`, as in `fewest`, for a team of `agents`."""

    def slack(calls: int) -> float:
        miss = _miss(measure(calls), goal, is_limit)
        return -miss if miss > 0 else max(-miss, ROUNDING)

    # The square-root staffing rule, with a margin of one standard deviation.
    guess = math.ceil(max(agents - math.sqrt(agents), agents / 4) / erlangs_a_call)
    stride = math.ceil(math.sqrt(agents) / 2 / erlangs_a_call) or 1
    most = min(math.floor(MOST_ERLANGS / erlangs_a_call), _MOST_CALLS)
    too_many = _first(slack, 1, most, guess, stride) if most else 1
    if too_many is None:
        raise LimitError(
            f"These agents meet the goal at {most:,} calls, or {most * erlangs_a_call:,.6g} "
            "erlangs, which is the limit. Are the interval and the service mean in the same unit?",
            argument="agents",
        )
    return too_many - 1


def _miss(found: float, goal: float, is_limit: bool) -> float:
    """Positive exactly where the goal is missed. It is a logarithm, so it is nearly straight."""
    bad, allowed = (found, goal) if is_limit else (1 - found, 1 - goal)
    gap = math.log(min(max(bad, 1e-300), 1e300)) - math.log(allowed)
    is_missed = found > goal if is_limit else found < goal
    return max(gap, ROUNDING) if is_missed else min(gap, 0.0)


def _first(
    miss: Callable[[int], float], least: int, most: int, guess: int, stride: int
) -> int | None:
    """The first whole number from `least` to `most` at which a falling `miss` is not positive.

    It strides out from `guess` until the answer is bracketed, and then interpolates by regula falsi
    (Illinois).
    """
    bracket = Bracket[int]()
    tried = min(max(guess, least), most)
    while True:
        gap = miss(tried)
        bracket.move(tried, gap, is_low=gap > 0)

        short, enough = bracket.low, bracket.high
        if enough and enough.x == (short.x + 1 if short else least):
            return enough.x
        if short and enough:
            part = short.miss / (short.miss - enough.miss) if enough.miss else 0.5
            tried = min(short.x + max(math.ceil(part * (enough.x - short.x)), 1), enough.x - 1)
        elif enough:
            tried, stride = max(tried - stride, least), 2 * stride
        elif tried < most:
            tried, stride = min(tried + stride, most), 2 * stride
        else:
            return None
