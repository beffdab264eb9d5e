"""Grids for the law of a wait, and when refining them can stop."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from madxl.arrays import Floats
from madxl.laws.law import Discrete
from madxl.solvers.estimate import GRID_TOLERANCE

if TYPE_CHECKING:
    from scipy import sparse

#: Grids must agree to this. At an atom their error is of first order and irregular, so
#: the difference between two of them can understate it.
AGREEMENT = GRID_TOLERANCE / 4


def grid_error(readings: Sequence[Floats]) -> Floats:
    """The error of the last of `readings`, each from a grid twice as fine as the one before."""
    if len(readings) < 3:
        return np.full_like(readings[-1], math.inf)
    before, last = np.abs(np.diff(readings[-3:], axis=0))
    errors: Floats = np.maximum(last, before / 3)
    return errors


def common_spacing(values: Floats, finest: float) -> float | None:
    """The largest h, if any is `finest` or more, of which all `values` are whole multiples."""
    sizes: set[float] = set(np.abs(values).tolist())
    largest, parts = max(sizes), 1
    if largest < finest:
        return None
    for size in sizes:
        # The denominators of the ratio's continued fraction, up to one that makes it whole.
        ratio = rest = size / largest
        before, denominator = 0, 1
        while abs(math.remainder(ratio * denominator, 1)) > 1e-14 * denominator:
            rest = 1 / (rest % 1)
            before, denominator = denominator, int(rest) * denominator + before
        parts = math.lcm(parts, denominator)
        if parts * finest > largest:
            return None
    return largest / parts


class Lattice:
    """The multiples of `spacing` up to `ceiling`: exact for steps that are such multiples."""

    is_exact, taps = True, 1

    def __init__(self, spacing: float, ceiling: float) -> None:
        self.spacing = spacing
        self.points = spacing * np.arange(math.ceil(ceiling / spacing) + 1)

    def transition(self, law: Discrete) -> sparse.csc_array:
        """The matrix that takes the masses of W to those of (W + X)⁺."""
        size = len(self.points)
        rows = np.arange(size)[:, None] + np.rint(law.values / self.spacing)
        return _by_columns(np.tile(law.probabilities, (size, 1)), np.clip(rows, 0, size - 1))


class GradedGrid:
    """The points knee·(exp(j/density) − 1): even near 0, so geometric that a huge step is cheap.

    Mass that lands between points is shared among four of them with Lagrange's weights. That keeps
    its first three moments, so unlike a split between two points it adds no variance, which would
    otherwise pile up over thousands of steps.
    """

    is_exact, taps = False, 4

    def __init__(self, knee: float, ceiling: float, density: float) -> None:
        self.knee, self.density = knee, density
        size = math.ceil(density * math.log1p(ceiling / knee)) + 8
        self.points = knee * np.expm1(np.arange(size) / density)

    def transition(self, law: Discrete) -> sparse.csc_array:
        landing = np.clip(self.points[:, None] + law.values, 0, self.points[-4])
        cell = (self.density * np.log1p(landing / self.knee)).astype(np.int32)
        left = self.points[cell]
        x = (landing - left) / (self.points[cell + 1] - left)
        # With the cell as [0, 1], its four nodes are the same all along the grid.
        ratio = math.exp(1 / self.density)
        nodes = (-1 / ratio, 0.0, 1.0, 1 + ratio)
        weights = np.empty((*landing.shape, 4))
        for i, node in enumerate(nodes):
            a, b, c = (other for other in nodes if other != node)
            weights[..., i] = (x - a) * (x - b) * (x - c) / ((node - a) * (node - b) * (node - c))
        first = cell == 0  # no node lies left of the first cell, so it is split in two
        weights[first] = np.array([0, 1, 0, 0]) + x[first, None] * np.array([0, -1, 1, 0])
        weights *= law.probabilities[:, None]
        return _by_columns(
            weights, np.maximum(cell[..., None] + np.arange(-1, 3, dtype=np.int32), 0)
        )


def _by_columns(weights: Floats, rows: np.ndarray) -> sparse.csc_array:
    """The square matrix whose column i has `weights[i]` in `rows[i]`, repeats adding up."""
    from scipy import sparse

    size = len(weights)
    starts = np.arange(0, weights.size + 1, weights.size // size, dtype=np.int32)
    indices = rows.astype(np.int32, copy=False).ravel()
    return sparse.csc_array((weights.ravel(), indices, starts), (size, size))
