"""The largest mean of a piecewise linear function over every law with a mean, a MAD and a range.

The function need not be convex, so the three-point law need not be the worst. Take any height
α ≥ f(μ), and the least slopes L and R with which a V that stands at (μ, α) covers f. Then
E f(X) ≤ α + (L + R)·d/2, because E(X − μ)⁺ = E(μ − X)⁺ = d/2. That is convex in α, and by linear
programming duality its minimum is the answer. Every α gives a valid bound, so stopping early errs
on the safe side. If the MAD is only an upper limit, a negative L + R counts as 0.
"""

from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.law import Discrete
from madxl.laws.spreads import MadAtMost

#: A corner this close to the mean, in MADs, counts as the mean: its slope would be all rounding.
_AT_MEAN = 1e-9

_TOLERANCE = 1e-10

#: Each step finds a new pair of corners, and a handful is usual.
_MOST_STEPS = 60


class Largest(NamedTuple):
    """For each function its largest mean, and four corners that hold the worst law's atoms."""

    value: Floats
    corners: Ints


class _Cut(NamedTuple):
    """The bound whose V touches a pair of corners. It is linear in α."""

    corners: Ints
    masses: Floats
    intercept: Floats
    slope: Floats

    def at(self, height: Floats) -> Floats:
        return self.intercept + self.slope * height

    def replace(self, rows: Mask, other: "_Cut") -> None:
        for mine, theirs in zip(self, other, strict=True):
            mine[rows] = theirs[rows]


def largest_mean(points: Floats, values: Floats, figures: Ambiguity) -> Largest:
    """Each row is a function, linear between its rising `points`.

    They run from the least value to the most and include the mean, and the MAD is above 0.
    """
    value, falling, rising = _solve(points, values, figures)
    return Largest(value, np.hstack([falling.corners, rising.corners]))


def worst_law(points: Floats, values: Floats, figures: Ambiguity) -> Discrete:
    """The law under which one such function has its largest mean."""
    _, falling, rising = _solve(points[None], values[None], figures)
    # It mixes the two cuts so that their masses add up to 1, or else has the rest at the mean.
    excess = max(-falling.slope[0], 0)
    part = excess / max(excess + rising.slope[0], _TOLERANCE)
    masses = np.append((1 - part) * falling.masses, part * rising.masses)
    atoms = points[np.append(falling.corners, rising.corners)]
    return Discrete([*atoms, figures.mean], [*masses, 1 - masses.sum()])


def _solve(points: Floats, values: Floats, figures: Ambiguity) -> tuple[Floats, _Cut, _Cut]:
    """The least bound, and the falling and the rising cut that meet there."""
    rows = np.arange(len(points))[:, None]
    offsets = points - figures.mean
    near = _AT_MEAN * figures.mad
    sides = np.stack([offsets < -near, offsets > near], axis=1)
    barred = np.where(sides, 0.0, -np.inf)
    # The mass that a corner carries if it is the only atom on its side.
    masses = figures.mad / 2 / np.maximum(np.abs(offsets), near)

    def through(pair: Ints, mass: Floats) -> _Cut:
        return _Cut(pair, mass, (mass * values[rows, pair]).sum(axis=1), 1 - mass.sum(axis=1))

    def touching(height: Floats) -> _Cut:
        pair = (((values - height[:, None]) * masses)[:, None, :] + barred).argmax(axis=2)
        cut = through(pair, masses[rows, pair])
        if isinstance(figures, MadAtMost):
            return through(pair, cut.masses * (cut.at(height) > height)[:, None])
        return cut

    lowest = np.where(sides.any(axis=1), -np.inf, values).max(axis=1)
    falling = touching(lowest)
    best = falling.at(lowest)
    # Kelley's cutting planes. The two ends give a line that does not fall, as the MAD is feasible.
    is_open = falling.slope < 0
    ends = np.where(is_open[:, None], [0, points.shape[1] - 1], falling.corners)
    rising = through(ends, masses[rows, ends])
    for _ in range(_MOST_STEPS):
        if not is_open.any():
            break
        gap = np.maximum(rising.slope - falling.slope, _TOLERANCE)
        height = np.maximum(lowest, (falling.intercept - rising.intercept) / gap)
        cut = touching(height)
        best = np.minimum(best, cut.at(height))
        is_open &= best - rising.at(height) > _TOLERANCE * np.abs(best)
        falling.replace(is_open & (cut.slope < 0), cut)
        rising.replace(is_open & (cut.slope >= 0), cut)
    return best, falling, rising
