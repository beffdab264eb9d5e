"""The monthly cycle of bills and pay days, as a factor for each day of the month.

A day's factor is a kernel mean of how far the days round it exceeded their month's level. It is
cross-validated: the cycle counts only as far as each month bears out what the others show.
"""

import numpy as np

from madxl.arrays import Floats, Ints, ratio

_DAYS = 31

#: The kernel's standard deviation, in days. A weekend moves a pay day by about this much.
_BLUR = 1.5


def day_of_month(dates: Ints) -> Ints:
    """Of ordinals, from 0 to 30. Each month is stretched, so that its last day is 30."""
    days = np.datetime64("0000-12-31") + dates
    months = days.astype("datetime64[M]")
    first, following = months.astype(days.dtype), (months + 1).astype(days.dtype)
    return np.asarray(np.rint(30 * (days - first) / (following - 1 - first)), dtype=np.intp)


def month_factors(dates: Ints, totals: Floats, weights: Floats) -> Floats:
    """`weights` are in proportion to the calls that the days would have at a steady level."""
    if not totals.any():
        return np.ones(_DAYS)
    is_seen = weights > 0
    dates, totals, weights = dates[is_seen], totals[is_seen], weights[is_seen]
    same_month = np.abs(np.subtract.outer(dates, dates)) <= _DAYS // 2
    expected = weights * ratio(same_month @ totals, same_month @ weights)
    excess = totals - expected

    def mean_excess(kernel: Floats) -> Floats:
        """With one more day that shows none, so that a few days prove little."""
        return ratio(kernel @ excess, kernel @ expected + expected.mean())

    places = day_of_month(dates)
    offsets = (np.subtract.outer(np.arange(_DAYS), places) + _DAYS // 2) % _DAYS - _DAYS // 2
    kernel = np.exp(-0.5 * (offsets / _BLUR) ** 2)
    foreseen = mean_excess(kernel[places] * ~same_month)
    # The regression of each day's excess on what the other months foresaw must beat its own error.
    evidence, spread = foreseen @ excess, foreseen**2 @ expected
    if evidence <= np.sqrt(spread * ratio(excess**2, expected).mean()):
        return np.ones(_DAYS)
    return np.asarray(1 + min(float(evidence / spread), 1) * mean_excess(kernel))
