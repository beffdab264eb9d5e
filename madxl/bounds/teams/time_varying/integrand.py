"""The integrand of a day's bound, over its price: Φ = m − c + E max(r, g(c − N_old)).

Here g(k) = E(k − N_new)⁺, the two counts are independent and Poisson, m is the mean of their sum,
and r is the arrival rate over the price. With no target there are no new calls, and Φ is the
stop-loss E(N − c + r)⁺. With one, write g(k) = k − E[N_new] + e(k), where e(k) = E(N_new − k)⁺:

    Φ = E(N_old + E[N_new] − c + r)⁺ + Σ P(N_old = c − k)·(e(k) − (r + E[N_new] − k)⁺)⁺.

The sum's terms vanish until g(k) passes r, and die out with e(k), so there are few of them.
"""

import numpy as np

from madxl.arrays import Floats
from madxl.solvers import poisson

#: The sum leaves out counts that lie this many standard deviations from their mean, corrected for
#: skew. That omits less than `_OMITTED` standard deviations of N_new, which is added.
_DEVIATIONS, _OMITTED = 4.5, 1e-5

#: Counting new calls as old only raises Φ. That is done with a mean too small to divide by, and
#: with what lies past this limit, where a target saves less than 2% of the agents.
_FEWEST_NEW, _MOST_NEW = 1e-12, 2_500.0

#: Terms summed at once, which keeps them in the processor's cache.
_BATCH = 16_000


def integrand(
    agents: Floats, margin: Floats, present: Floats, old: Floats
) -> tuple[Floats, Floats]:
    """Φ and its derivative in r, the `margin`. `present` is m, and `old` the mean of N_old."""
    new = np.minimum(present - old, _MOST_NEW)
    new[new < _FEWEST_NEW] = 0
    old = present - new
    slope, value = poisson.tail_and_loss(agents - new - margin, old)
    if not new.any():
        return value, slope

    (fewest_old, most_old), (fewest_new, most_new) = _likely(old), _likely(new)
    # By Scarf's bound on a stop-loss from the variance, g(k) ≤ r up to here.
    passes = new + margin - new / np.maximum(4 * margin, 1e-100)
    first = np.maximum(np.maximum(np.floor(passes), fewest_new), agents - most_old)
    last = np.minimum(most_new, agents - fewest_old)
    terms = np.where(new > 0, last - first + 1, 0)
    nodes = np.flatnonzero(terms > 0)
    nodes = nodes[np.argsort(-terms[nodes])]
    while len(nodes):
        count = int(terms[nodes[0]])
        batch, nodes = np.split(nodes, [max(_BATCH // count, 1)])
        more, flatter = _sum(count, *(x[batch] for x in (last, agents, margin, old, new)))
        value[batch] += more
        slope[batch] -= flatter
    return value + _OMITTED * np.sqrt(new), slope


def _likely(mean: Floats) -> tuple[Floats, Floats]:
    """The least and the most of a Poisson count that matter."""
    reach = _DEVIATIONS * np.sqrt(mean)
    return np.maximum(np.floor(mean - reach), 0), np.ceil(mean + reach + _DEVIATIONS**2 / 6)


def _sum(
    count: int, last: Floats, agents: Floats, margin: Floats, old: Floats, new: Floats
) -> tuple[Floats, Floats]:
    """`count` terms of the sum, from k = `last` down, and how fast they fall as r rises."""
    k = last - np.arange(count)[:, None]
    # Each row follows from the one above: P(N_old = c − k), and P(N_new = k + 1).
    chances = old / np.maximum(agents - k, 1)
    chances[0] = poisson.mass(agents - last, old)
    np.cumprod(chances, axis=0, out=chances)
    losses = (k + 2) / new
    losses[0] = poisson.mass(last + 1, new)
    np.cumprod(losses, axis=0, out=losses)
    # Summing those masses once gives P(N_new > k), and twice e(k).
    tail, loss = poisson.tail_and_loss(last, new)
    losses[0] = tail
    np.cumsum(losses, axis=0, out=losses)
    losses[0] = loss
    np.cumsum(losses, axis=0, out=losses)

    short = np.maximum(margin + new - k, 0)
    losses -= short
    chances *= losses > 0
    return np.einsum("kn,kn->n", chances, losses), np.einsum("kn,kn->n", chances, short > 0)
