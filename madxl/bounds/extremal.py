"""What an extremal law bounds, and what it does not.

The three-point law is the largest of its set in convex order and the two-point law the smallest.
So they bound the expectation of every increasing convex function of the wait, and by Spitzer's
series the long-run cumulants. They bound nothing else.
"""

import math

from madxl.bounds import tail
from madxl.bounds.bound import Bound, Side
from madxl.bounds.statistic import Statistic
from madxl.errors import NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import count
from madxl.laws.law import Law
from madxl.notices import Remedy
from madxl.solvers import moments
from madxl.solvers.lattices import stop_loss
from madxl.solvers.step import Step

LONGEST_HORIZON = 10**9


def horizon(n: object) -> int | None:
    return None if n is None else count(n, "n", LONGEST_HORIZON)


def extremal_law(known: Ambiguity | Law, side: Side) -> Law:
    if isinstance(known, Law):
        return known
    return known.worst_law() if side == "upper" else known.best_law()


def is_attained(known: Ambiguity | Law, side: Side) -> bool:
    """Whether the extremal law fits what is known, so that its bound is tight."""
    return side == "upper" or isinstance(known, Law) or known.best_law_is_member


def check_covered(statistic: Statistic, n: int | None, side: Side) -> None:
    """Refuse a question that no theorem answers."""
    if n is not None and statistic.is_spread:
        raise NoBoundError(
            f"With a horizon n, the {statistic.describe()} has no known bound: other laws can "
            "exceed the extremal one.",
            remedy=Remedy("Leave out {n}, or ask for a raw moment."),
            argument="stat",
        )
    if n is not None and statistic.kind in ("queue", "system"):
        raise NoBoundError(
            f"The {statistic.describe()} follows from Little's law, which holds in the long run "
            "only.",
            remedy=Remedy("Leave out {n}."),
            argument="stat",
        )
    if side == "lower" and statistic.is_percentile:
        raise NoBoundError(
            f'A percentile has no known lower bound. Ask for "cvar{statistic.level:g}", or for '
            "the upper bound.",
            argument="stat",
        )


def check_covered_for_servers(statistic: Statistic, side: Side) -> None:
    if statistic.is_spread:
        raise NoBoundError(
            f"With several servers the {statistic.describe()} has no known bound. Ask for a raw "
            "moment.",
            argument="stat",
        )
    if side == "lower" and not statistic.is_mean:
        raise NoBoundError(
            f"With several servers only means have a lower bound, not the {statistic.describe()}.",
            argument="stat",
        )


def bound_maximum(step: Step, statistic: Statistic, n: int | None, *, tight: bool) -> Bound:
    """`statistic` of the walk with an extremal `step`: Theorems 1 and 2, or 3."""
    if statistic.kind == "quantile":
        return tail.quantile(step, statistic.level / 100, n)
    if statistic.is_tail:
        # A percentile is not convex, but never exceeds the CVaR at its level.
        value, error = tail.answer_tail(step, stop_loss.cvar(statistic.level / 100), n)
        return Bound(value, error, tight and statistic.kind == "cvar")
    if not statistic.is_spread:
        return Bound(*moments.raw_moment(step, statistic.order, n), tight)
    value, error = moments.cumulant(step, statistic.order)
    if statistic.kind == "sd":
        value, error = math.sqrt(value), math.sqrt(value + error) - math.sqrt(value)
    return Bound(value, error, tight)


def pooling_gain(services: Law, servers: int) -> float:
    """The most by which c servers' mean wait can fall short of that for one c times as fast.

    It is (c − 1)·E[V²]/(2c·E[V]) (Brumelle).
    """
    mean = services.expectation
    return (servers - 1) * (services.variance + mean**2) / (2 * servers * mean)
