"""The likely wait: an estimate, from assumed laws that fit what is known.

For one server it is those laws' own wait, so it lies between the best and the worst case. Several
servers are taken to make people wait as one server would that is as fast as all together, but less
often: by Erlang C's chance of waiting over that server's. That is exact for exponential times.
It is kept within the assumed laws' own bounds, which lie within those of the figures.
"""

from dataclasses import replace

from madxl.bounds import tail
from madxl.bounds.extremal import bound_maximum, pooling_gain
from madxl.bounds.statistic import Statistic, StatisticKind
from madxl.bounds.teams.erlang import Erlang
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.condensing import condensed
from madxl.laws.entropy import largest_entropy
from madxl.laws.law import Discrete, Law
from madxl.solvers import moments
from madxl.solvers.lattices import stop_loss
from madxl.solvers.step import Step

#: An estimate's tail gets this many times a bound's tolerance: about three digits.
_ROUGHER = 50

#: The solver's bound on its error is far too cautious for a smooth law: this gives five digits.
_MEAN_TOLERANCE = 2e-4

#: This many atoms keep a period's mean wait to a third of a percent.
_PERIOD_ATOMS = 24

#: Laws with so few atoms may be the extremal ones, and must then give the bound's own digits.
_EXTREMAL_TERMS = 6


def law(known: Ambiguity | Law) -> Law:
    if isinstance(known, Ambiguity):
        return largest_entropy(known)
    return condensed(known) if isinstance(known, Discrete) else known


def has_beta(*sides: Ambiguity | Law) -> bool:
    """Whether the best case may lie above the estimate, whose laws need not have a given beta."""
    return any(isinstance(side, Ambiguity) and side.beta is not None for side in sides)


def few_steps(services: Ambiguity, arrivals: Ambiguity) -> Discrete:
    """The step's law for a recursion through many periods."""
    return condensed(Step(law(services), law(arrivals)).atoms, _PERIOD_ATOMS)


def of_wait(step: Step, statistic: Statistic, n: int | None) -> float:
    """`statistic` of the wait. The `step` has a copy of the gap for each server."""
    if step.copies == 1 or step.top <= 0:
        return _alone(step, statistic, n)
    pooled, as_often = _pooled(step)
    if not statistic.is_tail:
        fast = _alone(pooled, statistic, n)
        least = fast - pooling_gain(step.up, step.copies) if statistic.is_mean else 0.0
        return min(max(as_often * fast, least), _alone(step, statistic, n))
    miss = 1 - statistic.level / 100
    if as_often > miss:
        wait = _alone(pooled, replace(statistic, level=100 * (1 - miss / as_often)), n)
    elif statistic.is_percentile:
        return 0.0
    else:  # the worst cases take in everybody who waits
        wait = as_often * _alone(pooled, Statistic("mean"), n) / miss
    kind: StatisticKind = "quantile" if statistic.is_percentile else "cvar"
    return min(wait, bound_maximum(step, replace(statistic, kind=kind), n, tight=False).value)


def share_within(step: Step, target: float, n: int | None) -> float:
    if step.copies == 1 or step.top <= 0:
        return _roughly(step, stop_loss.own_share(target), n)
    pooled, as_often = _pooled(step)
    share = 1 - as_often * (1 - share_within(pooled, target, n))
    return max(share, tail.share_within(step, target, n).value)


def _alone(step: Step, statistic: Statistic, n: int | None) -> float:
    """For the one server that has this `step`."""
    level = statistic.level / 100
    if statistic.is_percentile:
        return _roughly(step, stop_loss.own_quantile(level), n)
    if not (step.is_discrete and step.terms <= _EXTREMAL_TERMS):
        if statistic.is_tail:
            return _roughly(step, stop_loss.cvar(level), n)
        if statistic.is_mean and n is None:
            return moments.cumulant(step, 1, _MEAN_TOLERANCE).value
    return bound_maximum(step, statistic, n, tight=False).value


def _pooled(step: Step) -> tuple[Step, float]:
    """The step of the one fast server, and how often people wait as a share of how often there."""
    servers, offered = step.copies, step.up.expectation / step.down.expectation
    queued = Erlang(1, step.down.expectation, step.up.expectation).estimate(servers, "queued")
    return Step(step.up.scaled(1 / servers), step.down), queued * servers / offered


def _roughly(step: Step, question: stop_loss.Question, n: int | None) -> float:
    def rough(wait: stop_loss.WaitLaw) -> stop_loss.Answer:
        answer = question(wait)
        return answer._replace(scale=_ROUGHER * answer.scale, wait=_ROUGHER * answer.wait)

    if n is not None and step.top > 0 and not moments.has_settled(step, n):
        # Lindley's recursion takes every atom at every step.
        sides = Step(condensed(step.up.atoms), condensed(step.down.atoms))
        step = Step(condensed(sides.atoms))
    return max(tail.answer_tail(step, rough, n).value, 0.0)
