"""The quick long-run mean against routes that share nothing with it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from scipy import special

from madxl import Exponential
from madxl.laws.law import Discrete
from madxl.solvers import moments
from madxl.solvers.step import Step
from madxl.solvers.transforms import long_run
from tests import oracles

seeds = st.integers(0, 2**32)


def step_of(queue, unit=1.0):
    sides = (oracles.three_points(*side) for side in (queue[4:], queue[:4]))
    return Step(*(Discrete(unit * x, p) for x, p in sides))


def whole_queue(rng, gap):
    """Figures whose atoms are whole numbers, with a mean gap of about `gap`."""
    while True:
        queue = np.array(oracles.random_queue(rng, rng.uniform(0.2, 0.9))) * gap
        queue[[0, 2, 3, 4, 6, 7]] = queue[[0, 2, 3, 4, 6, 7]].round()
        sides = queue[:4], queue[4:]
        if queue[4] < queue[0] and queue[7] > queue[2] and all(map(is_feasible, sides)):
            return queue


def is_feasible(side):
    mean, mad, low, high = side
    return low < mean < high and mad < oracles.largest_mad(mean, low, high)


@pytest.mark.parametrize("gap", [10, 100, 1_000], ids=["folded", "either", "cut short"])
def test_means_match_wiener_hopf_on_a_lattice(gap):
    rng = np.random.default_rng(gap)
    queues = [whole_queue(rng, gap) for _ in range(20)]
    found = long_run.means([step_of(queue, 0.37) for queue in queues])
    assert sum(mean is None for mean in found) <= 1
    for queue, mean in zip(queues, found, strict=True):
        if mean:
            expected = 0.37 * oracles.lattice_cumulant(*oracles.step_of(queue), 1)
            assert abs(mean.value - expected) <= mean.error + 1e-11 * expected
            assert mean.error <= 1.001e-6 * expected


@given(seeds, st.floats(-15, -2), st.sampled_from([1e-90, 1, 1e90]))
def test_just_off_a_lattice_it_agrees_with_the_adaptive_integral(seed, digits, unit):
    queue = whole_queue(np.random.default_rng(seed), 10)
    queue[7] *= 1 + 10**digits
    step = step_of(queue, unit)
    quick, adaptive = moments.mean(step, None), moments.cumulant(step, 1)
    assert abs(quick.value - adaptive.value) <= quick.error + adaptive.error


def test_a_mean_does_not_depend_on_its_company():
    rng = np.random.default_rng(3)
    steps = [step_of(oracles.random_queue(rng)) for _ in range(60)]
    steps += [step_of(whole_queue(rng, 10)) for _ in range(20)]
    steps += [Step(Discrete([-1, up], [0.8, 0.2])) for up in (0.3, 1, np.e)]
    rng.shuffle(steps)
    alone = [moments.mean(step, None).value for step in steps]
    assert [mean.value for mean in long_run.means(steps)] == pytest.approx(alone, rel=1e-12)


def test_other_steps_are_left_alone_and_disturb_nothing():
    coin = Discrete([1, -1], [0.25, 0.75])
    others = [
        Step(Exponential(0.9), Exponential(1)),
        Step(coin, Discrete([0.5], [1]), copies=2),
        Step(coin).times(2),
        Step(Discrete([1, -1], [0.5, 0.5])),
        Step(Discrete([1, -1], [0.49999, 0.50001])),
        Step(Discrete([0, -1], [0.5, 0.5])),
        Step(Discrete([1, -1, -2, -3], [0.25] * 4)),
    ]
    *left, mean = long_run.means([*others, Step(coin)])
    assert left == [None] * len(others)
    assert mean.value == pytest.approx(0.5, rel=1e-9)


def test_the_head_brackets_the_tail_for_a_cosine_of_any_frequency():
    def against_cosine(coefficients, x):
        """The integral of a polynomial times cos(ux) over [0, 1], by parts."""
        p, wave = Polynomial(coefficients), np.exp(1j * x)
        parts = ((p.deriv(k)(1) * wave - p.deriv(k)(0)) * (1j / x) ** k for k in range(3))
        return (sum(parts) / (1j * x)).real

    # By x = 2,000 both sides are their leading terms, which repeat but for a factor 1/x².
    x = np.arange(0.01, 2_000, 0.01)
    tail = x * (np.pi / 2 - special.sici(x)[0]) - np.cos(x)
    shares = (tail - against_cosine(long_run.TAIL, x)) / against_cosine(long_run.TAIL_ERROR, x)
    assert against_cosine(long_run.TAIL_ERROR, x).min() > 0
    assert 0.99 < np.abs(shares).max() < 1
