"""Laws with few atoms that stand in for many, so that an estimate from a large log is quick."""

import numpy as np
from numpy.typing import ArrayLike

from madxl.laws.argument_checks import observations
from madxl.laws.law import Discrete

#: This many atoms keep a mean wait to about five digits.
MOST_ATOMS = 256


def observed_law(values: ArrayLike, name: str = "values") -> Discrete:
    """The law that draws each of any number of observed `values` equally often, condensed."""
    distinct, counts = np.unique(observations(values, name), return_counts=True)
    return condensed(Discrete(distinct, counts / counts.sum()))


def condensed(law: Discrete, most: int = MOST_ATOMS) -> Discrete:
    """Each bin of neighbours as two atoms within it, with the same mass and first three moments.

    Half the edges share out the mass, and half the range, so that rare long times stay apart.
    Steps down and steps up, which may be rare, get half the atoms each.
    """
    if len(law) <= most:
        return law
    if law.support[0] < 0 < law.support[1]:
        down, up = (
            condensed(Discrete(law.values[side], law.probabilities[side]), most // 2)
            for side in (law.values <= 0, law.values > 0)
        )
        return Discrete(
            np.append(down.values, up.values), np.append(down.probabilities, up.probabilities)
        )
    order = law.values.argsort()
    x, p = law.values[order], law.probabilities[order]
    shares = np.arange(1, most // 4) / (most // 4)
    edges = x[0] + (x[-1] - x[0]) * shares**2
    by_mass = p.cumsum().searchsorted(shares * p.sum())
    firsts = np.concatenate([[0], x.searchsorted(edges, "right"), by_mass])
    firsts = np.unique(firsts[firsts < len(x)])
    counts = np.diff(firsts, append=len(x))

    mass = np.add.reduceat(p, firsts)
    weights = p / mass.repeat(counts)
    mean = np.add.reduceat(weights * x, firsts)
    off = x - mean.repeat(counts)
    variance = np.add.reduceat(weights * off**2, firsts)
    varies = (x[firsts] < x[firsts + counts - 1]) & (variance > 0)
    variance = np.where(varies, variance, 1)
    skew = np.add.reduceat(weights * off**3, firsts) / (2 * variance)
    # The Gauss points are the roots of y² − 2·skew·y − variance.
    far = skew + np.copysign(np.sqrt(skew**2 + variance), skew)
    near = -variance / far
    at_far = varies * near / (near - far)
    values = np.clip([mean + varies * near, mean + far], x[0], x[-1])
    return Discrete(values, mass * np.array([1 - at_far, at_far]))
