"""A grid of days: what it is in terms of `Day`, and what it refuses."""

import numpy as np
import pytest

from madxl import Ambiguity, Day, MadxlError
from madxl.bounds.teams.week import Week
from madxl.laws.spreads import at_most

CALLS = [[40, 100, 60], [0, 0, 0], [10, 30, 0]]
ERRORS = {"error_mad": 0.05, "error_max": 0.2, "period_error": 0.04}


def test_days_that_start_empty_are_planned_alone_and_weighed_by_their_calls():
    week = Week(CALLS, 1800, 300, **ERRORS)
    plan = week.staff(0.8, 20, shrinkage=0.3)
    days = [Day(calls, 1800, 300, **ERRORS).staff(0.8, 20, shrinkage=0.3) for calls in CALLS]
    assert plan.agents == tuple(day.agents for day in days)
    assert plan.rostered == tuple(day.rostered for day in days)
    assert plan.share.value == pytest.approx((5 * days[0].share.value + days[2].share.value) / 6)
    assert week.share(plan.agents, 20) == plan.share
    usual = week.erlang_staff(0.8, 20)
    assert usual.agents == ((10, 21, 14), (0, 0, 0), (4, 8, 0))
    assert week.erlang_share(usual.agents, 20) == usual.share.value


def test_running_days_are_one_cycle():
    week = Week(CALLS, 1800, 300, opening=" Running", **ERRORS)
    cycle = Day(np.ravel(CALLS), 1800, 300, opening="running", **ERRORS).staff(0.8, 20)
    plan = week.staff(0.8, 20)
    assert (sum(plan.agents, ()), plan.share) == (cycle.agents, cycle.share)
    assert week.share(plan.agents, 20) == plan.share


def test_the_spread_is_that_of_a_call_of_the_overall_mean_length():
    week = Week.from_means([[30, 10], [0, 20]], 1800, [[200, 500], [0, 350]], (150, 30, 900))
    assert week.days[0].services == at_most(Ambiguity(300, 150, 30, 900))
    assert week.days[0].paces == pytest.approx((2 / 3, 5 / 3))
    assert week.days[1].loads == pytest.approx((0, 20 * 350 / 1800))
    assert Week.from_means(CALLS, 1800, 300) == Week(CALLS, 1800, 300)
    by_period = Week.from_means(CALLS, 1800, [100, 200, 300], "steady")
    assert by_period.days[2].loads == pytest.approx((1000 / 1800, 6000 / 1800, 0))


def test_a_running_week_of_quarter_hours_fits_the_limits():
    calls = np.tile(3 + 2 * np.sin(np.arange(96) * np.pi / 48), (7, 1))
    plan = Week(calls, 900, 300, opening="running").staff(0.8, 20)
    assert np.shape(plan.agents) == (7, 96)
    assert 0.8 <= plan.share.value < 0.802


@pytest.mark.parametrize(
    ("ask", "argument", "words"),
    [
        (lambda: Week([], 30, 3), "calls", "empty"),
        (lambda: Week([1, 2], 30, 3), "calls", "list of days"),
        (lambda: Week([[1, 2], [3]], 30, 3), "calls", "of 1 and of 2 periods"),
        (lambda: Week([[1]] * 32, 30, 3), "calls", "at most 31"),
        (lambda: Week([[1] * 97] * 7, 30, 3, opening="running"), "calls", "672"),
        (lambda: Week([[1, 2], [3, -4]], 30, 3), "calls", "^Day 2: Period 2"),
        (lambda: Week(CALLS, 0, 3), "interval", "^Interval"),
        (lambda: Week(CALLS, 30, 3, opening="closed"), "opening", '^Opening .*"running"'),
        (lambda: Week(CALLS, 30, 3, period_error=10), "period_error", "for 10%, give 0.1"),
        (lambda: Week(CALLS, 30, 3, period_error=-1), "period_error", "negative"),
        (lambda: Week(CALLS, 30, 3000, opening="running"), "service_max", "same unit"),
        (lambda: Week(CALLS, 30, 3, paces=[[1] * 3] * 2), "paces", "2 days of 3 periods"),
        (lambda: Week(CALLS, 30, 3).share([[1, 2]] * 3), "agents", "3 days of 2 periods"),
        (lambda: Week(CALLS, 30, 3).share(5, -1), "target", "negative"),
        (lambda: Week.from_means(CALLS, 30, [3, 3]), "service_mean", "1 day of 2 periods"),
        (lambda: Week.from_means(CALLS, 30, [3, 0, 3]), "service_mean", "^Day 1: Period 2"),
    ],
)
def test_bad_input_names_its_argument(ask, argument, words):
    with pytest.raises(MadxlError, match=words) as caught:
        ask()
    assert caught.value.argument == argument
