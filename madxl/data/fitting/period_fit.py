"""A profile from a log: gaps, and if asked services, fitted period by period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.bound import Side
from madxl.bounds.profile import MOST_CUSTOMERS, MOST_PERIODS, Period, Profile
from madxl.data.checks.chance import Days, Stretch, simulate
from madxl.data.customers.log import known
from madxl.data.fitting.fit_result import FittedPeriod, FittedProfile
from madxl.data.fitting.log_model import Model, mean_of
from madxl.data.fitting.sample_figures import widened
from madxl.errors import LimitError
from madxl.laws.ambiguity import Ambiguity
from madxl.progress import Meter, part, silent

_CANDIDATES = (240, 120, 60, 30, 20, 15, 10, 5, 2, 1, 0.5, 0.25, 0.1, 0.05)  # minutes
_FEWEST_PER_PERIOD = 3  # on average: fewer only retell the log


class _Piece(NamedTuple):
    start: float  # minutes after the session's first arrival
    stretch: Stretch


class Suggestion(NamedTuple):
    minutes: float
    services_by_period: bool


@dataclass(frozen=True)
class Profiler:
    model: Model
    services_by_period: bool

    def fit(self, minutes: float, meter: Meter = silent) -> FittedProfile:
        """Several servers have no bounds by period, but their waits are shown."""
        count, (places, names) = len(self.model.replayed), self.model.log.days()
        days = np.array(names if len(names) > 1 else [""], dtype=object)[places]
        periods: list[FittedPeriod] = []
        for session, pieces in enumerate(self._plan(minutes), 1):
            if pieces:
                periods += self._bound(session, days, pieces, minutes)
                meter(pieces[-1].stretch.customers.stop / count)
        if self.model.options.servers > 1:
            return FittedProfile(minutes, None, None, tuple(periods))
        # Whoever is alone in a session has no period, waits 0, and still counts as a customer.
        upper = sum(period.customers * (period.upper or 0) for period in periods) / count
        lower = sum(period.customers * (period.lower or 0) for period in periods) / count
        return FittedProfile(minutes, upper, lower, tuple(periods))

    def days(self, minutes: float, side: Side) -> Days:
        """Simulated logs like this one, under each period's extremal laws."""
        return self._simulate(self._plan(minutes), side)

    def covering(self, meter: Meter) -> Iterator[tuple[float, bool]]:
        """The usual periods, longest first, whose worst case covers the log.

        With each, whether its best case does too. If not, chance explains that. Exact bounds for
        all would take minutes, so a candidate must pass a simulation with room for its error.
        """
        shortest, longest = self.model.waits_to_cover()
        for k, minutes in enumerate(_CANDIDATES):
            meter(k / len(_CANDIDATES))
            try:
                plan = self._plan(minutes)
            except LimitError:
                return
            if sum(map(len, plan)) * _FEWEST_PER_PERIOD > len(self.model.replayed):
                return
            if max(map(len, plan)) < 2:
                continue
            worst = self._simulate(plan, "upper")
            if longest <= worst.mean - worst.margin:
                best = self._simulate(plan, "lower")
                if best.reach("lower") <= shortest:
                    yield minutes, best.mean + best.margin <= shortest

    def _plan(self, minutes: float) -> list[list[_Piece]]:
        """The periods of each session."""
        count = len(self.model.replayed)
        if count > MOST_CUSTOMERS:
            raise LimitError(
                f"A fit by period takes at most {MOST_CUSTOMERS:,} customers, and this log has "
                f"{count:,}: fit a typical day or week.",
                argument="period",
            )
        return [list(self._cut(session, minutes)) for session in self.model.log.sessions()]

    def _simulate(self, plan: list[list[_Piece]], side: Side) -> Days:
        stretches = [piece.stretch for piece in chain.from_iterable(plan)]
        days = simulate(stretches, self.model.log.opens, len(self.model.replayed), side)
        return Days(days.means + self.model.added_wait)

    def _cut(self, session: slice, minutes: float) -> Iterator[_Piece]:
        """A session's periods. A gap belongs to the period in which it starts."""
        log = self.model.log
        times = log.arrivals[session]
        numbers = np.floor((times - times[0]) / (60 * minutes) + 1e-9)
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        if times[firsts[-1]] == times[-1]:  # the last arrival has no gap to make a period of
            firsts = firsts[: max(len(firsts) - 1, len(times) > 1)]
        if len(firsts) > MOST_PERIODS:
            raise LimitError(
                f"Periods of {minutes:g} minutes come to {len(firsts):,} at a stretch, and there "
                f"can be at most {MOST_PERIODS:,}: take longer periods, or fit fewer days.",
                argument="period",
            )
        gaps = log.gaps[session][1:]
        for first, end in pairwise([*firsts.tolist(), len(times)]):
            customers = slice(int(session.start) + first, int(session.start) + end)
            figures = self._arrivals(gaps[first:end]), self._services(customers)
            yield _Piece(float(numbers[first] * minutes), Stretch(customers, *figures))

    def _bound(
        self, session: int, days: np.ndarray, pieces: list[_Piece], minutes: float
    ) -> Iterator[FittedPeriod]:
        model, first = self.model, pieces[0].stretch.customers.start
        group = model.log.group_names[model.log.groups[first]]
        added = [float(model.added[piece.stretch.customers].mean()) for piece in pieces]
        bounds: list[Sequence[float | None]] = [[None] * len(pieces)] * 2
        if model.options.servers == 1:
            profile = Profile(Period(c.stop - c.start, a, s) for _, (c, a, s) in pieces)
            bounds = [
                [bound.value + more for bound, more in zip(side.periods, added, strict=True)]
                for side in (profile.upper(), profile.lower())
            ]
        for k, (start, (customers, arrivals, services)) in enumerate(pieces):
            yield FittedPeriod(
                session=session,
                day=days[customers.start],
                label=f"{group} {self._time(first, start, minutes)}".strip(),
                start=start,
                customers=customers.stop - customers.start,
                arrivals=arrivals,
                services=services,
                added_wait=added[k],
                upper=bounds[0][k],
                lower=bounds[1][k],
                observed_wait=mean_of(model.recorded.waits[customers]),
                replayed_wait=float(model.replayed[customers].mean()),
            )

    def _arrivals(self, gaps: Floats) -> Ambiguity:
        if not gaps.any():  # all came at once; a queue needs some time between arrivals
            gaps = gaps + 1e-12 * (self.model.services.mean or 1)
        options = self.model.options
        seen = Ambiguity.from_sample(gaps, name="arrival")
        return widened(seen, options.arrival_range, options.widen)

    def _services(self, customers: slice) -> Ambiguity:
        sample, options = known(self.model.log.services[customers]), self.model.options
        if not (self.services_by_period and len(sample)):
            return self.model.services
        seen = Ambiguity.from_sample(sample, name="service")
        return widened(seen, options.service_range, options.widen)

    def _time(self, first: int, start: float, minutes: float) -> str:
        time_of_day = self.model.log.time_of_day
        if time_of_day is None:
            return f"{start:g} min"
        hour, second = divmod(int(time_of_day[first] + 60 * start) % 86400, 3600)
        clock = f"{hour:02}:{second // 60:02}"
        return clock if minutes % 1 == 0 else f"{clock}:{second % 60:02}"


def suggest(model: Model, meter: Meter = silent) -> Suggestion | None:
    """The longest period that covers the log on both sides, or else at least from above.

    The services are fitted by period too only if that is asked for, or needed.
    """
    ways = [True] if model.options.services_by_period else [False, True]
    ways = ways[: 1 if model.options.services else 2]
    second_best = None
    for k, by_period in enumerate(ways):
        for minutes, is_within in Profiler(model, by_period).covering(
            part(meter, k / 2, (k + 1) / 2)
        ):
            if is_within:
                return Suggestion(minutes, by_period)
            second_best = second_best or Suggestion(minutes, by_period)
    return second_best
