"""The cheapest people on each shift, as a mixed-integer linear programme.

    minimise    costs · people
    subject to  cover · people ≥ those to roster for each period's floor      (Dantzig's set cover)
                (1 − shrinkage) · cover · people ≥ agents = floor + Σ extra
                late at the floors − savings · extra ≤ late allowed

People and agents are whole. Each extra fills one straight piece of a period's term, and because the
terms are convex the pieces fill in order. A plain cover has only the first constraint. A solve
stops on a gap or a count of nodes and never on the clock, so the same input gives the same shifts.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.shifts.lateness import Lateness
from madxl.bounds.teams.shifts.quiet_solver import quiet_milp
from madxl.bounds.teams.shifts.shift_menu import ShiftMenu

#: Branch and bound finds nearly all that it will in its first nodes. This keeps a solve to seconds.
_MOST_NODES = 50

#: The row of late calls is scaled to this total, far above the solver's tolerance of 1e-6.
_ROW_SCALE = 1e3


class Solution(NamedTuple):
    #: None if the solver found no rota.
    people: Floats | None
    #: No rota that meets the constraints costs less.
    least: float


@dataclass(frozen=True, eq=False)
class Programme:
    """Rows · variables ≥ `needs`. The people on each shift are the first variables."""

    shifts: int
    costs: Floats
    rows: Any
    needs: Floats
    most: Floats
    is_whole: Mask

    @classmethod
    def covering(cls, menu: ShiftMenu, rostered: Ints) -> "Programme":
        """Its further variables are the people over each cap."""
        from scipy import sparse

        capped = np.flatnonzero(np.isfinite(menu.group_caps))
        members = sparse.csr_array(capped[:, None] == menu.groups, dtype=float)
        over = sparse.csr_array(np.eye(len(capped)))
        costs = np.append(menu.costs, np.full(len(capped), menu.penalty))
        return cls(
            len(menu.costs),
            costs,
            sparse.block_array([[menu.cover, None], [-members, over]], format="csr"),
            np.append(rostered, -menu.group_caps[capped]),
            np.full(len(costs), np.inf),
            np.full(len(costs), True),
        )

    def keeping(self, lateness: Lateness, allowed: float, shrinkage: float) -> "Programme":
        """This cover of the floors, with the share of late calls held to `allowed`."""
        from scipy import sparse

        count = len(lateness.floor)
        pieces, periods = np.nonzero(lateness.widths)
        on_calls = (1 - shrinkage) * self.rows[:count]
        agents = sparse.eye_array(count)
        extra = sparse.csr_array(agents.tocsc()[:, periods])
        scale = _ROW_SCALE / allowed
        saved = sparse.csr_array(scale * lateness.savings[pieces, periods][None])
        rows = [[self.rows, None, None], [on_calls, -agents, None], [None, agents, -extra]]
        needs = [np.zeros(count), lateness.floor, [scale * (lateness.at_floor - allowed)]]
        return Programme(
            self.shifts,
            np.append(self.costs, np.zeros(count + len(periods))),
            sparse.block_array([*rows, [None, None, saved]], format="csr"),
            np.concatenate([self.needs, *needs]),
            np.concatenate([self.most, np.full(count, np.inf), lateness.widths[pieces, periods]]),
            # Without shrinkage the agents are whole already.
            np.concatenate([self.is_whole, np.full(count, shrinkage > 0), periods < 0]),
        )

    def relaxed(self) -> Solution:
        """With parts of people allowed."""
        return self._solve(np.zeros(len(self.costs)), self.most, None, {})

    def whole(self, gap: float, fixed: Floats | None = None) -> Solution:
        """To within the share `gap` of the cheapest. `fixed` people stay, and NaN is free."""
        least, most = np.zeros(len(self.costs)), self.most.copy()
        if fixed is not None:
            held = np.flatnonzero(np.isfinite(fixed))
            least[held] = most[held] = fixed[held]
        options = {"mip_rel_gap": gap, "node_limit": _MOST_NODES}
        return self._solve(least, most, self.is_whole, options)

    def _solve(
        self, least: Floats, most: Floats, is_whole: Mask | None, options: dict[str, float]
    ) -> Solution:
        # The solver's tolerances are absolute, so costs in any currency are brought near 1.
        unit = float(self.costs[: self.shifts].min())
        rows = self.rows.tocsc()
        # SciPy 1.14 takes only 32-bit indices here.
        rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
        found = quiet_milp(
            self.costs / unit,
            integrality=is_whole,
            bounds=(least, most),
            constraints=(rows, self.needs, np.inf),
            options=options,
        )
        if found.x is None:
            return Solution(None, 0.0)
        bound = found.fun if is_whole is None else found.mip_dual_bound
        return Solution(np.maximum(found.x[: self.shifts], 0), unit * float(bound))
