"""A profile from a log: gaps fitted period by period, with the whole log's service figures."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from madxl.bounds.profile import MOST_CUSTOMERS, MOST_PERIODS, Period, Profile
from madxl.data.checks import lies_within
from madxl.data.column import Floats
from madxl.data.figures import widened
from madxl.data.log import Log, known
from madxl.data.options import Options
from madxl.data.progress import Report, part, silent
from madxl.data.result import FittedPeriod, FittedProfile
from madxl.errors import LimitError
from madxl.laws.ambiguity import Ambiguity

_CANDIDATES = (240, 120, 60, 30, 20, 15, 10, 5, 2, 1, 0.5, 0.25, 0.1, 0.05)  # minutes
_FEWEST_PER_PERIOD = 3  # on average: fewer only retell the log
MOST_TO_SEARCH = 10_000  # customers


@dataclass(frozen=True)
class Profiler:
    log: Log
    services: Ambiguity
    replayed: Floats
    options: Options

    def fit(self, minutes: float, report: Report = silent) -> FittedProfile:
        sessions = [list(self._cut(session, minutes)) for session in self.log.sessions()]
        count = len(self.replayed)
        if count > MOST_CUSTOMERS or max(map(len, sessions)) > MOST_PERIODS:
            raise LimitError(
                f"--period takes at most {MOST_CUSTOMERS:,} customers, and {MOST_PERIODS:,} "
                f"periods at a stretch. This log has {count:,} and {max(map(len, sessions)):,}: "
                "fit a typical day or week, or take longer periods.",
                argument="period",
            )
        periods: list[FittedPeriod] = []
        for number, pieces in enumerate(sessions, 1):
            if pieces:
                periods += self._bound(number, pieces, minutes)
                report(pieces[-1][1].stop / count)
        # Whoever is alone in a session waits 0, and still counts as a customer.
        upper = sum(period.customers * period.upper for period in periods) / count
        lower = sum(period.customers * period.lower for period in periods) / count
        return FittedProfile(minutes, upper, lower, tuple(periods))

    def suggest(self, report: Report = silent) -> FittedProfile | None:
        """The profile with the longest usual period whose bounds cover the replay."""
        count = len(self.replayed)
        if count > MOST_TO_SEARCH:
            return None
        sessions = self.log.sessions()
        for k, minutes in enumerate(_CANDIDATES):
            periods = sum(1 for session in sessions for _ in self._cut(session, minutes))
            if periods * _FEWEST_PER_PERIOD > count:
                break
            if periods <= len(sessions) and (len(sessions) == 1 or minutes > 60):
                continue
            try:
                share = part(report, k / len(_CANDIDATES), (k + 1) / len(_CANDIDATES))
                profile = self.fit(minutes, share)
            except LimitError:
                break
            if lies_within(float(self.replayed.mean()), profile.lower, profile.upper):
                return profile
        return None

    def _cut(self, session: slice, minutes: float) -> Iterator[tuple[float, slice]]:
        """Each period's start in minutes, and its customers. A gap goes with the one before it."""
        times = self.log.arrivals[session]
        numbers = np.floor((times - times[0]) / (60 * minutes) + 1e-9)
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        if times[firsts[-1]] == times[-1]:  # the last arrival has no gap to make a period of
            firsts = firsts[: max(len(firsts) - 1, len(times) > 1)]
        edges = [*(session.start + firsts).tolist(), session.stop]
        for k, first in enumerate(firsts):
            yield float(numbers[first] * minutes), slice(edges[k], edges[k + 1])

    def _bound(
        self, session: int, pieces: list[tuple[float, slice]], minutes: float
    ) -> Iterator[FittedPeriod]:
        log = self.log
        first, end = pieces[0][1].start, pieces[-1][1].stop
        figures = [self._arrivals(log.gaps[c.start + 1 : min(c.stop + 1, end)]) for _, c in pieces]
        profile = Profile(
            Period(customers.stop - customers.start, arrivals, self.services)
            for (_, customers), arrivals in zip(pieces, figures, strict=True)
        )
        bounds = zip(profile.upper().periods, profile.lower().periods, strict=True)
        for (start, customers), arrivals, (upper, lower) in zip(
            pieces, figures, bounds, strict=True
        ):
            observed = known(log.waits[customers])
            yield FittedPeriod(
                session=session,
                label=f"{log.group_names[log.groups[first]]} {self._time(first, start, minutes)}".strip(),
                start=start,
                customers=int(customers.stop - customers.start),
                arrivals=arrivals,
                upper=upper.value,
                lower=lower.value,
                observed_wait=float(observed.mean()) if len(observed) else None,
                replayed_wait=float(self.replayed[customers].mean()),
            )

    def _arrivals(self, gaps: Floats) -> Ambiguity:
        if not gaps.any():  # all came at once; a queue needs some time between arrivals
            gaps = gaps + 1e-12 * (self.services.mean or 1)
        seen = Ambiguity.from_sample(gaps, name="arrival")
        return widened(seen, self.options.arrival_range, self.options.widen)

    def _time(self, first: int, start: float, minutes: float) -> str:
        if self.log.time_of_day is None:
            return f"{start:g} min"
        hour, second = divmod(int(self.log.time_of_day[first] + 60 * start) % 86400, 3600)
        clock = f"{hour:02}:{second // 60:02}"
        return clock if minutes % 1 == 0 else f"{clock}:{second % 60:02}"
