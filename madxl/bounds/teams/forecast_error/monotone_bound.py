"""The share of calls that are late under forecast error, for any bound that rises with the volume.

The true share g(z) at volume z rises with z, since more calls never shorten a wait. So between two
volumes, z·g(z) is at most z times the bound at the higher one, and the moment problem for that
staircase bounds E[Z·g(Z)].

Its steps are those of one fine ladder, whatever the target and the team, so the result falls with
both. Few rungs need computing: a step that spans many is split only if the worst law stands on it.
When none is, that law is the worst for the whole ladder too.
"""

import math
from collections.abc import Callable

import numpy as np

from madxl.bounds.teams.forecast_error.convex_family import FLOOD
from madxl.bounds.teams.moment_problem import largest_mean
from madxl.laws.ambiguity import Ambiguity

#: Rungs are at most this share of the volume apart, and near the forecast this many erlangs.
_SHARE, _ERLANGS = 2e-3, 1 / 32

#: Volumes below this share of the forecast make one step.
_LOWEST = 1e-3


def most_late(
    late: Callable[[float], float],
    load: float,
    volume: Ambiguity,
    to_beat: float,
    limit: float | None = None,
) -> float:
    """The largest share of calls that are `late`, a function of the volume; `to_beat` at most.

    With a `limit`, it stops at the first bound that shows on which side of it the share lies.
    """
    spacing, top = min(_SHARE, _ERLANGS / load), min(volume.max, FLOOD)
    first = math.floor(math.log(max(volume.min, _LOWEST)) / spacing)
    last = math.ceil(math.log(top) / spacing)

    def knot(rung: int) -> tuple[float, float]:
        z = volume.min if rung == first else min(math.exp(rung * spacing), top)
        return z, late(z) if z < FLOOD else 1.0

    knots = {rung: knot(rung) for rung in (first, 0, last)}
    while True:
        rungs = sorted(knots)
        volumes, shares = np.transpose([knots[rung] for rung in rungs])
        ahead = np.append(shares[1:], shares[-1])
        # The second row has the knots' own values, which no splitting can get below.
        (value, least), (atoms, _) = largest_mean(
            np.stack([volumes, volumes]), volumes * np.stack([ahead, shares]), volume
        )
        if least >= to_beat:
            return to_beat
        rises = {
            (rungs[at] + rungs[at + 1]) // 2: ahead[at] - shares[at]
            for at in {*atoms.tolist(), rungs.index(0)}
            if ahead[at] > shares[at] and rungs[at + 1] > rungs[at] + 1
        }
        if not rises or (limit is not None and not least <= limit < value):
            return min(float(value), to_beat)
        # The highest steps alone mostly settle a verdict.
        lowest = 0.0 if limit is None else max(rises.values()) / 3
        knots.update({rung: knot(rung) for rung, rise in rises.items() if rise >= lowest})
