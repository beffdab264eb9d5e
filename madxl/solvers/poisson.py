"""The upper tail of a Poisson count N, for many means at once."""

import numpy as np
from numpy.typing import ArrayLike

from madxl.arrays import Floats


def mass(count: ArrayLike, mean: ArrayLike) -> Floats:
    """P(N = count), through logarithms so that nothing overflows."""
    from scipy import special

    found: Floats = np.exp(special.xlogy(count, mean) - mean - special.gammaln(np.add(count, 1)))
    return found


def over(count: Floats | float, mean: Floats | float) -> Floats:
    """P(N > count), and a smooth curve between whole counts. `count` is above −1."""
    from scipy import special

    found: Floats = special.gammainc(count + 1, mean)
    return found


def tail_and_loss(level: Floats | float, mean: Floats | float) -> tuple[Floats, Floats]:
    """P(N > level) and E(N − level)⁺, at any real `level`."""
    count = np.floor(level)
    below_all = count < 0
    count = np.maximum(count, 0)
    tail = np.maximum(over(count, mean), below_all)
    # E[N; N > k] = mean·P(N ≥ k).
    loss = (mean - level) * tail + mean * mass(count, mean) * ~below_all
    return tail, np.maximum(loss, 0)


def quantile(level: float, mean: Floats | float) -> Floats:
    """The least count that N stays within with the chance `level`."""
    from scipy import special

    found: Floats = np.ceil(np.nan_to_num(special.pdtrik(level, mean)))
    return found


def worst_mean(share: float, mean: Floats | float) -> Floats:
    """The mean of N over the `share` of cases in which it is largest: its CVaR."""
    count = quantile(1 - share, mean)
    found: Floats = count + tail_and_loss(count, mean)[1] / share
    return found
