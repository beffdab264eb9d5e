"""A one-sided confidence limit on a bound whose figures were estimated from samples.

The estimates (mean, MAD and β of each side) are close to jointly normal. Of all figures within z
standard errors of them, the least favourable lie along the bound's gradient, and the limit is the
bound at that point. To first order this is the delta method. Unlike it, this follows the bound's
steep rise towards full load. Nothing is drawn at random, and the solver runs at most 8 times.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from madxl.arrays import Floats
from madxl.bounds.queue import Queue
from madxl.errors import ArgumentError, InfeasibleError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.notices import Remedy
from madxl.rounding import percent

FEWEST_OBSERVATIONS = 5
# The chance that an end of the range is missed, as a share of 1 − level. It adds to the others.
_END_RISK = 0.2
# The gradient is taken over this many standard errors, which smooths the kinks of a lower bound.
_STEP = 0.5


@dataclass(frozen=True)
class Estimate:
    """One side's figures, and how far sampling error may have moved them."""

    figures: Ambiguity
    count: float
    errors: Floats  # a square root of the covariance of (mean, MAD, β), lower triangular

    @classmethod
    def exact(cls, figures: Ambiguity) -> "Estimate":
        """Figures that were typed in, and so carry no sampling error."""
        return cls(figures, np.inf, np.zeros((3, 3)))

    @classmethod
    def of(cls, values: ArrayLike, name: str, level: float) -> "Estimate":
        """The estimate from a sample. Its range reaches past the sample's ends.

        Where a density falls to zero in a straight line or more steeply, the true end is nearer
        to the last observation than the k-th last is, with probability 1 − (3/4)^(k − 1) or more.
        """
        check_level(level)
        seen = Ambiguity.from_sample(values, name=name)
        sample = np.sort(np.asarray(values, dtype=float), axis=None)
        if len(sample) < FEWEST_OBSERVATIONS:
            raise InfeasibleError(
                f"A confidence limit needs at least {FEWEST_OBSERVATIONS} {name} observations, "
                f"and there are {len(sample)}: collect more, or leave the confidence out.",
                argument="confidence",
            )
        k = min(1 + math.ceil(math.log(_END_RISK * (1 - level), 3 / 4)), len(sample))
        low = max(2 * seen.min - sample[k - 1], min(seen.min, 0.0))
        figures = replace(seen, min=low, max=2 * seen.max - sample[-k])
        return cls(figures, len(sample), _standard_errors(sample, seen))

    def moved(self, distances: Floats) -> Ambiguity:
        """The feasible figures nearest to those `distances` standard errors away."""
        at = self.figures
        shift = self.errors @ distances
        if not shift.any() or at.beta is None:
            return at
        mean = max(at.mean + shift[0], (at.min + at.mean) / 2)
        low, high = at.min, max(at.max, mean + (at.max - at.mean) / 2)
        mad = np.clip(at.mad + shift[1], 0, 2 * (high - mean) * ((mean - low) / (high - low)))
        beta = np.clip(at.beta + shift[2], mad / (2 * (high - mean)), 1 - mad / (2 * (mean - low)))
        beta = float(beta) if mad and 0 < beta < 1 else None
        return Ambiguity(float(mean), float(mad), low, float(high), beta, name=at.name)


def _standard_errors(sample: Floats, seen: Ambiguity) -> Floats:
    """A triangular root of the covariance of (mean, MAD, β), from their influence functions."""
    if not seen.mad:
        return np.zeros((3, 3))
    count = len(sample)
    x = (sample - seen.mean) / seen.mad
    above = x >= 0
    window = 2 * count**-0.2  # the usual bandwidth of a box kernel, in MADs
    density = np.mean(np.abs(x) <= window) / (2 * window)
    # The MAD and β are measured about the estimated mean, which gives each its second term.
    influence = np.array([x, np.abs(x) + (1 - 2 * above.mean()) * x, above - density * x])
    influence -= influence.mean(axis=1, keepdims=True)
    root = np.transpose(np.linalg.qr(influence.T, mode="r")) / np.sqrt(count * (count - 1))
    root *= np.where(np.diag(root) < 0, -1, 1)
    return np.asarray(root * [[seen.mad], [seen.mad], [1]], dtype=float)


def check_level(level: float) -> None:
    if isinstance(level, bool) or not isinstance(level, int | float):
        raise ArgumentError(
            f"Confidence {level!r} is not a number: give a share, such as 0.95.",
            argument="confidence",
        )
    if not 0.5 <= level < 1:
        raise InfeasibleError(
            f"Confidence {level:g} must be at least 0.5 and below 1, such as 0.95.",
            argument="confidence",
        )


def limit(
    arrivals: Estimate,
    services: Estimate,
    level: float,
    *,
    bound: str = "upper",
    stat: str = "mean",
    n: int | None = None,
    servers: int = 1,
) -> float:
    """The confidence limit from two estimates: see `confidence_limit`."""
    from scipy.special import stdtrit

    if bound not in ("upper", "lower"):
        raise ArgumentError(f'Bound {bound!r} must be "upper" or "lower".', argument="bound")
    upper = bound == "upper"

    def bound_at(distances: Floats) -> float:
        queue = Queue(arrivals.moved(distances[:3]), services.moved(distances[3:]), servers)
        return (queue.upper if upper else queue.lower)(stat, n).value

    centre = bound_at(np.zeros(6))
    z = float(stdtrit(min(arrivals.count, services.count) - 1, level))
    if upper and n is None:
        _rule_out_overload(arrivals, services, servers, z, level)

    # Only the first step of each side moves its mean, and both lighten the load.
    steps = _STEP * np.diag([1.0, 1, 1, -1, 1, 1])
    gradient = np.zeros(6)
    for k in (0, 1, 3, 4) if upper else range(6):  # an upper bound does not depend on β
        gradient[k] = (bound_at(steps[k]) - centre) / steps[k, k]
    if not gradient.any():
        gradient[[0, 3]] = -arrivals.errors[0, 0], services.errors[0, 0]  # towards more load
    if not gradient.any():
        return centre
    gradient /= np.abs(gradient).max()
    worst = z * gradient / np.linalg.norm(gradient)
    return max(centre, bound_at(worst)) if upper else min(centre, bound_at(-worst))


def _rule_out_overload(
    arrivals: Estimate, services: Estimate, servers: int, z: float, level: float
) -> None:
    capacity = servers * arrivals.figures.mean
    error = np.hypot(servers * arrivals.errors[0, 0], services.errors[0, 0])
    if services.figures.mean + z * error > capacity:
        remedy = "give {n} for the wait after n customers" if servers == 1 else "add a server"
        raise NoBoundError(
            "The data cannot rule out overload: the load is "
            f"{percent(services.figures.mean / capacity)}, but at {level * 100:g}% confidence it "
            "could be 100% or more.",
            argument="n" if servers == 1 else "servers",
            remedy=Remedy(f"Collect more observations, or {remedy}."),
        )


def confidence_limit(
    gaps: ArrayLike,
    services: ArrayLike,
    level: float,
    *,
    bound: str = "upper",
    stat: str = "mean",
    n: int | None = None,
    servers: int = 1,
) -> float:
    """A limit above the upper bound, or below the lower, that allows for sampling error.

    In about `level` of all samples of independent times, the bound from the true figures lies
    within it. It cannot allow for a rare long time that the sample missed. Raises NoBoundError
    for a long-run upper limit if the data cannot rule out overload.
    """
    sides = Estimate.of(gaps, "arrival", level), Estimate.of(services, "service", level)
    return limit(*sides, level, bound=bound, stat=stat, n=n, servers=servers)
