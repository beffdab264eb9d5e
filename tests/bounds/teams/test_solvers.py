"""Goals that are limits, the most calls, and part of an agent."""

import math

import numpy as np
import pytest
from scipy import optimize

from madxl import Ambiguity, Erlang, NoBoundError, Team

SERVICES = Ambiguity(300, 220, 0, 1800)


def loss(load, lines):
    """Erlang B by its recursion."""
    lost = 1.0
    for n in range(1, lines + 1):
        lost = load * lost / (n + load * lost)
    return lost


def test_published_answers():
    assert Erlang(200, 3600, 180).staff(120, measure="wait").agents == 12
    assert Erlang(158.33, 1, 1).staff(0.03, measure="blocked").agents == 168
    assert Team(158.33, 1, 1).staff(0.03, measure="blocked").agents == 168
    assert Erlang(0, 3600, 300).most_calls(10, 0.8, 20) == 85
    assert Team(0, 3600, 300).most_calls(10, 0.8, 20) == 75


@pytest.mark.parametrize("seed", range(40))
def test_erlangs_solvers_stop_exactly_at_the_goal(seed):
    rng = np.random.default_rng(seed)
    measure = ("level", "wait", "queued", "abandon", "blocked")[seed % 5]
    patience = rng.uniform(60, 900) if measure == "abandon" or seed % 2 else None
    goal = {"level": rng.uniform(0.5, 0.99), "wait": rng.uniform(1, 50)}.get(
        measure, 10 ** rng.uniform(-3, -0.5)
    )
    calls, cap = round(10 ** rng.uniform(0.5, 4)), rng.choice([1, 0.7])

    def meets(calls, agents):
        model = Erlang(calls, 1800, 240, patience)
        try:
            value = model.estimate(agents, measure, 20)
        except NoBoundError:
            return False
        busy = model.estimate(agents, "occupancy")
        if measure == "blocked" and agents:
            busy = model.load * (1 - loss(model.load, agents)) / agents
        return (value >= goal if measure == "level" else value <= goal) and busy <= cap + 1e-12

    model, asked = Erlang(calls, 1800, 240, patience), {"max_occupancy": cap, "measure": measure}
    agents = model.staff(goal, 20, **asked).agents
    assert meets(calls, agents)
    assert not meets(calls, agents - 1)
    most = model.most_calls(agents, goal, 20, **asked)
    assert most >= calls
    assert meets(most, agents)
    assert not meets(most + 1, agents)


@pytest.mark.parametrize("services", [300, SERVICES])
@pytest.mark.parametrize("error", [{}, {"error_mad": 0.05, "error_max": 0.2}])
@pytest.mark.parametrize(("agents", "target"), [(1, 600), (10, 20), (40, 900), (700, 20)])
def test_the_most_calls_are_sure_and_one_more_is_not(services, error, agents, target):
    most = Team(0, 3600, services, **error).most_calls(agents, 0.8, target)
    now, more = (Team(n, 3600, services, **error).share(agents, target) for n in (most, most + 1))
    assert now.value >= 0.8 > more.value


def test_the_most_calls_keep_to_the_cap_and_nobody_takes_none():
    assert Team(0, 3600, 300).most_calls(100, 0.5, max_occupancy=0.7) == 840
    assert Team(0, 3600, 300).most_calls(0.9, 0.8) == Erlang(0, 3600, 300).most_calls(0, 0.8) == 0


@pytest.mark.parametrize("limit", [0.5, 30, 2000])
def test_the_agents_for_a_mean_wait_are_the_fewest_who_are_sure_of_it(limit):
    team = Team(200, 3600, SERVICES)
    agents = team.staff(limit, measure="wait").agents
    assert team.wait(agents).value <= limit
    assert agents == 17 or team.wait(agents - 1).value > limit
    assert agents >= team.erlang().staff(limit, measure="wait").agents


@pytest.mark.parametrize(("load", "lines", "most"), [(8, 10, 0.3), (40, 42, 0.2), (3, 9, 2.0)])
def test_blocking_under_forecast_error_is_the_worst_over_all_laws(load, lines, most):
    z = np.unique([*np.linspace(max(1 - most, 0), 1 + most, 401), 1])
    lost = [each * loss(each * load, lines) for each in z]
    worst = optimize.linprog(np.negative(lost), A_eq=[z**0, z, abs(z - 1)], b_eq=[1, 1, 0.08])
    team = Team(load, 1, 1, error_mad=0.08, error_max=most)
    assert team.blocked(lines) == pytest.approx(-worst.fun, rel=1e-6)
    unlimited = Team(load, 1, 1, error_mad=0.08)
    assert unlimited.blocked(lines) > max(team.blocked(lines), 0.04)
    with pytest.raises(NoBoundError, match="swamp"):
        unlimited.staff(0.04, measure="blocked")


@pytest.mark.parametrize("measure", ["level", "queued", "wait", "abandon", "blocked"])
def test_erlang_interpolates_part_of_an_agent(measure):
    low, part, high = (Erlang(200, 3600, 300, 90).estimate(c, measure, 20) for c in (20, 20.25, 21))
    assert part == pytest.approx(0.75 * low + 0.25 * high)
    assert Erlang(200, 3600, 300).estimate(20.5, "occupancy") == pytest.approx(200 / 12 / 20.5)


def test_a_guarantee_leaves_out_part_of_an_agent_but_not_a_rounding_error():
    team = Team(700, 3600, SERVICES)
    assert 90 * (1 - 0.3) < 63
    assert team.share(90 * (1 - 0.3), 20) == team.share(63.9, 20) == team.share(63, 20)
    assert team.wait(63.9) == team.wait(63)
    assert team.blocked(63.9) == pytest.approx(loss(team.load, math.floor(63.9)))
