"""Spitzer's series Σ E[(S_k⁺)^m]/k, as a line integral with an error bound.

The series is ∫ (x⁺)^m ν(dx) for the positive measure ν = Σ P(S_k ∈ ·)/k, whose transform is
F = Σ φᵏ/k. Inverting on a line Re s = γ > 0 gives the paper's contour integral (with the factor
m! that it leaves out):

    (m!/π) ∫₀^∞ Re[F(s)/s^(m+1)] dt,    s = γ + it.

For a discrete step F never decays, so plain quadrature stalls. Three things mend that.

1. The first terms are summed exactly and taken out of F: they have ν's heaviest atoms.
2. The integral ends at t = T, under a smooth window. That rounds the corner of x⁺ over a
   distance of about 1/T, so only the mass of ν that close to 0 causes any error.
3. That mass is measured from the same samples, which bounds the error (see `_integrate`).
   T grows, and panels are halved, until the bound meets the tolerance.
"""

import math
from dataclasses import dataclass

import numpy as np

from madxl.laws.law import Complexes, Floats
from madxl.solvers.estimate import MOMENT_TOLERANCE, NEGLIGIBLE, Estimate, out_of_reach
from madxl.solvers.multinomial import affordable_terms, positive_moments
from madxl.solvers.panels import NULL_RULES, WEIGHTS, Panels
from madxl.solvers.series import log_series
from madxl.solvers.step import Step

#: Terms summed exactly before the integral. More make it shorter, but cost more than they save.
_EXACT_TERMS = 14

#: A horizon up to this needs no integral at all.
_EXACT_HORIZON = 32

#: The widest panel, over the step's spread: narrow enough that no peak of |φ| can be missed.
_PANEL_WIDTH = 3.0

#: The first T, over γ (so that the window is smooth across the line) and over the longest step.
_FIRST_END, _FIRST_PHASE = 32.0, 200.0

#: The most that T may grow at once, since the rule that predicts it is only asymptotic.
_MOST_GROWTH = 16.0

#: The tolerance's shares for ending the integral and for the quadrature.
_WINDOW_SHARE, _QUADRATURE_SHARE = 0.7, 0.29

#: The window's error at x is at most this times |x|·k(Tx)·(m − 1)!·(3/T)^(m − 1).
_WINDOW_CONSTANT = 1.35

#: Three million points: under a second, and about 100 MB.
_MOST_PANELS = 100_000

#: The relative error of an exactly summed term.
_ROUNDING = 1e-13


def spitzer_sum(
    step: Step,
    order: int,
    n: int | None,
    *,
    tolerance: float = MOMENT_TOLERANCE,
    added: float = 0.0,
) -> Estimate:
    """`added` + Σ E[(S_k⁺)^order]/k over k ≤ n, to a relative `tolerance`."""
    head = _exact_terms(step, order, n)
    known = added + float(head.sum())
    if len(head) == n:
        return Estimate(known, _ROUNDING * known)
    return _Remainder.after(len(head), step, order, n).converge(known, tolerance)[0]


def spitzer_terms(step: Step, order: int, n: int, tolerance: float) -> tuple[Floats, float]:
    """The terms E[(S_k⁺)^order]/k for k = 1 … n, and the absolute error of their sum."""
    head = _exact_terms(step, order, n)
    known = float(head.sum())
    if len(head) == n:
        return head, _ROUNDING * known
    remainder = _Remainder.after(len(head), step, order, n)
    total, panels = remainder.converge(known, tolerance)
    return np.concatenate([head, remainder.terms(panels, n)]), total.error


def _exact_terms(step: Step, order: int, n: int | None) -> Floats:
    terms = affordable_terms(step, n if n is not None and n <= _EXACT_HORIZON else _EXACT_TERMS)
    return positive_moments(step, order, terms) / np.arange(1, terms + 1)


@dataclass(frozen=True)
class _Remainder:
    """The terms with `skipped` < k ≤ n, as an integral along Re s = `gamma`."""

    step: Step
    order: int
    n: int | None
    skipped: int
    gamma: float
    #: Whether to take out of ν the paths that never step up. They add nothing to the series,
    #: but when up-steps are rare they are nearly all of ν's mass near 0.
    drop_descents: bool

    @classmethod
    def after(cls, skipped: int, step: Step, order: int, n: int | None) -> "_Remainder":
        # In the long run γ is midway between the singularities at 0 and θ*. A horizon has none,
        # and lets γ go right, away from the kernel's pole, for as long as φⁿ stays modest.
        gamma = step.root(0.0 if n is None else 2 * order / n) / 2
        return cls(step, order, n, skipped, gamma, step.descent_mgf(gamma) ** (skipped + 1) > 0.1)

    def converge(self, known: float, tolerance: float) -> tuple[Estimate, Panels]:
        """`known` plus the integral, and the panels that reached the tolerance."""
        width = _PANEL_WIDTH / self.step.spread(self.gamma)
        end = max(_FIRST_END * self.gamma, _FIRST_PHASE / self.step.reach)
        floor = NEGLIGIBLE * min(self.step.top, self.step.reach) ** self.order
        most_panels = _MOST_PANELS * 100 // (100 + len(self.step.up.atoms) // 10)
        panels = Panels.between(self.gamma, 0.0, end, width)
        samples, doubts = self._sample(panels)
        while True:
            integral, window_error = self._integrate(panels, samples)
            value, doubt = known + integral, float(doubts.sum())
            allowed = max(tolerance * value, floor)
            if window_error + doubt <= allowed:
                return Estimate(max(value, 0.0), window_error + doubt + _ROUNDING * known), panels

            # Halve the most doubtful panels, until the others use half of their share.
            ranked = doubts.argsort()
            sound = len(panels)
            if doubt > _QUADRATURE_SHARE * allowed:
                sound = int(doubts[ranked].cumsum().searchsorted(_QUADRATURE_SHARE * allowed / 2))
            kept, fresh = ranked[:sound], panels[ranked[sound:]].halved()

            # For mass spread evenly near 0, the window's error falls as T^−(m + 1). Unresolved
            # panels would blur that measurement, so T waits for them.
            if window_error > max(_WINDOW_SHARE * allowed, doubt / 4):
                excess = (window_error / (_WINDOW_SHARE * allowed)) ** (1 / (self.order + 1))
                end = panels.end
                further = min(end * min(1.1 * excess, _MOST_GROWTH), end + most_panels * width)
                fresh += Panels.between(self.gamma, end, further, width)
            if len(kept) + len(fresh) > most_panels:
                raise out_of_reach(MOMENT_TOLERANCE, "Try a narrower range, or rounder figures.")
            fresh_samples, fresh_doubts = self._sample(fresh)
            panels = panels[kept] + fresh
            samples = np.concatenate([samples[kept], fresh_samples])
            doubts = np.concatenate([doubts[kept], fresh_doubts])

    def terms(self, panels: Panels, n: int) -> Floats:
        """The remainder term by term: the same rule applied to each φᵏ/k."""
        moments = np.zeros(n + 1)
        end = panels.end
        for batch in panels.batches():
            part = panels[batch]
            weights = (self._kernel(part.points, end) * part.halves[:, None] * WEIGHTS).ravel()
            moments += _power_sums(1 + part.tabulate(self.step.mgf_excess).ravel(), weights, n)
            if self.drop_descents:
                descents = 1 + part.tabulate(self.step.descent_excess).ravel()
                moments -= _power_sums(descents, weights, n)
        return moments[self.skipped + 1 :] / np.arange(self.skipped + 1, n + 1)

    def _sample(self, panels: Panels) -> tuple[Complexes, Floats]:
        """F at the panels' points, and each panel's quadrature error."""
        samples, doubts = [], []
        for batch in panels.batches():
            part = panels[batch]
            f = log_series(part.tabulate(self.step.mgf_excess), self.skipped, self.n)
            if self.drop_descents:
                f -= log_series(part.tabulate(self.step.descent_excess), self.skipped, self.n)
            integrand = (f * np.reciprocal(part.points) ** (self.order + 1)).real
            samples.append(f)
            doubts.append(np.abs(integrand @ NULL_RULES).sum(axis=1) * part.halves)
        scale = math.factorial(self.order) / (2 * math.pi)
        return np.concatenate(samples), scale * np.concatenate(doubts)

    def _kernel(self, s: Complexes, end: float) -> Complexes:
        """m!/(π s^(m+1)) with its antiderivative faded out by the window (1 − (s/T)⁴)⁴.

        Fading the antiderivative smooths only the second factor of x·(x⁺)^(m−1), so mass
        exactly at 0, which typed figures often give, costs nothing.
        """
        m = self.order
        fourth = np.square(np.square(s * (1 / end)))
        fade = 1 - fourth
        kernel: Complexes = (m + (16 - m) * fourth) * fade * fade * fade
        kernel *= np.reciprocal(s) ** (m + 1)
        kernel *= math.factorial(m - 1) / math.pi
        return kernel

    def _integrate(self, panels: Panels, samples: Complexes) -> tuple[float, float]:
        """The windowed integral, and a bound on the window's error.

        The error at x is at most C·|x|·k(Tx), where the bump k > 0 is the Fourier transform of
        Wendland's function (1 − u)³(1 + 3u). As ν is positive, Cauchy–Schwarz bounds the whole
        by C·√(∫k dν · ∫x²k dν), and both integrals need F on [0, T] alone.
        """
        end = panels.end
        integral = mass = second_moment = 0.0
        for batch in panels.batches():
            part = panels[batch]
            s, weighted = part.points, samples[batch] * (part.halves[:, None] * WEIGHTS)
            integral += np.dot(weighted.ravel(), self._kernel(s, end).ravel()).real
            u = s.imag * (1 / end)
            left = 1 - u
            real = weighted.real * left
            mass += np.vdot(real, left * left * (1 + 3 * u))
            second_moment += np.vdot(real, 1 - 3 * u)
        bump = 0.4 * end  # ∫ of Wendland's function over [0, T], which makes k(0) = 1
        near_zero = math.sqrt(abs(mass * 12 * second_moment)) / (bump * end)
        rounding_off = math.factorial(self.order - 1) * (3 / end) ** (self.order - 1)
        return float(integral), _WINDOW_CONSTANT * rounding_off * near_zero


def _power_sums(z: Complexes, weights: Complexes, n: int) -> Floats:
    """Re Σ weights·zᵏ for k = 0 … n. With k = iB + j, B ≈ √n, it is one matrix product."""
    block = math.isqrt(n) + 1
    small = np.empty((block, len(z)), complex)
    large = np.empty_like(small)
    small[0], large[0] = 1, weights
    for j in range(1, block):
        np.multiply(small[j - 1], z, out=small[j])
    stride = small[-1] * z
    for i in range(1, block):
        np.multiply(large[i - 1], stride, out=large[i])
        large[i, np.abs(large[i]) < 1e-150] = 0  # subnormal numbers would slow the product
    sums: Floats = (large.view(float) @ small.conj().view(float).T).ravel()[: n + 1]
    return sums
