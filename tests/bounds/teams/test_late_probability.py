"""The share within a target that comes from splitting the infinite-server queue's calls by age."""

import numpy as np
import pytest
from scipy import optimize, stats

from madxl import Ambiguity, Question, Team, assumed_spread
from madxl.bounds.teams.forecast_error.convex_family import worst_case
from madxl.bounds.teams.stationary import always_busy
from madxl.bounds.teams.stationary.cyclic_assignment import CyclicAssignment
from madxl.bounds.teams.stationary.delay_probability import DelayBound
from madxl.bounds.teams.stationary.late_probability import LateBound
from tests.bounds.teams.oracles import largest_mean
from tests.oracles import random_side


def by_linear_programme(load, agents, old):
    """One less the least chance of an event that holds all the idle agents."""
    if load >= agents:
        return 1.0
    n = np.arange(agents)
    idle = np.maximum(agents - n[:, None] - n, 0) @ stats.poisson.pmf(n, (1 - old) * load)
    limits = [(0, chance) for chance in stats.poisson.pmf(n, old * load)]
    return 1 - optimize.linprog(np.ones(agents), [-idle], [load - agents], bounds=limits).fun


def random_team(rng):
    load = 10 ** rng.uniform(-0.5, 2.3)
    return load, int(load + rng.uniform(0.2, 2) * np.sqrt(load)) + 1


@pytest.mark.parametrize("seed", range(20))
def test_it_is_the_least_chance_that_the_idle_agents_allow(seed):
    rng = np.random.default_rng(seed)
    (load, agents), old = random_team(rng), [0, 1, *rng.uniform(0, 1, 3)][seed % 5]
    late, _ = LateBound(load, agents, old).best(1.0)
    assert late == pytest.approx(by_linear_programme(load, agents, old), abs=1e-6)


@pytest.mark.parametrize(("load", "agents"), [(0.3, 1), (16.7, 23), (9000, 9133), (1e5, 100_400)])
def test_with_no_target_it_is_the_bound_on_waiting_at_all(load, agents):
    late, _ = LateBound(load, agents, 1.0).best(1.0)
    assert late == pytest.approx(DelayBound(load, agents).best(1.0)[0], rel=1e-6)


@pytest.mark.parametrize(("agents", "old", "most"), [(12, 0.4, 0.2), (10, 0.9, 0.6), (14, 0.1, 1)])
def test_under_forecast_error_it_errs_just_above_the_linear_programme(agents, old, most):
    volume, family = Ambiguity(1, 0.1, 1 - most, 1 + most), LateBound(8, agents, old)
    z = np.append(np.linspace(volume.min, volume.max, 1201), 1)
    exact = largest_mean(z, z * [family.best(each)[0] for each in z], 1, 0.1)
    assert exact - 1e-7 <= worst_case(family, volume).share <= exact + 2e-4


def test_a_target_of_one_typical_service_saves_agents():
    teams = [Team(load, 1, assumed_spread(1)) for load in (8, 25)]
    assert [(each.staff(0.9).agents, each.staff(0.9, 1).agents) for each in teams] == [
        (14, 12),
        (35, 32),
    ]


@pytest.mark.parametrize("seed", range(30))
def test_the_quick_search_agrees_with_the_share_and_a_target_never_costs_agents(seed):
    rng = np.random.default_rng(seed)
    error = [{}, {"error_mad": 0.08, "error_max": 0.3}, {"error_mad": 0.02}][seed % 3]
    team = Team(random_team(rng)[0], 1, Ambiguity(*random_side(rng, 1.0)), **error)
    goal, target = rng.uniform(0.6, 0.97), 10 ** rng.uniform(-4, 0.7)
    agents = team.agents_for(Question(goal, target))
    assert team.share(agents - 1, target).value < goal <= team.share(agents, target).value
    assert agents <= team.staff(goal).agents
    # A goal that is met to the last digit.
    assert team.staff(min(team.share(agents, target).value, 0.98), target).agents == agents


@pytest.mark.parametrize("seed", range(30))
def test_no_bound_is_passed_over_that_could_have_won(seed):
    rng = np.random.default_rng(seed)
    services = Ambiguity(*random_side(rng, 1.0)) if seed % 3 else Ambiguity(1, 0, 1, 1)
    law, (load, agents) = services.worst_law(), random_team(rng)
    crossings, rotation = always_busy.Crossings(law, load), CyclicAssignment(law, load, 16)
    waits = rotation.stop_loss(load, agents)
    for time in np.geomspace(0.01, 10, 12):
        fewest = always_busy.fewest_crossings(load, agents, time)
        assert min(fewest, 1) <= crossings.overrun(load, agents, time)
        if waits and waits.overrun(time) < 1:
            assert rotation.may_beat(1.0001 * waits.overrun(time), load, agents, time)
