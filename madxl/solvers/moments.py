"""Moments and cumulants of the maximum M_n of a random walk; n = None is the all-time maximum."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from madxl.arrays import Floats
from madxl.errors import LimitError
from madxl.notices import Remedy
from madxl.solvers.estimate import MOMENT_TOLERANCE, NEGLIGIBLE, Estimate
from madxl.solvers.step import Step
from madxl.solvers.transforms import long_run
from madxl.solvers.transforms.spitzer import spitzer_sum, spitzer_terms

#: Raw moments need every term of Spitzer's series, so their cost grows with n.
LONGEST_MOMENT_HORIZON = 10_000

#: The drift is a difference of two means, each good to about 1e-16 of itself. Below this share
#: of them, too few of its digits are left for the long run, which is inversely proportional to it.
_SMALLEST_DRIFT = 0.99e-9

_Term = TypeVar("_Term", float, Floats)


def cumulant(step: Step, order: int, tolerance: float = MOMENT_TOLERANCE) -> Estimate:
    """A cumulant of the all-time maximum of a walk that drifts down (Theorem 2's series)."""
    if step.top <= 0:
        return Estimate(0.0, 0.0)
    size = sum(
        copies * abs(by) * float(law.atoms.probabilities @ np.abs(law.atoms.values))
        for law, by, copies in step.parts
    )
    if -step.drift < _SMALLEST_DRIFT * size / 2:
        raise LimitError(
            "The load is too close to 100% (the drift too close to 0) for a long-run answer.",
            remedy=Remedy("Keep it one part in a billion away, or give a horizon {n}."),
        )
    return _in_own_unit(step, order, lambda x: spitzer_sum(x, order, None, tolerance=tolerance))


def mean(step: Step, n: int | None) -> Estimate:
    if n is None:
        return long_run.means([step])[0] or cumulant(step, 1)
    if step.drift > 0:  # E[S⁺] = E[S] + E[(−S)⁺], and the mirrored walk drifts down
        step, climb = step.times(-1), n * step.drift
    else:
        climb = 0.0
    if step.top <= 0:
        return Estimate(climb, 0.0)
    unit = _unit(step)
    value, error = spitzer_sum(step.times(1 / unit), 1, n, added=climb / unit)
    return Estimate(value * unit, error * unit)


def raw_moment(step: Step, order: int, n: int | None) -> Estimate:
    if order == 1:
        return mean(step, n)
    if step.top <= 0:
        return Estimate(0.0, 0.0)
    if n is None or has_settled(step, n):
        return _in_own_unit(step, order, lambda x: _long_run_moment(x, order))
    if n > LONGEST_MOMENT_HORIZON:
        raise LimitError(
            f"n is {n:,}: for moments past the mean it can be at most "
            f"{LONGEST_MOMENT_HORIZON:,}, unless the queue has settled by then.",
            remedy=Remedy("Leave out {n} for the long run."),
            argument="n",
        )
    return _in_own_unit(step, order, lambda x: _horizon_moment(x, order, n))


def has_settled(step: Step, n: int) -> bool:
    """Whether M_n is the all-time maximum to rounding, by Chernoff's bound on later terms."""
    if step.drift > -1e-6 * step.reach:
        return False
    return n * step.log_mgf(step.root() / 2) < -60


def _long_run_moment(step: Step, order: int) -> Estimate:
    # A product of up to `order` cumulants adds up their relative errors.
    cumulants = [cumulant(step, j, MOMENT_TOLERANCE / order) for j in range(1, order + 1)]
    value = _bell([c.value for c in cumulants], lambda a, b: a * b)
    return Estimate(
        value, _bell([c.value + c.error for c in cumulants], lambda a, b: a * b) - value
    )


def _horizon_moment(step: Step, order: int, n: int) -> Estimate:
    """Spitzer's identity: Σ zⁿ E[M_n^m] = B_m(a₁(z), …, a_m(z))/(1 − z).

    Here a_j(z) = Σ zᵏ E[(S_k⁺)ʲ]/k takes the place of the j-th cumulant.
    """
    series, worst = [], 0.0
    for j in range(1, order + 1):
        terms, error = spitzer_terms(step, j, n, MOMENT_TOLERANCE / order)
        series.append(np.concatenate([[0.0], terms]))
        worst = max(worst, error / max(float(terms.sum()), error, 1e-300))
    value = max(0.0, float(_bell(series, lambda a, b: np.convolve(a, b)[: n + 1]).sum()))
    return Estimate(value, order * worst * value)


def _bell(cumulants: Sequence[_Term], times: Callable[[_Term, _Term], _Term]) -> _Term:
    """The last raw moment from all cumulants: m_r = c_r + Σ C(r − 1, j − 1)·c_j·m_(r−j)."""
    moments: list[_Term] = []
    for r, total in enumerate(cumulants, start=1):
        for j in range(1, r):
            total = total + math.comb(r - 1, j - 1) * times(cumulants[j - 1], moments[r - j - 1])
        moments.append(total)
    return moments[-1]


def _unit(step: Step) -> float:
    """A power of two near the step's size. Scaling by it is exact, and prevents overflow."""
    return math.ldexp(1.0, math.frexp(step.reach)[1])


def _in_own_unit(step: Step, order: int, solve: Callable[[Step], Estimate]) -> Estimate:
    unit = _unit(step)
    value, error = solve(step.times(1 / unit))
    digits = math.log10(value) + order * math.log10(unit) if value else 0
    if digits >= 300 or (digits <= -300 and value > NEGLIGIBLE):
        raise LimitError("The result is too large or too small for a number. Use another unit.")
    for _ in range(order):
        value, error = value * unit, error * unit
    return Estimate(value, error)
