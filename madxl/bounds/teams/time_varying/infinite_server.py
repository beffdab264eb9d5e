"""The Mt/G/∞ queue: the most calls that can be in progress at each moment, if nobody had to wait.

Time is counted in periods. With unlimited agents the number present at time t is Poisson. Its mean
is the offered load m(t) = E h(S), where h(s) is the expected number of calls that arrived at most s
ago (s times its pace, for each period). That is piecewise linear in s, so the largest m(t) is a
moment problem. So is the largest mean of the old calls, which arrived at least a target ago.

The day's bound integrates a rising convex function of m(t). The trapezoid rule overstates that
wherever m is straight. Where m bends, each cell's middle is raised by its distance from the chord,
which covers the area that any one bend can hide. Cells are halved until neither matters.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.moment_problem import largest_mean
from madxl.bounds.teams.time_varying.quadrature import Quadrature
from madxl.laws.ambiguity import Ambiguity

#: Only a week of huge swings between thousands of agents needs more. It gets a coarser rule,
#: which errs on the same side.
_MOST_NODES = 40_000

#: Corners solved at once, which keeps the work within a few megabytes.
_BATCH = 50_000


class OfferedLoad(NamedTuple):
    """The offered load through a day: as a quadrature `rule`, and in figures for each period."""

    rule: Quadrature
    mean: Floats
    mean_old: Floats
    at_ends: Floats


@dataclass(frozen=True)
class InfiniteServer:
    """Periods of so many `calls`, which start empty or else repeat for ever."""

    calls: Floats
    #: What turns a service time into periods, for each period's calls.
    paces: Floats
    services: Ambiguity
    repeats: bool

    @classmethod
    def of(cls, calls: Floats, paces: Floats, services: Ambiguity, *, repeats: bool) -> Self:
        """The queue in a standard form, with services of mean 1 and figures rounded.

        Where the nodes fall hangs on the last bit. This way a day gets the very same plan in any
        unit of time, and whether it is given by paces or by handling times.
        """
        unit = services.mean or 1.0
        mean, mad, low, high = (
            _rounded(x / unit) for x in (services.mean, services.mad, services.min, services.max)
        )
        mad = min(mad, Ambiguity(mean, 0.0, low, high).largest_mad)
        shape = replace(services, mean=mean, mad=mad, min=low, max=high, beta=None)
        return cls(calls, np.array([_rounded(unit * pace) for pace in paces]), shape, repeats)

    @property
    def longest_service(self) -> float:
        return self.services.max * float(self.paces.max())

    def offered_load(self, target: float, tolerance: float) -> OfferedLoad:
        """Until a `target` after closing. A cell may add `tolerance` to its period's share."""
        target = _rounded(target)
        periods, starts, ends, rates = self._pieces(target)
        pieces, times, means = self._nodes(periods, starts, ends, target, tolerance)
        widths = np.maximum(np.diff(times, prepend=0, append=0), 0)
        weights, periods, last = (
            (widths[:-1] + widths[1:]) / 2,
            periods[pieces],
            len(self.calls) - 1,
        )
        present, old = means[0], np.minimum(means[0], means[-1])
        rule = Quadrature(np.minimum(periods, last), pieces, weights, rates[pieces], present, old)
        is_open = periods <= last
        at_ends = present[np.flatnonzero(np.diff(periods, append=-1))][: last + 1]
        return OfferedLoad(
            rule, rule.by_period(present * is_open), rule.by_period(old * is_open), at_ends
        )

    def _pieces(self, target: float) -> tuple[Ints, Floats, Floats, Floats]:
        """Each piece's period, its start and end in that, and the arrival rate a target earlier."""
        whole, part = int(target), target % 1
        count = 2 * len(self.calls) + (0 if self.repeats else 2 * whole + 1)
        periods, is_second = np.divmod(np.arange(count), 2)
        starts, ends = np.where(is_second, part, 0.0), np.where(is_second, 1.0, part)
        rates = self._of(periods - whole - 1 + is_second)[0]
        kept = ends > starts
        return periods[kept], starts[kept], ends[kept], rates[kept]

    def _nodes(
        self, periods: Ints, starts: Floats, ends: Floats, target: float, tolerance: float
    ) -> tuple[Ints, Floats, Floats]:
        """Each node's piece and time, and its m. With a target, a second row has the old calls."""

        def present(pieces: Ints, times: Floats) -> Floats:
            ages = sorted({0.0, target})
            return np.array([self._most_present(periods[pieces], times, age) for age in ages])

        # m changes fastest in the first few services, and has corners at the shortest and longest.
        services = self.services
        lengths = [services.min, *(services.mean * np.array([0.5, 1, 2, 4])), services.max]
        corners = np.clip(np.outer(lengths, self._of(periods)[1]) % 1, starts, ends)
        grid = np.sort(np.vstack([corners, starts, (starts + ends) / 2, ends]).T)
        is_new = np.diff(grid, prepend=-1) > 0
        pieces, times = np.nonzero(is_new)[0], grid[is_new]
        means = present(pieces, times)

        nodes = [(pieces, times, means)]
        cells = np.flatnonzero(np.diff(pieces) == 0)
        pieces, edges = pieces[cells], np.array([times[cells], times[cells + 1]])
        sides = np.array([means[:, cells], means[:, cells + 1]])
        while True:
            times = edges.mean(axis=0)
            means = present(pieces, times)
            bend = np.abs(means - sides.mean(axis=0))
            # The share moves by about 0.4 for each standard deviation of N, and so does its slope.
            # The old calls act only through their variance.
            deviation = np.sqrt(1 + means)
            deviation[1:] *= 2 * deviation[0]
            error = 0.4 * (bend / deviation + ((sides[1] - sides[0]) / deviation) ** 2 / 24) / 2
            error = error.sum(axis=0) * (edges[1] - edges[0])
            # Halving a cell adds two nodes. The coarsest come first, and get half the room left.
            room = (_MOST_NODES - len(times) - sum(len(each) for each, _, _ in nodes)) // 4
            coarsest = np.sort(error)[-1 - max(room, 0)] if room < len(error) else 0
            is_coarse = error > max(tolerance, coarsest)
            nodes.append((pieces, times, means + bend * ~is_coarse))
            if not is_coarse.any():
                break
            pieces = np.tile(pieces[is_coarse], 2)
            edges, sides = _halved(edges, times, is_coarse), _halved(sides, means, is_coarse)

        pieces, times, means = map(np.hstack, zip(*nodes, strict=True))
        order = np.lexsort((times, pieces))
        return pieces[order], times[order], means[:, order]

    def _of(self, periods: Ints) -> tuple[Floats, Floats]:
        """The calls and paces of these `periods`, which may lie outside the day."""
        within = periods % len(self.calls)
        return self.calls[within] * (self.repeats | (within == periods)), self.paces[within]

    def _most_present(self, periods: Ints, times: Floats, age: float) -> Floats:
        """The largest mean number in progress that are at least `age` old, at these times."""
        reach = self.longest_service + 1
        lags = np.arange(
            int(age), math.ceil(reach if self.repeats else min(reach, periods.max() + 1))
        )
        batch = max(_BATCH // (2 * len(lags) + 3), 1)
        found = np.zeros(len(times))
        for start in range(0, len(times) if age < self.longest_service else 0, batch):
            rows = slice(start, start + batch)
            rate, pace = self._of(periods[rows, None] - lags)
            # An earlier period's calls are present if they outlast its youngest, up to its oldest.
            oldest = np.maximum(times[rows, None] + lags, age) / pace
            youngest = np.maximum(times[rows, None] + lags - 1, age) / pace
            found[rows] = _largest_ramps(rate * pace, youngest, oldest, self.services)
        return np.maximum(found, 0)


def _rounded(figure: float) -> float:
    """To ten digits: far above the noise of arithmetic, and far below the error of the rule."""
    return float(f"{figure:.9e}")


def _halved(ends: Floats, middles: Floats, chosen: Mask) -> Floats:
    left, right, middle = ends[0][..., chosen], ends[1][..., chosen], middles[..., chosen]
    return np.concatenate([[left, middle], [middle, right]], axis=-1)


def _largest_ramps(slopes: Floats, starts: Floats, ends: Floats, services: Ambiguity) -> Floats:
    """For each row, the largest mean of a sum of ramps in the service time."""
    least = services.min if services.mad else services.mean
    at_least: Floats = (slopes * (np.clip(least, starts, ends) - starts)).sum(axis=1)
    if not services.mad:
        return at_least
    fixed = np.tile([services.min, services.mean, services.max], (len(slopes), 1))
    points = np.clip(np.hstack([fixed, starts, ends]), services.min, services.max)
    turns = np.hstack([0 * fixed, slopes, -slopes])
    order = points.argsort(axis=1)
    points, turns = np.take_along_axis(points, order, 1), np.take_along_axis(turns, order, 1)
    rises = np.maximum(turns.cumsum(axis=1)[:, :-1], 0) * np.diff(points)
    values = np.hstack([at_least[:, None], rises]).cumsum(axis=1)
    return largest_mean(points, values, services).value
