"""The calls of a history, ready to be replayed under any roster.

A log has its own calls. An interval report has only counts, so its calls are placed at random
within their intervals. Every draw has a fixed seed, and so a file always gives the same result.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.entropy import largest_entropy
from madxl.planning.evidence.fcfs_replay import replay
from madxl.planning.past.history import Calls, History
from madxl.rounding import as_typed, counted, shown
from madxl.time_units import DAY

#: A clock's tick, in seconds, above which its ties are taken apart. Past the coarsest they are
#: left, since they may as well be groups who came together.
_FINE_TICK, COARSEST_TICK = 1.0, 300.0
_TIED = 0.02  # the share of arrivals

_SEED = 1

#: Times summed over a year are exact to far less than this, in seconds.
_ROUNDING = 1e-6

#: With this many days of a weekday, they show its own shape.
_DAYS_FOR_A_SHAPE = 3


@dataclass(frozen=True)
class Trial:
    """The share of calls answered within the target: of all of them, and on each day."""

    share: float
    days: tuple[float, ...]

    @classmethod
    def of(cls, in_time: Floats | Ints, calls: Floats | Ints) -> "Trial":
        """From each day's counts. On a day without calls, none is late."""
        late = np.subtract(calls, in_time)
        shares = 1 - late / np.where(calls > 0, calls, 1)
        return cls(float(1 - late.sum() / (calls.sum() or 1)), tuple(shares.round(14).tolist()))

    @property
    def worst_day(self) -> int:
        return int(np.argmin(self.days))

    def days_meeting(self, goal: float) -> int:
        return sum(share >= goal for share in self.days)


def standard_error(in_time: Floats, calls: Floats) -> float:
    """Of the share in time over several days or weeks, from how their own shares differ.

    The worst is left out of that scatter, or a single disaster would count twice: in the share, and
    in the doubt about it. Two are too few to show any.
    """
    if len(calls) <= 2 or not calls.any():
        return 0.0
    others = np.arange(len(calls)) != np.argmax((calls - in_time) / np.maximum(calls, 1))
    share = in_time[others].sum() / (calls[others].sum() or 1)
    residuals = (in_time - share * calls)[others]
    return float(np.sqrt(len(calls) * residuals.var(ddof=1)) / calls.sum())


class _Day(NamedTuple):
    """In seconds. The arrivals are in order, and count from the first period's start."""

    arrivals: Floats
    services: Floats


@dataclass(frozen=True, eq=False)
class Traffic:
    """The history's calls at `volume` times their number, each with a service.

    `services` and each period's `paces` are for the calls that have no service of their own.
    `is_typed` says that the planner gave those figures, and `tick` is the step of a log's clock.
    """

    history: History
    services: Ambiguity
    paces: Floats
    is_typed: bool
    tick: float
    volume: float
    _days: dict[int, _Day] = field(default_factory=dict, repr=False)

    @property
    def drawn(self) -> str:
        """Whatever a replay draws at random, in sentences."""
        calls, said = self.history.calls, []
        if calls is None:
            said.append(
                "Each interval's calls are placed at random within it, so bursts would not show. "
                "Their lengths are drawn from the smoothest law with the service figures."
            )
        elif self.is_typed:
            said.append("Its services are drawn at random from the typed figures' three-point law.")
        elif lacking := int(np.isnan(calls.services).sum()):
            said.append(
                f"Nobody gives up in it: {counted(lacking, 'call')} without a service got one "
                "drawn at random from the others."
            )
        if self._spread_over:
            step = shown(self._spread_over, "s")
            said.append(f"Arrivals are spread at random over the clock's steps of {step}.")
        if self.volume != 1:
            how = "added" if self.volume > 1 else "dropped"
            said.append(
                f"Calls are {how} at random, to make {as_typed(self.volume)} times as many."
            )
        return " ".join(said)

    @property
    def _spread_over(self) -> float:
        """The tick over which a log's tied arrivals were spread, or 0."""
        calls = self.history.calls
        is_coarse = calls and _FINE_TICK < self.tick <= COARSEST_TICK and has_ties(calls)
        return self.tick if is_coarse else 0.0

    def calls(self, days: Ints) -> Ints:
        return np.array([len(self._day(day).arrivals) for day in days.tolist()])

    def trial(self, days: Ints, agents: Ints | Sequence[int], target: float) -> Trial:
        return Trial.of(self.in_time(days, agents, target), self.calls(days))

    def in_time(self, days: Ints, agents: Ints | Sequence[int], target: float) -> Ints:
        """Each day's calls that wait no longer than `target`, in one FCFS line.

        `agents` has a row for each of the `days`, or one for all. A day's last agents stay until
        the line is empty, and whoever calls after they have closed is late.
        """
        history, periods = self.history, self.history.periods
        roster = np.array(np.broadcast_to(agents, (len(days), periods.count)))
        dates = days if history.dates is None else history.dates[days]
        openings = DAY * (dates - dates[0])
        arrivals, services = [], []
        for day, opening, team in zip(days.tolist(), openings, roster, strict=True):
            calls, staffed = self._day(day), len(np.trim_zeros(team, "b"))
            team[staffed:] = team[staffed - 1]
            closing = np.inf if staffed == periods.count else staffed * periods.length
            admitted = calls.arrivals.searchsorted(closing)
            arrivals.append(opening + calls.arrivals[:admitted])
            services.append(calls.services[:admitted])
        changes = np.add.outer(openings, periods.starts).ravel()
        waits = replay(np.concatenate(arrivals), np.concatenate(services), changes, roster.ravel())
        places = np.repeat(np.arange(len(days)), list(map(len, arrivals)))
        return np.bincount(places[waits <= target + _ROUNDING], minlength=len(days))

    def _day(self, day: int) -> _Day:
        if day not in self._days:
            dates = self.history.dates
            random = np.random.default_rng([_SEED, day if dates is None else int(dates[day])])
            calls = self._logged[day] if self.history.calls else self._reported(day, random)
            self._days[day] = calls if self.volume == 1 else self._rescaled(day, calls, random)
        return self._days[day]

    @cached_property
    def _logged(self) -> list[_Day]:
        calls, random = self.history.calls, np.random.default_rng(_SEED)
        assert calls
        paces = self.paces[self.history.periods.of(calls.times)]
        services, lacking = calls.services.copy(), np.isnan(calls.services)
        if lacking.all():
            law = self.services.worst_law()
            services = random.choice(law.values, len(services), p=law.probabilities)
        else:
            levelled = (services / paces)[~lacking]
            services[lacking] = random.choice(levelled, lacking.sum()) * paces[lacking]
        arrivals = calls.times + self._spread_over * random.random(len(services))
        firsts = np.searchsorted(calls.days, np.arange(1, len(self.history.labels)))
        days = zip(np.split(arrivals, firsts), np.split(services, firsts), strict=True)
        return [_Day(np.sort(times), lengths) for times, lengths in days]

    def _reported(self, day: int, random: np.random.Generator) -> _Day:
        """Services come from the law of largest entropy, scaled to each period's reported mean."""
        history, law = self.history, largest_entropy(self.services).atoms
        assert history.intervals
        rows = history.intervals.take(
            np.arange(*history.intervals.days.searchsorted([day, day + 1]))
        )
        counts = rows.counts + random.random(len(rows.counts))  # 2.3 is 3 in 30% of draws
        slots = np.repeat(np.arange(len(counts)), counts.astype(np.intp))
        arrivals = np.sort(rows.times[slots] + rows.lengths[slots] * random.random(len(slots)))
        services = random.choice(law.values, len(slots), p=law.probabilities)
        periods, factors = history.periods.of(arrivals), self.paces.copy()
        if not self.is_typed:
            work = np.bincount(periods, services, len(factors))
            known = (history.timed[day] > 0) & (work > 0)
            means = history.work[day, known] / history.timed[day, known]
            factors[known] = means * np.bincount(periods, minlength=len(work))[known] / work[known]
        return _Day(arrivals, services * factors[periods])

    def _rescaled(self, day: int, calls: _Day, random: np.random.Generator) -> _Day:
        """Fewer calls are thinned at random. Further ones are a Poisson stream beside the day's."""
        if self.volume < 1 or not len(calls.arrivals):
            kept = random.random(len(calls.arrivals)) < self.volume
            return _Day(calls.arrivals[kept], calls.services[kept])
        periods = self.history.periods
        extra = random.poisson((self.volume - 1) * self._rates[day])
        places = np.repeat(np.arange(periods.count), extra)
        # Where the history saw only the start of a period, so do the further calls.
        seen = self.history.logged[day, places]
        arrivals = periods.length * (places + seen * random.random(len(places)))
        levelled = calls.services / self.paces[periods.of(calls.arrivals)]
        services = random.choice(levelled, len(places)) * self.paces[places]
        order = np.argsort(np.append(calls.arrivals, arrivals), kind="stable")
        return _Day(
            np.append(calls.arrivals, arrivals)[order], np.append(calls.services, services)[order]
        )

    @cached_property
    def _rates(self) -> Floats:
        """Each period's expected calls, as far as its count shows them.

        A count is drawn towards the usual shape of such a day by as much as chance explains
        (Bühlmann's credibility). Multiplying the count itself would multiply its chance too.
        """
        counts, weekdays = self.history.counts, self.history.weekdays
        shapes = np.tile(counts.sum(axis=0), (len(counts), 1))
        for weekday in np.unique(weekdays) if weekdays is not None else ():
            if np.count_nonzero(alike := weekdays == weekday) >= _DAYS_FOR_A_SHAPE:
                shapes[alike] = counts[alike].sum(axis=0)
        shapes *= self.history.logged > 0
        usual = shapes * (counts.sum(axis=1) / np.maximum(shapes.sum(axis=1), 1))[:, None]
        variance = max(np.sum((counts - usual) ** 2 - usual) / np.sum(usual**2), 0)
        return np.asarray(usual + (counts - usual) * variance * usual / (variance * usual + 1))


def has_ties(calls: Calls) -> bool:
    return bool(np.count_nonzero(np.diff(calls.times) == 0) > _TIED * len(calls.times))
