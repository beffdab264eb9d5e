"""What a planner should know of a plan, though it leaves the guarantee standing."""

from collections.abc import Iterator

import numpy as np

from madxl.laws.spreads import AssumedSpread
from madxl.notices import Notice, Remedy
from madxl.planning.past.history import History
from madxl.planning.staff_plan import StaffPlan
from madxl.rounding import counted, listed, percent, shown
from madxl.time_units import DAY

#: Two counts that lie this many standard errors apart do not differ by chance.
_SURGE = 3

#: Times Erlang's agent hours: more than the guarantee costs on an ordinary day.
_DEAR = 1.25

#: A day with this many times more or fewer calls than usual is named.
_ODD = 2

#: Fewer days show little of how days vary.
_FEW_DAYS = 5


def remarks(result: StaffPlan, history: History) -> Iterator[Notice]:
    yield from _worst_day(result, history)
    yield from _odd_days(result, history)
    yield from _cautious(result)
    yield from _assumed(result)
    if history.part_days.any() and not result.kinds:
        labels = [history.labels[day] for day in np.flatnonzero(history.part_days)]
        yield Notice(
            "part-days",
            f"Calls start much later or end much sooner than on the other days on "
            f"{listed(labels)}. The missing hours were taken as closed or not logged, and are left "
            "out of the average.",
        )
    if result.options.agent and not result.availability:
        yield Notice(
            "no-availability",
            "The agent column shows nothing of wrap-up or availability. That takes each call's "
            "start, agents who take one call at a time, and calls that waited for them.",
        )
    day = result.day
    if len(day.calls) * day.interval >= DAY and min(day.loads[0], day.loads[-1]) >= 1:
        yield Notice(
            "round-the-clock",
            f"Calls go on round the clock, but the guarantee is for a day that starts empty at "
            f"{result.labels[0]}. Keep the last period's agents until their calls are done.",
        )


def _worst_day(result: StaffPlan, history: History) -> Iterator[Notice]:
    """What went wrong on the worst day, if it was calls that no other day had."""
    backtest = result.backtest
    if not backtest or result.days < 2 or min(backtest.plan.days) >= result.question.service_level:
        return
    worst = backtest.plan.worst_day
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
            Remedy("Leave out holidays and other days that you can foresee, with {where}."),
        )


def _cautious(result: StaffPlan) -> Iterator[Notice]:
    question, backtest = result.question, result.backtest
    is_dear = result.hours(result.plan.agents) > _DEAR * result.hours(result.erlang.agents)
    is_open = question.agents is None and question.volume == 1
    if backtest and is_dear and is_open and min(backtest.erlang.days) >= question.service_level:
        yield Notice(
            "cautious",
            "The guarantee counts only those who are answered at once, and is cautious here: "
            "Erlang C's smaller plan met the goal on every logged day.",
            Remedy("To do without a guarantee, start from {agents}.", agents=result.erlang.agents),
        )


def _assumed(result: StaffPlan) -> Iterator[Notice]:
    error, services = result.error, result.day.services
    if error.source == "assumed":
        days = "One day shows" if result.days == 1 else "Days with different hours show"
        yield Notice(
            "assumed-error",
            f"{days} nothing of how days differ. It was assumed that a day's calls miss the "
            f"forecast by {percent(error.mad)} on average, and by {percent(error.max or 0)} at "
            "most.",
            Remedy("Log more days, or give your own figures as {error}."),
        )
    elif error.source == "measured" and result.days < _FEW_DAYS:
        yield Notice(
            "few-days",
            f"Only {counted(result.days, 'day')}: coming days may differ by more than these did.",
            Remedy("Log two weeks or more, or give your own figures as {error}."),
        )
    if isinstance(services, AssumedSpread):
        yield Notice(
            "assumed-spread",
            f"The report gives only mean services. Their spread was assumed to be {services.word}: "
            f"a MAD of {shown(services.mad, 's')}, and {shown(services.max, 's')} at most.",
            Remedy("Choose another with {spread}."),
        )
    if result.backtest is None:
        yield Notice(
            "no-backtest",
            "An interval report cannot be replayed or tested for bursts, since it holds no single "
            "calls. So there is no backtest: that takes a log with a row for each call.",
        )
