"""Past days, replayed under plans that were made without them (cross-validation)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from madxl.arrays import Floats, Ints
from madxl.bounds.teams.head_counts import fewest
from madxl.bounds.teams.question import Question
from madxl.errors import InfeasibleError, LimitError
from madxl.notices import Notice
from madxl.planning.evidence.traffic import Traffic, Trial, standard_error
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.past.history import History
from madxl.planning.rota import unrestricted
from madxl.planning.three_plans import PLAN_NAMES, PlanName, erlang_needs, three_plans
from madxl.progress import Meter, part

#: The tested plan's margin is a whole percentage in this range. A history that needs more has
#: days that no forecast foresaw, and one that needs less has hardly any calls.
_LEAST_MARGIN, _USUAL_MARGIN, _MOST_MARGIN = -50, 3, 300

#: The standard errors by which past days must beat the goal. With none, a plan would miss it half
#: the time, and with this much about three times in ten. More is the guaranteed plan's job.
_TO_SPARE = 0.5

_UNKNOWN_WAITS = 0.1  # the share of those served

#: What a day's plans were made without: that day, its block of days, its week and all later
#: ones, or nothing.
HeldOut = Literal["day", "block", "week"] | None


@dataclass(frozen=True, eq=False)
class Fold:
    """Some `days` of the history, and for each its row in a forecast that was made without them.

    `expected` need only hold the calls and services. `forecast` gives their errors too.
    """

    days: Ints
    rows: Ints
    expected: Forecast
    forecast: Callable[[], Forecast]


@dataclass(frozen=True, eq=False)
class Margins:
    """The tested plan's margin: the least with which Erlang C meets the goal on past days.

    They must meet it with a little to spare, as a team's share falls steeply with the load. It is
    below 0 only if Erlang C's own plan met the goal on every day.
    """

    traffic: Traffic
    question: Question
    _in_time: dict[tuple[Fold, int], Ints] = field(default_factory=dict)
    _found: list[int] = field(default_factory=list)

    def least(self, folds: Sequence[Fold], meter: Meter) -> float | None:
        """None if no margin would have done. The `meter` stands still, but can cancel."""
        if not folds:
            return 0.0
        goal = self.question.service_level
        calls = [self.traffic.calls(fold.days) for fold in folds]

        def in_time(percent: int) -> list[Ints]:
            if percent > _MOST_MARGIN:
                raise LimitError("No margin meets the goal.")
            return [self._replayed(fold, percent, meter) for fold in folds]

        def share(percent: int) -> float:
            """Over all the folds, less what they must have to spare."""
            punctual, offered = (np.array(list(map(np.sum, x))) for x in (in_time(percent), calls))
            return Trial.of(punctual, offered).share - _TO_SPARE * standard_error(punctual, offered)

        def least_from(lowest: int) -> int:
            # Each set of folds is much like the last, whose replays are kept.
            guess, stride = (self._found[-1], 1) if self._found else (_USUAL_MARGIN, 3)
            steps = fewest(lambda k: share(lowest + k), goal, 0, guess - lowest, stride)
            return lowest + steps

        try:
            percent = least_from(0)
        except LimitError:
            return None
        if not percent and (np.concatenate(in_time(0)) >= goal * np.concatenate(calls)).all():
            percent = least_from(_LEAST_MARGIN)
        self._found.append(percent)
        return percent / 100

    def _replayed(self, fold: Fold, percent: int, meter: Meter) -> Ints:
        if (fold, percent) not in self._in_time:
            meter(0)
            days = fold.days
            agents = erlang_needs(fold.expected, self.question, percent / 100)[fold.rows]
            # A desk that never closes opens on the line that the day before left.
            if lead := int(self.question.opening == "running" and days[0] > 0):
                days, agents = np.append(days[0] - 1, days), np.vstack([agents[-1], agents])
            in_time = self.traffic.in_time(days, agents, self.question.target)
            self._in_time[fold, percent] = in_time[lead:]
        return self._in_time[fold, percent]


@dataclass(frozen=True)
class Backtest:
    """How each plan did on the replayed days, which are the history's `rows`."""

    held_out: HeldOut
    #: What the replay drew at random, in sentences.
    drawn: str
    rows: tuple[int, ...]
    labels: tuple[str, ...]
    weekdays: tuple[int, ...] | None
    calls: tuple[int, ...]
    trials: Mapping[PlanName, Trial]
    #: Each plan's hours on calls, over all those days.
    hours: Mapping[PlanName, float]
    #: The share that the guaranteed plans promised those days.
    promised: float
    #: As the history has it, with whatever staff there was, and that staff's hours.
    observed: Trial | None
    observed_hours: float | None
    #: How many of the days could only be staffed without the shifts' caps and limits on starts.
    unrestricted: int = 0

    @property
    def plan(self) -> Trial:
        return self.trials["sure"]

    @property
    def erlang(self) -> Trial:
        return self.trials["erlang"]

    def by_weekday(self, trial: Trial) -> dict[int, float]:
        """The share in time of each weekday's calls. Monday is 0."""
        if self.weekdays is None:
            return {}
        calls = np.bincount(self.weekdays, self.calls)
        in_time = np.bincount(self.weekdays, np.multiply(self.calls, trial.days))
        return {int(day): float(in_time[day] / calls[day]) for day in np.flatnonzero(calls)}


def backtest(
    judged: Sequence[tuple[Fold, Sequence[Fold]]],
    held_out: HeldOut,
    margins: Margins,
    meter: Meter,
    margin: float | None,
) -> Backtest:
    """Each fold comes with the folds that may set its tested plan's margin.

    `margin` is that of the tested plan itself. Without one, there is no such plan to try.
    """
    traffic, question, history = margins.traffic, margins.question, margins.traffic.history
    rosters: dict[PlanName, list[Ints]] = {name: [] for name in PLAN_NAMES}
    promises: list[float] = []
    freed = 0
    for done, (fold, earlier) in enumerate(judged):
        step = part(meter, 0.85 * done / len(judged), 0.85 * (done + 1) / len(judged))
        own = margins.least(earlier, step) if held_out and margin is not None else margin
        try:
            plans = three_plans(fold.forecast(), question, own, step, quick=True)
        except InfeasibleError:
            if not question.shifts:
                raise
            # The kinds suit the coming week. An earlier one may have been busier, or open longer.
            plans = three_plans(fold.forecast(), unrestricted(question), own, step, quick=True)
            freed += len(fold.days)
        promises += [plans["sure"].share] * len(fold.days)
        for name, roster in rosters.items():  # where no margin would have done, Erlang's stands in
            roster.append(np.array(plans.get(name, plans["erlang"]).agents)[fold.rows])
    if margin is None:
        del rosters["tested"]

    days = np.concatenate([fold.days for fold, _ in judged])
    calls, trials, hours = traffic.calls(days), {}, {}
    for done, (name, roster) in enumerate(rosters.items()):
        trials[name] = traffic.trial(days, np.vstack(roster), question.target)
        hours[name] = _hours(np.vstack(roster), history)
        meter(1 - 0.05 * (len(rosters) - 1 - done))
    staffed = None if history.staffed is None else history.staffed[days]
    return Backtest(
        held_out,
        traffic.drawn,
        tuple(days.tolist()),
        tuple(history.labels[day] for day in days),
        None if history.weekdays is None else tuple(history.weekdays[days].tolist()),
        tuple(calls.tolist()),
        trials,
        hours,
        float(np.average(promises, weights=calls + 1e-9)),
        _observed(history, days, question.target),
        None if staffed is None else _hours(np.nan_to_num(staffed), history),
        freed,
    )


def too_many_calls() -> Notice:
    return Notice(
        "no-backtest",
        "The history has too many calls to replay, so there is no backtest and no tested plan.",
    )


def _hours(agents: Ints | Floats, history: History) -> float:
    return float(agents.sum() * history.periods.length / 3600)


def _observed(history: History, days: Ints, target: float) -> Trial | None:
    """Whoever gave up was not answered in time. None if the history lacks too many waits."""
    calls = history.calls
    if calls is None:
        if history.in_time is None:
            return None
        answered = history.in_time[days]
        offered = np.sum(history.counts[days], axis=1, where=np.isfinite(answered))
        return Trial.of(np.nansum(answered, axis=1), offered) if offered.all() else None
    counts = calls.gave_up | np.isfinite(calls.waits)
    in_time = ~calls.gave_up & (calls.waits <= target + 1e-6)
    known, punctual = (np.bincount(calls.days, each)[days] for each in (counts, in_time))
    is_known = np.count_nonzero(~counts) <= _UNKNOWN_WAITS * np.count_nonzero(~calls.gave_up)
    return Trial.of(punctual, known) if is_known and known.all() else None
