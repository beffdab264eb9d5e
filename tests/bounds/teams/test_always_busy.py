"""Each step of the always-busy bounds, against the very team that they describe."""

import numpy as np
import pytest
from scipy import stats

from madxl.bounds.teams.stationary import always_busy
from madxl.laws.law import Discrete
from madxl.solvers.one_server.renewals import Renewals
from tests.bounds.teams.lines import BATCHES, mean_and_error, simulate_waits
from tests.oracles import random_member, random_side, three_points

LAWS = {
    "constant": ([1.0], [1.0]),
    "steady": three_points(1, 0.33, 0.3, 2.7),
    "variable": three_points(1, 0.73, 0, 6),
    "all or nothing": ([0.0, 4.0], [0.75, 0.25]),
}


@pytest.mark.parametrize("name", LAWS)
def test_the_ceilings_cover_the_starts_of_one_agent_and_come_close(name):
    rng, law, rates = np.random.default_rng(1), Discrete(*LAWS[name]), np.array([0.05, 0.2])
    x, p = law.values, law.probabilities
    first = rng.choice(x, 100_000, p=p * x) * rng.random(100_000)
    starts = first[:, None] + np.pad(
        rng.choice(x, (100_000, 40), p=p).cumsum(axis=1), [(0, 0), (1, 0)]
    )
    renewals, times = Renewals(law, rates), np.linspace(0, 8, 17)
    counts = np.array([(starts <= time).sum(axis=1) for time in times])
    for rate, excess, ceiling in zip(
        rates, renewals.excess, renewals.ceilings(times).T, strict=True
    ):
        seen = np.log(((1 + excess) ** -counts).mean(axis=1)) + rate * times
        assert (seen <= ceiling + 0.03 * rate).all()
        assert seen.max() >= ceiling[0] - 0.03 * rate


@pytest.mark.parametrize(("load", "agents", "time"), [(3, 5, 2), (25, 28, 1), (90, 97, 1)])
def test_crossings_cover_rices_integral_for_constant_services(load, agents, time):
    """Each agent then starts ⌊s⌋ services in a time s, and one more with the chance s − ⌊s⌋."""
    step = 0.02
    u = np.arange(step / 2, 12 * load / (agents - load) + 20, step)[:, None]
    whole, part = np.divmod(u + time, 1)
    more = np.arange(agents + 1)
    masses = stats.binom.pmf(more, agents, part) * stats.poisson.pmf(
        agents * whole + more - 1, load * u
    )
    integral = load * step * masses.sum()
    found = always_busy.Crossings(Discrete([1.0], [1.0]), load).overrun(load, agents, time)
    assert integral <= found <= 1.35 * integral


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize(("load", "agents"), [(1.3, 2), (4, 6), (16, 20)])
def test_a_team_that_is_always_busy_stays_within_every_bound(name, load, agents):
    rng, law = np.random.default_rng(agents), Discrete(*LAWS[name])
    # On a lattice the agents keep their phases for ever, so each batch draws them afresh.
    runs = [
        simulate_waits(rng, load, agents, LAWS[name], 7000, dummies=True) for _ in range(BATCHES)
    ]
    waits = np.concatenate(runs)
    mean, error = mean_and_error(waits)
    assert mean - 3 * error <= always_busy.mean_wait(law, load, agents) <= 2 * mean
    crossings, times = always_busy.Crossings(law, load), np.quantile(waits, [0.5, 0.9, 0.99])
    for time, loss in zip(times, crossings.stop_losses(load, agents, times), strict=True):
        late, error = mean_and_error(waits > time)
        assert late - 3 * error <= always_busy.martingale_overrun(law, load, agents, time)
        assert late - 3 * error <= crossings.overrun(load, agents, time)
        assert np.maximum(waits - time, 0).mean() <= loss


def young_residual(x, p):
    ages = np.linspace(0, x.max(), 20_001)
    share = p @ np.minimum(x[:, None], ages)
    area = np.cumsum(1 - (share[1:] + share[:-1]) / 2) * ages[1]
    return (area / share[1:]).max()


@pytest.mark.parametrize("seed", range(20))
def test_the_mean_wait_takes_the_largest_young_residual_of_any_member(seed):
    rng = np.random.default_rng(seed)
    x, p, figures = random_member(rng, 1.0)
    worst = three_points(*figures[:4])
    assert young_residual(x, p) <= young_residual(*worst) + 1e-9
    for law in (worst, (x, p), three_points(*random_side(rng, 1.0))):
        found = always_busy.mean_wait(Discrete(*law), 7.5, 10)
        assert found == pytest.approx(young_residual(*law) / 2.5, rel=1e-3)
