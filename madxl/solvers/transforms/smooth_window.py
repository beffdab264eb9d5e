"""Ending the line integral at t = T under a smooth window, and bounding the error of doing so.

The kernel m!/s^(m+1) is the derivative of −(m − 1)!/s^m, and it is this antiderivative that the
window (1 − (s/T)^q)⁴ fades. That smooths only the second factor of x·(x⁺)^(m−1), so mass exactly
at 0, which typed figures often give, costs nothing. With q ≥ m, polynomials of degree m − 1 pass
unchanged, so the smoothing is felt only near 0.

There it changes the function by at most C·T^(1−m)·|x|·k(Tx). The bump k(x) > 0 is the integral of
(1 − u)³(1 + 3u − 2u²)·cos(ux) over [0, 1]: Wendland's function, bent to fit that change closely.
The measure ν is positive, so Cauchy–Schwarz bounds the whole error by
C·T^(1−m)·√(∫k dν · ∫x²k dν). Both integrals need ν's transform F on [0, T] only.

Window and bump are polynomials. So each panel is reduced to a few moments as soon as it is
sampled, and T can be chosen afterwards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from madxl.arrays import Complexes, Floats
from madxl.laws import complex_math
from madxl.solvers.transforms.panels import WEIGHTS, Panels, doubts

#: For each order m: q, and C. That is a supremum over x, which the tests recompute.
FLATNESS = {1: 4, 2: 4, 3: 4, 4: 4, 5: 8, 6: 8}
CONSTANT = {1: 1.45, 2: 1.54, 3: 2.87, 4: 18.3, 5: 219.0, 6: 1270.0}

#: Gauss weights for a row of complex samples read as pairs of floats: they take the real parts.
_REAL_WEIGHTS = np.kron(WEIGHTS, [1, 0])

#: (1 − v)⁴ in powers of v.
_WINDOW = (1, -4, 6, -4, 1)

#: The bump's polynomial in powers of u = t/T, and minus its second derivative, which gives x²k.
_BUMP, _BUMP_SECOND = (1, 0, -8, 14, -9, 2), (16, -84, 108, -40)


@dataclass(frozen=True)
class Window:
    order: int
    #: The moments are of s/`unit`, so that their high powers do not overflow.
    unit: float

    def kernel(self, s: Complexes, end: float) -> Complexes:
        """What multiplies F(s) dt in the windowed integral."""
        v = (s / end) ** FLATNESS[self.order]
        faded = np.polynomial.polynomial.polyval(v, self._coefficients())
        return np.asarray(faded / s ** (self.order + 1))

    def panel_sums(self, f: Complexes, panels: Panels) -> Floats:
        """A column a panel: five ∫Re[F·s^(qj − m − 1)], six ∫Re[F]·tʲ, and its error."""
        t = panels.heights
        s = complex_math.join(panels.gamma, t)
        term, plain = f / (s * s if self.order == 1 else s ** (self.order + 1)), f.real.copy()
        s *= 1 / self.unit
        for _ in range(FLATNESS[self.order].bit_length() - 1):
            s *= s
        sums = np.empty((12, len(panels)))
        sums[-1] = doubts(term) * (math.factorial(self.order) / math.pi)
        sums[0], sums[5] = term.view(float) @ _REAL_WEIGHTS, plain @ WEIGHTS
        for row in range(1, 5):
            term *= s
            sums[row] = term.view(float) @ _REAL_WEIGHTS
        for row in range(6, 11):
            plain *= t
            sums[row] = plain @ WEIGHTS
        sums *= panels.halves
        return sums

    def integrate(self, totals: Sequence[float], end: float) -> tuple[float, float]:
        """The windowed integral and the bound on the window's error, from the panels' totals."""
        ratio = (end / self.unit) ** FLATNESS[self.order]
        mass = _combine(_BUMP, totals[5:], end)
        second_moment = _combine(_BUMP_SECOND, totals[5:], end)
        near_zero = math.sqrt(abs(mass * second_moment)) / end**2
        return (
            _combine(self._coefficients(), totals, ratio),
            CONSTANT[self.order] * end ** (1 - self.order) * near_zero,
        )

    def _coefficients(self) -> list[float]:
        """Of −(m − 1)!/π · d/ds[window/s^m] · s^(m+1), in powers of (s/T)^q."""
        m, q = self.order, FLATNESS[self.order]
        return [math.factorial(m - 1) / math.pi * (m - q * j) * c for j, c in enumerate(_WINDOW)]


def _combine(coefficients: Sequence[float], moments: Sequence[float], scale: float) -> float:
    return sum(c * moments[j] / scale**j for j, c in enumerate(coefficients))
