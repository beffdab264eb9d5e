"""What a team's questions return, and the search for the fewest agents."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from madxl.bounds.teams.team_inputs import MOST_AGENTS, ROUNDING, too_many_agents
from madxl.solvers.bracket import Bracket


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


def fewest(share: Callable[[int], float], goal: float, least: int, guess: int, stride: int) -> int:
    """The fewest agents from `least` on whose rising `share` meets `goal`.

    It strides out from `guess` until the answer is bracketed. Then it interpolates
    log(1 − share), which is nearly straight, by regula falsi (Illinois).
    """

    def miss(agents: int) -> float:
        """Positive exactly where the goal is missed."""
        found = share(agents)
        gap = math.log(max(1 - found, 1e-300) / (1 - goal))
        return max(gap, ROUNDING) if found < goal else min(gap, 0.0)

    bracket = Bracket[int]()
    agents = min(max(guess, least), MOST_AGENTS)
    while True:
        gap = miss(agents)
        bracket.move(agents, gap, is_low=gap > 0)

        short, enough = bracket.low, bracket.high
        if enough and enough.x == (short.x + 1 if short else least):
            return enough.x
        if short and enough:
            part = short.miss / (short.miss - enough.miss) if enough.miss else 0.5
            agents = min(short.x + max(math.ceil(part * (enough.x - short.x)), 1), enough.x - 1)
        elif enough:
            agents, stride = max(agents - stride, least), 2 * stride
        elif agents < MOST_AGENTS:
            agents, stride = min(agents + stride, MOST_AGENTS), 2 * stride
        else:
            raise too_many_agents("goal")
