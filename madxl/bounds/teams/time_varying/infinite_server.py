"""The most calls that can be in progress at each moment of a day, if nobody had to wait.

Time is counted in periods. With unlimited agents the number present at time t is Poisson, with mean
m(t) = E h(S), where h(s) is the expected number of calls that arrived at most s ago (s times its
pace, for each period). That is piecewise linear in s, so the largest m(t) is a moment problem.

The day's bound integrates a rising convex function of m(t). The trapezoid rule overstates that
wherever m is straight. Where m bends, each cell's middle is raised by its distance from the chord,
which covers the area that any one bend can hide. Cells are halved until neither matters.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from madxl.arrays import Floats
from madxl.bounds.teams.moment_problem import largest_mean
from madxl.laws.ambiguity import Ambiguity

Indices = NDArray[np.intp]

#: What one cell may add to its period's share. The day's share then errs by about 1e-4.
_TOLERANCE = 1e-5

#: Only a week of huge swings between thousands of agents needs more. It gets a coarser rule,
#: which errs on the same side.
_MOST_NODES = 40_000

#: Corners solved at once, which keeps the work within a few megabytes.
_BATCH = 50_000


@dataclass(frozen=True)
class Spill:
    """A quadrature rule: each node's period, its weight, and the mean present at that moment."""

    periods: Indices
    weights: Floats
    present: Floats

    def by_period(self, values: Floats) -> Floats:
        """The mean over each period of what has these `values` at the nodes."""
        return np.bincount(self.periods, self.weights * values).astype(float)

    @property
    def at_ends(self) -> Floats:
        """The mean present as each period ends."""
        return self.present[np.flatnonzero(np.diff(self.periods, append=-1))]


def spill(calls: Floats, paces: Floats, services: Ambiguity, interval: float) -> Spill:
    def present(periods: Indices, times: Floats) -> Floats:
        return _most_present(calls, paces / interval, services, periods, times)

    # m changes fastest in the first few services, and has corners at the shortest and the longest.
    lengths = [services.min, *(services.mean * np.array([0.5, 1, 2, 4])), services.max]
    corners = np.outer(paces / interval, lengths) % 1
    grid = np.sort(np.hstack([corners, np.tile([0, 0.5, 1], (len(calls), 1))]))
    rows = np.repeat(np.arange(len(calls)), grid.shape[1])
    is_new = np.diff(grid, prepend=-1).ravel() > 0
    periods, times = rows[is_new], grid.ravel()[is_new]
    means = present(periods, times)

    nodes = [(periods, times, means)]
    starts = np.flatnonzero(np.diff(periods) == 0)
    periods, edges = periods[starts], np.array([times[starts], times[starts + 1]])
    ends = np.array([means[starts], means[starts + 1]])
    while True:
        times = edges.mean(axis=0)
        means = present(periods, times)
        bend = np.abs(means - ends.mean(axis=0))
        # The share moves by about 0.4 for each standard deviation of N, and so does its slope.
        deviation = np.sqrt(1 + means)
        error = 0.4 * (bend / deviation + ((ends[1] - ends[0]) / deviation) ** 2 / 24) / 2
        error *= edges[1] - edges[0]
        # Halving a cell adds two nodes. The coarsest cells come first, and get half the room left.
        room = (_MOST_NODES - len(times) - sum(len(each) for each, _, _ in nodes)) // 4
        is_coarse = error > max(_TOLERANCE, np.sort(error)[-1 - room] if room < len(error) else 0)
        nodes.append((periods, times, means + bend * ~is_coarse))
        if not is_coarse.any():
            break
        periods = np.tile(periods[is_coarse], 2)
        edges, ends = _halved(edges, times, is_coarse), _halved(ends, means, is_coarse)

    periods, times, means = map(np.concatenate, zip(*nodes, strict=True))
    order = np.lexsort((times, periods))
    widths = np.maximum(np.diff(times[order], prepend=0, append=0), 0)
    return Spill(periods[order], (widths[:-1] + widths[1:]) / 2, means[order])


def _halved(ends: Floats, middles: Floats, chosen: NDArray[np.bool_]) -> Floats:
    return np.hstack([[ends[0, chosen], middles[chosen]], [middles[chosen], ends[1, chosen]]])


def _most_present(
    calls: Floats, paces: Floats, services: Ambiguity, periods: Indices, times: Floats
) -> Floats:
    """The largest m at these `times` within these `periods`. `paces` turn services into periods."""
    lags = np.arange(math.ceil(min(services.max * paces.max() + 1, len(calls))))
    batch = max(_BATCH // (2 * len(lags) + 3), 1)
    found = np.empty(len(times))
    for rows in (slice(start, start + batch) for start in range(0, len(times), batch)):
        earlier = periods[rows, None] - lags
        rate, pace = calls[earlier] * (earlier >= 0), paces[earlier]
        # An earlier period's calls are present if they are longer than its youngest to its oldest.
        oldest = (times[rows, None] + lags) / pace
        youngest = np.maximum(times[rows, None] + lags - 1, 0) / pace
        least = services.min if services.mad else services.mean
        at_least = (rate * pace * (np.clip(least, youngest, oldest) - youngest)).sum(axis=1)
        if not services.mad:
            found[rows] = at_least
            continue
        fixed = np.tile([services.min, services.mean, services.max], (len(rate), 1))
        points = np.clip(np.hstack([fixed, youngest, oldest]), services.min, services.max)
        turns = np.hstack([0 * fixed, rate * pace, -rate * pace])
        order = points.argsort(axis=1)
        points, turns = np.take_along_axis(points, order, 1), np.take_along_axis(turns, order, 1)
        rises = np.maximum(turns.cumsum(axis=1)[:, :-1], 0) * np.diff(points)
        values = np.hstack([at_least[:, None], rises]).cumsum(axis=1)
        found[rows] = largest_mean(points, values, services).value
    return np.maximum(found, 0)
