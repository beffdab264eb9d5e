"""Whether one average day can stand for a history's days, and which of them stand out."""

from collections.abc import Iterator

import numpy as np

from madxl.notices import Notice, Remedy
from madxl.planning.forecasting.average_checks import check_average
from madxl.planning.past.history import History
from madxl.planning.staff_plan import StaffPlan
from madxl.rounding import counted, listed, percent, shown

#: Days that miss their average by more than this, on average, are not of one kind.
_UNLIKE = 0.3

#: Two counts that lie this many standard errors apart do not differ by chance.
_SURGE = 3

#: A day with this many times more or fewer calls than usual is named.
_ODD = 2


def check(result: StaffPlan) -> tuple[tuple[Notice, ...], tuple[Notice, ...]]:
    """The findings after which nothing is sure, and then the others."""
    history = result.past.history
    failed, remarks = check_average(history, result.forecast, result.settled)
    if unlike := tuple(_unlike_days(result)):
        failed, remarks = (), ()  # a trend or a busy weekday would only say the same again
    standing_out = (*_surge(result, history), *_odd_days(result, history))
    return (*unlike, *failed), (*remarks, *standing_out, *_part_days(result, history))


def _unlike_days(result: StaffPlan) -> Iterator[Notice]:
    if kinds := result.kinds:
        each = listed(
            [f"{k.calls:,.0f} on {k.name} (mostly {' to '.join(k.hours)})" for k in kinds]
        )
        finding = f"Unlike days are mixed, so one plan suits none. Calls a day are {each}."
        yield Notice("unlike-days", finding, kinds[0].remedy)
    elif result.error.source == "measured" and result.error.mad > _UNLIKE:
        yield Notice(
            "unlike-days",
            f"Unlike days are mixed: a day's calls miss the others' average by "
            f"{percent(result.error.mad)} on average.",
            Remedy("Plan each day with {WEEK}, or keep days of one kind with {where} or {days}."),
        )


def _surge(result: StaffPlan, history: History) -> Iterator[Notice]:
    """What went wrong on the worst day, if it was calls that no other day had."""
    backtest = result.backtest
    if not backtest or result.days < 2 or min(backtest.plan.days) >= result.question.service_level:
        return
    worst = backtest.rows[backtest.plan.worst_day]
    counts = history.counts[worst]
    others = np.delete(history.counts, worst, axis=0)
    usual = others.mean(axis=0)
    is_compared = np.delete(history.logged, worst, axis=0).min(axis=0) == 1
    surges = is_compared * (counts - others.max(axis=0)) / np.sqrt(counts + 1)
    period = int(surges.argmax())
    if surges[period] > _SURGE:
        yield Notice(
            "surge",
            f"On {history.labels[worst]} the period from {result.labels[period]} had "
            f"{counts[period]:,.0f} calls, against {shown(usual[period])} on the other days. "
            "No plan from an average day covers such a surge: keep a reserve to call in.",
        )


def _odd_days(result: StaffPlan, history: History) -> Iterator[Notice]:
    calls = history.counts.sum(axis=1)
    usual = float(np.median(calls))
    is_far = np.abs(calls - usual) > _SURGE * np.sqrt(calls + usual)
    odd = is_far & ((calls * _ODD < usual) | (calls > _ODD * usual)) & ~history.part_days
    if odd.any() and not result.kinds:
        days = [f"{calls[day]:,.0f} on {history.labels[day]}" for day in np.flatnonzero(odd)]
        yield Notice(
            "odd-days",
            f"A usual day has {counted(usual, 'call')}, but there were {listed(days)}. That moves "
            "the average, and widens the error that the plan pays for.",
            Remedy("Leave out holidays and other days that you can foresee, with {skip}."),
        )


def _part_days(result: StaffPlan, history: History) -> Iterator[Notice]:
    if history.part_days.any() and not result.kinds:
        labels = [history.labels[day] for day in np.flatnonzero(history.part_days)]
        yield Notice(
            "part-days",
            f"Calls start much later or end much sooner than on the other days on "
            f"{listed(labels)}. The missing hours were taken as closed or not logged, and are left "
            "out of the average.",
        )
