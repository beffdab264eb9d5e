"""The average day: its calls, its services, its slower and faster periods, and its error."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from madxl.arrays import Floats
from madxl.bounds.teams.day import Day
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import LARGEST_ERROR
from madxl.data.customers.log import known
from madxl.data.fitting.sample_figures import from_sample, typed_in
from madxl.data.options import Options
from madxl.errors import InfeasibleError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.spreads import assumed_spread
from madxl.notices import Remedy
from madxl.planning.past.history import History
from madxl.rounding import rounded

#: Less of a period than this says too little of its rate to scale it up to the whole.
_LEAST_LOGGED = 1 / 3

#: A day logged for less than this share of the calls shows chance, and not a day's volume.
_STUB = 0.25

#: A period whose logged services all took no time must still have a pace above 0.
_FASTEST_PACE = 0.01


@dataclass(frozen=True)
class VolumeError:
    """How far a day's calls lie from the forecast, as shares of it: on average, and at most."""

    mad: float
    max: float | None
    source: Literal["measured", "assumed", "given"] = "measured"


#: For a single day, which shows no error of its own. A plan made with none falls short.
ASSUMED_ERROR = VolumeError(0.1, 0.3, "assumed")


@dataclass(frozen=True, eq=False)
class Forecast:
    """A period's services are `services` times its pace. Times are in seconds."""

    calls: Floats
    length: float
    services: Ambiguity
    paces: Floats
    error: VolumeError

    @classmethod
    def of(cls, history: History, options: Options, question: Question) -> "Forecast":
        if question.error_mad is None:
            error = volume_error(history) or ASSUMED_ERROR
        else:
            error = VolumeError(question.error_mad, question.error_max, "given")
        services, speeds = _services(history, options, question.spread)
        return cls(average_calls(history), history.periods.length, services, speeds, error)

    def day(self, volume: float = 1.0, doubt: str = "") -> Day:
        return Day(
            (volume * self.calls).tolist(),
            self.length,
            replace(self.services, doubt=doubt),
            error_mad=self.error.mad,
            error_max=self.error.max,
            paces=self.paces.tolist(),
        )


def average_calls(history: History) -> Floats:
    """The mean of each period, over the days on which it was logged."""
    logged = history.logged.sum(axis=0)
    return np.asarray(history.counts.sum(axis=0) / np.maximum(logged, _LEAST_LOGGED))


def volume_error(history: History) -> VolumeError | None:
    """Each day's miss against the average of the others. None if no day has others to go by.

    The plan is for days that are not in the average, and those miss it by more than its own do.
    The misses include the chance of random arrivals, which the guarantee allows for once more.
    """
    counts, logged = history.counts, history.logged
    others = logged.sum(axis=0) - logged
    compared = (others >= _LEAST_LOGGED) & (logged > 0)
    rates = (counts.sum(axis=0) - counts) / np.maximum(others, _LEAST_LOGGED)
    expected = np.sum(rates * logged, axis=1, where=compared)
    actual = np.sum(counts, axis=1, where=compared)
    covered = logged @ average_calls(history)
    has_others = (expected > 0) & (2 * actual >= counts.sum(axis=1))
    has_others &= covered > _STUB * covered.max()
    misses = np.abs(actual[has_others] / expected[has_others] - 1)
    if not len(misses):
        return None
    mad, most = (float(rounded(x, "up")) for x in (misses.mean(), misses.max()))
    most = min(most, LARGEST_ERROR)
    # No day has fewer than no calls, so a volume with mean 1 has a MAD of at most this.
    feasible = float(rounded(2 * most / (1 + most), "down", noise=0))
    return VolumeError(min(mad, feasible, 1.0), most)


def paces(history: History, variance: float) -> Floats:
    """Each period's mean service over the whole day's. `variance` is that of a single service.

    A period's mean is drawn towards the day's by as much as chance could have moved it, with
    Bühlmann and Straub's credibility weights. So periods that differ only by chance get 1.
    """
    timed, work = history.timed.sum(axis=0), history.work.sum(axis=0)
    seen = timed > 0
    result = np.ones(len(timed))
    if seen.sum() < 2:
        return result
    calls, means, mean = timed[seen], work[seen] / timed[seen], work.sum() / timed.sum()
    between = calls @ (means - mean) ** 2
    within = max(variance - between / calls.sum(), 0)
    real = (between - (len(calls) - 1) * within) / (calls.sum() - calls @ calls / calls.sum())
    if real > 0:
        result[seen] += real / (real + within / calls) * (means / mean - 1)
    return np.maximum(result, _FASTEST_PACE)


def _services(history: History, options: Options, spread: str) -> tuple[Ambiguity, Floats]:
    """The service figures at a pace of 1, and each period's pace."""
    if options.services:
        return typed_in(options.services, options), np.ones(history.periods.count)
    if not history.work.any():
        raise InfeasibleError(
            "The file gives no service that takes any time.",
            argument="service",
            remedy=Remedy("Check {service}, or type the figures as {services}."),
        )
    calls = history.calls
    if calls is None:
        return assumed_spread(history.work.sum() / history.timed.sum(), spread), paces(history, 0)

    recorded = known(calls.services)
    whole = from_sample(recorded, "service", options.service_range, options.widen)
    speeds = paces(history, float(recorded.var()))
    # With its period's pace divided out, every logged service lies in the range that is planned on.
    levelled = known(calls.services / speeds[history.periods.of(calls.times)])
    scale = levelled.mean() / whole.mean
    figures = from_sample(levelled / scale, "service", None, options.widen)
    if options.service_range:
        figures = replace(figures, min=min(figures.min, whole.min), max=max(figures.max, whole.max))
    return figures, np.where(history.counts.any(axis=0), speeds * scale, 1)
