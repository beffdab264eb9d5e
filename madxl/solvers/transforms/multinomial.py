"""The first terms of Spitzer's series, exactly, from multinomial counts."""

import itertools
import math
from functools import lru_cache

import numpy as np

from madxl.arrays import Floats
from madxl.solvers.step import Step

#: The most atoms that one partial sum may have. Past this, the line integral is cheaper.
_MOST_ATOMS = 1500


def affordable_terms(step: Step, wanted: int) -> int:
    """How many of the first `wanted` terms `positive_moments` can give."""
    if not step.is_discrete or max(len(step.up.atoms), len(step.down.atoms)) > 3:
        return 0
    while any(
        math.comb(wanted * copies + len(law.atoms) - 1, wanted * copies) > _MOST_ATOMS
        for law, _, copies in step.parts
    ):
        wanted -= 1
    return wanted


def positive_moments(step: Step, order: int, terms: int) -> Floats:
    """E[(S_k⁺)^order] for k = 1 … `terms`."""
    if not terms:
        return np.zeros(0)
    up, down = (
        partial_sums(law.atoms.values, law.atoms.probabilities, terms, copies)
        for law, _, copies in step.parts
    )
    sides = (up, down) if step.factor > 0 else (down, up)
    return excess_moments(*sides, order, abs(step.factor))


def partial_sums(
    values: Floats, probabilities: Floats, terms: int, copies: int = 1
) -> tuple[Floats, Floats]:
    """Row k − 1 holds the atoms and probabilities of a sum of k·`copies` draws.

    Several laws, a row each, give `terms` rows each.
    """
    counts, log_ways, present = _counts(values.shape[-1], copies, terms)
    weights = np.exp(log_ways + np.log(probabilities) @ counts) * present
    width = len(present) // terms
    return (values @ counts).reshape(-1, width), weights.reshape(-1, width)


def excess_moments(
    up: tuple[Floats, Floats], down: tuple[Floats, Floats], order: int, factor: float = 1.0
) -> Floats:
    """E[(`factor`·(A − B)⁺)^order], for each row of the atoms and probabilities of A and of B.

    For sums of k draws, pairing their atoms takes O(k⁴) work; sorting them onto one axis takes
    O(k² log k). Along that axis G_j(x) = E[((x − B)⁺)ʲ] grows by the binomial theorem from atom to
    atom, and the answer is E[G_order(A)]. Every term is positive, so nothing cancels.
    """
    (a, a_weights), (b, b_weights) = up, down
    positions = np.concatenate([a, b], axis=1)
    ranks = positions.argsort(axis=1, kind="stable")  # which gains from their sorted runs
    ranks += np.arange(0, positions.size, positions.shape[1])[:, None]
    weights = np.concatenate([a_weights, -b_weights], axis=1).take(ranks)
    positions = positions.take(ranks)
    gaps = factor * (positions[:, 1:] - positions[:, :-1])

    of_a = np.maximum(weights, 0)
    g = [(of_a - weights).cumsum(axis=1)]
    for j in range(1, order + 1):
        growth = g[0][:, :-1] * gaps
        for i in range(1, j):  # Σ C(j, i)·G_i·gap^(j − i), by Horner's rule
            growth = (growth + math.comb(j, i) * g[i][:, :-1]) * gaps
        g.append(np.zeros(weights.shape))
        growth.cumsum(axis=1, out=g[j][:, 1:])
    moments: Floats = np.einsum("ki,ki->k", of_a, g[order])
    return moments


@lru_cache(maxsize=64)
def _counts(atoms: int, copies: int, terms: int) -> tuple[Floats, Floats, Floats]:
    """How often each atom can occur in k·`copies` draws, in rows padded to one length."""
    most = terms * copies
    leading = [c for c in itertools.product(range(most + 1), repeat=atoms - 1) if sum(c) <= most]
    counts = np.zeros((terms, len(leading), atoms))
    draws = copies * np.arange(1, terms + 1)[:, None]
    counts[..., :-1] = leading
    counts[..., -1] = draws - counts.sum(axis=2)
    present = counts[..., -1] >= 0
    counts[~present] = 0
    log_factorials = np.array([math.lgamma(k + 1) for k in range(most + 1)])
    log_ways = present * log_factorials[draws] - log_factorials[counts.astype(int)].sum(axis=2)
    return counts.reshape(-1, atoms).T.copy(), log_ways.ravel(), present.ravel().astype(float)
