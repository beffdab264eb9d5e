"""A log as the bounds see it: its figures, its replay, and the waits to hold them against."""

from dataclasses import dataclass

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.queue import Queue
from madxl.data.checks.lindley_replay import Trace
from madxl.data.customers.log import Log, known
from madxl.data.customers.occupied import changeovers, occupied
from madxl.data.fitting.sample_figures import figures_of
from madxl.data.options import Options, refusal
from madxl.laws.ambiguity import Ambiguity


@dataclass(frozen=True, eq=False)
class Model:
    """With `options.occupied` a service starts when it could have, so the model's wait ends then.

    People wait the changeover longer. That is `added`, and every wait here includes it.
    """

    recorded: Log
    log: Log  # with occupied times, if those were asked for
    options: Options
    arrivals: Ambiguity
    services: Ambiguity
    trace: Trace
    changeover: float | None  # the mean
    added: Floats  # for each customer
    replayed: Floats

    @classmethod
    def of(cls, recorded: Log, options: Options) -> "Model":
        lost = changeovers(recorded, options.servers)
        changeover = mean_of(lost)
        log, added = recorded, np.zeros(len(lost))
        if options.occupied:
            if changeover is None:
                raise refusal(
                    "The log does not show when services started.",
                    "Leave out {occupied}, or give {start} or {wait}.",
                    occupied=False,
                )
            log, added = occupied(recorded, options.servers), np.nan_to_num(lost, nan=changeover)
        arrivals = figures_of("arrival", known(log.gaps), options)
        services = figures_of("service", known(log.services), options)
        # A time that the log lacks is replayed at the mean.
        gaps = np.nan_to_num(log.gaps, nan=arrivals.mean if options.arrivals else 0)
        trace = Trace(gaps, np.nan_to_num(log.services, nan=services.mean), log.opens)
        replayed = trace.waits(options.servers) + added
        return cls(recorded, log, options, arrivals, services, trace, changeover, added, replayed)

    @property
    def queue(self) -> Queue:
        return Queue(self.arrivals, self.services, self.options.servers)

    @property
    def added_wait(self) -> float:
        return (self.changeover or 0.0) if self.options.occupied else 0.0

    @property
    def observed_wait(self) -> float | None:
        return mean_of(self.recorded.waits)

    @property
    def replayed_wait(self) -> float:
        return float(self.replayed.mean())

    def waits_to_cover(self) -> tuple[float, float]:
        """What a best case must lie below, and a worst case above. Giving up shortens waits."""
        replayed, observed = self.replayed_wait, self.observed_wait
        if observed is None:
            return replayed, replayed
        return replayed if self.log.gave_up.any() else min(replayed, observed), max(
            replayed, observed
        )


def mean_of(values: Floats) -> float | None:
    """Of those that are known."""
    return float(np.nanmean(values)) if np.isfinite(values).any() else None
