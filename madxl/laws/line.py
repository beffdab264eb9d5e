"""Rows of points on a vertical line in the complex plane, where transforms are evaluated."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from madxl.arrays import Complexes, Floats
from madxl.laws import complex_math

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

    def mgf_excess(
        self, values: Floats, weights: Floats, gammas: Floats | None = None
    ) -> Complexes:
        """Σ p·(exp(sx) − 1) at every point, without cancellation near s = 0.

        With s = γ + ia + ib, each term splits into expm1(γx), exp(iax) − 1 and exp(ibx) − 1. A run
        of P rows of equal width shares its G offsets b. So it takes P + G exponentials an atom
        rather than P·G, and the sum over the atoms is a matrix product.

        Several laws, a row each, give a table each, on lines moved to their own `gammas`.
        """
        count, width = len(self.centres), len(self.nodes)
        firsts = [0, *((self.halves[1:] != self.halves[:-1]).nonzero()[0] + 1).tolist()]
        heights = np.concatenate([self.centres, np.outer(self.halves[firsts], self.nodes).ravel()])
        turns = complex_math.turn(values[..., None] * heights)
        tilt = values * (self.gamma if gammas is None else gammas[:, None])
        tilted = (weights * np.exp(tilt))[..., None]
        rows = turns[..., :count] * tilted
        at_centres = rows.sum(axis=-2) + (weights * np.expm1(tilt)).sum(axis=-1, keepdims=True)
        rows = (rows + tilted).swapaxes(-1, -2)

        table = np.empty((*at_centres.shape, width), complex)
        stride = max(8, _THREADED // (width * values.shape[-1]))
        for run, (first, stop) in enumerate(pairwise([*firsts, count])):
            columns = turns[..., count + run * width : count + (run + 1) * width]
            for row in range(first, stop, stride):
                some = slice(row, min(row + stride, stop))
                np.matmul(rows[..., some, :], columns, out=table[..., some, :])
        table += at_centres[..., None]
        return table
