"""The whole law of the all-time maximum, by Wiener–Hopf factorisation with the FFT.

The maximum is compound Poisson, and its jumps are the positive half of Spitzer's measure ν. So:
invert −log(1 − φ) onto a grid, keep x > 0, and exponentiate. On the step's own lattice, if it has
one, that is exact. Otherwise ν is smoothed onto ever finer grids. The step itself is never moved
onto the grid, which may therefore be far coarser than a step when traffic is heavy.
"""

import math

import numpy as np

from madxl.arrays import Complexes, Floats
from madxl.laws import complex_math
from madxl.laws.line import Line
from madxl.solvers import moments
from madxl.solvers.estimate import GRID_TOLERANCE, Estimate, out_of_reach
from madxl.solvers.lattices.stop_loss import Question, WaitLaw
from madxl.solvers.lattices.wait_grids import AGREEMENT, common_spacing, grid_error
from madxl.solvers.step import Step
from madxl.solvers.transforms.log_series import log_series

#: The grid's period, over 1/γ. What wraps around it is of the order of exp(−_PERIOD).
_PERIOD = 26.0

_FIRST_CELLS, _MOST_LATTICE_CELLS, _MOST_CELLS = 2**14, 2**18, 2**22

#: Frequencies evaluated as one row of a table.
_ROW = 128

#: A feature this many cells wide is resolved.
_RESOLVED = 16


def long_run_tail(step: Step, question: Question) -> Estimate:
    mean = moments.mean(step, None)
    gamma = step.root() / 2
    period = max(_PERIOD / gamma, 3 * step.top if math.isfinite(step.top) else 0.0)
    if step.is_discrete:
        values = abs(step.factor) * np.concatenate([step.up.atoms.values, step.down.atoms.values])
        if spacing := common_spacing(values, period / _MOST_LATTICE_CELLS):
            cells = max(2 * _ROW, 2 ** math.ceil(math.log2(period / spacing)))
            transform = _transform(step, gamma, cells * spacing, 0, cells // 2 + 1)
            answer = question(_law(transform[: cells // 2 + 1], gamma, spacing, mean.value, True))
            return Estimate(answer.value, answer.scale * mean.error / (mean.value or 1))

    transform = np.zeros(0, complex)
    readings: list[Floats] = []
    spread = step.spread(gamma)
    cells = _FIRST_CELLS
    while cells <= _MOST_CELLS:
        # A finer grid of the same period needs the same frequencies, and as many again.
        transform = np.append(
            transform, _transform(step, gamma, period, len(transform), cells // 2)
        )
        window = (1 - np.linspace(0, 1, cells // 2 + 1) ** 4) ** 4
        spacing = period / cells
        answer = question(_law(np.append(transform, 0) * window, gamma, spacing, mean.value, False))
        readings.append(np.array(answer.value))
        error = float(grid_error(readings))
        # Grids that all lump the short waits into one cell would agree, and be wrong.
        resolved = answer.pivot > _RESOLVED or spacing < max(
            spread / _RESOLVED, 2 * AGREEMENT * answer.wait
        )
        if resolved and error <= AGREEMENT * answer.scale:
            return Estimate(answer.value, 2 * error + answer.scale * mean.error / (mean.value or 1))
        cells *= 2
    raise out_of_reach(GRID_TOLERANCE, "Try a narrower range, or ask for the mean.")


def _transform(step: Step, gamma: float, period: float, first: int, stop: int) -> Complexes:
    """ν's transform at s = γ + 2πij/`period`, for j from `first` to at least `stop` − 1."""
    spacing, rows = 2 * math.pi / period, np.arange(first, stop, _ROW)
    line = Line(gamma, spacing * rows, np.full(len(rows), spacing), np.arange(_ROW, dtype=float))
    transform = log_series(step.mgf_excess(line), 0, None)
    if step.descent_mgf(gamma):  # paths that never step up lie at x ≤ 0, but would ring past it
        transform -= log_series(step.descent_excess(line), 0, None)
    return transform.ravel()


def _law(transform: Complexes, gamma: float, spacing: float, mean: float, exact: bool) -> WaitLaw:
    half = len(transform) - 1
    values = spacing * np.arange(half)
    jumps = np.fft.irfft(transform.conj())[:half] * np.exp(-gamma * values)
    jumps[0] = 0
    # Cutting a smoothed ν at 0 is first-order accurate. Restoring the mean makes it second-order.
    jumps[1] += (mean - (jumps * values).sum()) / spacing
    masses = np.fft.irfft(complex_math.expm1(np.fft.rfft(jumps, 2 * half) - jumps.sum()))[:half]
    masses[0] += 1
    return WaitLaw(values, masses, exact)
