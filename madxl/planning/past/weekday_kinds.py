"""Weekdays that are unlike each other, in their volume or in their hours.

A day is its curve of calls so far. Two curves differ by their widest gap, as a share of the busier
one's calls. Weekdays are of one kind unless their mean curves differ both by enough to matter, and
by more than days of one weekday differ among themselves.
"""

from itertools import combinations

import numpy as np

from madxl.arrays import Floats, Ints

_MATERIAL = 0.25
_STANDARD_ERRORS = 3

#: One week has no two days of a weekday to compare. So the scatter starts from this usual one,
#: with the weight of so many days.
_USUAL_SCATTER, _USUAL_DAYS = 0.12, 2


def weekday_kinds(counts: Floats, weekdays: Ints) -> list[list[int]]:
    """The weekdays of each kind, the kind with most days first. `counts` has a row a day."""
    curves = np.cumsum(counts, axis=1)

    def mean(kind: list[int]) -> Floats:
        return np.asarray(curves[np.isin(weekdays, kind)].mean(axis=0))

    def days(kind: list[int]) -> int:
        return int(np.isin(weekdays, kind).sum())

    kinds = [[weekday] for weekday in np.unique(weekdays).tolist()]
    means = {kind[0]: mean(kind) for kind in kinds}
    squares = sum(_gap(curve, means[day]) ** 2 for curve, day in zip(curves, weekdays, strict=True))
    variance = (squares + _USUAL_DAYS * _USUAL_SCATTER**2) / (
        len(curves) - len(kinds) + _USUAL_DAYS
    )

    def unlikeness(one: list[int], other: list[int]) -> float:
        """Over 1 for kinds that stay apart."""
        chance = 1 / max(mean(one)[-1], mean(other)[-1])  # the variance of a Poisson count
        error = np.sqrt((variance + chance) * (1 / days(one) + 1 / days(other)))
        return _gap(mean(one), mean(other)) / max(_MATERIAL, _STANDARD_ERRORS * float(error))

    while alike := [pair for pair in combinations(kinds, 2) if unlikeness(*pair) <= 1]:
        one, other = min(alike, key=lambda pair: _gap(mean(pair[0]), mean(pair[1])))
        kinds = [kind for kind in kinds if kind not in (one, other)] + [sorted(one + other)]
    return sorted(kinds, key=lambda kind: (-days(kind), -mean(kind)[-1]))


def _gap(one: Floats, other: Floats) -> float:
    return float(np.abs(one - other).max() / max(one[-1], other[-1]))
