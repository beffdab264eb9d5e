"""Fully known laws, for the side of a queue that is not ambiguous."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from madxl.arrays import Complexes, Floats
from madxl.errors import InfeasibleError, LimitError
from madxl.laws import complex_math
from madxl.laws.argument_checks import not_negative, number, observations, positive, show
from madxl.laws.law import Discrete, Law
from madxl.laws.line import Line

#: Every distinct value of a sample is a term of its transform, at every quadrature node.
MOST_DISTINCT_VALUES = 10_000

#: A continuous law's quadrature rule has two Gauss points in each of this many bins. That
#: keeps the error of a stop-loss value near 1e-5, wherever its corner falls.
_BINS = 640

#: The mass of each end of a gamma law that goes into one last bin.
_FAR_TAIL = 1e-13


def _two_points(mass: Floats, mean: Floats, variance: Floats) -> Discrete:
    """Each bin as two atoms that keep its mass, mean and variance."""
    spread = np.sqrt(np.maximum(variance, 0))
    return Discrete(np.concatenate([mean - spread, mean + spread]), np.tile(mass / 2, 2))


@dataclass(frozen=True)
class Gamma(Law):
    """The gamma law with a given mean and standard deviation."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", positive(self.mean, "mean"))
        object.__setattr__(self, "sd", positive(self.sd, "sd"))
        if not 1e-3 <= self.sd / self.mean <= 10:
            raise LimitError(
                f"Sd {show(self.sd)} must lie between 0.001 and 10 times the mean of a gamma law.",
                argument="sd",
            )

    @property
    def _shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def _scale(self) -> float:
        return self.mean / self._shape

    @property
    def expectation(self) -> float:
        return self.mean

    @property
    def variance(self) -> float:
        return self.sd**2

    def scaled(self, factor: float) -> Gamma:
        return Gamma(self.mean * factor, self.sd * factor)

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @cached_property
    def atoms(self) -> Discrete:
        from scipy import special

        shape, scale = self._shape, self._scale
        low, high = special.gammaincinv(shape, _FAR_TAIL), special.gammainccinv(shape, _FAR_TAIL)
        edges = np.linspace(math.sqrt(low), math.sqrt(high), _BINS + 1) ** 2
        edges[0], edges[-1] = 0, math.inf
        mass, first, second = (
            -np.diff(special.gammaincc(shape + j, edges)) * special.poch(shape, j) for j in range(3)
        )
        kept = mass > 0
        mean = first[kept] / mass[kept]
        return _two_points(mass[kept], mean, second[kept] / mass[kept] - mean**2).scaled(scale)

    def log_mgf(self, theta: float) -> float:
        ratio = theta * self._scale
        return -self._shape * math.log1p(-ratio) if ratio < 1 else math.inf

    def log_mgf_table(self, line: Line) -> Complexes:
        return -self._shape * complex_math.log1p(-self._scale * line.points)


class Exponential(Gamma):
    """The exponential law. As the time between arrivals, it makes them a Poisson process."""

    def __init__(self, mean: float) -> None:
        super().__init__(mean, mean)

    def scaled(self, factor: float) -> Exponential:
        return Exponential(self.mean * factor)

    def __repr__(self) -> str:
        return f"Exponential(mean={self.mean})"


@dataclass(frozen=True)
class Uniform(Law):
    """The uniform law from `min` to `max`."""

    min: float
    max: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "min", number(self.min, "min"))
        object.__setattr__(self, "max", number(self.max, "max"))
        if self.min >= self.max:
            raise InfeasibleError(
                f"Min {show(self.min)} must be below the max, {show(self.max)}. "
                "For one fixed time, use Constant.",
                argument="min",
            )

    @property
    def expectation(self) -> float:
        return (self.min + self.max) / 2

    @property
    def variance(self) -> float:
        return (self.max - self.min) ** 2 / 12

    def scaled(self, factor: float) -> Uniform:
        return Uniform(self.min * factor, self.max * factor)

    @property
    def support(self) -> tuple[float, float]:
        return self.min, self.max

    @cached_property
    def atoms(self) -> Discrete:
        # A stop-loss value vanishes at a hard end, so that takes more bins, narrowest there.
        shares = (1 - np.cos(np.linspace(0, math.pi, 2 * _BINS + 1))) / 2
        edges = self.min + (self.max - self.min) * shares
        widths = np.diff(edges)
        return _two_points(np.diff(shares), edges[:-1] + widths / 2, widths**2 / 12)

    def log_mgf(self, theta: float) -> float:
        zero = np.zeros(1)
        return float(self.log_mgf_table(Line(theta, zero, zero, zero))[0, 0].real)

    def log_mgf_table(self, line: Line) -> Complexes:
        # log(sinh z / z), which is even: by its series near 0, and without overflow elsewhere.
        s = line.points
        z = s * math.copysign((self.max - self.min) / 2, line.gamma)
        y = z * z
        series = y * (1 / 6 + y * (-1 / 180 + y * (1 / 2835 - y / 37800)))
        direct = z + complex_math.log(-complex_math.expm1(-2 * z) / (2 * z))
        table: Complexes = s * self.expectation + np.where(np.abs(z) < 0.05, series, direct)
        return table


class Sample(Discrete):
    """The law that draws each of the observed `values` with equal probability."""

    def __init__(self, values: ArrayLike) -> None:
        distinct, counts = np.unique(observations(values, "values"), return_counts=True)
        if len(distinct) > MOST_DISTINCT_VALUES:
            raise LimitError(
                f"The sample has {len(distinct):,} distinct values: it can have at most "
                f"{MOST_DISTINCT_VALUES:,}. Round them.",
                argument="values",
            )
        super().__init__(distinct, counts / counts.sum())
        self.values.flags.writeable = self.probabilities.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Sample of {len(self)} distinct values, mean {self.expectation:g}>"


class Constant(Sample):
    """A time that never varies."""

    def __init__(self, value: float) -> None:
        super().__init__([not_negative(value, "value")])

    def __repr__(self) -> str:
        return f"Constant({self.expectation})"
