"""What every solver returns, and how it says that it cannot."""

from typing import NamedTuple

from madxl.errors import LimitError

#: The relative accuracy of means, moments and cumulants.
MOMENT_TOLERANCE = 1e-6

#: The relative accuracy of whatever needs a law on a grid: tails, long paths and profiles.
GRID_TOLERANCE = 1e-4

#: An error below this share of the largest step is accepted even where the answer is smaller.
NEGLIGIBLE = 1e-13

#: The relative error of a sum that is exact but for rounding.
ROUNDING = 1e-13


class Estimate(NamedTuple):
    """A computed number and an estimate of its absolute error."""

    value: float
    error: float


def out_of_reach(tolerance: float, remedy: str) -> LimitError:
    return LimitError(
        f"These figures would take too long to compute to 1 part in {1 / tolerance:,.0f}. {remedy}"
    )
