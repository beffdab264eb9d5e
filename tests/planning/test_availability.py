import numpy as np
import pytest

from madxl.planning.past.availability import measure_availability
from tests.planning.days import answer, arrivals


def measured(pause, team=8, calls=55):
    random = np.random.default_rng(1)
    times = arrivals(random, [calls] * 200)
    services = random.exponential(180, len(times))
    pauses = pause(random, len(times))
    waits, agents = answer(times, services, team, pauses)
    return measure_availability(times, waits, services, agents), times, waits, services, agents


def test_a_team_that_never_pauses_has_no_wrap_up_and_is_never_away():
    found, *_ = measured(lambda random, count: np.zeros(count))
    assert (found.wrap_up, found.away, found.unattended) == pytest.approx((0, 0, 0), abs=1e-6)


def test_a_steady_wrap_up_is_measured_and_is_no_absence():
    found, *_ = measured(lambda random, count: np.full(count, 25.0))
    assert (found.wrap_up, found.away) == pytest.approx((25, 0), abs=1e-6)


def test_long_wrap_ups_count_in_full_though_the_line_often_empties_first():
    found, *_ = measured(lambda random, count: random.exponential(30, count), team=16, calls=110)
    assert found.wrap_up == pytest.approx(30, rel=0.08)
    assert found.away < 0.01


def test_breaks_are_time_away_as_a_count_second_by_second_finds():
    def pause(random, count):
        pause.lengths = np.where(random.random(count) < 0.05, 900.0, 0)
        return pause.lengths

    found, times, waits, services, _ = measured(pause)
    seconds = np.arange(0, times[-1], 1.0)

    def count(starts, ends):
        return np.searchsorted(np.sort(starts), seconds) - np.searchsorted(np.sort(ends), seconds)

    ends = times + waits + services
    away = count(ends, ends + pause.lengths)[count(times + 10, times + np.maximum(waits, 10)) > 0]
    assert found.wrap_up == pytest.approx(0, abs=1e-6)
    assert found.away == pytest.approx(away.mean() / 8, rel=0.02)
    assert found.unattended == pytest.approx(np.mean(away > 0), rel=0.02)


def test_a_phone_that_rings_beside_idle_agents_is_no_absence():
    _, times, waits, services, agents = measured(lambda random, count: np.full(count, 5.0), 10)
    assert measure_availability(times, waits + 5, services, agents).away < 0.01


def test_one_name_for_the_whole_team_measures_nothing():
    _, times, waits, services, agents = measured(lambda random, count: np.zeros(count))
    assert measure_availability(times, waits, services, 0 * agents) is None
    assert measure_availability(times, waits, services, 0 * agents - 1) is None
    assert measure_availability(times, np.nan * waits, services, agents) is None
