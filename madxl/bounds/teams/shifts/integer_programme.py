"""The cheapest people on each shift, as a mixed-integer linear programme.

    minimise    costs · people
    subject to  cover · people ≥ those to roster for each period's floor      (Dantzig's set cover)
                (1 − shrinkage) · cover · people ≥ agents ≥ floor + Σ extra
                late at the floors − savings · extra ≤ late allowed

People and agents are whole. Each extra fills one straight piece of a period's term, and because the
terms are convex the pieces fill in order. A plain cover has only the first constraint. A solve
stops on a gap or a count of nodes and never on the clock, so the same input gives the same shifts.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.shifts.lateness import Lateness
from madxl.bounds.teams.shifts.quiet_solver import quiet_milp
from madxl.bounds.teams.shifts.shift_menu import ShiftMenu, to_roster

#: The row of late calls is scaled to this total, far above the solver's tolerance of 1e-6.
_ROW_SCALE = 1e3

#: Even a solve of a few shifts needs no more.
_MOST_NODES = 1000


class Solution(NamedTuple):
    #: None if the solver found no rota.
    people: Floats | None
    #: No rota that meets the constraints costs less.
    least: float


@dataclass(frozen=True, eq=False)
class Programme:
    """Rows · variables ≥ `needs`. The people on each of the `shifts` are the first variables."""

    shifts: int
    costs: Floats
    rows: Any
    needs: Floats
    most: Floats
    is_whole: Mask

    def relaxed(self) -> Solution:
        """With parts of people allowed."""
        return self._solve(None, {})

    def whole(self, gap: float, nodes: int) -> Solution:
        """Within the share `gap` of the cheapest, or the best of so many `nodes`."""
        options = {"mip_rel_gap": gap, "node_limit": min(nodes, _MOST_NODES)}
        return self._solve(self.is_whole, options)

    def _solve(self, is_whole: Mask | None, options: dict[str, float]) -> Solution:
        # The solver's tolerances are absolute, so costs in any currency are brought near 1.
        unit = float(self.costs[: self.shifts].min())
        rows = self.rows.tocsc()
        # SciPy 1.14 takes only 32-bit indices here.
        rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
        found = quiet_milp(
            self.costs / unit,
            integrality=is_whole,
            bounds=(0, self.most),
            constraints=(rows, self.needs, np.inf),
            options=options,
        )
        if found.x is None:
            return Solution(None, 0.0)
        bound = found.fun if is_whole is None else found.mip_dual_bound
        return Solution(np.maximum(found.x[: self.shifts], 0), unit * float(bound))


def programme(
    menu: ShiftMenu, lateness: Lateness, question: Question, others: Ints | int = 0
) -> Programme:
    """`others` are rostered in each period already, on shifts outside the `menu`."""
    from scipy import sparse

    cover = _cover(menu, to_roster(lateness.floor, question) - others)
    pieces, periods = np.nonzero(lateness.widths)
    if not len(pieces):
        return cover
    allowed, present = 1 - question.service_level, 1 - question.shrinkage
    count, scale = len(lateness.floor), _ROW_SCALE / allowed
    agents = sparse.csr_array(sparse.eye_array(count))
    rows = [
        [cover.rows, None, None],
        [present * cover.rows[:count], -agents, None],
        [None, agents, -agents[:, periods]],
        [None, None, sparse.csr_array(scale * lateness.savings[pieces, periods][None])],
    ]
    needs: list[Any] = [
        cover.needs,
        np.zeros(count) - present * others,
        lateness.floor,
        np.array([scale * (lateness.at_floor - allowed)]),
    ]
    return Programme(
        cover.shifts,
        np.append(cover.costs, np.zeros(count + len(pieces))),
        sparse.block_array(rows, format="csr"),
        np.concatenate(needs),
        np.concatenate([cover.most, np.full(count, np.inf), lateness.widths[pieces, periods]]),
        # Without shrinkage the agents are whole already.
        np.concatenate([cover.is_whole, np.full(count, present < 1), np.full(len(pieces), False)]),
    )


def _cover(menu: ShiftMenu, rostered: Ints) -> Programme:
    """Its further variables are the people over each cap."""
    from scipy import sparse

    capped = np.flatnonzero(np.isfinite(menu.group_caps))
    members = sparse.csr_array(capped[:, None] == menu.groups, dtype=float)
    over = sparse.csr_array(np.eye(len(capped)))
    costs = np.append(menu.costs, np.full(len(capped), menu.penalty))
    return Programme(
        len(menu.costs),
        costs,
        sparse.block_array([[menu.cover, None], [-members, over]], format="csr"),
        np.append(rostered, -menu.group_caps[capped]),
        np.full(len(costs), np.inf),
        np.full(len(costs), True),
    )
