"""The whole law of the all-time maximum, by Wiener–Hopf factorisation with the FFT.

The maximum is compound Poisson, and its jumps are the positive half of Spitzer's measure ν. So:
invert −log(1 − φ) onto a grid, keep x > 0, and exponentiate. The step itself is never moved
onto the grid, which may therefore be far coarser than a step when traffic is heavy.
"""

import math

import numpy as np
from scipy import fft

from madxl.solvers import moments
from madxl.solvers.estimate import GRID_TOLERANCE, Estimate, out_of_reach
from madxl.solvers.series import log_series
from madxl.solvers.step import Step
from madxl.solvers.tails import Question, WaitLaw

#: The grid's period, over 1/γ. What wraps around it is of the order of exp(−_PERIOD).
_PERIOD = 24.0

_FIRST_CELLS, _MOST_CELLS = 2**12, 2**22

#: Frequencies evaluated as one row of a table.
_ROW = 256

#: A feature this many cells wide is resolved.
_RESOLVED = 16


def long_run_tail(step: Step, question: Question) -> Estimate:
    """The answer on ever finer grids, until three in a row agree."""
    mean = moments.mean(step, None)
    gamma = step.root() / 2
    period = max(_PERIOD / gamma, 3 * step.top if math.isfinite(step.top) else 0.0)
    spread = step.spread(gamma)
    transform = np.zeros(0, complex)
    values: list[float] = []
    cells = _FIRST_CELLS
    while cells <= _MOST_CELLS:
        # A finer grid of the same period needs the same frequencies, and as many again.
        rows = np.arange(len(transform), cells // 2, _ROW)
        origins = gamma + 2j * math.pi / period * rows
        offsets = 2j * math.pi / period * np.arange(_ROW)
        fresh = log_series(step.mgf_excess(origins, offsets), 0, None)
        if step.descent_mgf(gamma):  # paths that never step up lie at x ≤ 0, but would ring past it
            fresh -= log_series(step.descent_excess(origins, offsets), 0, None)
        transform = np.concatenate([transform, fresh.ravel()])

        spacing = period / cells
        answer = question(_law(transform, gamma, spacing, mean.value))
        values.append(answer.value)
        error = grid_error(values)
        # Grids that all lump the small waits into one cell would agree, and be wrong.
        resolved = (
            answer.pivot > _RESOLVED
            or spacing < spread / _RESOLVED
            or spacing < GRID_TOLERANCE * mean.value * max(1, answer.value / mean.value) / 2
        )
        if resolved and error <= GRID_TOLERANCE * answer.scale / 2:
            return Estimate(answer.value, error + answer.scale * mean.error / (mean.value or 1))
        cells *= 2
    raise out_of_reach(GRID_TOLERANCE, "Try a narrower range, or ask for the mean.")


def grid_error(values: list[float]) -> float:
    """The error of the last of `values`, each from a grid twice as fine as the one before."""
    if len(values) < 3:
        return math.inf
    return max(abs(values[-1] - values[-2]), abs(values[-2] - values[-3]) / 4)


def _law(transform: np.ndarray, gamma: float, spacing: float, mean: float) -> WaitLaw:
    half = len(transform)
    window = (1 - (np.arange(half) / half) ** 4) ** 4
    values = spacing * np.arange(half)
    jumps = fft.irfft((transform * window).conj(), 2 * half)[:half] * np.exp(-gamma * values)
    jumps[0] = 0
    # Cutting ν at 0 is only first-order accurate. Restoring the exact mean makes it second-order.
    jumps[1] += (mean - jumps @ values) / spacing
    masses = fft.irfft(np.expm1(fft.rfft(jumps, 2 * half) - jumps.sum()), 2 * half)[:half]
    masses[0] += 1
    return WaitLaw(values, masses, on_grid=True)
