"""A team's share within a target and its mean wait, from the spread of its services."""

import json

import numpy as np
import pytest

from madxl import Ambiguity, ArgumentError, Exponential, NoBoundError, Queue, Team
from madxl.bounds.teams.forecast_error.monotone_bound import most_late
from madxl.bounds.teams.stationary.cyclic_assignment import CyclicAssignment
from tests.bounds.teams.lines import mean_and_error, simulate_waits
from tests.bounds.teams.oracles import largest_mean
from tests.oracles import REFERENCE, random_member, random_side, three_points

CASES = map(json.loads, (REFERENCE / "teams.jsonl").read_text().splitlines())
STEADY, VARIABLE = Ambiguity(1, 0.33, 0.3, 2.7), Ambiguity(1, 0.73, 0, 6)
CONSTANT = Ambiguity(1, 0, 1, 1)
ERRORS = [{}, {"error_mad": 0.05, "error_max": 0.2}, {"error_mad": 0.04}]


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == "one_agent"])
def test_one_agent_matches_the_reference_and_is_tight(case):
    calls, interval, mean, agents, target, *spread = case["args"]
    share = Team(calls, interval, Ambiguity(mean, *spread)).share(agents, target)
    assert share.value == pytest.approx(case["value"], abs=1e-6)
    assert (share.method, share.tight) == ("one agent", True)


def test_a_long_target_saves_agents():
    assert Team(25, 1, STEADY).staff(0.9, 1.33).agents <= 28 < Team(25, 1, 1).staff(0.9).agents
    assert Team(8, 1, VARIABLE).staff(0.95, 4).agents <= 11 < Team(8, 1, 1).staff(0.95).agents
    assert Team(25, 1, STEADY, **ERRORS[1]).staff(0.9, 1.33).agents <= 32
    assert Team(200, 3600, Ambiguity(300, 220, 0, 1800)).wait(20).value < 160


def test_one_agents_mean_wait_is_pollaczek_and_khinchines():
    x, p = three_points(300, 220, 0, 1800)
    wait = Team(9, 3600, Ambiguity(300, 220, 0, 1800)).wait(1)
    assert wait.value == pytest.approx(9 / 3600 * (p @ x**2) / (2 * 0.25), rel=1e-12)
    assert wait.tight


@pytest.mark.parametrize("seed", range(25))
def test_rotation_errs_just_above_the_estimate_of_it(seed):
    rng = np.random.default_rng(seed)
    services = Ambiguity(*random_side(rng, 1.0)) if seed % 4 else CONSTANT
    agents = int(rng.choice([2, 3, 8, 60]))
    load = agents * rng.uniform(0.1, 0.9)
    queue = Queue(Exponential(1 / load), services, agents)
    mean = queue.upper().value
    waits = CyclicAssignment(services.worst_law(), load, 128).stop_loss(load, agents)
    assert mean * (1 - 1e-6) <= waits.losses[0] <= mean * 1.001 + 1e-6
    target = mean * rng.uniform(2, 8) + 0.05
    share = queue.service_level(target)
    assert -share.error - 1e-9 <= share.value - (1 - waits.overrun(target)) <= 2e-4
    team = Team(load, 1, services)
    assert team.share(agents, target).value >= 1 - waits.overrun(target) - 1e-12
    assert team.wait(agents).value <= mean * (1 + 1e-5) + 1e-8  # fainter waits stay on the lattice


@pytest.mark.parametrize("seed", range(40))
def test_no_member_beats_a_bound_in_simulation(seed):
    rng = np.random.default_rng(seed)
    x, p, (_, mad, low, high, _) = random_member(rng, 1.0, atoms=int(rng.integers(2, 6)))
    agents = [1, 2, 3, 5, 8, 13, 25, 50][seed % 8]
    load = agents - rng.uniform(0.15, 0.8) * np.sqrt(agents)
    team = Team(load, 1, Ambiguity(1, mad, low, high))
    waits = simulate_waits(rng, load, agents, (x, p), 150_000)
    for target in (0, 0.1, 0.3, 0.6, 1, 2, 4, 10):
        share, error = mean_and_error(waits <= target)
        assert team.share(agents, target).value <= share + 4 * error + 1e-5
    mean, error = mean_and_error(waits)
    assert team.wait(agents).value >= mean - 4 * error


@pytest.mark.parametrize("seed", range(6))
def test_no_wrong_forecast_beats_the_bound_in_simulation(seed):
    rng, agents = np.random.default_rng(seed), [1, 4, 20][seed % 3]
    x, p, (_, mad, low, high, _) = random_member(rng, 1.0)
    team = Team(0.72 * agents, 1, Ambiguity(1, mad, low, high), error_mad=0.15, error_max=0.3)
    volumes, chances = three_points(1, 0.15, 0.7, 1.3)
    days = [simulate_waits(rng, z * team.load, agents, (x, p), 100_000) for z in volumes]
    for target in (0.5, 2, 10):
        shares, errors = np.transpose([mean_and_error(waits <= target) for waits in days])
        assert (
            team.share(agents, target).value <= (volumes * chances) @ (shares + 4 * errors) + 1e-5
        )


@pytest.mark.parametrize("most", [0.1, 0.5, 2])
@pytest.mark.parametrize("middle", [9.5, 10.6, 12])
def test_the_ladder_of_volumes_errs_just_above_the_linear_programme(most, middle):
    def late(volume):
        return (1 + np.tanh(10 * volume - middle)) / 2

    volume = Ambiguity(1, 0.06, max(1 - most, 0), 1 + most)
    points = np.append(np.linspace(volume.min, volume.max, 1500), 1)
    exact = largest_mean(points, points * late(points), 1, 0.06)
    assert exact <= most_late(late, 10, volume, 1.0) <= exact + 0.012
    assert most_late(late, 10, volume, exact / 2) == exact / 2


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize(("load", "services"), [(0.8, VARIABLE), (5.97, CONSTANT), (40, STEADY)])
def test_the_share_never_falls_as_the_target_or_the_team_grows(load, services, error):
    team = Team(load, 1, services, **error)
    targets = [0, 0.7, 0.7001, 5] if error else [0, *np.geomspace(1e-2, 100, 14)]
    teams = int(load) + np.array([0, 1, 2, 6, 7] if error else range(10))
    shares = np.array([[team.share(c, t).value for t in targets] for c in teams])
    assert np.diff(shares, axis=0).min() >= -1e-9
    assert np.diff(shares, axis=1).min() >= -1e-9
    assert (shares[:, 0] == [Team(load, 1, 1, **error).share(c).value for c in teams]).all()


@pytest.mark.parametrize(("load", "services"), [(0.8, VARIABLE), (5.97, CONSTANT), (40, STEADY)])
def test_the_mean_wait_never_rises_with_the_team(load, services):
    team = Team(load, 1, services)
    waits = [team.wait(int(load) + more).value for more in range(1, 15)]
    assert waits == sorted(waits, reverse=True)


@pytest.mark.parametrize("error", ERRORS)
def test_staffing_is_the_fewest_agents_whose_share_meets_the_goal(error):
    team = Team(60, 1, STEADY, **error)
    agents = team.staff(0.9, 2).agents
    assert team.share(agents - 1, 2).value < 0.9 <= team.share(agents, 2).value


def test_rotation_is_left_out_near_overload_and_the_result_says_so():
    team = Team(9999.5, 1, CONSTANT)
    assert team.share(10_000, 4).value > 0.9
    assert (team.share(10_000, 4).hurried, team.wait(10_000).hurried) == (True, True)
    assert (team.share(10_010, 4).hurried, team.wait(10_010).hurried) == (False, False)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_time_does_not_matter(unit):
    team, scaled = Team(8, 1, VARIABLE), Team(8, unit, VARIABLE.scaled(unit))
    assert scaled.share(10, 4 * unit).value == pytest.approx(team.share(10, 4).value)
    assert scaled.wait(10).value == pytest.approx(team.wait(10).value * unit)


@pytest.mark.parametrize(
    "services", [CONSTANT, Ambiguity(1, 1e-5, 0, 1e6), Ambiguity(1, 1.9, 0, 1e9)]
)
@pytest.mark.parametrize(
    ("load", "agents"),
    [(1e-100, 2), (1e-9, 1), (1 - 1e-15, 1), (3, 10**7), (99_999.9, 100_000), (1e5, 100_400)],
)
def test_extremes_give_a_share_and_a_wait(services, load, agents):
    team = Team(load, 1, services)
    shares = [team.share(agents, target).value for target in (0, 1e-100, 1, 1e7, 1e100)]
    assert [0, *shares, 1] == sorted([0, *shares, 1])
    assert 0 <= team.wait(agents).value < np.inf


def test_a_mean_wait_takes_a_spread_an_exact_forecast_and_enough_agents():
    assert Team(0, 1, STEADY).wait(0).value == Team(5, 1, Ambiguity(0, 0, 0, 0)).wait(1).value == 0
    for team, kind, argument in (
        (Team(5, 1, 1), ArgumentError, "service_mad"),
        (Team(5, 1, STEADY, error_mad=0.1), NoBoundError, "error_mad"),
        (Team(8, 1, STEADY), NoBoundError, "agents"),
    ):
        with pytest.raises(kind) as refused:
            team.wait(8)
        assert refused.value.argument == argument
