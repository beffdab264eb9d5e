"""The largest mean of a piecewise linear function over every law with a mean, a MAD and a range.

The function need not be convex, so the three-point law need not be the worst. Take any height
α ≥ f(μ), and the least slopes L and R with which a V that stands at (μ, α) covers f. Then
E f(X) ≤ α + (L + R)·d/2, because E(X − μ)⁺ = E(μ − X)⁺ = d/2. That is convex in α, and by linear
programming duality its minimum is the answer. Every α gives a valid bound, so stopping early errs
on the safe side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from madxl.arrays import Floats
from madxl.laws.ambiguity import Ambiguity

#: A corner this close to the mean, in MADs, counts as the mean: its slope would be all rounding.
_AT_MEAN = 1e-9

_TOLERANCE = 1e-10

#: Each step finds a new pair of corners, and a handful is usual.
_MOST_STEPS = 60


class Largest(NamedTuple):
    """For each function its largest mean, and four corners that hold the worst law's atoms."""

    value: Floats
    corners: NDArray[np.intp]


def largest_mean(points: Floats, values: Floats, figures: Ambiguity) -> Largest:
    """Each row is a function, linear between its rising `points`.

    They run from the least value to the most and include the mean, and the MAD is above 0.
    """
    rows = np.arange(len(points))[:, None]
    offsets = points - figures.mean
    near = _AT_MEAN * figures.mad
    sides = np.stack([offsets < -near, offsets > near], axis=1)
    barred = np.where(sides, 0.0, -np.inf)
    # The mass that a corner carries if it is the only atom on its side.
    masses = figures.mad / 2 / np.maximum(np.abs(offsets), near)

    def line(pair: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """The intercept and slope, in α, of the bound whose V touches this pair of corners."""
        mass = masses[rows, pair]
        return (mass * values[rows, pair]).sum(axis=1), 1 - mass.sum(axis=1)

    def touching(height: Floats) -> NDArray[np.intp]:
        pair: NDArray[np.intp] = (
            ((values - height[:, None]) * masses)[:, None, :] + barred
        ).argmax(axis=2)
        return pair

    lowest = np.where(sides.any(axis=1), -np.inf, values).max(axis=1)
    falling = touching(lowest)
    intercept, slope = line(falling)
    best = intercept + slope * lowest
    # Kelley's cutting planes. The two ends give a line that does not fall, as the MAD is feasible.
    is_open = slope < 0
    rising = np.where(is_open[:, None], [0, points.shape[1] - 1], falling)
    for _ in range(_MOST_STEPS):
        if not is_open.any():
            break
        (left, down), (right, up) = line(falling), line(rising)
        height = np.maximum(lowest, (left - right) / np.maximum(up - down, _TOLERANCE))
        pair = touching(height)
        intercept, slope = line(pair)
        best = np.minimum(best, intercept + slope * height)
        is_open &= best - (right + up * height) > _TOLERANCE * np.abs(best)
        falling = np.where((is_open & (slope < 0))[:, None], pair, falling)
        rising = np.where((is_open & (slope >= 0))[:, None], pair, rising)
    return Largest(best, np.hstack([falling, rising]))
