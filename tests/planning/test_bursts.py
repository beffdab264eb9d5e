import numpy as np
import pytest

from madxl.planning.past.bursts import clock_tick, find_bursts
from tests.planning.days import RUSH, arrivals


def bursts_in(days, tick=0.001):
    times = np.concatenate(days) // tick * tick
    numbers = np.repeat(np.arange(len(days)), [len(day) for day in days])
    return find_bursts(numbers, times, 1800, clock_tick(times))


def smooth(random, calls):
    """The rate changes by the minute, and the doors open 7 minutes into a period."""
    rates = np.interp(np.arange(30 * len(calls)) / 30, np.arange(len(calls)), calls) / 30
    return 420 + arrivals(random, rates, 60)


@pytest.mark.parametrize("tick", [0.001, 1, 60, 300])
@pytest.mark.parametrize(
    ("make", "calls", "days"),
    [(arrivals, [40, 40], 1), (arrivals, RUSH / 10, 3), (arrivals, RUSH, 1), (smooth, RUSH * 5, 1)],
)
def test_random_arrivals_raise_at_most_five_false_alarms_in_a_hundred(tick, make, calls, days):
    random = np.random.default_rng(1)
    found = [bursts_in([make(random, calls) for _ in range(days)], tick) for _ in range(300)]
    assert np.mean([bool(each and each.found) for each in found]) <= 0.05


@pytest.mark.parametrize("tick", [0.001, 60])
def test_groups_of_three_are_found_and_vary_three_times_as_much(tick):
    random = np.random.default_rng(2)
    bursts = bursts_in([arrivals(random, RUSH / 3).repeat(3) for _ in range(20)], tick)
    assert bursts.found
    assert bursts.dispersion == pytest.approx(3, rel=0.15)


def test_waves_of_a_few_minutes_are_found_in_one_day():
    random = np.random.default_rng(3)
    waves = [arrivals(random, random.choice([2, 14], 90), 240) for _ in range(50)]
    assert np.mean([bursts_in([day], 1).found for day in waves]) > 0.95


def test_appointments_are_no_bursts():
    assert not bursts_in([np.arange(0, 20_000, 37.0)]).found


@pytest.mark.parametrize("tick", [0.001, 0.1, 1, 6, 36, 60, 300, 900])
def test_the_clocks_tick_is_found(tick):
    assert clock_tick(arrivals(np.random.default_rng(4), RUSH) // tick * tick) == tick


def test_a_few_finer_times_leave_the_tick_coarse():
    times = arrivals(np.random.default_rng(5), RUSH) // 60 * 60
    times[::20] += 17
    assert clock_tick(times) == 60
