"""The work that one server has in hand, through periods with Poisson arrivals.

Time is cut into slots, and each service is shared between the two nearest whole numbers of slots,
keeping its mean. The work in hand, rounded up to whole slots, then follows exactly

    N′ = (N − 1)⁺ + X,    X the work that arrives in a slot.

So its generating function goes to G′(z) = A(z)·[(G(z) − p)/z + p], with p = P(N = 0) and A that of
X. At enough roots of unity p is the mean of G, and a slot costs no transform. The mean follows from
E N′ = E N − (1 − p) + E X. A busy server's true work is half a slot less on average: in the long
run that gives Pollaczek and Khinchine's formula exactly.
"""

import math
from collections.abc import Sequence

import numpy as np

from madxl.arrays import Floats
from madxl.errors import LimitError
from madxl.laws import complex_math
from madxl.laws.law import Discrete
from madxl.solvers.estimate import Estimate

#: Slots to a mean service. Sharing a service among 40 adds at most 1 part in 6,400 to its second
#: moment, and to the wait. A day that would take too long gets fewer.
_SLOTS = (40, 20, 10, 5)

#: The most slots in a day, and the most slots times roots: about a second's work each.
_MOST_SLOTS, _MOST_WORK = 100_000, 2e8

#: The work in hand passes the number of roots with a probability under exp(−this).
_UNSEEN = 25.0


def mean_work(
    counts: Sequence[float], services: Sequence[Discrete], length: float
) -> list[Estimate]:
    """Its average over each period, from an empty start. `counts` are the expected arrivals."""
    shortest = min((law.expectation for law in services if law.expectation), default=length)
    for per_service in _SLOTS:
        slots = math.ceil(per_service * max(length / shortest, 1))
        if slots * len(counts) > _MOST_SLOTS:
            continue
        exact = [law.scaled(slots / length) for law in services]
        laws, rates = [law.on_whole_numbers() for law in exact], [count / slots for count in counts]
        size = _most_work(rates, laws, slots)
        if slots * len(counts) * size / 2 <= _MOST_WORK:
            excess = max(map(_excess, laws, exact))
            means = _follow(rates, laws, slots, size) * length / slots
            return [Estimate(mean, excess * mean) for mean in means.tolist()]
    raise LimitError("This day holds too much work to follow with one server. Take a part of it.")


def _follow(rates: Sequence[float], laws: Sequence[Discrete], slots: int, size: int) -> Floats:
    # The roots come in conjugate pairs, of which one is kept. `size` is odd, so only 1 is real.
    back = 1 + complex_math.turn(2 * np.pi / size * np.arange(size // 2 + 1))
    now, mean, empty = np.ones_like(back), 0.0, 1.0
    means = np.zeros(len(rates))
    for period, (rate, law) in enumerate(zip(rates, laws, strict=True)):
        masses = np.bincount(law.values.astype(int) % size, law.probabilities, size)
        arriving = complex_math.exp(rate * (np.fft.rfft(masses) - 1))
        busy, idle, load = arriving * back, arriving * (1 - back), rate * law.expectation
        total = 0.0
        for _ in range(slots):
            before = mean - (1 - empty) / 2
            mean += load - (1 - empty)
            now = busy * now + empty * idle
            empty = (2 * float(now.real.sum()) - 1) / size
            total += (before + mean - (1 - empty) / 2) / 2
        means[period] = max(total / slots, 0)
    return means


def _most_work(rates: Sequence[float], laws: Sequence[Discrete], slots: int) -> int:
    """An odd number that the work in hand stays under, by Doob's inequality at the best θ."""
    longest = max(1.0, *(law.support[1] for law in laws))
    thetas = np.geomspace(1e-3, 20, 30) / longest
    exponent = peak = np.zeros_like(thetas)
    for rate, law in zip(rates, laws, strict=True):
        growth = rate * (np.expm1(np.outer(thetas, law.values)) @ law.probabilities) - thetas
        exponent = np.maximum(exponent + slots * growth, 0)
        peak = np.maximum(peak, exponent)
    return math.ceil(float(((peak + _UNSEEN) / thetas).min()) + 2) | 1


def _excess(shared: Discrete, exact: Discrete) -> float:
    """The share by which sharing has raised the second moment."""
    second = exact.variance + exact.expectation**2
    return second and max(shared.variance - exact.variance, 0) / second
