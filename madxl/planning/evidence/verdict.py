"""Whether a result is sure. This is decided here alone, and everything that says so reads it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from madxl.bounds.teams.question import Question
from madxl.notices import Notice, Remedy
from madxl.planning.evidence.traffic import Trial, standard_error
from madxl.rounding import counted, percent

#: A miss of more standard errors than this is not put down to chance.
_STANDARD_ERRORS = 2

#: Late calls come in runs, while a line lasts. That makes their count vary about this many times as
#: much as a count of independent calls would.
_CLUSTERING = 10


@dataclass(frozen=True)
class Verdict:
    """The checks that `failed`, the gravest first, and the `remarks` that leave it standing.

    While it `is_pending`, a backtest is still to come, and nothing is sure yet.
    """

    failed: tuple[Notice, ...] = ()
    remarks: tuple[Notice, ...] = ()
    is_pending: bool = False

    @property
    def is_sure(self) -> bool:
        return not (self.failed or self.is_pending)


class Promise(NamedTuple):
    """The `share` that the bound proves for somebody's agents, and how they did when replayed.

    A plan is replayed as it would have been made at the time, when it may have promised `then`.
    """

    whose: str
    share: float
    trial: Trial
    calls: Sequence[int]
    then: float = 1.0
    remedy: Remedy | None = None


def judge(
    failed: Iterable[Notice], promises: Iterable[Promise], question: Question, *, is_pending: bool
) -> Verdict:
    """The verdict, from the checks of the assumptions that `failed` and from the backtest.

    A promise fails if the replay misses a goal that it was to secure, however narrowly, or if it
    misses the promised share by more than chance explains.
    """
    failures, remarks, goal = list(failed), [], question.service_level
    for whose, share, trial, calls, then, remedy in promises:
        replayed, promised = percent(trial.share, "down"), percent(share, "down")
        days = counted(len(calls), "day")
        if trial.share < goal <= share:
            cause = (
                f"Chance alone could do that on {days}."
                if is_chance(goal, trial, calls)
                else "That is more than chance explains."
            )
            finding = (
                f"{whose} misses the goal in its backtest: it answers {replayed} in time, and not "
                f"{question.aim}. {cause}"
            )
            failures.append(Notice("backtest", finding, remedy))
        elif not is_chance(min(share, then), trial, calls):
            finding = (
                f"{whose} answers {replayed} in time in its backtest, where the model gives "
                f"{promised}. That is more than chance explains, so the calls break an assumption: "
                "go by the backtest."
            )
            failures.append(Notice("contradicted", finding))
        elif trial.share < share:
            cause = (
                f"Chance explains a gap of that size on {days}."
                if is_chance(share, trial, calls)
                else f"The plans that were replayed promised only {percent(then, 'down')}."
            )
            finding = f"{whose} answers {replayed} in its backtest, and not {promised}. {cause}"
            remarks.append(Notice("near-miss", finding))
    return Verdict(tuple(failures), tuple(remarks), is_pending)


def is_chance(share: float, trial: Trial, calls: Sequence[int]) -> bool:
    """Whether days whose true share in time is `share` could well have done as badly as `trial`.

    Few days show too little scatter, so the standard error is at least that of the calls.
    """
    counts = np.array(calls, float)
    of_calls = math.sqrt(_CLUSTERING * share * (1 - share) / (counts.sum() or 1))
    of_days = standard_error(counts * trial.days, counts)
    return share - trial.share <= _STANDARD_ERRORS * max(of_calls, of_days)
