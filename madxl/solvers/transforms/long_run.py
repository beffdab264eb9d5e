"""The mean of the all-time maximum, quickly, for many walks at once.

This is the question most often asked, and mostly of an ordinary step: the difference of two laws of
up to three atoms. The method is that of `spitzer`: the first terms exactly, and the rest as

    (1/π) ∫₀^∞ Re[F(s)/s²] dt,    s = γ + it,    F = Σ φᵏ/k over the later terms.

But here the panels are laid out beforehand, so that walks can share them, and the integral ends
sooner, in one of two ways.

- If the step's atoms are multiples of h, F has period 2π/h, and the integral folds exactly onto
  half a period. Its kernel becomes Σ 1/(s + 2πij/h)² = (h/(2 sinh(sh/2)))².
- Otherwise it ends at t = T, and its tail is bracketed by its head. F(γ + it) is the Fourier
  transform of a positive measure. So an inequality that holds for Re F = cos(tx), whatever x,
  holds for F too. With u = t/T, and a Q and a B near the best of Beurling and Selberg's kind,

      |∫_T^∞ −Re F/t² dt − ∫₀^T Re F·Q(u) dt/T²| ≤ ∫₀^T Re F·B(u) dt/T².

  Putting −1/t² for 1/s² in the tail costs at most γF(γ)/T² more.

A walk that misses the tolerance tries again with more or finer panels. Whatever is not ordinary, or
keeps missing, is left to `spitzer`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from madxl.arrays import Complexes, Floats
from madxl.laws import complex_math
from madxl.solvers.estimate import MOMENT_TOLERANCE, ROUNDING, Estimate
from madxl.solvers.lattices.wait_grids import common_spacing
from madxl.solvers.step import Step
from madxl.solvers.transforms.log_series import log_series
from madxl.solvers.transforms.multinomial import excess_moments, partial_sums
from madxl.solvers.transforms.panels import WEIGHTS, WIDTH, Panels, doubts
from madxl.solvers.transforms.spitzer import brownian_remainder

#: Terms summed exactly before the integral. More make it shorter, but cost more than they save.
_EXACT_TERMS = 10

#: A drift below this share of the largest atom loses digits, and is not ordinary.
_SMALLEST_DRIFT = 1e-6

#: Where Cramér's root is looked for, over 1/(the largest step). The rungs are 12% apart.
_LADDER = np.geomspace(1e-4, 200, 128)

#: Q and B, in powers of u. The tests check their inequality.
TAIL, TAIL_ERROR = (0, -3, 4), (3.34, -8.35, 5.01)

#: The bracket's half-width is about this times the density of Spitzer's measure near 0, over T².
#: It is B(0), with slack for the other errors.
_EVEN_MASS_ERROR = 6.0

#: The tolerance's share for ending the integral. The rest is the quadrature's.
_END_SHARE = 0.7

#: Past this many attempts or widths, `spitzer`, which refines only where it must, is quicker.
_ATTEMPTS, _MOST_WIDTHS = 3, 500

#: Lengths are rounded up to a multiple of this many widths, so that walks share layouts.
_LEAST_WIDTHS = 8

#: Panels have a quarter and then half of the full width, up to these many widths from t = 0.
_QUARTERS_SPAN, _HALVES_SPAN = 2, 24

#: Work done at once: little enough that the temporaries stay in the processor's cache.
_STEPS_AT_ONCE, _PANELS_AT_ONCE = 8, 240

_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


def means(steps: Sequence[Step]) -> list[Estimate | None]:
    """For each step, the mean of the all-time maximum, or None if it is left to `spitzer`."""
    walks: dict[int, _Walk | None] = {}
    ordinary = (i for i, step in enumerate(steps) if _is_ordinary(step))
    for _, alike in _groups(ordinary, lambda i: (len(steps[i].up.atoms), len(steps[i].down.atoms))):
        for some in _parts(alike, _STEPS_AT_ONCE):
            walks.update(zip(some, _walks([steps[i] for i in some]), strict=True))
    waiting = [walk for walk in walks.values() if walk]
    for _ in range(_ATTEMPTS):
        waiting = [walk for walk in waiting if not walk.mean and walk.widths <= _MOST_WIDTHS]
        for layout, same in _groups(waiting, _Walk.layout):
            for part in _parts(same, _PANELS_AT_ONCE // len(_rule(layout).panels) or 1):
                _attempt(part, layout)
    return [walk.mean if (walk := walks.get(i)) else None for i in range(len(steps))]


class _Layout(NamedTuple):
    """What walks must share to be integrated together. The unit of t is a full panel's width."""

    widths: int
    #: How often the panel at t = 0 is quartered, to bring it down to the size of γ.
    levels: int
    folds: bool
    atoms: int


@dataclass
class _Walk:
    """A step's atoms, the exact terms' sum, and the plan of its next attempt."""

    values: Floats
    probabilities: Floats
    known: float
    gamma: float
    #: The integral runs to t = `end`, which is half a period if it `folds`, in `widths` panels.
    end: float
    widths: int
    folds: bool
    mean: Estimate | None = None

    @property
    def width(self) -> float:
        return self.end / self.widths

    def layout(self) -> _Layout:
        levels = max(0, math.ceil(math.log(self.width / (8 * self.gamma), 4)))
        return _Layout(self.widths, levels, self.folds, len(self.values))

    def settle(self, integral: float, end_error: float, doubt: float) -> None:
        """Accept an attempt that meets the tolerance, or else plan a better one."""
        value = self.known + max(integral, 0)
        allowed = MOMENT_TOLERANCE * value
        if end_error + doubt <= allowed:
            self.mean = Estimate(value, end_error + doubt + ROUNDING * value)
            return
        if end_error > _END_SHARE * allowed:
            longer = _rounded_up(1.1 * self.widths * math.sqrt(end_error / (_END_SHARE * allowed)))
            self.end, self.widths = longer * self.width, longer
        if doubt > (1 - _END_SHARE) * allowed:
            self.widths *= 2


def _is_ordinary(step: Step) -> bool:
    if not step.is_discrete or step.copies != 1 or step.factor != 1:
        return False
    up, down = step.up.atoms, step.down.atoms
    largest = max(map(abs, up.support + down.support))
    drifts_down = down.expectation - up.expectation > _SMALLEST_DRIFT * largest
    return max(len(up), len(down)) <= 3 and drifts_down and step.top > 0


def _walks(steps: Sequence[Step]) -> list[_Walk | None]:
    """For steps with the same numbers of atoms. None where Cramér's root is off the ladder."""
    v, p = np.array([(s.up.atoms.values, s.up.atoms.probabilities) for s in steps]).swapaxes(0, 1)
    u, q = np.array([(s.down.atoms.values, s.down.atoms.probabilities) for s in steps]).swapaxes(
        0, 1
    )
    terms = excess_moments(partial_sums(v, p, _EXACT_TERMS), partial_sums(u, q, _EXACT_TERMS), 1)
    known = (terms.reshape(len(steps), -1) / np.arange(1, _EXACT_TERMS + 1)).sum(axis=1)

    x = (v[:, :, None] - u[:, None]).reshape(len(steps), -1)
    weights = (p[:, :, None] * q[:, None]).reshape(x.shape)
    tops = x.max(axis=1)
    excess = weights[:, None] @ np.expm1((x / tops[:, None])[..., None] * _LADDER)
    rungs = (excess[:, 0] >= 0).argmax(axis=1)
    gammas = _LADDER[rungs - 1] / (2 * tops)  # midway between the singularities at 0 and the root
    tilted = weights * np.exp(gammas[:, None] * x)
    phis = tilted.sum(axis=1)
    spreads = (tilted * np.abs(x)).sum(axis=1) / phis
    figures = np.array([known, gammas, phis, spreads]).T.tolist()
    return [_plan(x[i], weights[i], *figures[i]) if rungs[i] else None for i in range(len(steps))]


def _plan(
    x: Floats, weights: Floats, known: float, gamma: float, phi: float, spread: float
) -> _Walk:
    """A first attempt that mostly succeeds. It folds unless that is over twice as long."""
    rest, density = brownian_remainder(_EXACT_TERMS, gamma, math.log(phi))
    end = math.sqrt(_EVEN_MASS_ERROR * density / (MOMENT_TOLERANCE * (known + rest))) + gamma
    width = WIDTH / spread
    if spacing := common_spacing(x, math.pi / (2 * end)):
        end = math.pi / spacing
        return _Walk(x, weights, known, gamma, end, _rounded_up(end / width), folds=True)
    widths = _rounded_up(end / width)
    return _Walk(x, weights, known, gamma, widths * width, widths, folds=False)


def _attempt(walks: Sequence[_Walk], layout: _Layout) -> None:
    panels, it, weights, tail_weights = _rule(layout)
    widths = np.array([walk.width for walk in walks])
    values = np.array([walk.values for walk in walks]) * widths[:, None]
    gammas = np.array([walk.gamma for walk in walks]) / widths
    excess = panels.mgf_excess(values, np.array([walk.probabilities for walk in walks]), gammas)
    f = log_series(excess, _EXACT_TERMS, None)
    s = gammas[:, None, None] + it
    if layout.folds:
        half_spacing = math.pi / (2 * layout.widths)
        s = complex_math.sinh(s * half_spacing) / half_spacing
    integrand = f / (s * s)
    integrals = integrand.real.reshape(len(walks), -1) @ weights
    if layout.folds:
        end_errors = np.zeros(len(walks))
    else:
        tails, brackets = tail_weights @ f.real.reshape(len(walks), -1).T
        integrals += tails
        # The first node is so near t = 0 that F there is F(γ).
        end_errors = np.abs(brackets) + gammas * np.abs(f[:, 0, 0]) / layout.widths**2
    sums = np.array([integrals, end_errors, doubts(integrand) @ panels.halves]) / (math.pi * widths)
    for walk, row in zip(walks, sums.T.tolist(), strict=True):
        walk.settle(*row)


class _Rule(NamedTuple):
    panels: Panels
    #: i·t at every node.
    it: Complexes
    #: Gauss weights for all panels in a row, and in two rows their products with Q/T² and B/T².
    weights: Floats
    tail_weights: Floats


@lru_cache(maxsize=64)
def _rule(layout: _Layout) -> _Rule:
    edges = np.concatenate(
        [
            [0],
            0.25 ** np.arange(layout.levels + 1, 1, -1),
            np.arange(0.25, _QUARTERS_SPAN, 0.25),
            np.arange(_QUARTERS_SPAN, _HALVES_SPAN, 0.5),
            np.arange(_HALVES_SPAN, layout.widths + 1),
        ]
    )
    panels = Panels.on(edges[edges <= layout.widths])
    weights, u = np.outer(panels.halves, WEIGHTS).ravel(), panels.heights.ravel() / layout.widths
    tail = np.array([TAIL, TAIL_ERROR]) @ [np.ones_like(u), u, u * u] / layout.widths**2
    return _Rule(panels, 1j * panels.heights, weights, tail * weights)


def _rounded_up(widths: float) -> int:
    return _LEAST_WIDTHS * math.ceil(widths / _LEAST_WIDTHS)


def _groups(
    items: Iterable[_Item], key: Callable[[_Item], _Key]
) -> Iterable[tuple[_Key, list[_Item]]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups.items()


def _parts(items: list[_Item], size: int) -> Iterator[list[_Item]]:
    return (items[first : first + size] for first in range(0, len(items), size))
