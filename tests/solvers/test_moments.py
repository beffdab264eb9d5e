"""The line integral against routes that share nothing with it."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from madxl import Exponential, LimitError
from madxl.laws.law import Discrete
from madxl.solvers import moments
from madxl.solvers.step import Step
from madxl.solvers.transforms import smooth_window, spitzer
from madxl.solvers.transforms.log_series import log_series
from tests import oracles

seeds = st.integers(0, 2**32)


def within_its_error(estimate, expected):
    """The answer is as good as it claims, and claims the tolerance."""
    assert abs(estimate.value - expected) <= estimate.error + 1e-11 * expected
    assert estimate.error <= 1.001e-6 * expected


def whole_step(rng, drift_up=False):
    """Three whole-number atoms around a mean that is one of them."""
    mean = int(rng.integers(-30, 30) if drift_up else rng.integers(-30, 0))
    low, high = mean - int(rng.integers(1, 200)), max(mean, 0) + int(rng.integers(1, 200))
    mad = oracles.largest_mad(mean, low, high) * rng.uniform(0.01, 0.99)
    return oracles.three_points(mean, mad, low, high)


@given(seeds, st.integers(1, 8), st.integers(1, 6))
def test_short_horizons_match_the_enumeration(seed, n, order):
    rng = np.random.default_rng(seed)
    x, p = rng.normal(size=3) + np.array([0, 0, 3]), rng.dirichlet(np.ones(3))
    maxima, weights = oracles.enumerate_maximum([(x, p)] * n)
    ours = moments.raw_moment(Step(Discrete(x, p)), order, n)
    assert ours.value == pytest.approx(weights @ maxima**order, rel=1e-12)


@pytest.mark.parametrize("n", [33, 48, 49, 120])
@pytest.mark.parametrize("mean", [-0.7, -0.01, 0, 0.3])
def test_longer_horizons_match_spitzers_sum(n, mean):
    x, p = oracles.three_points(mean, 0.9, -math.e, math.pi)
    within_its_error(moments.mean(Step(Discrete(x, p)), n), oracles.spitzer_by_counts(x, p, 1, n))


@pytest.mark.parametrize(("down", "up", "mad"), [(3, 2, 1), (2, 5, 0.4), (7, 4, 3), (12, 20, 9)])
def test_long_run_matches_the_bulk_service_roots(down, up, mad):
    x, p = oracles.three_points(-1, mad, -down, up)
    ours = moments.mean(Step(Discrete(0.37 * x, p)), None)
    within_its_error(ours, 0.37 * oracles.bulk_service_mean(down, up, p))


def test_cumulants_have_the_factorial_that_the_paper_omits():
    step = Step(Discrete(*oracles.three_points(-1, 1, -3, 2)))
    ours = [moments.cumulant(step, order).value for order in (1, 2, 3)]
    assert ours == pytest.approx([0.709500, 1.739986, 5.637192], rel=1e-6)


@given(seeds, st.integers(1, 6))
def test_cumulants_match_wiener_hopf_on_a_lattice(seed, order):
    x, p = whole_step(np.random.default_rng(seed))
    ours = moments.cumulant(Step(Discrete(x, p)), order)
    within_its_error(ours, oracles.lattice_cumulant(x, p, order))


@given(seeds, st.integers(33, 300), st.integers(1, 6))
def test_moments_match_lindleys_recursion_on_a_lattice(seed, n, order):
    x, p = whole_step(np.random.default_rng(seed), drift_up=True)
    masses = oracles.lattice_after(x, p, n)
    expected = masses @ np.arange(len(masses), dtype=float) ** order
    within_its_error(moments.raw_moment(Step(Discrete(x, p)), order, n), expected)


def test_the_sixth_moment_after_two_thousand_steps():
    x, p = oracles.three_points(0, 3, -7, 11)
    masses = oracles.lattice_after(x, p, 2000)
    expected = masses @ np.arange(len(masses), dtype=float) ** 6
    within_its_error(moments.raw_moment(Step(Discrete(x, p)), 6, 2000), expected)


@pytest.mark.parametrize(
    "queue",
    [
        (10_000, 10_000, 0, 20_000, 5_001, 2_000, 0, 20_000),  # one part in 10,000 off a lattice
        (100, 0.001, 0, 1_000, 99, 0.001, 0, 1_000),  # almost no variation, a wide range
        (10, 8, 0, 24_000, 5, 0.0035, 0, 3_500),  # rare huge steps both ways
        (1_000, 500, 400, 3_000, 100, 0.001, 0, 401),  # waits that are tiny and rare
    ],
)
def test_awkward_queues_match_wiener_hopf(queue):
    step = Step(*(Discrete(*oracles.three_points(*side)) for side in (queue[4:], queue[:4])))
    ours = moments.mean(step, None).value
    assert ours == pytest.approx(oracles.lattice_cumulant(*oracles.step_of(queue), 1), rel=1e-6)


@pytest.mark.parametrize("bias", [1e-2, 1e-4, 1e-6, 1e-8])
def test_the_simple_walk_in_heavy_traffic_is_geometric(bias):
    up, down = (1 - bias) / 2, (1 + bias) / 2
    step = Step(Discrete([1, -1], [up, down]))
    assert moments.mean(step, None).value == pytest.approx(up / bias, rel=1e-6)
    assert moments.cumulant(step, 2).value == pytest.approx(up * down / bias**2, rel=1e-6)


@pytest.mark.parametrize("n", [10**4, 10**6, 10**9])
def test_the_fair_walk_follows_its_expansion(n):
    expected = math.sqrt(2 * n / math.pi) * (1 + 1 / (4 * n)) - 1 / 2
    ours = moments.mean(Step(Discrete([1, -1], [0.5, 0.5])), n)
    assert ours.value == pytest.approx(expected, rel=1e-6)


def test_a_strong_upward_drift_adds_the_mirrored_maximum():
    ours = moments.mean(Step(Discrete([1, -1], [0.75, 0.25])), 1000)
    within_its_error(ours, 1000 * 0.5 + 0.5)


def test_the_mm1_queue():
    step = Step(Exponential(0.9), Exponential(1))
    within_its_error(moments.mean(step, None), 8.1)
    within_its_error(moments.raw_moment(step, 3, None), 0.9 * 6 * 9**3)


@pytest.mark.parametrize(("skipped", "last"), [(0, 48), (14, 49), (14, 500), (0, 20_000)])
def test_the_series_is_summed_inside_and_just_outside_the_unit_circle(skipped, last):
    angles = np.array([0, 1e-5, 0.01, 0.3, 2, -3.1])
    w = (np.array([[-1], [0.1], [3], [20], [40]]) / last + 1j * angles).ravel()
    k = np.arange(skipped + 1, last + 1)
    expected = np.exp(-np.outer(w, k)) @ (1 / k)
    assert log_series(np.expm1(-w), skipped, last) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("order", range(1, 7))
def test_the_windows_error_constant_is_an_upper_bound(order):
    nodes, weights = np.polynomial.legendre.leggauss(200)
    u, weights, x = (nodes + 1) / 2, weights / 2, np.linspace(0.2, 60, 300)
    bump = np.cos(np.outer(x, u)) @ (weights * (1 - u) ** 3 * (1 + 3 * u - 2 * u**2))
    faded = np.expm1(4 * np.log1p(-(u ** smooth_window.FLATNESS[order])))
    inside = np.exp(1j * np.outer(x, u)) @ (weights * faded / u**order)
    # The integral of exp(itx)/t^m from 1 on, turned onto the imaginary direction.
    outside = integrate.quad_vec(
        lambda y: 1j * np.exp(1j * x - x * y) / (1 + 1j * y) ** order, 0, np.inf, epsabs=1e-13
    )[0]
    error = math.factorial(order - 1) / np.pi * ((inside - outside) / 1j**order).real
    assert 0.95 < np.abs(error / bump).max() / smooth_window.CONSTANT[order] <= 1


def test_an_accuracy_out_of_reach_is_refused(monkeypatch):
    monkeypatch.setattr(spitzer, "_MOST_PANELS", 30)
    with pytest.raises(LimitError, match="too long to compute"):
        moments.cumulant(Step(Discrete(*oracles.three_points(-0.2, 1, -math.e, math.pi))), 1)


def test_a_largest_step_that_is_only_rounding_makes_nobody_wait():
    step = Step(Discrete([0.1, 0.9], [0.5, 0.5]), Discrete([0.3, 15], [0.5, 0.5]), copies=3)
    assert moments.mean(step, None) == (0, 0)


@pytest.mark.parametrize("copies", [1_075, 1_125, 1_150])
def test_a_vanishing_wait_is_not_blamed_on_the_unit(copies):
    up, down = (Discrete(*oracles.three_points(*side)) for side in ((3, 1, 1, 8), (4, 2.5, 0, 15)))
    assert 0 <= moments.raw_moment(Step(up, down, copies), 2, None).value < 1e-250


@pytest.mark.parametrize("gap", [1e20, 1e100])
def test_a_first_round_out_of_reach_is_refused_before_it_is_laid_out(gap):
    with pytest.raises(LimitError, match="too long to compute"):
        moments.mean(Step(Discrete([1], [1]), Exponential(gap), copies=2), None)
