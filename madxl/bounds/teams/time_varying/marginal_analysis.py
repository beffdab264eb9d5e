"""Marginal analysis: each further agent goes to the period in which it saves the most late calls.

At fixed prices, and under a fixed law of the volume, the bound is a sum over periods of terms that
are convex in their agents. For such a sum that rule is optimal (Fox). The prices and the law move
with the roster, so the ranking only holds near the roster that they were found for.
"""

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.forecast_error.convex_family import WorstCase
from madxl.bounds.teams.time_varying.lagrangian_bound import LagrangianBound

#: Each period is tried at so many strides on either side of its agents.
_REACH = 3

#: A stride is ranked in so many blocks, or a large team's plan would move in visible steps.
_BLOCKS = 8


class Ranking:
    """The rosters near these `agents` and above the `floor`, each holding the one before it.

    The bound is computed at each period's stride, which is 0 if it is closed.
    """

    def __init__(
        self,
        bound: LagrangianBound,
        case: WorstCase,
        agents: Floats,
        floor: Floats,
        strides: Floats,
    ) -> None:
        rosters = np.maximum(agents + np.c_[-_REACH : _REACH + 1] * strides, floor)
        late = np.zeros_like(rosters)
        for mass, knot in case.law():
            late += mass * bound.late_by_period(rosters, knot.volume, knot.price)
        sizes, saved = _blocks(np.diff(rosters, axis=0), np.maximum(-np.diff(late, axis=0), 0))
        # Rounding must not rank a period's block before the one under it.
        gains = np.minimum.accumulate(np.where(sizes, saved / np.maximum(sizes, 1), np.inf))
        order = np.argsort(-gains, axis=None, kind="stable")
        order = order[sizes.flat[order] > 0]
        self._least, self._strides = rosters[0], strides
        self._periods, self._sizes = order % len(agents), sizes.flat[order]
        #: The agents added by the end of each block, and the late share that then remains.
        self._added = np.append(0, self._sizes.cumsum())
        self._late = (
            case.share + (late[0] - late[_REACH]).sum() - np.append(0, saved.flat[order].cumsum())
        )

    def extra_for(self, late: float) -> float:
        """About how many agents the first roster lacks, if the share `late` is allowed."""
        return float(np.interp(-late, -self._late, self._added))

    def roster(self, extra: int) -> Floats:
        """The first roster with `extra` agents. Past the last block, all periods grow in step."""
        taken = np.clip(extra - self._added[:-1], 0, self._sizes)
        beyond = max(extra - self._added[-1], 0) / self._strides.sum()
        added = np.bincount(self._periods, taken, len(self._least))
        roster: Floats = self._least + added + np.ceil(beyond * self._strides)
        return roster


def _blocks(sizes: Floats, saved: Floats) -> tuple[Floats, Floats]:
    """Split each stride's agents, and the late calls that they save, into blocks.

    The gain of an agent is taken to fall geometrically, as it does to the next stride.
    """
    logs = np.log(np.maximum(saved / np.maximum(sizes, 1), 1e-100))
    falls = np.clip(np.diff(logs, axis=0), -10, 0)
    falls = np.vstack([falls, falls[-1]])
    marks = np.linspace(0, 1, _BLOCKS + 1)[:, None, None]
    ends = np.round(marks * sizes)
    parts = np.diff(ends, axis=0)
    shares = parts * np.exp(falls * (ends[1:] - parts / 2) / np.maximum(sizes, 1))
    shares *= saved / np.maximum(shares.sum(axis=0), 1e-100)
    periods = sizes.shape[1]
    return parts.swapaxes(0, 1).reshape(-1, periods), shares.swapaxes(0, 1).reshape(-1, periods)
