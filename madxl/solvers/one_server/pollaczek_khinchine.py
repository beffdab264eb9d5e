"""The tail of the long-run wait W for one server and Poisson arrivals, from above.

W is a geometric sum of residual services R, with P(R > x) = E(S − x)⁺/E[S] (Pollaczek and
Khinchine). So services that are larger in convex order make P(W > t) larger at every t.

Sharing each service between the two nearest multiples of h is such a change, and of second order.
The work present, in units of h and rounded up, then follows Q′ = (Q − 1)⁺ + A from one multiple of
h to the next, where A is the work that arrives in between. For 0 ≤ f < 1 that gives exactly

    Σ P(W ≤ (k + f)·h)·zᵏ = (1 − ρ)·A(z)^(−f) / (1 − z/A(z)),

which one FFT inverts. Longer times take coarser lattices. These do not depend on t, and each
hands its last value on, so the answer never rises with t.
"""

import math
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.laws import complex_math
from madxl.laws.law import Discrete

#: The finest lattice has this many cells to a mean service.
_FINEST = 2**10

#: A lattice serves for this many cells, and the next one's are this many times as wide.
_CELLS, _COARSER = 2**14 - 1, 4

#: The FFT is four times as long as needed, on a circle that damps what wraps around to this.
_WRAP = 1e-12

#: Tails are rounded up to a multiple of this, with half of it to spare for wrapping and rounding.
_GRAIN = 1e-10

#: Once exp(θt)·P(W > t) varies by no more than this, coarser lattices have nothing to add.
_SETTLED = 1e-5

#: exp of this is still a float.
_LARGEST_EXPONENT = 600.0

#: In mean services: past any wait at a load that floats can tell from 1, and far from overflow.
FOREVER = 1e40

_HALVINGS = 52
_ULP = 2.0**-52


class Overrun(NamedTuple):
    value: float
    #: False if it took cells longer than the mean service, which can overstate it visibly.
    is_exact: bool


def overrun(load: float, services: Discrete, time: float) -> Overrun:
    """P(W > `time`) at a `load` between 0 and 1."""
    services, time = services.scaled(1 / services.expectation), time / services.expectation
    time = min(time, FOREVER)
    rate, longest = decay_rate(load, services), services.support[1]
    best, spacing = min(load, math.exp(-rate * time)), 1 / _FINEST
    if best < _GRAIN:
        return Overrun(best, True)
    while time > _CELLS * spacing:
        tails = _tails(load, services, spacing, _CELLS)
        best = min(best, _rounded_up(tails[-1]))
        if longest < _CELLS * spacing:
            # Past the longest service, exp(θt)·P(W > t) is a mean of its own values over the last
            # such stretch (the renewal equation). So it never again exceeds their largest.
            cells = np.arange(_CELLS - math.ceil(longest / spacing), _CELLS + 1)
            growth = np.exp(rate * spacing * (cells - _CELLS))
            recent = (tails[cells] + _GRAIN) * growth
            # Within a cell the tail can only fall, while exp(θt) grows by one cell's worth.
            decay = math.exp(-rate * max(time - (_CELLS + 1) * spacing, 0))
            best = min(best, float(recent.max()) * decay)
            if np.ptp(recent) <= _SETTLED:
                return Overrun(best, spacing <= 1)
        spacing *= _COARSER
    tail = _tails(load, services, spacing, time / spacing)[-1]
    return Overrun(min(best, _rounded_up(tail)), spacing <= 1)


def decay_rate(load: float, services: Discrete) -> float:
    """The θ with `load`·E[exp(θR)] = 1, from below. P(W > t) ≤ exp(−θt)."""
    atoms = list(zip(services.values.tolist(), services.probabilities.tolist(), strict=True))
    allowed = services.expectation / load * (1 - 8 * _ULP)
    high = _LARGEST_EXPONENT / services.support[1]
    low = high * _ULP**2
    found = 0.0
    for _ in range(_HALVINGS):
        rate = math.sqrt(low) * math.sqrt(high)
        if sum(chance * math.expm1(rate * value) for value, chance in atoms) <= allowed * rate:
            found = low = rate
        else:
            high = rate
    return found


def _tails(load: float, services: Discrete, spacing: float, last: float) -> Floats:
    """P(W > t) on the lattice, at each t up to `last` cells that is whole cells short of it."""
    count = math.floor(last) + 1
    size = 4 * 2 ** math.ceil(math.log2(max(count, 16)))
    cells, log_radius = np.arange(count), math.log(_WRAP) / size
    damping = np.exp(log_radius * cells)
    # The share of R in each cell. Later cells do not bear on these coefficients.
    residual = spacing * sum(
        chance * np.clip(value / spacing - cells, 0, 1)
        for value, chance in zip(services.values, services.probabilities, strict=True)
    )
    log_z = log_radius - 2j * math.pi / size * np.arange(size // 2 + 1)
    log_work = load * complex_math.expm1(log_z) * np.fft.rfft(residual * damping, size)
    transform = (load - 1) * complex_math.exp(log_work * complex(-(last % 1)))
    transform /= complex_math.expm1(log_z - log_work)
    tails: Floats = 1 - np.fft.irfft(transform)[:count] / damping
    return tails


def _rounded_up(tail: float) -> float:
    return math.ceil(tail / _GRAIN + 0.5) * _GRAIN
