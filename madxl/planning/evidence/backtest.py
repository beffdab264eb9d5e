"""The logged days, replayed under plans that were made without them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from madxl.arrays import Floats, Ints, Mask
from madxl.bounds.teams.question import Question
from madxl.data.options import Options
from madxl.errors import InfeasibleError
from madxl.planning.evidence.fcfs_replay import replay
from madxl.planning.forecasting.average_day import Forecast
from madxl.planning.past.history import Calls, History
from madxl.progress import Meter
from madxl.time_units import DAY

#: Up to a working month, each day gets a plan of its own. A longer log is cut into blocks of
#: days, since a year would take a minute.
_MOST_SINGLY, _BLOCKS = 25, 5

#: With this share of the calls in hours that only their own day logged, no day can be held out.
_UNSEEN = 0.1

#: A clock's tick, in seconds, above which its ties are taken apart. Past the coarsest they are
#: left, since they may as well be groups who came together.
_FINE_TICK, COARSEST_TICK = 1.0, 300.0
_TIED = 0.02  # the share of arrivals

_UNKNOWN_WAITS = 0.1  # the share of those served
_SEED = 1

#: Times summed over a year are exact to far less than this, in seconds.
_ROUNDING = 1e-6

HeldOut = Literal["day", "block"] | None


@dataclass(frozen=True)
class Trial:
    """The share of calls answered within the target: of all of them, and on each day."""

    share: float
    days: tuple[float, ...]

    @property
    def worst_day(self) -> int:
        return int(np.argmin(self.days))

    def days_meeting(self, goal: float) -> int:
        return sum(share >= goal for share in self.days)


@dataclass(frozen=True)
class Backtest:
    """`held_out` says what a day's plans were made without: that day, its block, or nothing."""

    held_out: HeldOut
    labels: tuple[str, ...]
    calls: tuple[int, ...]
    plan: Trial
    erlang: Trial
    observed: Trial | None  # as the log has it, with whatever staff there was


@dataclass(frozen=True, eq=False)
class Traffic:
    """The logged calls on one line of time, each with a service, ready for any roster."""

    days: Ints
    arrivals: Floats
    services: Floats
    changes: Floats  # the start of each period of each day
    drawn: int  # services that the log lacks
    spread_over: float  # the tick over which tied arrivals were spread, or 0

    @classmethod
    def of(cls, history: History, calls: Calls, forecast: Forecast, tick: float) -> "Traffic":
        random = np.random.default_rng(_SEED)
        paces = forecast.paces[history.periods.of(calls.times)]
        services, lacking = calls.services.copy(), np.isnan(calls.services)
        if lacking.all():
            law = forecast.services.worst_law()
            services = random.choice(law.values, len(services), p=law.probabilities)
        else:
            levelled = (services / paces)[~lacking]
            services[lacking] = random.choice(levelled, lacking.sum()) * paces[lacking]

        dates = np.arange(len(history.labels)) if history.dates is None else history.dates
        openings = DAY * (dates - dates[0])
        arrivals = openings[calls.days] + calls.times
        is_coarse = _FINE_TICK < tick <= COARSEST_TICK and has_ties(calls)
        if is_coarse:
            arrivals = np.sort(arrivals + tick * random.random(len(arrivals)))
        changes = np.add.outer(openings, history.periods.starts).ravel()
        return cls(calls.days, arrivals, services, changes, int(lacking.sum()), tick * is_coarse)

    def trial(self, agents: Ints | Sequence[int], target: float) -> Trial:
        """`agents` has a row for each day, or one for all."""
        days = int(self.days[-1]) + 1
        roster = np.broadcast_to(agents, (days, len(self.changes) // days)).ravel()
        waits = replay(self.arrivals, self.services, self.changes, roster)
        return _scored(self.days, waits, target)


def has_ties(calls: Calls) -> bool:
    return bool(np.count_nonzero(np.diff(calls.times) == 0) > _TIED * len(calls.times))


def _scored(days: Ints, waits: Floats, target: float) -> Trial:
    in_time = waits <= target + _ROUNDING
    return Trial(
        float(in_time.mean()), tuple((np.bincount(days, in_time) / np.bincount(days)).tolist())
    )


def _folds(history: History) -> list[Mask]:
    """The sets of days that are judged together, each by plans made from all the others.

    There are none for one day, or for days that were logged at different hours.
    """
    days, logged = len(history.labels), history.logged
    numbers = np.arange(days) if days <= _MOST_SINGLY else np.arange(days) * _BLOCKS // days
    folds = [numbers == number for number in range(numbers[-1] + 1)]
    unseen = [history.counts[fold][:, ~logged[~fold].any(axis=0)].sum() for fold in folds]
    return [] if sum(unseen) > _UNSEEN * history.counts.sum() else folds


def backtest(
    history: History,
    calls: Calls,
    traffic: Traffic,
    options: Options,
    question: Question,
    meter: Meter,
) -> Backtest:
    """The plans are for the logged volume, since those are the calls that are replayed."""
    forecast = partial(Forecast.of, options=options, question=question)
    judged = _folds(history)
    try:
        sources = [forecast(history.only(~days)) for days in judged]
    except InfeasibleError:  # the other days have too few services to plan from
        sources = []
    held_out: HeldOut = "day" if len(judged) == len(history.labels) else "block"
    if not sources:
        judged, sources, held_out = [np.full(len(history.labels), True)], [forecast(history)], None

    agents, erlang = np.zeros((2, *history.counts.shape), dtype=int)
    for done, (days, source) in enumerate(zip(judged, sources, strict=True)):
        meter(0.7 * done / len(judged))
        day = source.day()
        agents[days], erlang[days] = (
            day.staff(question.service_level, **question.limits).agents,
            day.erlang_staff(question.service_level, question.target, **question.limits).agents,
        )
    meter(0.7)
    planned = traffic.trial(agents, question.target)
    meter(0.85)
    return Backtest(
        held_out,
        history.labels,
        tuple(history.counts.sum(axis=1).astype(int).tolist()),
        planned,
        traffic.trial(erlang, question.target),
        _observed(calls, question.target),
    )


def _observed(calls: Calls, target: float) -> Trial | None:
    """Whoever gave up was not answered in time. None if the log lacks too many waits."""
    counts = calls.gave_up | np.isfinite(calls.waits)
    days = calls.days[counts]
    is_known = np.count_nonzero(~counts) <= _UNKNOWN_WAITS * np.count_nonzero(~calls.gave_up)
    if not is_known or len(np.unique(days)) <= calls.days[-1]:
        return None
    return _scored(days, np.where(calls.gave_up, np.inf, calls.waits)[counts], target)
