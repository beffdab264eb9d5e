"""No distribution that fits the figures beats a bound, and what is not a bound is refused."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from madxl import Ambiguity, NoBoundError, Path, Period, Profile, Queue, Walk
from tests import oracles

seeds = st.integers(0, 2**32)


def queue_of(figures, unit=1.0):
    return Queue(*(Ambiguity(*np.multiply(side, unit)) for side in (figures[:4], figures[4:])))


def whole_member(rng, top):
    x = rng.choice(top, 4, replace=False).astype(float)
    p = rng.dirichlet(np.ones(4))
    mean = p @ x
    return x, p, Ambiguity(mean, p @ np.abs(x - mean), x.min(), x.max(), p[x >= mean].sum())


@given(seeds, st.sampled_from([None, 1, 7, 60]))
def test_a_members_exact_figures_lie_between_the_bounds(seed, n):
    rng = np.random.default_rng(seed)
    while True:
        (u, pu, gaps), (v, pv, services) = whole_member(rng, 30), whole_member(rng, 25)
        if v.max() > u.min() and (n or services.mean < 0.97 * gaps.mean):
            break
    queue = Queue(gaps, services)
    x, p = np.subtract.outer(v, u).ravel(), np.outer(pv, pu).ravel()
    masses = oracles.lattice_after(x, p, n) if n else oracles.lattice_long_run(x, p)
    waits = np.arange(len(masses), dtype=float)
    true = {"mean": masses @ waits, "cvar90": oracles.lattice_cvar(masses, 0.9)}
    if n:
        true["m3"] = masses @ waits**3
    else:
        true |= {f"c{order}": oracles.lattice_cumulant(x, p, order) for order in (2, 4)}
    for stat, value in true.items():
        lower, upper = queue.lower(stat, n), queue.upper(stat, n)
        assert lower.value - lower.error - 1e-9 <= value <= upper.value + upper.error + 1e-9
    assert queue.upper("p90", n).value >= np.searchsorted(masses.cumsum(), 0.9)
    target = int(3 * true["mean"])
    assert queue.service_level(target, n).value <= masses[: target + 1].sum() + 1e-4


@pytest.mark.parametrize("servers", range(1, 11))
def test_no_simulated_member_beats_a_bound(servers):
    rng = np.random.default_rng(servers)
    load = rng.uniform(0.6, 0.88)
    u, pu, gaps = oracles.random_member(rng, 1.0)
    v, pv, services = oracles.random_member(rng, load * servers)
    queue = Queue(Ambiguity(*gaps), Ambiguity(*services), servers)
    waits = oracles.simulate(rng, (u, pu), (v, pv), servers, 2500, 150)[700:]

    def limits(values):
        means = values.mean(axis=0)
        return means.mean() + 4 * means.std() / math.sqrt(len(means)) * np.array([-1, 1])

    assert queue.lower().value <= limits(waits)[1]
    assert queue.upper().value >= limits(waits)[0]
    assert queue.upper("m2").value >= limits(waits**2)[0]
    assert queue.upper("p95").value >= np.quantile(waits, 0.95)
    target = 3 * queue.upper().value
    assert 0.6 < queue.service_level(target).value <= limits(waits <= target)[1]
    assert queue.upper().tight == queue.lower().tight == (servers == 1)


def test_a_simulated_day_lies_between_the_profiles_bounds():
    rng = np.random.default_rng(3)
    waits, periods, means = np.zeros(40_000), [], []
    for load in (0.6, 1.4, 0.5):
        u, pu, gaps = oracles.random_member(rng, 1.0)
        v, pv, services = oracles.random_member(rng, load)
        periods.append(Period(20, Ambiguity(*gaps), Ambiguity(*services)))
        means.append(0)
        for _ in range(20):
            means[-1] += waits.mean() / 20
            steps = rng.choice(v, len(waits), p=pv) - rng.choice(u, len(waits), p=pu)
            waits = np.maximum(waits + steps, 0)
    lower, upper = Profile(periods).lower(), Profile(periods).upper()
    for best, mean, worst in zip(lower.periods, means, upper.periods, strict=True):
        assert best.value < mean < worst.value
    assert upper.overall.value == pytest.approx(np.mean([each.value for each in upper.periods]))


@given(seeds)
def test_bounds_grow_with_the_mad_and_with_n(seed):
    figures = oracles.random_queue(np.random.default_rng(seed))
    queue = queue_of(figures)
    for side in ("upper", "lower"):
        values = [getattr(queue, side)("mean", n).value for n in (1, 5, 40, 1000, 10**7, None)]
        assert np.all(np.diff(values) >= -2e-6 * values[-1])
        for place in (1, 5):
            calmer = queue_of([x * 0.7 if i == place else x for i, x in enumerate(figures)])
            assert getattr(calmer, side)().value <= values[-1] * (1 + 2e-6)


@given(seeds, st.sampled_from([1e-9, 1 / 86400, 60, 1e12]), st.sampled_from([None, 50]))
def test_bounds_scale_with_the_unit(seed, unit, n):
    figures = oracles.random_queue(np.random.default_rng(seed))
    for stat, power, tolerance in (("mean", 1, 1e-6), ("m6", 6, 1e-6), ("cvar95", 1, 1e-4)):
        plain, scaled = (queue_of(figures, each).upper(stat, n).value for each in (1, unit))
        assert scaled / unit**power == pytest.approx(plain, rel=tolerance)


@given(seeds, st.integers(1, 7))
def test_a_path_matches_the_enumeration_of_its_extremal_laws(seed, length):
    rng = np.random.default_rng(seed)
    members = [oracles.random_member(rng, rng.uniform(1, 3)) for _ in range(length)]
    figures = [(m - 2, d, a - 2, b - 2, beta) for _, _, (m, d, a, b, beta) in members]
    path = Path(Ambiguity(*each) for each in figures)
    worst = [oracles.three_points(*each[:4]) for each in figures]
    best = [((m + d / 2 / q, m - d / 2 / (1 - q)), (q, 1 - q)) for m, d, _, _, q in figures]
    for ours, laws in ((path.upper(), worst), (path.lower(), best)):
        assert ours.value == pytest.approx(np.dot(*oracles.enumerate_maximum(laws)), rel=1e-12)


def test_a_path_of_twelve_steps_is_exact():
    step = (-0.3, 1, -math.e, math.pi)
    expected = oracles.spitzer_by_counts(*oracles.three_points(*step), 1, 12)
    assert Path([Ambiguity(*step)] * 12).upper().value == pytest.approx(expected, rel=1e-12)


def test_no_maximum_is_the_limit_of_a_growing_one():
    far = oracles.spitzer_by_counts(*oracles.three_points(0.4, 1, -2, 1e9), 1, 50)
    assert Walk(Ambiguity(0.4, 1, -2)).upper(n=50).value == pytest.approx(far, rel=1e-6)


def test_the_variance_over_a_horizon_is_not_bounded_by_the_extremal_law():
    def variance(law):
        maxima, weights = oracles.enumerate_maximum([law] * 2)
        return weights @ maxima**2 - (weights @ maxima) ** 2

    assert variance(([4, 0], [0.25, 0.75])) > variance(oracles.three_points(1, 1.5, -4, 4))
    for stat in ("var", "sd", "c3"):
        with pytest.raises(NoBoundError, match="no known bound"):
            Walk(Ambiguity(1, 1.5, -4, 4)).upper(stat, 2)


def test_the_extremal_laws_own_tail_is_not_a_bound_but_the_service_level_is():
    extremal = oracles.lattice_long_run(*oracles.three_points(-3, 6, -18, 24))
    member = oracles.lattice_long_run(np.array([-15, 1]), np.array([0.25, 0.75]))
    assert (1 - extremal[0], 1 - member[0]) == pytest.approx((0.512, 0.753), abs=1e-3)
    queue = Queue(Ambiguity(18, 0, 18, 18), Ambiguity(15, 6, 0, 42))
    for target in (0, 1, 30, 100):
        assert queue.service_level(target).value <= member[: target + 1].sum()


def test_rotation_does_not_bound_several_servers_over_a_horizon():
    rng = np.random.default_rng(0)
    waits = oracles.simulate(rng, ([0.1], [1]), ([1, 2], [0.5, 0.5]), 2, 4, 20_000)
    assert waits[3].mean() > 1.45 > 1.5 - 0.2
    with pytest.raises(NoBoundError, match="several servers"):
        Queue(Ambiguity(0.1, 0, 0.1, 0.1), Ambiguity(1.5, 0.5, 1, 2), 2).upper(n=3)


def test_without_beta_the_lower_bound_does_not_assume_a_half():
    def lower(beta):
        return Walk(Ambiguity(-0.3, 1, -3, 4, beta)).lower()

    every = [lower(beta).value for beta in np.linspace(1 / 8.6, 1 - 1 / 5.4, 25)]
    assert 0 < lower(None).value <= min(every) < lower(0.5).value
    assert lower(0.5).tight
    assert not lower(None).tight


def test_the_range_rule_is_no_guarantee():
    mad = 2 * math.exp(-0.1) / 1.9
    assert Walk(Ambiguity(-0.1, mad, -0.1 - 1.5 * mad, -0.1 + 1.5 * mad)).upper().value < 8.1
