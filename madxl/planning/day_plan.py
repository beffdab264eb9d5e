"""`staff`: from a history to the plans for its average day, tried on the days that were logged."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from madxl.arrays import Ints
from madxl.bounds.teams.question import Question
from madxl.data.files.sheet import Source
from madxl.data.options import Options
from madxl.errors import InfeasibleError
from madxl.planning.evidence import average_day_checks
from madxl.planning.evidence.backtest import Fold, HeldOut, Margins, backtest, too_many_calls
from madxl.planning.examination import FOR_A_HISTORY, Past, examine, with_wrap_up
from madxl.planning.forecasting.average_day import average_day
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.past.history import History
from madxl.planning.past.weekday_kinds import weekday_kinds
from madxl.planning.staff_plan import Kind, StaffPlan
from madxl.planning.three_plans import refuse_bad_shifts, three_plans
from madxl.progress import Progress, stage

#: Up to a working month, each day gets a plan of its own. A longer history is cut into blocks of
#: days, since a year would take a minute.
_MOST_SINGLY, _BLOCKS = 25, 5

#: With this share of the calls in hours that only their own day logged, no day can be held out.
_UNSEEN = 0.1

#: The latest days are replayed, up to this many calls, or as many as a log holds if that is more.
_MOST_CALLS = 1_000_000


def staff(
    path: Source, options: Options, question: Question, progress: Progress | None = None
) -> StaffPlan:
    """Measure the average day, make its three plans, replay the history, and judge the result."""
    question.refuse_all_but((*FOR_A_HISTORY, "agents", "rostered"), "A plan for the average day")
    past = examine(path, options, question, stage(progress, "Reading", 0, 0.4))
    history, asked = past.history, past.settled(question)
    forecast = average_day(history, past.options, asked)
    refuse_bad_shifts(forecast, asked)

    meter = stage(progress, "Replaying the days", 0.4, 0.5)
    margins = Margins(past.traffic(forecast, asked.volume), asked)
    folds, held_out = _folds(past, forecast, asked)
    margin = margins.least(folds, meter) if folds else None
    if margin is not None and not held_out:
        margin = max(margin, 0.0)  # days that flatter a plan are no reason to thin it
    plans = three_plans(forecast, asked, margin, stage(progress, "Planning the day", 0.5, 0.6))
    tested = None
    if folds:
        meter = stage(progress, "Replaying the days", 0.6, 1)
        judged = [(fold, [x for x in folds if x is not fold]) for fold in folds]
        tested = backtest(judged, held_out, margins, meter, margin)

    result = StaffPlan(
        question=question,
        past=past,
        forecast=forecast,
        plans=plans,
        backtest=tested,
        traffic=margins.traffic,
        kinds=tuple(_kinds(past, asked)),
    )
    doubts, remarks = average_day_checks.check(result)
    return replace(
        result, doubts=doubts, notices=(*remarks, *([] if folds else [too_many_calls()]))
    )


def _folds(past: Past, whole: Forecast, question: Question) -> tuple[list[Fold], HeldOut]:
    """The sets of days that are judged together, each by plans made from all the other days.

    One day cannot be held out, nor can days that were logged at different hours.
    """
    history = past.history
    days = _replayed_days(history, question.volume)

    def fold(days: Ints, forecast: Forecast) -> Fold:
        return Fold(days, 0 * days, forecast, lambda: forecast)

    if not len(days):
        return [], None
    sets = np.array_split(days, len(days) if len(days) <= _MOST_SINGLY else _BLOCKS)
    others = [~np.isin(np.arange(len(history.labels)), each) for each in sets]
    unseen = [history.counts[~rest][:, ~history.logged[rest].any(axis=0)].sum() for rest in others]
    if sum(unseen) <= _UNSEEN * history.counts[days].sum():
        try:
            made = [average_day(history.only(rest), past.options, question) for rest in others]
            return list(map(fold, sets, made)), "day" if len(sets) == len(days) else "block"
        except InfeasibleError:  # the other days have too few services to plan from
            pass
    return [fold(days, whole)], None


def _replayed_days(history: History, volume: float) -> Ints:
    calls = history.counts.sum(axis=1)
    most = max(_MOST_CALLS, 2 * calls.sum() if history.calls else 0)
    return np.flatnonzero((max(volume, 1) * calls[::-1].cumsum()[::-1] <= most) & (calls > 0))


def _kinds(past: Past, question: Question) -> Iterator[Kind]:
    recorded, options = past.reading.history, past.options
    whole = recorded.without_cut_ends()
    if whole.weekdays is None or len(kinds := weekday_kinds(whole.counts, whole.weekdays)) == 1:
        return
    for kind in kinds:
        history, _ = with_wrap_up(recorded.on(kind), options)
        try:
            week = average_day(history, options, question).week(
                question.volume, question.opening or "empty"
            )
            plan = week.days[0].staff(question.service_level, question.target, **question.limits)
        except InfeasibleError:  # such as a Sunday on which a few rang, and nobody was served
            plan = None
        calls = float(history.counts.sum(axis=1).mean())
        yield Kind(tuple(kind), len(history.labels), calls, history.usual_hours, plan)
