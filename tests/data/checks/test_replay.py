import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from madxl.data.checks.lindley_replay import Trace, is_correlated
from tests.data.logs import rush, simulate

SESSION = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 20)), min_size=1, max_size=15)


def trace(gaps, services):
    return Trace(np.r_[0.0, gaps], np.asarray(services, dtype=float), np.array([0]))


@given(st.lists(SESSION, min_size=1, max_size=4), st.integers(1, 3))
def test_the_replay_matches_a_customer_by_customer_simulation(sessions, servers):
    expected = []
    for session in sessions:
        gaps, services = zip(*session, strict=True)
        expected += [start - came for came, start, _ in simulate(gaps[1:], services, servers)]
    gaps, services = np.concatenate(sessions).T.astype(float)
    opens = np.cumsum([0, *map(len, sessions[:-1])])
    assert Trace(gaps, services, opens).waits(servers).tolist() == expected


def test_independent_times_rarely_raise_the_alarm():
    random = np.random.default_rng(1)
    alarms = 0
    for _ in range(300):
        gaps, services = random.exponential(1, 100), random.uniform(0, 1.5, 101)
        effect = trace(gaps, services).order_effect()
        alarms += effect != 0 or is_correlated(gaps) or is_correlated(services)
    assert alarms <= 15


@pytest.mark.parametrize("seed", range(5))
def test_a_rush_lengthens_the_waits(seed):
    assert trace(*rush(np.random.default_rng(seed))).order_effect() == 1


def test_a_long_log_is_judged_from_few_shuffles():
    random, shuffles = np.random.default_rng(1), []
    gaps, services = random.exponential(100, 100_000), random.uniform(20, 60, 100_001)
    assert trace(gaps, services).order_effect() == 0
    gaps[:20_000] /= 2
    assert trace(gaps, services).order_effect(meter=shuffles.append) == 1
    assert len(shuffles) < 39


def test_correlated_services_are_noticed():
    random = np.random.default_rng(1)
    services = np.exp(lfilter([0.3], [1, -0.9], random.normal(size=1001)))
    assert is_correlated(services)
    assert trace(random.exponential(2, 1000), services).order_effect() == 1


def test_a_schedule_that_fits_the_services_shortens_the_waits():
    services = np.random.default_rng(1).uniform(1, 9, 301)
    assert trace(services[:-1] + 0.5, services).order_effect() == -1


def test_times_that_never_vary_raise_no_alarm():
    assert trace([0.1] * 99, [0.3] * 100).order_effect() == 0
    assert not is_correlated(np.full(100, 0.1))
