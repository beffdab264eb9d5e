"""One step of the walk, X = V − (U₁ + … + U_c), and its moment generating function φ."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from madxl.arrays import Complexes
from madxl.laws import complex_math
from madxl.laws.law import Discrete, Law
from madxl.laws.line import Line

ZERO = Discrete([0.0], [1.0])

#: A step with no more atoms than this is evaluated as one sum rather than factor by factor.
_FEW_ATOMS = 16

#: A few units in the last place.
_ROUNDING = 1e-15

#: Bisections of a bracket [θ, 2θ]. The root only places a contour, so 12% is plenty.
_BISECTIONS = 3


@dataclass(frozen=True)
class Step:
    """`factor` times the difference of `up` and the sum of `copies` independent `down`s."""

    up: Law
    down: Law = ZERO
    copies: int = 1
    factor: float = 1.0

    def times(self, factor: float) -> Step:
        return replace(self, factor=self.factor * factor)

    @property
    def parts(self) -> tuple[tuple[Law, float, int], tuple[Law, float, int]]:
        """The independent summands: each a law, its multiplier and its number of copies."""
        return (self.up, self.factor, 1), (self.down, -self.factor, self.copies)

    @property
    def drift(self) -> float:
        if self.has_few_atoms:  # their differences are exact where the two means would cancel
            return self.atoms.expectation
        return self.factor * (self.up.expectation - self.copies * self.down.expectation)

    @property
    def top(self) -> float:
        """The largest possible step. One that is only rounding, as 0.9 − 3·0.3 is, counts as 0."""
        up, down = (
            copies * (by * law.support[1 if by > 0 else 0]) for law, by, copies in self.parts
        )
        return 0.0 if math.isclose(up, -down, rel_tol=_ROUNDING) else up + down

    @cached_property
    def reach(self) -> float:
        """The size of the largest step, up or down, that has any weight."""
        up, down = self.up.atoms.support, self.down.atoms.support
        return abs(self.factor) * max(up[1] - self.copies * down[0], self.copies * down[1] - up[0])

    @cached_property
    def atoms(self) -> Discrete:
        """The step's own law, for one copy of `down`."""
        assert self.copies == 1
        up, down = self.up.atoms, self.down.atoms
        return Discrete(
            self.factor * (up.values[:, None] - down.values).ravel(),
            (up.probabilities[:, None] * down.probabilities).ravel(),
        )

    @cached_property
    def is_discrete(self) -> bool:
        return isinstance(self.up, Discrete) and isinstance(self.down, Discrete)

    @property
    def terms(self) -> int:
        """The exponentials in φ, which set the cost of evaluating it."""
        return sum(len(law) for law in (self.up, self.down) if isinstance(law, Discrete))

    @cached_property
    def has_few_atoms(self) -> bool:
        return (
            self.is_discrete
            and self.copies == 1
            and len(self.up.atoms) * len(self.down.atoms) <= _FEW_ATOMS
        )

    def log_mgf(self, theta: float) -> float:
        if self.has_few_atoms:
            return self.atoms.log_mgf(theta)
        return sum(copies * law.log_mgf(by * theta) for law, by, copies in self.parts)

    def mgf_excess(self, line: Line) -> Complexes:
        """φ(s) − 1 at each point of `line`. In heavy traffic φ itself would round to 1."""
        if self.has_few_atoms:
            return line.mgf_excess(self.atoms.values, self.atoms.probabilities)
        up, down = (copies * law.log_mgf_table(line.scaled(by)) for law, by, copies in self.parts)
        return complex_math.expm1(up + down)

    def descent_excess(self, line: Line) -> Complexes:
        """φ₋(s) − 1, where φ₋ has only the atoms at or below 0."""
        values, probabilities = self.atoms.values, self.atoms.probabilities
        down = values <= 0
        excess = line.mgf_excess(values[down], probabilities[down])
        excess -= probabilities[~down].sum()
        return excess

    def descent_mgf(self, theta: float) -> float:
        """φ₋(θ), or 0 if the step has too many atoms to tell them apart."""
        if not self.has_few_atoms:
            return 0.0
        down = self.atoms.values <= 0
        return float(self.atoms.probabilities[down] @ np.exp(theta * self.atoms.values[down]))

    def spread(self, theta: float) -> float:
        """About E|X| under the tilt exp(θx): how fast φ(θ + it) can change with t."""
        if self.has_few_atoms:
            tilted = self.atoms.tilted(theta)
            return float(tilted.probabilities @ np.abs(tilted.values))
        drift = deviation = 0.0
        for law, by, copies in self.parts:
            tilted = law.atoms.scaled(by).tilted(theta)
            mad = float(tilted.probabilities @ np.abs(tilted.values - tilted.expectation))
            drift += copies * tilted.expectation
            deviation += min(copies * mad, math.sqrt(copies * tilted.variance))
        return abs(drift) + deviation

    def root(self, level: float = 0.0) -> float:
        """The θ > 0 with log φ(θ) = `level`, from below. At level 0 it is Cramér's root θ*.

        The step must be able to go up, and at level 0 it must drift down.
        """
        low = 1 / self.reach
        if self.log_mgf(low) > level:
            while self.log_mgf(low := low / 2) > level:
                pass
        else:
            while self.log_mgf(2 * low) <= level:
                low *= 2
        high = 2 * low
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (low, middle) if self.log_mgf(middle) > level else (middle, high)
        return low
