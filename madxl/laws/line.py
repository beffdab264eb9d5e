"""Rows of points on a vertical line in the complex plane, where transforms are evaluated."""

from dataclasses import dataclass

import numpy as np

from madxl.laws import complex_math
from madxl.laws.complex_math import Complexes, Floats

#: OpenBLAS shares a complex product of more multiplications than this among threads. At our sizes
#: they gain nothing, and on a busy machine they are several times slower.
_THREADED = 2**15


@dataclass(frozen=True)
class Line:
    """The points s = γ + it, with t = centres[i] + halves[i]·nodes[j] in row i and column j."""

    gamma: float
    centres: Floats
    halves: Floats
    nodes: Floats

    @property
    def heights(self) -> Floats:
        return self.centres[:, None] + self.halves[:, None] * self.nodes

    @property
    def points(self) -> Complexes:
        return complex_math.join(self.gamma, self.heights)

    def scaled(self, factor: float) -> "Line":
        return Line(self.gamma * factor, self.centres * factor, self.halves * factor, self.nodes)

    def mgf_excess(self, values: Floats, weights: Floats) -> Complexes:
        """Σ p·(exp(sx) − 1) at every point, without cancellation near s = 0.

        With s = γ + ia + ib, each term splits into expm1(γx), exp(iax) − 1 and exp(ibx) − 1. A run
        of P rows of equal width shares its G offsets b. So it takes P + G exponentials an atom
        rather than P·G, and the sum over the atoms is a matrix product.
        """
        count = len(self.centres)
        firsts = [0, *((self.halves[1:] != self.halves[:-1]).nonzero()[0] + 1).tolist()]
        offsets = self.halves.take(firsts)[:, None] * self.nodes
        turns = complex_math.turn(np.concatenate([self.centres, offsets.ravel()])[:, None] * values)
        tilt = self.gamma * values
        tilted = weights * np.exp(tilt)
        rows, runs = turns[:count] * tilted, turns[count:].reshape(*offsets.shape, -1)
        at_centres = rows.sum(axis=1) + weights @ np.expm1(tilt)
        rows += tilted

        table = np.empty((count, len(self.nodes)), complex)
        stride = max(8, _THREADED // runs[0].size)
        for columns, first, stop in zip(runs, firsts, [*firsts[1:], count], strict=True):
            for row in range(first, stop, stride):
                some = slice(row, min(row + stride, stop))
                np.matmul(rows[some], columns.T, out=table[some])
        table += at_centres[:, None]
        return table
