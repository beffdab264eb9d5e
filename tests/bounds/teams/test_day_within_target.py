"""A day within a target, with errors by period and a running start: the bound and its plans."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from madxl import Ambiguity, Day, Team, assumed_spread
from madxl.bounds.teams.moment_problem import largest_mean, worst_law
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.time_varying.integrand import integrand
from madxl.laws.spreads import MadAtMost, at_most
from tests.bounds.teams import oracles
from tests.oracles import random_side

CALLS = [20, 55, 90, 110, 95, 70, 80, 85, 60, 25]
ERRORS = {"error_mad": 0.06, "error_max": 0.2, "period_error": 0.05}


def test_the_integrand_is_its_plain_sum_or_a_hair_above():
    rng = np.random.default_rng(0)
    old, new = 10 ** rng.uniform(-4, 3, (2, 400)) * (rng.random((2, 400)) < 0.9)
    deviation = np.sqrt(1 + old + new)
    agents = np.maximum(np.round(old + new + deviation * rng.uniform(-3, 5, 400)), 0)
    margin = deviation * 10 ** rng.uniform(-3, 1, 400) * (rng.random(400) < 0.9)
    value, slope = integrand(agents, margin, old + new, old)
    plain, further = (
        np.vectorize(oracles.integrand)(agents.astype(int), margin + step, old, new)
        for step in (0, 1e-5)
    )
    assert np.all(plain - 1e-9 <= value)
    assert np.all(value <= plain + 1.1e-5 * deviation)
    assert slope[margin > 0] == pytest.approx((further - plain)[margin > 0] / 1e-5, abs=2e-3)


@pytest.mark.parametrize(
    ("seed", "target", "period_error"), [(0, 0.1, 0), (1, 0.5, 0.1), (2, 1.3, 0), (3, 0, 0.4)]
)
def test_the_bound_agrees_with_brute_force_from_the_safe_side(seed, target, period_error):
    rng = np.random.default_rng(seed)
    calls, paces = rng.uniform(0.3, 1, 3) * 10 * 2**seed, rng.uniform(0.7, 1.4, 3)
    services = random_side(rng, rng.uniform(0.3, 1))
    day = Day(calls, 1, Ambiguity(*services), paces=paces, period_error=period_error)
    agents = day.staff(0.75, target).agents
    low, high = max(1 - 3 * period_error, 0), 1 + 3 * period_error
    rare = [period_error / 2 / (1 - low), 1 / 6] if period_error else [0, 0]
    factors = [low, high, 1], [*rare, 1 - sum(rare)]
    expected = oracles.late_in_day(calls, paces, services, agents, target, factors, steps=30)
    [(_, hours)] = day.opening_hours
    assert expected < hours.bound(target).worst_case(np.array(agents)).share < expected + 1e-3


def test_a_running_flat_day_is_the_long_run():
    services = Ambiguity(900, 675, 0, 9000)
    day, team = Day([16] * 3, 1800, services, opening="running"), Team(16, 1800, services)
    assert team.share(12, 200).method == "target"
    for target in 0, 200:
        assert day.share(12, target).value == pytest.approx(team.share(12, target).value, abs=1e-4)


def test_a_running_day_is_the_same_from_any_hour():
    agents = np.array(Day(CALLS, 1800, 900, opening="running", **ERRORS).staff(0.8, 400).agents)
    shares = [
        Day(np.roll(CALLS, by), 1800, 900, opening="running", **ERRORS).share(
            np.roll(agents, by), 400
        )
        for by in (0, 3)
    ]
    assert shares[0].value == pytest.approx(shares[1].value, abs=1e-4)


def test_a_running_day_with_no_largest_error_loses_half_its_mad():
    day = Day([30, 60], 1800, 300, error_mad=0.2, opening="running")
    assert 0.89 < day.share(2000, 20).value < 0.9


@pytest.mark.parametrize("seed", range(5))
def test_a_mad_of_at_most_is_the_worst_of_all_smaller_ones(seed):
    rng = np.random.default_rng(seed)
    points = np.sort([0, 1, 4, *rng.uniform(0, 4, 6)])
    values = np.minimum(points, 0.3 + 0.6 * seed) + 0.3 * rng.random(9)
    figures = at_most(Ambiguity(1, 0.9, 0, 4))
    exact = [oracles.largest_mean(points, values, 1, mad) for mad in np.linspace(0, 0.9, 31)]
    [found] = largest_mean(points[None], values[None], figures).value
    assert max(exact) - 1e-9 <= found < max(exact) + 5e-3
    law = worst_law(points, values, figures)
    assert law.probabilities @ np.interp(law.values, points, values) == pytest.approx(found)
    assert law.expectation == pytest.approx(1)


def test_an_assumed_or_measured_spread_covers_steady_calls():
    figures = Ambiguity(1800, 1800, 0, 36000)
    agents = Day([30, 30], 1800, figures).staff(0.8).agents
    steady = Day([30, 30], 1800, replace(figures, mad=0)).share(agents).value
    assert steady < 0.7
    for services in at_most(figures), assumed_spread(1800, "very variable"):
        assert isinstance(replace(services, doubt="bursts").scaled(2), MadAtMost)
        assert Day([30, 30], 1800, services).share(agents).value <= steady + 1e-4


def test_all_of_a_days_work_counts_against_the_night():
    # Twenty calls of two periods each are 40 periods of work, and the night has 20.
    day = Day([20, 0, 0, 0, 0, 5, 5], 900, Ambiguity(1800, 0, 1800, 1800))
    assert day.share([0, 5, 5, 5, 5, 16, 16]).value < 0.18
    assert day.share([0, 20, 20, 5, 5, 16, 16]).value > 0.3


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_meets_its_goal_and_is_never_dearer_for_a_target(seed):
    rng = np.random.default_rng(seed)
    mean = 10 ** rng.uniform(-2, 0.3)
    calls = rng.uniform(0.2, 1, rng.integers(1, 9)) * 10 ** rng.uniform(-2, 3) / mean
    calls[rng.random(len(calls)) < 0.15] = 0
    options = [{}, {"error_mad": 0.02}, ERRORS, {"period_error": 0.3}][seed % 4]
    options = {**options, "opening": "running" if seed % 3 == 0 else "empty"}
    services = at_most(Ambiguity(*random_side(rng, mean)))
    goal, target = rng.choice([0.3, 0.8, 0.97]), mean * 10 ** rng.uniform(-3, 1.3)
    day = Day(calls, 1, services, **options)
    plan, at_once = day.staff(goal, target), day.staff(goal)
    assert plan.share == Day(calls, 1, services, **options).share(plan.agents, target)
    assert plan.share.value >= goal
    assert sum(plan.agents) <= sum(at_once.agents)
    assert day.share(at_once.agents, target).value >= at_once.share.value
    assert [count > 0 for count in plan.agents] == list(calls > 0)


@pytest.mark.parametrize(
    ("calls", "mean", "target"), [([4, 9, 6, 3], 900, 1800), ([14, 22, 9], 60, 300)]
)
def test_a_small_plan_is_the_cheapest_that_the_bound_allows(calls, mean, target):
    day = Day(calls, 1800, assumed_spread(mean, "steady"))
    plan = day.staff(0.9, target)
    floor = day.opening_hours[0][1].floor(Question(0.9, target))
    fewer = sum(plan.agents) - int(floor.sum()) - 1
    assert fewer >= 0
    for periods in itertools.combinations_with_replacement(range(len(calls)), fewer):
        agents = floor + np.bincount(np.array(periods, int), minlength=len(calls))
        assert day.share(agents, target).value < 0.9
    assert sum(plan.agents) <= 0.85 * sum(day.staff(0.9).agents)


def test_the_floor_is_the_fewest_who_are_sure_of_half_the_goal():
    services = Ambiguity(300, 220, 0, 1800)
    [(_, hours)] = Day([2400], 1800, services, opening="running").opening_hours
    [floor] = hours.floor(Question(0.9, 30))
    team = Team(2400, 1800, services)
    assert team.share(floor - 1, 30).value < 0.45 <= team.share(floor, 30).value


def test_the_terms_by_period_add_up_and_are_convex_in_the_agents():
    day = Day(CALLS, 1800, 300, **ERRORS)
    agents = np.array(day.staff(0.8, 2000).agents, float)
    bound = day.opening_hours[0][1].bound(2000)
    case = bound.worst_case(agents)
    assert sum(mass * knot.waiting for mass, knot in case.law()) == pytest.approx(
        case.share, abs=3e-4
    )
    for volume, late, price in case.knots:
        terms = bound.late_by_period(agents + np.c_[-2:3], volume, price)
        assert terms[2].sum() == pytest.approx(late)
        assert np.diff(terms, axis=0).max() < 1e-6
        assert np.diff(terms, 2, axis=0).min() > -1e-6


def test_the_unit_of_time_changes_nothing():
    calls, paces = np.multiply(CALLS, 20), np.linspace(0.8, 1.3, 10)
    seconds = Day(calls, 1800, 310, paces=paces, period_error=0.05).staff(0.8, 20)
    hours = Day(calls, 0.5, 310 / 3600 * 1.1, paces=paces / 1.1, period_error=0.05)
    assert hours.staff(0.8, 20 / 3600) == seconds


def test_a_break_does_not_put_a_goal_out_of_reach():
    day = Day([40, 60, 0, 50], 1800, 300)
    assert day.staff(0.95, 1500).share.value >= 0.95


@pytest.mark.parametrize("target", [1e-90, 1e90])
def test_any_target_and_the_largest_load_are_answered(target):
    day = Day([3e5, 6e5], 1800, 300)
    plan = day.staff(0.8, target)
    assert plan.share.value >= 0.8
    assert plan.agents[1] < 1e5 + 5 * math.sqrt(1e5)
