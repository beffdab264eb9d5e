"""Questions about the tail of a wait, answered from its stop-loss function E[(W − s)⁺]."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from madxl.laws.law import Floats


@dataclass(frozen=True)
class WaitLaw:
    """Masses at increasing `values`, the first of which is 0. A grid's masses may be signed."""

    values: Floats
    masses: Floats
    on_grid: bool

    def stop_loss(self) -> Floats:
        """E[(W − s)⁺] at each value s, summed from the top so that small tails stay accurate."""
        survival = self.masses[:0:-1].cumsum()
        return np.append((survival * np.diff(self.values)[::-1]).cumsum()[::-1], 0.0)


NO_WAIT = WaitLaw(np.zeros(1), np.ones(1), on_grid=False)


class Answer(NamedTuple):
    value: float
    #: The index of the s that gave it.
    pivot: int
    #: What its tolerance is a share of.
    scale: float


Question = Callable[[WaitLaw], Answer]


def cvar(level: float) -> Question:
    """The mean of the worst 1 − `level` of waits: min over s of s + E[(W − s)⁺]/(1 − level)."""

    def ask(law: WaitLaw) -> Answer:
        candidates = law.values + np.abs(law.stop_loss()) / (1 - level)
        pivot = int(candidates.argmin())
        return Answer(float(candidates[pivot]), pivot, float(candidates[pivot]))

    return ask


def share_within(target: float) -> Question:
    """1 − min over s < `target` of E[(W − s)⁺]/(`target` − s), which P(W ≤ target) exceeds."""

    def ask(law: WaitLaw) -> Answer:
        if len(law.values) == 1:
            return Answer(1.0, 0, 1.0)
        usable = int(law.values.searchsorted(target))
        if law.on_grid and usable < len(law.values):
            # A grid smears each atom over a few cells, and the ratio would magnify that.
            usable = max(min(usable, 1), usable - 4)
        if not usable:
            return Answer(0.0, 0, 1.0)
        overruns = np.abs(law.stop_loss()[:usable]) / (target - law.values[:usable])
        pivot = int(overruns.argmin())
        share = max(0.0, 1 - float(overruns[pivot]))
        return Answer(share, pivot, max(share, 0.1))

    return ask
