"""The maximum of a random walk whose steps are known only by their figures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from madxl.bounds.bound import Bound, Side
from madxl.bounds.extremal import bound_maximum, check_covered, extremal_law, horizon, is_attained
from madxl.bounds.statistic import Statistic
from madxl.errors import ArgumentError, InfeasibleError, LimitError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import show
from madxl.laws.law import Discrete
from madxl.notices import Remedy
from madxl.solvers import moments
from madxl.solvers.lattices import lindley
from madxl.solvers.step import Step

LONGEST_PATH = 2_000


@dataclass(frozen=True)
class Walk:
    """A random walk with independent steps that share one set of figures."""

    step: Ambiguity

    def __post_init__(self) -> None:
        _check_step(self.step)

    def upper(self, stat: str = "mean", n: int | None = None) -> Bound:
        """The worst case of `stat` for the maximum over `n` steps, or for ever."""
        return self._bound("upper", Statistic.parse(stat), horizon(n))

    def lower(self, stat: str = "mean", n: int | None = None) -> Bound:
        """The best case. It is tight when the step's beta is given."""
        return self._bound("lower", Statistic.parse(stat), horizon(n))

    def _bound(self, side: Side, statistic: Statistic, n: int | None) -> Bound:
        if statistic.is_for_queues:
            raise NoBoundError(
                f"The {statistic.describe()} belongs to a queue, not to a random walk.",
                remedy=Remedy("Use {MADGG1}."),
                argument="stat",
            )
        check_covered(statistic, n, side)
        if side == "upper" and self.step.max == math.inf:
            return self._without_maximum(statistic, n)
        if n is None and self.step.mean >= 0 and (self.step.mean or self.step.mad):
            raise NoBoundError(
                f"Mean {show(self.step.mean)} is not below 0, so the walk's maximum grows without "
                "end.",
                remedy=Remedy("Give a horizon {n} for the maximum over so many steps."),
                argument="mean",
            )
        step = Step(extremal_law(self.step, side))
        return bound_maximum(step, statistic, n, tight=is_attained(self.step, side))

    def _without_maximum(self, statistic: Statistic, n: int | None) -> Bound:
        """Proposition 2: the top atom leaves for infinity, and adds d/2 to every step."""
        if n is None or statistic.kind != "mean":
            raise NoBoundError(
                "With no max, only the mean over a horizon n is bounded: one rare, huge step can "
                "be as large as it likes.",
                remedy=Remedy("Give {n} or a max." if statistic.kind == "mean" else "Give a max."),
                argument="max",
            )
        mean, mad, low = self.step.mean, self.step.mad, self.step.min
        if low == -math.inf and mad:
            raise NoBoundError("With no max, a finite min is needed.", argument="min")
        at_min = 1 - self.step.beta_range[1]
        rest = Discrete([low, mean], [at_min, 1 - at_min])
        value, error = moments.mean(Step(rest), n)
        return Bound(value + n * mad / 2, error, tight=True)


@dataclass(frozen=True, init=False)
class Path:
    """A random walk whose independent steps each have figures of their own."""

    steps: tuple[Ambiguity, ...]

    def __init__(self, steps: Iterable[Ambiguity]) -> None:
        object.__setattr__(self, "steps", tuple(steps))
        if not self.steps:
            raise InfeasibleError("A path needs at least one step.")
        if len(self.steps) > LONGEST_PATH:
            raise LimitError(
                f"The path has {len(self.steps):,} steps: it can have at most {LONGEST_PATH:,}."
            )
        for step in self.steps:
            _check_step(step)

    def upper(self) -> Bound:
        """Theorem 1: the worst case of the expected maximum."""
        return self._bound("upper")

    def lower(self) -> Bound:
        """Theorem 3: its best case, tight when every step's beta is given."""
        return self._bound("lower")

    def _bound(self, side: Side) -> Bound:
        # max(0, S₁, …, S_n) is Lindley's recursion run from the last step back to the first.
        runs = [lindley.Run(extremal_law(step, side).atoms, 1) for step in reversed(self.steps)]
        return Bound(*lindley.final_mean(runs), all(is_attained(step, side) for step in self.steps))


def _check_step(step: object) -> None:
    if not isinstance(step, Ambiguity):
        raise ArgumentError(f"A step must be an Ambiguity, not {step!r}.", argument="step")
