"""The wait in a first-come-first-served queue: Theorem 4, and bounds for several servers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from madxl.bounds import likely, tail
from madxl.bounds.bound import Bound, Side
from madxl.bounds.capacity import UNKNOWNS, CapacitySearch
from madxl.bounds.extremal import (
    bound_maximum,
    check_covered,
    check_covered_for_servers,
    extremal_law,
    horizon,
    is_attained,
    pooling_gain,
)
from madxl.bounds.statistic import Statistic
from madxl.errors import ArgumentError, InfeasibleError, LimitError, NoBoundError
from madxl.laws.ambiguity import Ambiguity
from madxl.laws.argument_checks import count, keyword, label, not_negative, show
from madxl.laws.known import Exponential
from madxl.laws.law import Law
from madxl.notices import Remedy
from madxl.solvers.lattices import stop_loss
from madxl.solvers.step import Step
from madxl.solvers.transforms import long_run

MOST_SERVERS = 10_000

#: What rounding can add to a ratio of two figures, and to a side that has been scaled.
_ULP, _SCALING_ERROR = 3e-16, 1e-14


@dataclass(frozen=True)
class Queue:
    """A queue with independent times between `arrivals` and independent `services`.

    Each side is an `Ambiguity`, or a known law such as `Exponential`.
    """

    arrivals: Ambiguity | Law
    services: Ambiguity | Law
    servers: int = 1

    def __post_init__(self) -> None:
        _check_times(self.arrivals, "arrival")
        _check_times(self.services, "service")
        object.__setattr__(self, "servers", count(self.servers, "servers", MOST_SERVERS))
        if not self.arrival_mean:
            raise InfeasibleError(
                "Arrival mean is 0: it is the time between arrivals, and must be above 0.",
                argument="arrival_mean",
            )

    @property
    def arrival_mean(self) -> float:
        return _mean(self.arrivals)

    @property
    def service_mean(self) -> float:
        return _mean(self.services)

    @property
    def load(self) -> float:
        """The share of its time that a server is busy, if that is below 1."""
        return self.service_mean / (self.servers * self.arrival_mean)

    def upper(self, stat: str = "mean", n: int | None = None) -> Bound:
        """The worst case of `stat`: in the long run, or for a customer with `n` predecessors."""
        return self._bound("upper", Statistic.parse(stat), horizon(n))

    def lower(self, stat: str = "mean", n: int | None = None) -> Bound:
        """The best case. For one server it is tight when both betas are given."""
        return self._bound("lower", Statistic.parse(stat), horizon(n))

    def likely(self, stat: str = "mean", n: int | None = None) -> float:
        """An estimate of `stat`, and no guarantee, wherever it has a worst case.

        A side known by its figures takes the law of largest entropy with its mean, MAD and range.
        """
        statistic, n = Statistic.parse(stat), horizon(n)
        self._check_question("upper", statistic, n)
        value = self._from_wait(likely.of_wait(self._likely_step(), statistic, n), statistic)
        if likely.has_beta(self.arrivals, self.services):
            with suppress(NoBoundError, LimitError):
                return max(value, self.lower(stat, n).value)
        return value

    def likely_within(self, target: float, n: int | None = None) -> float:
        """An estimate of the share who wait no longer than `target`, made as `likely` is."""
        target, n = not_negative(target, "target"), horizon(n)
        self._check_horizon(n)
        return likely.share_within(self._likely_step(), target, n)

    def within(self, target: float, n: int | None = None) -> Bound:
        """The share of customers sure to wait no longer than `target`, by the best known bound."""
        target, n = not_negative(target, "target"), horizon(n)
        self._check_horizon(n)
        return tail.share_within(self._step("upper"), target, n)

    def service_level(self, target: float, n: int | None = None) -> Bound:
        """That share by the stop-loss bound alone. `within` is never lower."""
        question, n = stop_loss.share_within(not_negative(target, "target")), horizon(n)
        self._check_horizon(n)
        return Bound(*tail.answer_tail(self._step("upper"), question, n), tight=False)

    def capacity(
        self,
        target: float,
        solve_for: str = "arrival_mean",
        *,
        stat: str = "mean",
        n: int | None = None,
    ) -> Capacity:
        """The limit at which the worst case of `stat` still meets `target`.

        That is the smallest "arrival_mean", the largest "service_mean" or the fewest "servers".
        A side's mean, MAD and range scale together.
        """
        unknown = keyword(solve_for, "solve_for", UNKNOWNS)
        search = CapacitySearch(
            not_negative(target, "target"), Statistic.parse(stat), horizon(n), MOST_SERVERS
        )
        if unknown != "servers" and not self.service_mean:
            raise InfeasibleError(
                "Service mean is 0, so nobody waits at any traffic.", argument="service_mean"
            )

        def worst(value: float) -> Bound:
            return self._with(unknown, value).upper(stat, n)

        if (value := self._without_waits(search, unknown)) is not None:
            bound = worst(value)
        elif unknown == "servers":
            value, bound = search.fewest_servers(worst, self.load * self.servers)
        else:
            value, bound = search.highest_load(worst)
        queue = self._with(unknown, value)
        return Capacity(unknown, getattr(queue, unknown), queue, bound)

    def _with(self, unknown: str, value: float) -> Queue:
        """With `value` servers, or with one side scaled to a load of `value`."""
        if unknown == "servers":
            return replace(self, servers=int(value))
        if unknown == "arrival_mean":
            return replace(self, arrivals=self.arrivals.scaled(self.load / value))
        return replace(self, services=self.services.scaled(value / self.load))

    def _without_waits(self, search: CapacitySearch, unknown: str) -> float | None:
        """The servers or the load at which nobody waits, if the target allows no wait at all."""
        least = self._from_wait(0.0, search.statistic)
        shrinks = unknown == "service_mean" or (
            unknown == "arrival_mean" and not search.statistic.time_power
        )
        if search.target > (0.0 if shrinks else least) or not self.service_mean:
            return None
        is_memoryless = any(isinstance(x, Exponential) for x in (self.arrivals, self.services))
        if search.statistic.kind == "quantile" and is_memoryless:
            return None  # the share who wait at all is then bounded, and may be small enough
        longest = extremal_law(self.services, "upper").support[1]
        shortest = extremal_law(self.arrivals, "upper").support[0]
        overlap = search.overlap(unknown, longest, shortest, least)
        if unknown == "servers":
            return math.ceil(overlap * (1 - _ULP))
        return self.load * self.servers / overlap * (1 - _SCALING_ERROR)

    def _from_wait(self, wait: float, statistic: Statistic) -> float:
        """Add the service if `statistic` includes it. By Little, people are time over the gap."""
        added = self.service_mean if statistic.kind in ("sojourn", "system") else 0.0
        return (wait + added) / (1.0 if statistic.time_power else self.arrival_mean)

    def _bound(self, side: Side, statistic: Statistic, n: int | None) -> Bound:
        self._check_question(side, statistic, n)
        if self.servers > 1 and side == "lower":
            wait = self._pooled_lower()
        else:
            wait = bound_maximum(self._step(side), statistic, n, tight=self._is_tight(side))
        return self._from_wait_bound(wait, statistic)

    def _is_tight(self, side: Side) -> bool:
        sides = self.arrivals, self.services
        return self.servers == 1 and all(is_attained(times, side) for times in sides)

    def _from_wait_bound(self, wait: Bound, statistic: Statistic) -> Bound:
        per = 1.0 if statistic.time_power else self.arrival_mean
        return replace(wait, value=self._from_wait(wait.value, statistic), error=wait.error / per)

    def _step(self, side: Side) -> Step:
        """Service minus gap. With c servers, the step of one who takes every c-th customer.

        Serving in rotation waits longer, in increasing convex order, than one line does (Wolff).
        """
        laws = extremal_law(self.services, side), extremal_law(self.arrivals, side)
        return Step(*laws, copies=self.servers)

    def _likely_step(self) -> Step:
        return Step(likely.law(self.services), likely.law(self.arrivals), copies=self.servers)

    def _pooled_lower(self) -> Bound:
        """The best mean wait for one server as fast as all together, less what they can gain."""
        if not self.service_mean:
            return Bound(0.0, 0.0, tight=False)
        fast = Queue(self.arrivals, self.services.scaled(1 / self.servers)).lower()
        gain = pooling_gain(extremal_law(self.services, "upper"), self.servers)
        return Bound(max(fast.value - gain, 0.0), fast.error, tight=False)

    def _check_question(self, side: Side, statistic: Statistic, n: int | None) -> None:
        check_covered(statistic, n, side)
        if self.servers > 1:
            check_covered_for_servers(statistic, side)
        self._check_horizon(n)

    def _check_horizon(self, n: int | None) -> None:
        if n is not None and self.servers > 1:
            raise NoBoundError(
                "With several servers no bound is known for a horizon n.",
                remedy=Remedy("Leave out {n} for the long run."),
                argument="n",
            )
        # At a load of exactly 1, times that never vary still leave nobody waiting.
        if n is None and self.load >= 1 and (self.load > 1 or self._step("upper").top > 0):
            remedy = Remedy(
                "Give a horizon {n} for the wait after so many customers, or add servers."
                if self.servers == 1
                else f"It takes at least {math.floor(self.load * self.servers) + 1:,} servers."
            )
            raise NoBoundError(
                f"The load is {100 * self.load:.6g}%: with a mean service of "
                f"{show(self.service_mean)} and a mean time between arrivals of "
                f"{show(self.arrival_mean)}, the queue grows without end.",
                remedy=remedy,
            )


@dataclass(frozen=True)
class Capacity:
    """The limiting `value` of `solve_for`, the `queue` that has it, and its worst case."""

    solve_for: str
    value: float
    queue: Queue
    bound: Bound


def long_run_means(questions: Sequence[tuple[Queue, Side, str]]) -> list[Bound | None]:
    """Each queue's bound, on its side, on its kind of mean: sooner together than one by one.

    It gives None where the queue must be asked alone, as any that has no bound must.
    """
    waits = long_run.means([queue._step(side) for queue, side, _ in questions])
    return [
        wait and queue._from_wait_bound(Bound(*wait, queue._is_tight(side)), Statistic.parse(stat))
        for wait, (queue, side, stat) in zip(waits, questions, strict=True)
    ]


def _mean(times: Ambiguity | Law) -> float:
    return times.mean if isinstance(times, Ambiguity) else times.expectation


def _check_times(times: object, name: str) -> None:
    if not isinstance(times, Ambiguity | Law):
        raise ArgumentError(
            f"{label(name)}s must be an Ambiguity or a known law, not {times!r}.",
            argument=f"{name}s",
        )
    low = times.min if isinstance(times, Ambiguity) else times.support[0]
    if low < 0:
        raise InfeasibleError(
            f"{label(name)} min {show(low)} is negative: a time must be 0 or more.",
            argument=f"{name}_min",
        )
    if isinstance(times, Ambiguity) and times.max == math.inf:
        raise NoBoundError(
            f"{label(name)} max must be finite.",
            remedy=Remedy("To get one from the mean and the MAD, use {MADRANGE}."),
            argument=f"{name}_max",
        )
