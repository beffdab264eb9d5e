"""The share of calls that wait when the true volume is the forecast times an unknown factor Z.

Busy days hold more calls, so that share is at most the largest E[Z·g(Z)], where g(z) bounds it at
volume z. Here g is the least of a family of bounds, and for each member z·g(z) is convex. So
between two volumes it lies under the chords of the members that are best at either: a low tent.
The moment problem for those tents is a proven bound. Each tent that its worst law stands on is
split until their heights no longer matter.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol

import numpy as np

from madxl.bounds.teams.moment_problem import largest_mean, worst_law
from madxl.laws.ambiguity import Ambiguity

#: The most that the tents may add to the share that waits: absolutely, and relatively.
_ABSOLUTE, _RELATIVE = 5e-5, 2e-3

#: Stands for a volume with no limit. A V that covers z there, from a height under 1, covers z
#: beyond it too.
FLOOD = 1e9

#: Enough halvings to resolve 100,000 erlangs within that range. The bound is valid at any stage.
_MOST_ROUNDS = 40


class Family(Protocol):
    """Bounds on the share that waits, one for each price. A price of 0 bounds it by 1."""

    def waiting(self, volume: float, price: float) -> float: ...

    def best(self, volume: float, near: float = 0.0) -> tuple[float, float]:
        """The least bound and its price, which may be `near` a known one."""

    def landmarks(self) -> Iterable[float]:
        """Volumes at which the least bound bends sharply."""


class Knot(NamedTuple):
    """A volume at which the family's best member was found."""

    volume: float
    #: The calls that wait, as a share of the forecast: z·g(z).
    waiting: float
    price: float


class WorstCase(NamedTuple):
    """The largest `share` of calls that wait, and the `knots` that prove it for this `volume`."""

    share: float
    knots: list[Knot]
    volume: Ambiguity | None

    def law(self) -> list[tuple[float, Knot]]:
        """The worst law among those on the knots, as each atom's mass and knot."""
        if self.volume is None:
            return [(1.0, self.knots[0])]
        volumes, waiting, _ = np.array(self.knots).T
        law = worst_law(volumes, waiting, self.volume)
        masses = [float(law.probabilities @ (law.values == each)) for each in volumes]
        return [atom for atom in zip(masses, self.knots, strict=True) if atom[0] > 0]


class _Peak(NamedTuple):
    volume: float
    waiting: float
    #: Above the straight line between its knots.
    height: float


def worst_case(
    family: Family,
    volume: Ambiguity | None,
    tolerance: float = _ABSOLUTE,
    *,
    limit: float | None = None,
) -> WorstCase:
    """The worst over every law of the `volume`. The tents add at most `tolerance` to its share.

    They may add more once it is clear on which side of a `limit` the share lies.
    """
    if volume is None:
        share, price = family.best(1.0)
        return WorstCase(share, [Knot(1.0, share, price)], None)

    def knot(z: float, near: float = 0.0) -> Knot:
        share, price = (1.0, 0.0) if z == FLOOD else family.best(z, near)
        return Knot(z, z * share, price)

    def peak(left: Knot, right: Knot) -> _Peak:
        part, height = 0.5, 0.0
        if left.price != right.price:
            at_left = left.volume * family.waiting(left.volume, right.price) - left.waiting
            at_right = right.volume * family.waiting(right.volume, left.price) - right.waiting
            if min(at_left, at_right) > 0:
                part = at_left / (at_left + at_right)
                height = part * at_right
        return _Peak(
            left.volume + part * (right.volume - left.volume),
            left.waiting + part * (right.waiting - left.waiting) + height,
            height,
        )

    top = min(volume.max, FLOOD)
    inner = (z for z in family.landmarks() if volume.min < z < top)
    knots = [knot(z) for z in sorted({volume.min, 1.0, top, *inner})]
    peaks = list(map(peak, knots, knots[1:]))
    for _ in range(_MOST_ROUNDS):
        corners = np.empty((2, 1, 2 * len(knots) - 1))
        corners[:, 0, ::2] = np.array(knots).T[:2]
        corners[:, 0, 1::2] = np.array(peaks).T[:2]
        [value], [atoms] = largest_mean(corners[0], corners[1], volume)
        # Moving an atom from a peak to its two knots keeps the mean and the MAD.
        doubts = {
            cell: peaks[cell].height * volume.mad / max(volume.mad, 2 * abs(peaks[cell].volume - 1))
            for cell in (atom // 2 for atom in atoms if atom % 2)
        }
        allowed = max(tolerance * min(1, _RELATIVE / _ABSOLUTE * value), 1e-15)
        if sum(doubts.values()) <= allowed:
            break
        if limit is not None and not value - sum(doubts.values()) <= limit < value + tolerance:
            break
        for cell in sorted((cell for cell in doubts if doubts[cell] > allowed / 4), reverse=True):
            left, right = knots[cell : cell + 2]
            middle = knot(_split(left.volume, peaks[cell].volume, right.volume), left.price)
            knots.insert(cell + 1, middle)
            peaks[cell : cell + 1] = peak(left, middle), peak(middle, right)
    return WorstCase(min(float(value), 1.0), knots, volume)


def _split(left: float, peak: float, right: float) -> float:
    """At the peak, where the best price changes, unless that would leave a sliver."""
    if right > 4 * left > 0:
        return math.sqrt(left * right)
    margin = (right - left) / 4
    return min(max(peak, left + margin), right - margin)
