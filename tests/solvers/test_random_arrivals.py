"""One server's tail against the classical series, summed in sixty digits."""

import itertools
import math
from decimal import Decimal, localcontext

import numpy as np
import pytest

from madxl.laws.law import Discrete
from madxl.solvers.one_server.pollaczek_khinchine import decay_rate, overrun
from tests.oracles import random_side, three_points


def by_series(load, values, chances, time):
    """P(W ≤ t) = (1 − ρ)·Σ over sums x ≤ t of n services of P(x)·(λ(x − t))ⁿ/n!·exp(λ(t − x))."""
    with localcontext(prec=60):
        atoms = [(Decimal(x), Decimal(p)) for x, p in zip(values, chances, strict=True) if x]
        rate, total = Decimal(load) / sum(x * p for x, p in atoms), 0
        for counts in itertools.product(*(range(int(time / float(x)) + 1) for x, _ in atoms)):
            rest = Decimal(time) - sum(n * x for n, (x, _) in zip(counts, atoms, strict=True))
            if rest > 0:
                total += math.prod(
                    (-rate * p * rest) ** n / math.factorial(n) * (rate * p * rest).exp()
                    for n, (_, p) in zip(counts, atoms, strict=True)
                )
        return float(1 - (1 - Decimal(load)) * total)


@pytest.mark.parametrize("load", [0.05, 0.6, 0.99, 0.999999])
@pytest.mark.parametrize("time", [1e-9, 0.37, 1.0, 2.5, 15.9, 16.1, 35.0])
def test_constant_services_follow_erlangs_formula(load, time):
    excess = overrun(load, Discrete([7.0], [1.0]), 7 * time).value - by_series(load, [1], [1], time)
    assert -1e-14 <= excess <= 2e-5


@pytest.mark.parametrize("seed", range(30))
def test_the_tail_is_never_too_small_and_hardly_too_large(seed):
    rng = np.random.default_rng(seed)
    values, chances = three_points(*random_side(rng, 1.0))
    load, time = rng.uniform(0.1, 0.98), [values[2], rng.uniform(0, 8)][seed % 2]
    found = overrun(load, Discrete(values, chances), time)
    assert -1e-14 <= found.value - by_series(load, values, chances, time) <= 7e-5
    assert found.is_exact


@pytest.mark.parametrize("longest", [3, 400, 1e6])
def test_heavy_traffic_meets_the_cramer_lundberg_limit(longest):
    services, load = Discrete(*three_points(1, 0.5, 0.2, longest)), 0.9999
    rate = decay_rate(load, services)
    x, p = services.values, services.probabilities
    assert load * p @ np.expm1(rate * x) == pytest.approx(rate, rel=1e-12)
    limit = (1 - load) / (load * p @ (x * np.exp(rate * x)) - 1) / math.e
    assert 0 <= overrun(load, services, 1 / rate).value - limit <= 1e-4


@pytest.mark.parametrize(("load", "longest"), [(0.3, 4), (0.97, 4), (0.9, 90)])
def test_the_tail_never_rises_where_one_lattice_hands_over(load, longest):
    services = Discrete(*three_points(1, 0.41, 0.13, longest))
    ends = np.outer([16, 64, 256], 1 - 2.0**-14 * np.array([2, 1, 0.999, 0.5, 0, -1])).ravel()
    tails = [overrun(load, services, time).value for time in [0, *ends, 1e100]]
    assert tails == sorted(tails, reverse=True)
    assert (tails[0], tails[-1]) == (load, 0)
