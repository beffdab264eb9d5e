"""The ambiguity set: every distribution with a given mean, MAD and range."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from madxl.errors import InfeasibleError, LimitError, NoBoundError
from madxl.laws.argument_checks import label, not_negative, number, observations, show
from madxl.laws.law import Discrete
from madxl.notices import Remedy

#: A MAD or beta this close (relatively) to its feasible limit is that limit, rounded.
ROUNDING = 1e-9

#: A cell keeps 15 digits. Rounding the mean and the ends to those moves the largest MAD by less
#: than this share of the mean, which matters where the spread is tiny beside the mean.
_CELL_ROUNDING = 4e-14

#: The range, in MADs, past which the rarest atom drowns in the rounding of the others.
WIDEST_RANGE = 1e12


@dataclass(frozen=True)
class Ambiguity:
    """What is known of one quantity.

    `mad` is the mean absolute deviation about the mean (not the median one), and `beta` is
    P(X ≥ mean), which sharpens best cases. `name`, such as "service", only words the errors.
    `doubt` says why the log that these figures came from does not bear out their bounds. It stays
    with them, and every report on them shows it.
    """

    mean: float
    mad: float
    min: float = -math.inf
    max: float = math.inf
    beta: float | None = None
    _: KW_ONLY
    name: str = field(default="", compare=False, repr=False)
    doubt: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        store = object.__setattr__
        store(self, "mean", number(self.mean, self._argument("mean")))
        store(self, "mad", not_negative(self.mad, self._argument("mad")))
        store(self, "min", number(self.min, self._argument("min"), infinite=True))
        store(self, "max", number(self.max, self._argument("max"), infinite=True))
        self._check_range()
        self._check_mad()
        if self.beta is not None:
            store(self, "beta", number(self.beta, self._argument("beta")))
            self._check_beta(self.beta)

    @classmethod
    def from_sample(cls, values: ArrayLike, *, name: str = "") -> Ambiguity:
        """The figures of a sample, by the estimators of the paper's data-driven section."""
        sample = observations(values, name or "data")
        low, high = sample.min(), sample.max()
        mean = np.clip(sample.mean(), low, high)
        # An observation that equals the mean must count as such despite the mean's rounding.
        rounding = 4 * np.spacing(np.abs(sample).max())
        if min(mean - low, high - mean) <= rounding:
            return cls(mean, 0.0, low, high, 1.0, name=name)
        mad = min(np.abs(sample - mean).mean(), cls(mean, 0.0, low, high).largest_mad)
        least, most = cls(mean, mad, low, high).beta_range
        beta = np.clip(np.mean(sample >= mean - rounding), least, most)
        return cls(mean, mad, low, high, beta, name=name)

    @property
    def largest_mad(self) -> float:
        """2(b − μ)(μ − a)/(b − a): the MAD of the law on the two ends of the range."""
        below, above = self.mean - self.min, self.max - self.mean
        if not below or not above:
            return 0.0
        return math.inf if below == above == math.inf else 2 / (1 / below + 1 / above)

    @property
    def beta_range(self) -> tuple[float, float]:
        """The least and the most that P(X ≥ mean) can be."""
        below, above = self._end_probabilities()
        return above, max(above, 1 - below)

    @property
    def best_law_is_member(self) -> bool:
        """Whether `best_law` has these very figures, so that its bound is tight."""
        return self.beta is not None or not 0 < self.mad < self.largest_mad * (1 - ROUNDING)

    def worst_law(self) -> Discrete:
        """Theorem 1: the law on min, mean and max, the largest member in convex order."""
        if not self.mad:
            return Discrete([self.mean], [1.0])
        for end, value in (("min", self.min), ("max", self.max)):
            if math.isinf(value):
                raise NoBoundError(
                    f"Without a finite {end} there is no worst-case law.",
                    remedy=Remedy("To get a range from the mean and the MAD, use {MADRANGE}."),
                    argument=self._argument(end),
                )
        below, above = self._end_probabilities()
        middle = 1 - below - above
        return Discrete([self.min, self.mean, self.max], [below, middle * (middle > 1e-15), above])

    def best_law(self) -> Discrete:
        """Theorem 3: the law on two points that lies below every member in convex order.

        Without beta, each point is the nearest to the mean that any feasible beta allows.
        """
        if not self.mad:
            return Discrete([self.mean], [1.0])
        least_below, least_above = self._end_probabilities()
        if self.beta is None:
            below, above = 1 - least_above, 1 - least_below
        else:
            below, above = max(1 - self.beta, least_below), max(self.beta, least_above)
        values = [self.mean - self.mad / (2 * below), self.mean + self.mad / (2 * above)]
        total = below + above
        return Discrete(np.clip(values, self.min, self.max), [below / total, above / total])

    def scaled(self, factor: float) -> Ambiguity:
        """The same shape with every time multiplied by a positive `factor`."""
        mean, low, high = self.mean * factor, self.min * factor, self.max * factor
        # Rounding must not push a MAD that was at its limit past it.
        mad = min(self.mad * factor, Ambiguity(mean, 0.0, low, high, name=self.name).largest_mad)
        return replace(self, mean=mean, mad=mad, min=low, max=high)

    def _end_probabilities(self) -> tuple[float, float]:
        """The most mass that min and max can each carry: d/2(μ − a) and d/2(b − μ)."""
        if not self.mad:
            return 0.0, 0.0
        half = self.mad / 2
        return half / (self.mean - self.min), half / (self.max - self.mean)

    def _argument(self, figure: str) -> str:
        return f"{self.name}_{figure}" if self.name else figure

    def _refuse(self, figure: str, reason: str, remedy: Remedy | None = None) -> NoReturn:
        argument = self._argument(figure)
        raise InfeasibleError(
            f"{label(argument)} {show(getattr(self, figure))} {reason}",
            argument=argument,
            remedy=remedy,
        )

    def _check_range(self) -> None:
        if self.min > self.max:
            self._refuse("min", f"is above the max, {show(self.max)}. Are the two swapped?")
        if not self.min <= self.mean <= self.max:
            self._refuse("mean", f"lies outside its range, {show(self.min)} to {show(self.max)}.")

    def _check_mad(self) -> None:
        largest = self.largest_mad
        # With one end open, the largest MAD is a limit that no law reaches.
        open_ended = math.isinf(self.max - self.min)
        allowed = largest * (1 + ROUNDING) + _CELL_ROUNDING * abs(self.mean)
        if self.mad > allowed or (open_ended and self.mad >= largest > 0):
            self._refuse(
                "mad",
                f"is too large: with mean {show(self.mean)} and range {show(self.min)} to "
                f"{show(self.max)} it {'must be below' if open_ended else 'can be at most'} "
                f"{show(largest)}.",
                Remedy("If it is a standard deviation, convert it with {MADFROMSD}."),
            )
        object.__setattr__(self, "mad", min(self.mad, largest))
        if self.mad and not open_ended and self.max - self.min > WIDEST_RANGE * self.mad:
            raise LimitError(
                f"{label(self._argument('mad'))} {show(self.mad)} is too small for its range: "
                f"the range can be at most {WIDEST_RANGE:g} times the MAD. For no spread, use 0.",
                argument=self._argument("mad"),
            )

    def _check_beta(self, beta: float) -> None:
        if not 0 <= beta <= 1:
            self._refuse("beta", "is not a probability: it must lie between 0 and 1.")
        if self.mad and beta in (0, 1):
            self._refuse("beta", "is impossible with a MAD above 0: it must lie between 0 and 1.")
        least, most = self.beta_range
        slack = self.mad and _CELL_ROUNDING * abs(self.mean) / self.mad
        if not least * (1 - ROUNDING) - slack <= beta <= most * (1 + ROUNDING) + slack:
            self._refuse(
                "beta",
                f"is impossible: with this mean, MAD and range, the share of values at or above "
                f"the mean lies between {show(least)} and {show(most)}.",
            )
