"""Questions about the tail of a wait, answered from its stop-loss function E[(W − s)⁺]."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.solvers.estimate import ROUNDING

#: A grid's own distribution function never settles at an atom, so it is averaged over this share
#: of the time, or of the tail's mass. That moves a smooth one by about 1 part in 1,000.
_BLUR = 0.05


@dataclass(frozen=True)
class WaitLaw:
    """Masses at increasing `values`, the first of which is 0. An inexact law's may be signed."""

    values: Floats
    masses: Floats
    is_exact: bool

    def stop_loss(self) -> Floats:
        """E[(W − s)⁺] at each value s, summed from the top so that small tails stay accurate."""
        survival = self.masses[:0:-1].cumsum()
        return np.append((survival * np.diff(self.values)[::-1]).cumsum()[::-1], 0.0)


NO_WAIT = WaitLaw(np.zeros(1), np.ones(1), is_exact=True)


class Answer(NamedTuple):
    value: float
    #: The index of the s that gave it.
    pivot: int
    #: What its tolerance is a share of.
    scale: float
    #: A time such that moving mass by a small share of it moves `value` by that share of `scale`.
    wait: float


Question = Callable[[WaitLaw], Answer]


def cvar(level: float) -> Question:
    """The mean of the worst 1 − `level` of waits: min over s of s + E[(W − s)⁺]/(1 − level)."""

    def ask(law: WaitLaw) -> Answer:
        candidates = law.values + np.abs(law.stop_loss()) / (1 - level)
        pivot = int(candidates.argmin())
        value = float(candidates[pivot])
        return Answer(value, pivot, value, value)

    return ask


def share_within(target: float) -> Question:
    """1 − min over s < `target` of E[(W − s)⁺]/(`target` − s), which P(W ≤ target) exceeds."""

    def ask(law: WaitLaw) -> Answer:
        if len(law.values) == 1:
            return Answer(1.0, 0, 1.0, target)
        usable = int(law.values.searchsorted(target))
        if not law.is_exact and usable < len(law.values):
            # A grid smears each atom over a few cells, and the ratio would magnify that.
            usable = max(min(usable, 1), usable - 4)
        if not usable:
            return Answer(0.0, 0, 1.0, math.inf)
        losses = np.abs(law.stop_loss()[:usable])
        overruns = losses / (target - law.values[:usable])
        pivot = int(overruns.argmin())
        share = max(0.0, 1 - float(overruns[pivot]))
        return Answer(share, pivot, max(share, 0.1), max(target, float(losses[0])))

    return ask


def own_quantile(level: float) -> Question:
    """This very law's quantile, which bounds no other's. On a grid, the mean of those near it."""

    def ask(law: WaitLaw) -> Answer:
        if law.is_exact:
            pivot = int((law.masses.cumsum() >= level - ROUNDING).argmax())
            return Answer(value := float(law.values[pivot]), pivot, value, value)
        more, fewer = (1 + _BLUR) * (1 - level), (1 - _BLUR) * (1 - level)
        wide, narrow = cvar(1 - more)(law), cvar(1 - fewer)(law)
        return narrow._replace(value=(more * wide.value - fewer * narrow.value) / (more - fewer))

    return ask


def own_share(target: float) -> Question:
    """This very law's P(W ≤ `target`). On a grid, its mean over the times near that."""

    def ask(law: WaitLaw) -> Answer:
        pivot = int(law.values.searchsorted(target * (1 + ROUNDING), "right"))
        if law.is_exact:
            return Answer(min(float(law.masses[:pivot].sum()), 1.0), pivot, 1.0, target)
        losses = law.stop_loss()
        wait = max(target, _BLUR * float(losses[0]))
        start = (1 - _BLUR / 2) * target
        before, after = np.interp([start, start + _BLUR * wait], law.values, losses)
        overrun = float(before - after) / (_BLUR * wait) if wait else 0.0
        return Answer(min(max(1 - overrun, 0.0), 1.0), pivot, 1.0, max(target, float(losses[0])))

    return ask
