"""From the figures people have to a MAD and a range."""

import math

from madxl.errors import ArgumentError, InfeasibleError
from madxl.laws.ambiguity import ROUNDING, Ambiguity
from madxl.laws.argument_checks import keyword, not_negative, number, positive, show

DISTRIBUTIONS = ("uniform", "normal", "exponential", "gamma", "lognormal")


def mads_from_sd(mean: float, sd: float, low: float, high: float, /) -> tuple[float, float]:
    """Proposition 1: two MADs whose worst cases bracket the worst case for this variance.

    The paper's larger MAD, d = σ, can be infeasible, so it is cut to the largest feasible one.
    """
    known = Ambiguity(mean, 0.0, number(low, "min"), number(high, "max"))
    sd = not_negative(sd, "sd")
    largest_sd = math.sqrt((known.max - known.mean) * (known.mean - known.min))
    if sd > largest_sd * (1 + ROUNDING):
        raise InfeasibleError(
            f"Sd {show(sd)} is too large: with mean {show(mean)} and range {show(low)} to "
            f"{show(high)} it can be at most {show(largest_sd)}.",
            argument="sd",
        )
    larger = min(sd, known.largest_mad)
    return (min(2 * sd**2 / (high - low), larger) if sd else 0.0), larger


def range_rule(
    mean: float, mad: float, k: float, floor: float | None = None
) -> tuple[float, float]:
    """The paper's range mean ± k·MAD, not below `floor`. A modelling choice, not a guarantee."""
    mean, mad, k = number(mean, "mean"), not_negative(mad, "mad"), number(k, "k")
    if k < 1:
        raise InfeasibleError(
            f"K is {show(k)}: it must be 1 or more, as a narrower range cannot hold this MAD.",
            argument="k",
        )
    if floor is not None and number(floor, "floor") > mean:
        raise InfeasibleError(
            f"Floor {show(floor)} is above the mean, {show(mean)}.", argument="floor"
        )
    return max(mean - k * mad, -math.inf if floor is None else floor), mean + k * mad


def mad_of(distribution: str, mean: float, sd: float | None = None) -> float:
    """The MAD of a named law with this mean and standard deviation."""
    name = keyword(distribution, "distribution", DISTRIBUTIONS)
    mean = number(mean, "mean") if name in ("uniform", "normal") else positive(mean, "mean")
    if name == "exponential":
        if sd is not None and not math.isclose(number(sd, "sd"), mean, rel_tol=ROUNDING):
            raise InfeasibleError(
                f"Sd {show(sd)} is impossible: an exponential law's sd is its mean, {show(mean)}. "
                'Leave it out, or use "gamma".',
                argument="sd",
            )
        return 2 * mean / math.e
    if sd is None:
        raise ArgumentError(f"A {name} law needs sd, its standard deviation.", argument="sd")
    sd = not_negative(sd, "sd")
    if name == "uniform":
        return sd * math.sqrt(3) / 2
    if name == "normal" or sd < 1e-9 * mean:  # the other two are then normal to rounding
        return sd * math.sqrt(2 / math.pi)
    variation = min(sd / mean, 1e150) ** 2
    if name == "lognormal":
        return 2 * mean * math.erf(math.sqrt(math.log1p(variation) / 8))
    # Gamma of shape k: 2·mean·kᵏe⁻ᵏ/k!, which for large k is Stirling's series.
    k = 1 / variation
    if k > 1e3:
        return sd * math.sqrt(2 / math.pi) * math.exp(-1 / (12 * k) + 1 / (360 * k**3))
    return 2 * mean * math.exp(k * math.log(k) - k - math.lgamma(k + 1))
