"""One interval: the guarantee, its forecast error, and the agents for a goal."""

import math

import numpy as np
import pytest

from madxl import Ambiguity, MadxlError, Team, assumed_spread
from madxl.bounds.teams.moment_problem import largest_mean
from tests.bounds.teams import oracles
from tests.oracles import random_side


def test_the_usual_example_takes_two_more_agents_than_erlang_c():
    team = Team(200, 3600, 300)
    assert (team.staff(0.8, 20).agents, team.erlang().staff(0.8, 20).agents) == (23, 21)


def test_share_is_the_best_of_every_level():
    rng = np.random.default_rng(1)
    for load in np.exp(rng.uniform(-4, 8, 150)):
        agents = max(round(load + rng.uniform(-0.5, 4) * math.sqrt(load)), 1)
        [expected] = 1 - oracles.waiting_at_once(load, agents)
        assert Team(load, 1, 1).share(agents).value == pytest.approx(expected, abs=1e-8)


def test_one_agent_is_free_for_exactly_the_idle_share():
    share = Team(3, 10, 2).share(1)
    assert share.value == pytest.approx(0.4)
    assert share.tight
    assert not Team(3, 10, 2).share(2).tight


@pytest.mark.parametrize(
    ("calls", "mean", "agents", "share"),
    [(0, 5, 0, 1), (0, 5, 3, 1), (10, 0, 1, 1), (10, 0, 0, 0), (12, 5, 1, 0), (99, 5, 3, 0)],
)
def test_no_calls_never_wait_and_overload_promises_nothing(calls, mean, agents, share):
    assert Team(calls, 60, mean).share(agents).value == share
    assert Team(calls, 60, mean, error_mad=0.1).share(agents).value == share


def test_moment_problem_agrees_with_a_linear_programme():
    rng = np.random.default_rng(2)
    for _ in range(8):
        mean, mad, low, high = random_side(rng, 1.0)
        points = np.sort(np.c_[np.tile([low, mean, high], (8, 1)), rng.uniform(low, high, (8, 9))])
        values = rng.random(points.shape).cumsum(axis=1) ** rng.uniform(0.2, 2)
        expected = [
            oracles.largest_mean(*row, mean, mad) for row in zip(points, values, strict=True)
        ]
        found = largest_mean(points, values, Ambiguity(mean, mad, low, high)).value
        np.testing.assert_allclose(found, expected, rtol=1e-7)


@pytest.mark.parametrize("seed", range(24))
def test_forecast_error_is_the_worst_law_and_errs_on_the_safe_side(seed):
    rng = np.random.default_rng(seed)
    load, most = math.exp(rng.uniform(-2, 5)), rng.choice([0.1, 0.3, 1.0, 2.5, math.inf])
    mad = min(most, 0.4) * rng.uniform(0.05, 1)
    agents = math.ceil(load * (1 + rng.uniform(0, 2) * mad) + rng.uniform(0, 2) * math.sqrt(load))
    low, high = max(0, 1 - most), min(1 + most, 1e5)
    volumes = np.r_[np.linspace(low, min(high, agents / load), 1500), 1, high]
    waiting = volumes * oracles.waiting_at_once(volumes * load, agents)
    on_grid = 1 - oracles.largest_mean(volumes, waiting, 1, mad)
    team = Team(load, 1, 1, error_mad=mad, error_max=most if most < math.inf else None)
    assert on_grid - 1.5e-4 <= team.share(agents).value <= on_grid + 1e-7


@pytest.mark.parametrize("error", [{}, {"error_mad": 0.07}, {"error_mad": 0.1, "error_max": 0.3}])
def test_staff_is_the_fewest_at_every_size(error):
    rng = np.random.default_rng(3)
    for load in [1e-90, *np.exp(rng.uniform(-5, 11, 15)), 100_000]:
        team, goal = Team(load, 1, 1, **error), rng.choice([0.05, 0.5, 0.8, 0.95])
        found = team.staff(goal)
        assert team.share(found.agents - 1).value < goal <= found.share.value
        assert found.share == team.share(found.agents)


def test_shrinkage_and_the_cap_round_up_but_not_past_an_exact_fit():
    team = Team(100, 1800, 180)
    assert team.staff(0.8, 20).rostered == 15
    assert team.erlang().staff(0.8, 20, shrinkage=0.3).rostered == 20
    assert team.staff(0.8, max_occupancy=0.5).agents == 20
    assert team.staff(0.8, max_occupancy=0.49, shrinkage=0.1).rostered == 24
    assert Team(0, 1800, 180).staff(0.8, shrinkage=0.3).rostered == 0
    assert Team(9000, 1, 1).staff(0.8).agents == 9133


@pytest.mark.parametrize("scale", [1e-9, 1e12])
def test_the_unit_does_not_matter(scale):
    expected = Team(100, 30, 3).share(14).value
    assert Team(100, 30 * scale, 3 * scale).share(14).value == pytest.approx(expected)


@pytest.mark.parametrize("word", ["steady", "Typical", "very variable"])
def test_an_assumed_spread_keeps_its_mean_and_its_mark(word):
    spread = assumed_spread(300, word).scaled(2)
    assert (spread.mean, spread.word) == (600, word.lower())
    assert 0 < spread.mad < spread.largest_mad


@pytest.mark.parametrize(
    ("ask", "argument", "words"),
    [
        (lambda: Team(-1, 30, 3), "calls", "negative"),
        (lambda: Team(100, 0, 3), "interval", "above 0"),
        (lambda: Team(100, 30, -3), "service_mean", "negative"),
        (lambda: Team(100, 30, Ambiguity(3, 1, 0)), "service_max", "finite"),
        (lambda: Team(1e6, 1, 1), "calls", "100,000"),
        (lambda: Team(100, 30, 3, error_mad=5), "error_mad", "0.05"),
        (lambda: Team(100, 30, 3, error_mad=0.05, error_max=20), "error_max", "0.2"),
        (lambda: Team(100, 30, 3, error_mad=0.2, error_max=0.05), "error_mad", "swapped"),
        (lambda: Team(100, 30, 3, error_max=0.2), "error_mad", "without"),
        (lambda: Team(100, 30, 3).share(-2), "agents", "0 or more"),
        (lambda: Team(100, 30, 3).share(1e9), "agents", "at most"),
        (lambda: Team(100, 30, 3).share(12, -1), "target", "negative"),
        (lambda: Team(100, 30, 3).staff(80), "goal", "0.8"),
        (lambda: Team(100, 30, 3).staff(1), "goal", "100%"),
        (lambda: Team(100, 30, 3).staff(0.8, shrinkage=1), "shrinkage", "100%"),
        (lambda: Team(100, 30, 3).staff(0.8, max_occupancy=85), "max_occupancy", "0.85"),
        (lambda: Team(100, 30, 3).staff(0.8, max_occupancy=1e-90), "max_occupancy", "agents"),
        (lambda: Team(100, 30, 3, error_mad=0.2).staff(0.9), "error_max", "no limit"),
        (lambda: Team(1e5, 1, 1, error_mad=0.2).staff(0.8999), "goal", "10,000,000"),
        (lambda: assumed_spread(3, "wild"), "spread", "typical"),
    ],
)
def test_bad_input_names_its_argument(ask, argument, words):
    with pytest.raises(MadxlError, match=words) as caught:
        ask()
    assert caught.value.argument == argument
