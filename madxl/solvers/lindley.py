"""Lindley's recursion W ← (W + X)⁺ from an empty start, for steps that may differ.

Short runs are enumerated. Longer ones go on a grid that is even near 0 and geometric further
out, so that a rare huge step costs few cells. Mass that lands between cells is shared among four
of them with Lagrange's weights. That keeps its first three moments, so unlike a split between
two cells it adds no variance, which would otherwise pile up over thousands of steps.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from madxl.laws.law import Discrete, Floats
from madxl.solvers.estimate import GRID_TOLERANCE, NEGLIGIBLE, Estimate, out_of_reach
from madxl.solvers.tails import NO_WAIT, Question, WaitLaw

#: Twelve steps of three atoms each.
_MOST_PATHS = 3**12

#: Cells for each factor e of the grid, at first. Every refinement doubles them.
_FIRST_DENSITY = 24

#: The grid ends where the chance of ever getting further is below exp(−_UNREACHED).
_UNREACHED = 40.0

#: Multiplications for one grid (a few seconds), and entries of one transition matrix (200 MB).
_MOST_WORK, _MOST_ENTRIES = 6e9, 6e6

#: Building a matrix costs as much as applying it this many times.
_BUILD_COST = 12

#: Steps between checks for a law that has stopped changing.
_CHECK_EVERY = 32


class Run(NamedTuple):
    """`length` successive steps with one law."""

    law: Discrete
    length: int


class _History(NamedTuple):
    #: E[W] before the first step, and after each.
    means: Floats
    last: WaitLaw


#: From a history: the numbers wanted, and what the tolerance of each is a share of.
_Reading = Callable[[_History], tuple[Floats, Floats]]


def final_mean(runs: Sequence[Run]) -> Estimate:
    """The mean wait after the last step."""
    return _converge(runs, lambda history: (history.means[-1:],) * 2)[0]


def run_means(runs: Sequence[Run]) -> list[Estimate]:
    """For each run, the mean of the waits that its steps start from."""
    lengths = np.array([run.length for run in runs])

    def read(history: _History) -> tuple[Floats, Floats]:
        means = np.add.reduceat(history.means[:-1], lengths.cumsum() - lengths) / lengths
        return means, means

    return _converge(runs, read)


def final_tail(runs: Sequence[Run], question: Question) -> Estimate:
    """The answer to `question` for the wait after the last step."""

    def read(history: _History) -> tuple[Floats, Floats]:
        answer = question(history.last)
        return np.array([answer.value]), np.array([answer.scale])

    return _converge(runs, read)[0]


def _converge(runs: Sequence[Run], read: _Reading) -> list[Estimate]:
    climbs = [run.law for run in runs if run.law.support[1] > 0]
    if not climbs:
        steps = sum(run.length for run in runs)
        values, _ = read(_History(np.zeros(steps + 1), NO_WAIT))
        return [Estimate(float(value), 0.0) for value in values]
    if (exact := _enumerate(runs)) is not None:
        return [Estimate(float(value), 1e-13 * float(value)) for value in read(exact)[0]]

    # The grid is even up to about the size of a step, in the period where that is smallest.
    knee = min(min(law.support[1], law.probabilities @ np.abs(law.values)) for law in climbs)
    ceiling = _ceiling(runs)
    knee = max(knee, 1e-9 * ceiling)
    floor = 10 * NEGLIGIBLE * max(law.support[1] for law in climbs)
    readings: list[Floats] = []
    density = _FIRST_DENSITY
    while True:
        values, scales = read(_on_grid(runs, _Grid(knee, ceiling, density)))
        readings.append(values)
        if len(readings) >= 3:
            before, last = np.abs(np.diff(readings[-3:], axis=0))
            errors = np.maximum(last, before / 4)
            if np.all(errors <= GRID_TOLERANCE * np.abs(scales) / 2 + floor):
                return [
                    Estimate(max(float(value), 0.0), float(error))
                    for value, error in zip(values, errors, strict=True)
                ]
        density *= 2


def _enumerate(runs: Sequence[Run]) -> _History | None:
    """Every path, with those that end at 0 merged; or None if there would be too many."""
    steps = sum(run.length for run in runs)
    branching = sum(run.length * math.log(len(run.law)) for run in runs)
    if branching > math.log(_MOST_PATHS + 1) or steps * math.exp(branching) > 100 * _MOST_PATHS:
        return None
    waits, masses, means = np.zeros(1), np.ones(1), [0.0]
    for law, length in runs:
        for _ in range(length):
            waits = (waits + law.values[:, None]).ravel()
            masses = (masses * law.probabilities[:, None]).ravel()
            busy = waits > 0
            waits, masses = (
                np.append(0.0, waits[busy]),
                np.append(masses[~busy].sum(), masses[busy]),
            )
            means.append(float(masses @ waits))
    order = waits.argsort()
    return _History(np.array(means), WaitLaw(waits[order], masses[order], on_grid=False))


def _ceiling(runs: Sequence[Run]) -> float:
    """A wait that is all but never passed, by Chernoff's bound on every stretch of steps."""
    highest = sum(run.length * max(run.law.support[1], 0) for run in runs)
    thetas = np.geomspace(1, 1e7, 36) / highest
    stretch = worst = np.zeros_like(thetas)
    for law, length in runs:
        top = law.support[1]
        log_mgf = thetas * top + np.log(
            np.exp(np.outer(thetas, law.values - top)) @ law.probabilities
        )
        stretch = np.maximum(stretch + length * log_mgf, 0)
        worst = np.maximum(worst, stretch)
    return min(highest, float(((worst + _UNREACHED) / thetas).min()))


class _Grid:
    """The points knee·(exp(j/density) − 1), from 0 to a little past `ceiling`."""

    def __init__(self, knee: float, ceiling: float, density: int) -> None:
        self.knee, self.density = knee, density
        self.size = math.ceil(density * math.log1p(ceiling / knee)) + 8
        self.points = knee * np.expm1(np.arange(self.size) / density)

    def transition(self, law: Discrete) -> sparse.csc_array:
        """The matrix that takes the masses of W to those of (W + X)⁺."""
        landing = np.clip(self.points[:, None] + law.values, 0, self.points[-3])
        cell = (self.density * np.log1p(landing / self.knee)).astype(np.int32)
        # With the cell as [0, 1], its four nodes are the same all along a geometric grid.
        ratio = math.exp(1 / self.density)
        nodes = (-1 / ratio, 0.0, 1.0, 1 + ratio)
        left = self.points[cell]
        x = (landing - left) / (self.points[cell + 1] - left)
        weights = np.empty((*landing.shape, 4))
        for i, node in enumerate(nodes):
            a, b, c = (other for other in nodes if other != node)
            scale = law.probabilities / ((node - a) * (node - b) * (node - c))
            weights[..., i] = (x - a) * (x - b) * (x - c) * scale
        first = cell == 0  # no node lies left of the first cell, so it is split in two
        share = x[first, None]
        weights[first] = (np.array([0, 1, 0, 0]) + share * np.array([0, -1, 1, 0])) * (
            np.broadcast_to(law.probabilities, first.shape)[first, None]
        )
        rows = np.maximum(cell[..., None] + np.arange(-1, 3, dtype=np.int32), 0)
        starts = np.arange(self.size + 1, dtype=np.int32) * np.int32(4 * len(law))
        return sparse.csc_array((weights.ravel(), rows.ravel(), starts), (self.size, self.size))


def _on_grid(runs: Sequence[Run], grid: _Grid) -> _History:
    entries = [4 * len(run.law) * grid.size for run in runs]
    work = sum(size * (run.length + _BUILD_COST) for size, run in zip(entries, runs, strict=True))
    if work > _MOST_WORK or max(entries) > _MOST_ENTRIES:
        raise out_of_reach(GRID_TOLERANCE, "Try fewer steps or customers, or a narrower range.")
    masses = np.zeros(grid.size)
    masses[0] = 1
    means = [0.0]
    for law, length in runs:
        remaining = length
        for masses in _evolve(grid.transition(law), masses, length):  # noqa: B020
            means.append(float(masses @ grid.points))
            remaining -= 1
        means += means[-1:] * remaining
    return _History(np.array(means), WaitLaw(grid.points, masses, on_grid=True))


def _evolve(matrix: sparse.csc_array, masses: Floats, length: int) -> Iterator[Floats]:
    """The masses after each step, ending early once they no longer change."""
    for done in range(1, length + 1):
        before, masses = masses, matrix @ masses
        yield masses
        if done % _CHECK_EVERY == 0:
            masses[np.abs(masses) < 1e-150] = 0  # subnormal numbers would slow every product
            if np.abs(masses - before)[1:].sum() <= 1e-14 * np.abs(masses[1:]).sum():
                return
