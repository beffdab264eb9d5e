"""Spitzer's series Σ E[(S_k⁺)^m]/k, as a line integral with an error bound.

The series is ∫ (x⁺)^m ν(dx) for the positive measure ν = Σ P(S_k ∈ ·)/k, whose transform is
F = Σ φᵏ/k. Inverting on a line Re s = γ > 0 gives the paper's contour integral (with the factor
m! that it leaves out):

    (m!/π) ∫₀^∞ Re[F(s)/s^(m+1)] dt,    s = γ + it.

For a discrete step F never decays, so plain quadrature stalls. Three things mend that.

1. The first terms are summed exactly and taken out of F: they have ν's heaviest atoms.
2. The integral ends at t = T, under a smooth window. That rounds the corner of x⁺ over a
   distance of about 1/T, so only the mass of ν that close to 0 causes any error.
3. That mass is measured from the same samples, which bounds the error (see `window`).
   T grows, and panels are halved, until the bound meets the tolerance.
"""

import math
from dataclasses import dataclass

import numpy as np

from madxl.arrays import Complexes, Floats
from madxl.solvers.estimate import MOMENT_TOLERANCE, NEGLIGIBLE, ROUNDING, Estimate, out_of_reach
from madxl.solvers.step import Step
from madxl.solvers.transforms.log_series import log_series
from madxl.solvers.transforms.multinomial import affordable_terms, positive_moments
from madxl.solvers.transforms.panels import WEIGHTS, WIDTH, Panels
from madxl.solvers.transforms.smooth_window import Window

#: Terms summed exactly before the integral. More make it shorter, but cost more than they save.
_EXACT_TERMS = 14

#: A horizon up to this needs no integral at all.
_EXACT_HORIZON = 32

#: The first T, over γ (so that the window is smooth across the line) and over the longest step.
_FIRST_END, _FIRST_PHASE = 32.0, 400.0

#: The most that T may grow at once, since the rule that predicts it is only asymptotic.
_MOST_GROWTH = 16.0

#: The window's error bound on the mean is about this times ν's density over T², with some slack.
_EVEN_MASS_ERROR = 30.0

#: The tolerance's shares for ending the integral and for the quadrature.
_WINDOW_SHARE, _QUADRATURE_SHARE = 0.7, 0.29

#: Three million points: about a second.
_MOST_PANELS = 100_000

#: The first round may take this many times as long, since it is mostly the only one.
_FIRST_ALLOWANCE = 20

_REMEDY = "Try a narrower range, or rounder figures."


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
        return Estimate(known, ROUNDING * known)
    return _Remainder.after(len(head), step, order, n).converge(known, tolerance)[0]


def spitzer_terms(step: Step, order: int, n: int, tolerance: float) -> tuple[Floats, float]:
    """The terms E[(S_k⁺)^order]/k for k = 1 … n, and the absolute error of their sum."""
    head = _exact_terms(step, order, n)
    known = float(head.sum())
    if len(head) == n:
        return head, ROUNDING * known
    remainder = _Remainder.after(len(head), step, order, n)
    total, panels = remainder.converge(known, tolerance)
    return np.concatenate([head, remainder.terms(panels, n)]), total.error


def brownian_remainder(skipped: int, gamma: float, log_mgf: float) -> tuple[float, float]:
    """For Brownian motion with this log φ(γ): the mean's later terms, and ν's density at 0."""
    y = -(skipped + 0.5) * log_mgf  # how far the terms have decayed
    decay, tail = math.exp(-y) / math.sqrt(math.pi * y), math.erfc(math.sqrt(y))
    return ((1 + 2 * y) * tail - 2 * y * decay) / (2 * gamma), gamma * max(decay - tail, 0)


def _exact_terms(step: Step, order: int, n: int | None) -> Floats:
    terms = affordable_terms(step, n if n is not None and n <= _EXACT_HORIZON else _EXACT_TERMS)
    return positive_moments(step, order, terms) / np.arange(1, terms + 1)


@dataclass(frozen=True)
class _Remainder:
    """The terms with `skipped` < k ≤ n, as an integral along Re s = `gamma`."""

    step: Step
    n: int | None
    skipped: int
    gamma: float
    window: Window
    #: Whether to take out of ν the paths that never step up. They add nothing to the series,
    #: but when up-steps are rare they are nearly all of ν's mass near 0.
    drop_descents: bool

    @classmethod
    def after(cls, skipped: int, step: Step, order: int, n: int | None) -> "_Remainder":
        # In the long run γ is midway between the singularities at 0 and θ*. A horizon has none,
        # and lets γ go right, away from the kernel's pole, for as long as φⁿ stays modest.
        gamma = step.root(0.0 if n is None else 2 * order / n) / 2
        window = Window(order, max(_FIRST_END * gamma, _FIRST_PHASE / step.reach))
        return cls(step, n, skipped, gamma, window, step.descent_mgf(gamma) ** (skipped + 1) > 0.1)

    def converge(self, known: float, tolerance: float) -> tuple[Estimate, Panels]:
        """`known` plus the integral, and the panels that reached the tolerance."""
        width = WIDTH / self.step.spread(self.gamma)
        floor = NEGLIGIBLE * min(self.step.top, self.step.reach) ** self.window.order
        most_panels = _MOST_PANELS * 100 // (100 + self.step.terms)
        end = self._first_end(known, tolerance)
        if end > _FIRST_ALLOWANCE * most_panels * width:
            raise out_of_reach(MOMENT_TOLERANCE, _REMEDY)
        panels = Panels.between(self.gamma, 0.0, end, width)
        sums = self._sample(panels)
        while True:
            end, totals, doubts = panels.end, sums.sum(axis=1).tolist(), sums[-1]
            integral, window_error = self.window.integrate(totals, end)
            value, doubt = known + integral, totals[-1]
            allowed = max(tolerance * value, floor)
            if window_error + doubt <= allowed:
                # A walk that can step up has a positive sum, however far below the floor.
                error = window_error + doubt + ROUNDING * known
                return Estimate(max(value, error), error), panels

            fresh, kept = panels[:0], np.arange(len(panels))
            if doubt > _QUADRATURE_SHARE * allowed:
                # Halve the most doubtful panels, until the others use a third of their share.
                ranked = doubts.argsort()
                sound = doubts[ranked].cumsum().searchsorted(_QUADRATURE_SHARE * allowed / 3)
                fresh, kept = panels[ranked[sound:]].halved(), ranked[:sound]
            if window_error > max(_WINDOW_SHARE * allowed, doubt / 4):
                # For mass spread evenly near 0 this error falls as T^−(m + 1). Unresolved
                # panels would blur its measurement, so T waits for them.
                excess = (window_error / (_WINDOW_SHARE * allowed)) ** (1 / (self.window.order + 1))
                further = min(end * min(1.1 * excess, _MOST_GROWTH), end + most_panels * width)
                fresh += Panels.between(self.gamma, end, further, width)
            if not 0 < len(fresh) <= most_panels - len(kept):
                raise out_of_reach(MOMENT_TOLERANCE, _REMEDY)
            panels = panels[kept] + fresh
            sums = np.concatenate([sums[:, kept], self._sample(fresh)], axis=1)

    def terms(self, panels: Panels, n: int) -> Floats:
        """The remainder term by term: the same rule applied to each φᵏ/k."""
        moments = np.zeros(n + 1)
        end = panels.end
        for part in panels.batches():
            weights = self.window.kernel(part.points, end) * part.halves[:, None] * WEIGHTS
            moments += _power_sums(1 + self.step.mgf_excess(part), weights, n)
            if self.drop_descents:
                moments -= _power_sums(1 + self.step.descent_excess(part), weights, n)
        return moments[self.skipped + 1 :] / np.arange(self.skipped + 1, n + 1)

    def _first_end(self, known: float, tolerance: float) -> float:
        """A guess at T from Brownian motion, which mostly saves a second round of sampling."""
        if self.n is not None or self.window.order > 1 or not self.step.has_few_atoms:
            return self.window.unit
        rest, density = brownian_remainder(self.skipped, self.gamma, self.step.log_mgf(self.gamma))
        end = math.sqrt(_EVEN_MASS_ERROR * density / (_WINDOW_SHARE * tolerance * (known + rest)))
        return max(self.window.unit, min(end, _MOST_GROWTH * self.window.unit))

    def _sample(self, panels: Panels) -> Floats:
        """A column a panel: the integrals that the window needs, then the quadrature's error."""
        columns = []
        for part in panels.batches():
            f = log_series(self.step.mgf_excess(part), self.skipped, self.n)
            if self.drop_descents:
                f -= log_series(self.step.descent_excess(part), self.skipped, self.n)
            columns.append(self.window.panel_sums(f, part))
        return np.concatenate(columns, axis=1)


def _power_sums(z: Complexes, weights: Complexes, n: int) -> Floats:
    """Re Σ weights·zᵏ for k = 0 … n. With k = iB + j, B ≈ √n, it is one matrix product."""
    z, block = z.ravel(), math.isqrt(n) + 1
    small = np.empty((block, len(z)), complex)
    large = np.empty_like(small)
    small[0], large[0] = 1, weights.ravel()
    for j in range(1, block):
        np.multiply(small[j - 1], z, out=small[j])
    stride = small[-1] * z
    for i in range(1, block):
        np.multiply(large[i - 1], stride, out=large[i])
        large[i, np.abs(large[i]) < 1e-150] = 0  # subnormal numbers would slow the product
    sums: Floats = (large.view(float) @ small.conj().view(float).T).ravel()[: n + 1]
    return sums
