"""Simulated days never do worse than their guarantee within a target.

The samples are seeded, and a margin of three standard errors across days allows for chance.
"""

import numpy as np
import pytest

from madxl import Ambiguity, Day
from madxl.laws.spreads import at_most
from tests.bounds.teams.oracles import SERVICES, simulate_day
from tests.bounds.teams.test_simulated import answered, volumes

#: Calls to simulate for each case.
SAMPLE = 30_000

LAWS = {**SERVICES, "three-point": ([0.0, 1.0, 10.0], [0.375, 7 / 12, 1 / 24])}
DAY_ERROR = {"error_mad": 0.1, "error_max": 0.2}


def services(rng, name, mean):
    """A way to draw services, and figures that fit them and every steadier law."""
    values, masses = map(np.array, LAWS[name])
    values = mean * values / (values @ masses)
    mad = masses @ np.abs(values - mean)
    figures = Ambiguity(mean, mad, min(values[0], mean), max(values[-1], mean))
    return lambda size: rng.choice(values, size, p=masses), at_most(figures)


def period_factors(rng, mad, shape, are_equal):
    """The three-point law, for each period on its own or for all of a day's at once."""
    law = [1 - 3 * mad, 1, 1, 1, 1, 1 + 3 * mad]
    if are_equal:
        return np.resize(np.repeat(law, 4), shape[0])[:, None]
    return rng.choice(law, shape)


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize(
    ("calls", "agents", "target", "patience"),
    [
        ([2, 4, 3], [1, 1, 1], 0.3, np.inf),
        ([30, 60, 60, 30, 30], [12, 20, 3, 20, 7], 0.2, np.inf),
        ([30, 60, 60, 30, 30], [12, 20, 3, 20, 7], 0.2, 0.3),
        ([120, 120, 30, 30], [27, 32, 8, 7], 0.1, np.inf),
        ([20, 450, 0, 20, 450], None, 0.05, np.inf),
        ([9, 30, 12, 25], None, 1.4, np.inf),
    ],
)
def test_a_day_within_a_target(name, calls, agents, target, patience):
    rng = np.random.default_rng(sum(calls))
    draw, figures = services(rng, name, 1 / 6)
    paces = np.resize([1, 1.2, 0.9], len(calls))
    day = Day(calls, 1, figures, paces=paces)
    agents = agents or day.staff(0.8, target).agents
    count = min(SAMPLE // sum(calls), 600)
    days = [simulate_day(rng, calls, agents, draw, paces, patience, target) for _ in range(count)]
    share, margin = answered(days)
    assert share + margin >= day.share(agents, target).value > 0.2


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("are_equal", [False, True])
def test_errors_by_period(name, are_equal):
    rng, calls = np.random.default_rng(1), np.array([150, 400, 300, 100])
    draw, figures = services(rng, name, 1 / 6)
    plan = Day(calls, 1, figures, period_error=0.08, **DAY_ERROR).staff(0.8, 0.02)
    factors = volumes(DAY_ERROR, 72)[:, None] * period_factors(rng, 0.08, (72, 4), are_equal)
    days = [simulate_day(rng, z * calls, plan.agents, draw, target=0.02) for z in factors]
    share, margin = answered(days)
    assert share + margin >= plan.share.value


def test_errors_by_period_break_a_plan_that_ignores_them():
    rng, calls = np.random.default_rng(2), np.full(4, 3000)
    draw, figures = services(rng, "constant", 1 / 6)

    def simulated(**error):
        agents = Day(calls, 1, figures, **error).staff(0.8, 0.01).agents
        factors = np.resize([[1.1, 1.1, 0.9, 0.9], [0.9, 1.1, 1.1, 0.9]], (4, 4))
        return answered([simulate_day(rng, z * calls, agents, draw, target=0.01) for z in factors])

    assert sum(simulated()) < 0.8 < simulated(period_error=0.1)[0]


@pytest.mark.parametrize("name", LAWS)
def test_a_desk_that_never_closes(name):
    rng, calls = np.random.default_rng(3), np.array([30, 8, 20, 60])
    draw, figures = services(rng, name, 0.8)
    day = Day(calls, 1, figures, period_error=0.05, opening="running", **DAY_ERROR)
    plan, runs = day.staff(0.8, 0.3), []
    for _ in range(10):
        factors = volumes(DAY_ERROR, 40)[:, None] * period_factors(rng, 0.05, (40, 4), False)
        late = simulate_day(rng, (factors * calls).ravel(), plan.agents * 40, draw, target=0.3)
        runs.append(late[len(late) // 5 :])
    share, margin = answered(runs)
    assert share + margin >= plan.share.value
