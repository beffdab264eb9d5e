"""The share within a time, and the time within which a share falls: the best of the known bounds.

The extremal law's own tail is no bound, since a tail is not convex. These are:

- Stop-loss. For s < t, P(W > t) ≤ E[(W − s)⁺]/(t − s), and that mean is convex in every step.
- Martingale (Kingman's bound). It grows with φ, which is convex in every step.
- Exponential services. The wait is exponential beyond 0, and P(W > t) = (1 − θ*·E[V])·exp(−θ*·t)
  is largest at the smallest θ*. That is the extremal law's, so the bound is tight.
- Random arrivals. The wait is a geometric sum of residual services, which convex order makes
  stochastically larger (Daley and Rolski). So here too the extremal law's tail is the tight bound.

Serving in rotation bounds several servers in convex order only, so only the first applies to it.
But a server more never lengthens a wait (Kiefer and Wolfowitz), and nor does a horizon. So the
long-run bounds for one server hold for several, and for any n, wherever one could keep up.
With random arrivals, several servers also have `teams.at_once`'s bound on waiting at all.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from madxl.bounds.bound import Bound
from madxl.bounds.teams.stationary.delay_probability import DelayBound
from madxl.errors import LimitError
from madxl.laws.known import Exponential
from madxl.notices import Remedy
from madxl.solvers import martingale, moments
from madxl.solvers.bracket import Bracket
from madxl.solvers.estimate import GRID_TOLERANCE, Estimate
from madxl.solvers.lattices import lindley, stop_loss, wiener_hopf
from madxl.solvers.one_server import pollaczek_khinchine
from madxl.solvers.step import Step

#: A tail takes one step of Lindley's recursion for each step of the horizon.
LONGEST_TAIL_HORIZON = 10_000

#: The relative accuracy of θ*, and so of the bounds in closed form.
_ACCURACY = 1e-9

#: A search aims this far below the logarithm of a tail, and may miss by as much.
_AIM = 1e-7

#: Each atom of the services costs the tail for random arrivals a pass over its lattice.
_MOST_SERVICES = 256

#: One server stands in for several, or the long run for a horizon, with this much to spare.
_SPARE = 1e-6

#: θ*·top is below 1 when `Step.root`, which falls short of θ*, makes it this or less.
_SETTLED = 0.85


class _Tail(NamedTuple):
    """A bound on P(W > t) for every t, and its inverse."""

    method: str
    tight: bool
    overrun: Callable[[float], float]
    quantile: Callable[[float], float]
    accuracy: float = _ACCURACY


def share_within(step: Step, target: float, n: int | None) -> Bound:
    """A share of waits sure to be `target` or less, for an extremal `step`."""
    if step.top <= 0:
        return Bound(1.0, 0.0, tight=True)
    found = [
        Bound(1 - tail.overrun(target), tail.accuracy, tail.tight, tail.method)
        for tail in _tails(step, n)
    ]
    return _best(max, found, step, stop_loss.share_within(target), n)


def quantile(step: Step, level: float, n: int | None) -> Bound:
    """The least target whose `share_within` is `level`. The stop-loss bound's is the CVaR."""
    if step.top <= 0:
        return Bound(0.0, 0.0, tight=True)
    found = [
        Bound(time, tail.accuracy * time, tail.tight, tail.method)
        for tail in _tails(step, n)
        if (time := tail.quantile(1 - level)) < math.inf
    ]
    return _best(min, found, step, stop_loss.cvar(level), n)


def answer_tail(step: Step, question: stop_loss.Question, n: int | None) -> Estimate:
    if step.top <= 0:
        return Estimate(question(stop_loss.NO_WAIT).value, 0.0)
    if n is None or moments.has_settled(step, n):
        return wiener_hopf.long_run_tail(step, question)
    if n > LONGEST_TAIL_HORIZON:
        raise LimitError(
            f"n is {n:,}: for a tail statistic it can be at most {LONGEST_TAIL_HORIZON:,}, unless "
            "the queue has settled by then.",
            remedy=Remedy("Leave out {n} for the long run."),
            argument="n",
        )
    value, error = lindley.final_tail([lindley.Run(step.atoms, n)], question)
    # A continuous law enters the recursion as a quadrature rule, which has an error of its own.
    return Estimate(value, error if step.is_discrete else error + GRID_TOLERANCE / 2 * value)


def _tails(step: Step, n: int | None) -> Iterator[_Tail]:
    """All bounds that apply but the stop-loss one. A tight one comes first."""
    alone, tight = replace(step, copies=1), n is None and step.copies == 1
    keeps_up = tight or alone.drift < -_SPARE * alone.up.expectation
    if isinstance(step.up, Exponential) and keeps_up:
        rate = martingale.decay_rate(alone)
        waiting = math.exp(step.down.log_mgf(-rate))  # 1 − θ*·E[V], which would cancel
        yield _Tail(
            "exponential services",
            tight,
            lambda time: waiting * math.exp(-rate * time),
            lambda miss: math.log(max(waiting / miss, 1)) / rate,
        )
    elif isinstance(step.down, Exponential) and keeps_up and len(step.up.atoms) <= _MOST_SERVICES:
        yield _random_arrivals(alone, tight)
    if n is not None or keeps_up:
        yield _Tail(
            "martingale",
            False,
            lambda time: martingale.overrun(alone, time, n),
            lambda miss: martingale.quantile(alone, miss, n),
        )
    if isinstance(step.down, Exponential) and step.copies > 1:
        queued, _ = DelayBound(step.up.expectation / step.down.expectation, step.copies).best(1.0)
        yield _Tail(
            "at once", False, lambda _: queued, lambda miss: 0.0 if queued <= miss else math.inf
        )


def _random_arrivals(step: Step, tight: bool) -> _Tail:
    load, rate = step.up.expectation / step.down.expectation, martingale.decay_rate(step)

    def overrun(time: float) -> float:
        return pollaczek_khinchine.overrun(load, step.up.atoms, time).value

    def inverse(miss: float) -> float:
        """Regula falsi (Illinois) on the tail's logarithm, which is nearly straight."""
        if load <= miss:
            return 0.0
        aim = math.log(miss) - _AIM
        time = -aim / rate  # Kingman's bound is enough
        excess = math.log(overrun(time)) - aim
        bracket = Bracket[float]()
        bracket.move(0.0, math.log(load) - aim, is_low=True)
        bracket.move(time, excess, is_low=False)
        while True:
            low, high = bracket.low, bracket.high
            assert low
            assert high
            if not (abs(excess) > _AIM and high.x - low.x > _AIM * high.x):
                return high.x
            time = low.x + (high.x - low.x) * low.miss / (low.miss - high.miss)
            excess = math.log(overrun(time)) - aim
            bracket.move(time, excess, is_low=excess > _AIM)

    return _Tail("random arrivals", tight, overrun, inverse, GRID_TOLERANCE)


def _best(
    pick: Callable[..., Bound],
    found: list[Bound],
    step: Step,
    question: stop_loss.Question,
    n: int | None,
) -> Bound:
    """The `pick` of those `found` and the stop-loss bound, which needs a grid."""
    if found and found[0].tight:
        return found[0]
    # The walk overshoots by at most its top, so P(W > s) ≥ exp(−θ*·(s + top)). The stop-loss
    # bound is then at least exp(1 − θ*·top) times Kingman's, which in heavy traffic settles it.
    if n is not None or step.copies > 1 or step.root() * step.top > _SETTLED:
        try:
            found.append(Bound(*answer_tail(step, question, n), False, "stop-loss"))
        except LimitError:
            if not found:
                raise
            found = [replace(bound, hurried=True) for bound in found]
    return pick(found, key=lambda bound: bound.value)
