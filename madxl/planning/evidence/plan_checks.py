"""The checks of a plan against its log. After one that fails, nothing is called sure."""

from collections.abc import Iterator

import numpy as np

from madxl.bounds.teams.head_counts import fewest
from madxl.data.customers.log import Log
from madxl.errors import LimitError
from madxl.notices import Notice, Remedy
from madxl.planning.evidence.backtest import COARSEST_TICK, has_ties
from madxl.planning.past.availability import Availability
from madxl.planning.past.history import History
from madxl.planning.staff_plan import StaffPlan
from madxl.rounding import listed, percent, shown

#: Days that miss their average by more than this, on average, are not of one kind.
_UNLIKE = 0.3

#: Lost time that is too little to matter: as a share of the agents' time, and of a service.
_SLIGHT_ABSENCE, _SLIGHT_CHANGEOVER = 0.05, 0.1

#: The rate that calls meet, over the one that was planned for.
_HIDDEN_RUSH = 1.1


def failed_checks(
    result: StaffPlan, history: History, tick: float, lone: Availability | None
) -> Iterator[Notice]:
    """The gravest first, and a cause before its effect. `lone` is that of a single server."""
    yield from _unlike_days(result)
    yield from _bursts(result, history, tick)
    yield from _missed_goal(result)
    yield from _absence(result)
    if lone and lone.wrap_up > _SLIGHT_CHANGEOVER * result.day.services.mean:
        yield Notice(
            "changeover",
            f"The server loses {shown(lone.wrap_up, 's')} between customers while people wait, "
            "which the service times leave out.",
            Remedy("Count it with {occupied}.", occupied=True),
        )


def pooled_queues(log: Log) -> Iterator[Notice]:
    """Groups whose calls alternate on one date are lines side by side, and not days or shifts."""
    if log.dates is None or len(log.group_names) < 2:
        return
    order = np.argsort(log.arrivals, kind="stable")
    shifts = len(np.unique(log.dates * len(log.group_names) + log.groups))
    if np.count_nonzero(np.diff(log.groups[order])) > 2 * shifts:
        yield Notice(
            "pooled",
            "The groups or sheets run side by side, and were planned as one line with one team. "
            "Separate lines need more agents.",
            Remedy("Plan each alone with {where} or {sheet}."),
        )


def merged_intervals(own: History, merged: History) -> Iterator[Notice]:
    """Longer periods than a report's own can hide a rush, and it has no backtest to show that."""

    def crowding(history: History) -> float:
        """Grows with the rate that the average call meets. Counting pairs takes out chance."""
        return float(np.sum(history.counts * (history.counts - 1)) / history.periods.length)

    if crowding(own) > _HIDDEN_RUSH * crowding(merged) > 0:
        yield Notice(
            "long-periods",
            "The periods are so long that they hide a rush, which the report's own intervals show.",
            Remedy("Use {period}.", period=own.periods.length / 60),
        )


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
            Remedy("Keep days of one kind with {where} or {days}."),
        )


def _bursts(result: StaffPlan, history: History, tick: float) -> Iterator[Notice]:
    if (bursts := result.bursts) and bursts.found:
        yield Notice(
            "bursts",
            f"Calls come in bursts: counts per {shown(bursts.width, 's')} vary "
            f"{shown(bursts.dispersion)} times as much as those of random arrivals. There is no "
            "guarantee for such traffic: go by the backtest.",
        )
    elif history.calls and tick > COARSEST_TICK and has_ties(history.calls):
        yield Notice(
            "bursts",
            f"Calls share moments {shown(tick, 's')} apart. Either they come in bursts, or the "
            "clock is too coarse to tell. They were replayed as recorded.",
        )


def _missed_goal(result: StaffPlan) -> Iterator[Notice]:
    question, backtest = result.question, result.backtest
    if backtest and backtest.plan.share < question.service_level:
        yield Notice(
            "backtest",
            f"The plan misses the goal in its backtest: it answers "
            f"{percent(backtest.plan.share, 'down')} in time, and not {question.aim}.",
            _more_agents(result),
        )


def _more_agents(result: StaffPlan) -> Remedy | None:
    """The fewest agents more, in each period with calls, who meet the goal on the logged days."""
    question, traffic = result.question, result.traffic
    if traffic is None or question.volume != 1:
        return None

    def roster(more: int) -> tuple[int, ...]:
        return tuple(agents and agents + more for agents in result.plan.agents)

    try:
        more = fewest(
            lambda more: traffic.trial(roster(more), question.target).share,
            question.service_level,
            0,
            1,
            1,
        )
    except LimitError:
        return None
    if not more:
        return Remedy("Made from all of them it would have met it, so log more days.")
    advice = f"With {more:,} more in each period it would have met it: try {{agents}}."
    return Remedy(advice, agents=roster(more))


def _absence(result: StaffPlan) -> Iterator[Notice]:
    found = result.availability
    if found and found.away > max(_SLIGHT_ABSENCE, result.question.shrinkage + 0.005):
        yield Notice(
            "availability",
            f"Agents were not always available: for {percent(found.unattended)} of the time that "
            f"people waited, one who was present took no call. That is {percent(found.away)} of "
            "the agents' time then, which the plan must allow for as shrinkage.",
            Remedy("Use {shrinkage}.", shrinkage=min(round(found.away, 2), 0.99)),
        )
