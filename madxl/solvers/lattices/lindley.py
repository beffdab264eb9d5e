"""Lindley's recursion W ← (W + X)⁺ from an empty start, for steps that may differ.

Short runs are enumerated. Longer ones go on the steps' common lattice if they have one, which is
exact too, and otherwise on ever finer graded grids until three in a row agree.
"""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.laws.law import Discrete
from madxl.solvers.estimate import GRID_TOLERANCE, NEGLIGIBLE, ROUNDING, Estimate, out_of_reach
from madxl.solvers.lattices.stop_loss import NO_WAIT, Question, WaitLaw
from madxl.solvers.lattices.wait_grids import (
    AGREEMENT,
    GradedGrid,
    Lattice,
    common_spacing,
    grid_error,
)

if TYPE_CHECKING:
    from scipy import sparse

#: Twelve steps of three atoms each.
_MOST_PATHS = 3**12

#: A lattice with more cells than this is dearer than a graded grid, and has little to add.
_MOST_LATTICE_CELLS = 40_000

#: The grid ends where the chance of ever getting further is below exp(−_UNREACHED).
_UNREACHED = 40.0

#: Cells for each factor e of the first graded grid.
_FIRST_DENSITY = 24

#: Steps that nearly share a lattice give W a fine comb. Coarse grids all smooth it away, and agree
#: on a wrong answer. So refining goes on at least this far, for as long as that is cheap.
_LEAST_DENSITY_FOR_MEANS, _LEAST_DENSITY_FOR_TAILS = 192, 1536

#: Multiplications for one grid: what is cheap, and the most (a few seconds).
_CHEAP_WORK, _MOST_WORK = 7e8, 4e9

#: Entries of one transition matrix, which takes about 200 MB to build.
_MOST_ENTRIES = 6e6

#: A step with more atoms than this fills its matrix, which is then stored dense. It is built this
#: many atoms at a time.
_MANY_ATOMS = 100

#: Building a matrix costs as much as applying it this many times, and a dense entry this
#: share of a sparse one.
_BUILD_COST, _DENSE_COST = 12, 0.25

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


class _Reading(NamedTuple):
    """The numbers wanted of a history, and how fine a grid they need."""

    values: Floats
    #: What the tolerance of each is a share of.
    scales: Floats
    least_density: float = _LEAST_DENSITY_FOR_MEANS
    #: A wait up to which cells should be far smaller than a step.
    height: float = 0.0
    #: Whether the second grid will do, as it does to three digits for steps with many atoms.
    is_rough: bool = False


def final_mean(runs: Sequence[Run]) -> Estimate:
    """The mean wait after the last step."""
    return _solve(runs, lambda history: _Reading(history.means[-1:], history.means[-1:]))[0]


def run_means(runs: Sequence[Run], *, rough: bool = False) -> list[Estimate]:
    """For each run, the mean of the waits that its steps start from."""
    lengths = np.array([run.length for run in runs])

    def read(history: _History) -> _Reading:
        means = np.add.reduceat(history.means[:-1], lengths.cumsum() - lengths) / lengths
        # The comb matters most where a long queue drains to a short one.
        drained = (np.maximum.accumulate(history.means) - history.means).max()
        return _Reading(means, means, height=drained, is_rough=rough)

    return _solve(runs, read)


def final_tail(runs: Sequence[Run], question: Question) -> Estimate:
    """The answer to `question` for the wait after the last step."""

    def read(history: _History) -> _Reading:
        answer = question(history.last)
        density = 0 if len(runs[-1].law) > _MANY_ATOMS else _LEAST_DENSITY_FOR_TAILS
        return _Reading(np.array([answer.value]), np.array([answer.scale]), density)

    return _solve(runs, read)[0]


def _solve(runs: Sequence[Run], read: Callable[[_History], _Reading]) -> list[Estimate]:
    exact = _exactly(runs)
    if exact is None:
        values, errors = _refine(runs, read)
    else:
        values = read(exact).values
        errors = ROUNDING * values
    return list(map(Estimate, np.maximum(values, 0).tolist(), errors.tolist()))


def _exactly(runs: Sequence[Run]) -> _History | None:
    steps = sum(run.length for run in runs)
    if all(run.law.support[1] <= 0 for run in runs):
        return _History(np.zeros(steps + 1), NO_WAIT)
    log_paths = sum(run.length * math.log(len(run.law)) for run in runs)
    if log_paths < math.log(_MOST_PATHS + 1) and steps * math.exp(log_paths) < 100 * _MOST_PATHS:
        return _enumerate(runs)
    ceiling = _ceiling(runs)
    values = np.concatenate([run.law.values for run in runs])
    spacing = common_spacing(values, ceiling / _MOST_LATTICE_CELLS)
    if spacing is None or _work(runs, lattice := Lattice(spacing, ceiling)) > _MOST_WORK:
        return None
    return _on_grid(runs, lattice)


def _enumerate(runs: Sequence[Run]) -> _History:
    """Every path, with those that end at 0 merged."""
    waits, masses, means = np.zeros(1), np.ones(1), [0.0]
    for law, length in runs:
        for _ in range(length):
            waits = (waits + law.values[:, None]).ravel()
            masses = (masses * law.probabilities[:, None]).ravel()
            busy = waits > 0
            waits = np.append(0.0, waits[busy])
            masses = np.append(masses[~busy].sum(), masses[busy])
            means.append(float(masses @ waits))
    order = waits.argsort()
    return _History(np.array(means), WaitLaw(waits[order], masses[order], is_exact=True))


def _refine(runs: Sequence[Run], read: Callable[[_History], _Reading]) -> tuple[Floats, Floats]:
    # The grid is even up to about the size of a step, in the run where that is smallest.
    climbs = [run.law for run in runs if run.law.support[1] > 0]
    sizes = [float(law.probabilities @ np.abs(law.values)) for law in climbs]
    ceiling = _ceiling(runs)
    knee = max(min(*sizes, *(law.support[1] for law in climbs)), 1e-9 * ceiling)
    floor = NEGLIGIBLE * max(law.support[1] for law in climbs)
    readings: list[Floats] = []
    density = _FIRST_DENSITY
    while (work := _work(runs, grid := GradedGrid(knee, ceiling, density))) <= _MOST_WORK:
        values, scales, least_density, height, is_rough = read(_on_grid(runs, grid))
        if is_rough and readings:
            return values, np.abs(values - readings[0])
        readings.append(values)
        errors = np.maximum(grid_error(readings) - floor, 0)
        needed = max(least_density, _FIRST_DENSITY * height / float(np.median(sizes)))
        is_fine = density >= needed or 2 * work > _CHEAP_WORK
        is_last = 2 * work > _MOST_WORK
        allowed = GRID_TOLERANCE / 2 if is_last else AGREEMENT
        if is_fine and np.all(errors <= allowed * np.abs(scales)):
            return values, 2 * errors + floor
        density *= 2
    raise out_of_reach(GRID_TOLERANCE, "Try fewer steps or customers, or a narrower range.")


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


def _work(runs: Sequence[Run], grid: Lattice | GradedGrid) -> float:
    size, work = len(grid.points), 0.0
    for law, length in runs:
        entries, is_dense = grid.taps * size * len(law), len(law) > _MANY_ATOMS
        stored = size**2 if is_dense else entries
        if stored > _MOST_ENTRIES:
            return math.inf
        work += _BUILD_COST * entries + length * stored * (_DENSE_COST if is_dense else 1)
    return work


def _transition(law: Discrete, grid: Lattice | GradedGrid) -> "sparse.csc_array | Floats":
    if len(law) <= _MANY_ATOMS:
        return grid.transition(law)
    dense = np.zeros((len(grid.points),) * 2, order="F")
    for first in range(0, len(law), _MANY_ATOMS):
        some = slice(first, first + _MANY_ATOMS)
        dense += grid.transition(Discrete(law.values[some], law.probabilities[some])).toarray()
    return dense


def _on_grid(runs: Sequence[Run], grid: Lattice | GradedGrid) -> _History:
    masses = np.zeros_like(grid.points)
    masses[0] = 1
    means = [0.0]
    for law, length in runs:
        transition = _transition(law, grid)
        for done in range(1, length + 1):
            before, masses = masses, transition @ masses
            means.append(float((masses * grid.points).sum()))  # BLAS would wake threads for it
            if len(means) % _CHECK_EVERY == 0:
                masses[np.abs(masses) < 1e-150] = 0  # subnormal numbers would slow every product
                if (np.abs(masses - before) * grid.points).sum() <= 1e-15 * means[-1]:
                    means += means[-1:] * (length - done)
                    break
    return _History(np.array(means), WaitLaw(grid.points, masses, grid.is_exact))
